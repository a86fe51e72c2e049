#if !defined(_WIN32) && !defined(_POSIX_C_SOURCE)
#define _POSIX_C_SOURCE 200809L // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
#endif

#include "base/folder.h"

#include "base/os.h"

#include <stdio.h>

#if defined(_WIN32)
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <wchar.h>

static bool narrow_path(const wchar_t *wide, char path[FILE_MAX_PATH]) {
    if (!WideCharToMultiByte(CP_UTF8, 0, wide, -1, path, FILE_MAX_PATH, NULL, NULL)) {
        return false;
    }
    for (char *slash = strchr(path, '\\'); slash; slash = strchr(slash, '\\')) {
        *slash = '/';
    }
    size_t length = strlen(path);
    if (length && path[length - 1] == '/') {
        path[length - 1] = 0;
    }
    return true;
}

bool path_make_absolute(const char *path, char absolute[FILE_MAX_PATH]) {
    wchar_t wide[FILE_MAX_PATH], full[FILE_MAX_PATH];
    if (!MultiByteToWideChar(CP_UTF8, 0, *path ? path : ".", -1, wide, FILE_MAX_PATH)) {
        return false;
    }
    DWORD length = GetFullPathNameW(wide, FILE_MAX_PATH, full, NULL);
    return length && length < FILE_MAX_PATH && narrow_path(full, absolute);
}

tuff_result folder_make_temporary(char path[FILE_MAX_PATH], tuff_error *error) {
    wchar_t wide[FILE_MAX_PATH];
    DWORD length = GetTempPathW(MAX_PATH + 1, wide);
    for (uint32_t attempt = 0; length && length <= MAX_PATH && attempt < 100; attempt++) {
        unsigned long mark = (unsigned long)hash_word(os_thread_id(), os_nanoseconds() + attempt);
        swprintf(wide + length, FILE_MAX_PATH - length, L"tuff-%08lx", mark);
        if (narrow_path(wide, path) && CreateDirectoryW(wide, NULL)) {
            return TUFF_OK;
        }
    }
    return FAIL(error, TUFF_ERROR_FILE, "cannot make a temporary folder; set TMP to a folder that can be written");
}

/* `path` has room for the names inside it, and is left as it was. */
static void remove_tree(wchar_t path[FILE_MAX_PATH]) {
    size_t length = wcslen(path);
    if (length + MAX_PATH + 2 > FILE_MAX_PATH) {
        return;
    }
    swprintf(path + length, FILE_MAX_PATH - length, L"\\*");
    WIN32_FIND_DATAW entry;
    HANDLE search = FindFirstFileW(path, &entry);
    for (bool more = search != INVALID_HANDLE_VALUE; more; more = FindNextFileW(search, &entry)) {
        swprintf(path + length, FILE_MAX_PATH - length, L"\\%ls", entry.cFileName);
        if (!(entry.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY)) {
            DeleteFileW(path);
        } else if (entry.dwFileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) {
            RemoveDirectoryW(path);
        } else if (wcscmp(entry.cFileName, L".") != 0 && wcscmp(entry.cFileName, L"..") != 0) {
            remove_tree(path);
        }
    }
    FindClose(search);
    path[length] = 0;
    RemoveDirectoryW(path);
}

void folder_remove(const char *path) {
    wchar_t wide[FILE_MAX_PATH];
    if (MultiByteToWideChar(CP_UTF8, 0, path, -1, wide, FILE_MAX_PATH)) {
        remove_tree(wide);
    }
}
#else
#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

bool path_make_absolute(const char *path, char absolute[FILE_MAX_PATH]) {
    size_t length = 0;
    if (*path != '/') {
        if (!getcwd(absolute, FILE_MAX_PATH)) {
            return false;
        }
        length = absolute[1] ? strlen(absolute) : 0;
    }
    absolute[length] = 0;
    while (*path) {
        size_t size = strcspn(path, "/");
        if (size == 2 && !strncmp(path, "..", 2)) {
            length = length ? path_folder_length(absolute) - 1 : 0;
        } else if (size > 1 || (size == 1 && *path != '.')) {
            if (length + size + 2 > FILE_MAX_PATH) {
                return false;
            }
            absolute[length++] = '/';
            memcpy(absolute + length, path, size);
            length += size;
        }
        absolute[length] = 0;
        path += size + (path[size] != 0);
    }
    return true;
}

tuff_result folder_make_temporary(char path[FILE_MAX_PATH], tuff_error *error) {
    const char *parent = getenv("TMPDIR");
    if (!parent || !*parent) {
        parent = "/tmp";
    }
    char absolute[FILE_MAX_PATH];
    if (path_make_absolute(parent, absolute) &&
        snprintf(path, FILE_MAX_PATH, "%s/tuff-XXXXXX", absolute) < FILE_MAX_PATH && mkdtemp(path)) {
        return TUFF_OK;
    }
    return FAIL(error, TUFF_ERROR_FILE,
                "cannot make a temporary folder in \"%s\"; set TMPDIR to a folder that can be written", parent);
}

static void remove_tree(int parent, const char *name) {
    int handle = openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (handle < 0) {
        unlinkat(parent, name, 0);
        return;
    }
    DIR *folder = fdopendir(handle);
    if (!folder) {
        close(handle);
        return;
    }
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0) {
            remove_tree(handle, entry->d_name);
        }
    }
    closedir(folder);
    unlinkat(parent, name, AT_REMOVEDIR);
}

void folder_remove(const char *path) {
    remove_tree(AT_FDCWD, path);
}
#endif
