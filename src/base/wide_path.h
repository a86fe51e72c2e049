/* Paths in UTF-8 for the wide functions of Windows. The add-ons and the command include this too, so it stands alone.
 */
#ifndef TUFF_BASE_WIDE_PATH_H
#define TUFF_BASE_WIDE_PATH_H

#if defined(_WIN32)
#define WIN32_LEAN_AND_MEAN
#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <wchar.h>
#include <windows.h>

enum {
    WIDE_PATH_ROOM = 4096
};

typedef struct wide_path {
    wchar_t text[WIDE_PATH_ROOM];
} wide_path;

/* Converts a path into `room`. If it cannot, it sets errno and returns "", which names no file. */
static inline const wchar_t *widen(const char *path, wide_path *room) {
    if (!MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, path, -1, room->text, WIDE_PATH_ROOM)) {
        errno = GetLastError() == ERROR_NO_UNICODE_TRANSLATION ? EILSEQ : ENAMETOOLONG;
        return L"";
    }
    // Windows takes a path beyond MAX_PATH only in its extended form. The limit for a folder is 12 characters lower.
    wchar_t full[WIDE_PATH_ROOM - 8];
    const DWORD most = sizeof full / sizeof *full;
    DWORD length = GetFullPathNameW(room->text, most, full, NULL);
    if (length < MAX_PATH - 12 || length >= most || wcsncmp(full, L"\\\\?\\", 4) == 0) {
        return room->text;
    }
    bool on_server = full[0] == L'\\';
    wcscpy(room->text, on_server ? L"\\\\?\\UNC" : L"\\\\?\\");
    return wcscat(room->text, on_server ? full + 1 : full);
}

static inline bool is_folder(const char *path) {
    wide_path room;
    DWORD attributes = GetFileAttributesW(widen(path, &room));
    return attributes != INVALID_FILE_ATTRIBUTES && (attributes & FILE_ATTRIBUTE_DIRECTORY);
}

/* As fopen() with "wb" or "rb". For a folder, errno says so, where Windows would only deny access. */
static inline FILE *open_file(const char *path, bool write) {
    if (is_folder(path)) {
        errno = EISDIR;
        return NULL;
    }
    wide_path room;
    const wchar_t *wide = widen(path, &room);
    if (*path && !*wide) {
        return NULL;
    }
    return _wfopen(wide, write ? L"wb" : L"rb");
}

static inline void remove_file(const char *path) {
    wide_path room;
    DeleteFileW(widen(path, &room));
}

/* Replaces the file at `to`, if there is one. */
static inline bool move_file(const char *from, const char *to) {
    wide_path from_room, to_room;
    errno = EACCES;
    return MoveFileExW(widen(from, &from_room), widen(to, &to_room), MOVEFILE_REPLACE_EXISTING);
}
#endif

#endif
