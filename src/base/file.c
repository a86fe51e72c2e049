#include "base/file.h"

#include "base/os.h"

#include <errno.h>
#include <stdio.h>
#include <time.h>

#define NANOSECONDS 1000000000ull

#if defined(_WIN32)
#include "base/wide_path.h"

#define SEPARATORS "/\\"

static void make_folder(const char *path) {
    wide_path room;
    CreateDirectoryW(widen(path, &room), NULL);
}

static unsigned long process_id(void) {
    return GetCurrentProcessId();
}

static uint64_t since_1970(FILETIME time) {
    return (((uint64_t)time.dwHighDateTime << 32 | time.dwLowDateTime) - 116444736000000000ull) * 100;
}

static uint64_t wall_clock(void) {
    FILETIME now;
    GetSystemTimeAsFileTime(&now);
    return since_1970(now);
}

bool file_get_stamp(const char *path, file_stamp *stamp) {
    wide_path room;
    WIN32_FILE_ATTRIBUTE_DATA status;
    *stamp = (file_stamp){0};
    const wchar_t *name = widen(path, &room);
    if (*path && !*name) {
        return false;
    }
    if (!GetFileAttributesExW(name, GetFileExInfoStandard, &status)) {
        errno = GetLastError() == ERROR_ACCESS_DENIED ? EACCES : ENOENT;
        return false;
    }
    if (status.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) {
        errno = EISDIR;
        return false;
    }
    stamp->identity = since_1970(status.ftCreationTime) | 1;
    stamp->size = (uint64_t)status.nFileSizeHigh << 32 | status.nFileSizeLow;
    stamp->modified = since_1970(status.ftLastWriteTime);
    return true;
}
#else
#include <sys/stat.h>
#include <unistd.h>

#define SEPARATORS "/"

#if defined(__APPLE__)
#define st_mtim st_mtimespec
#define st_ctim st_ctimespec
#endif

static FILE *open_file(const char *path, bool write) {
    return fopen(path, write ? "wb" : "rb");
}

static bool move_file(const char *from, const char *to) {
    return rename(from, to) == 0;
}

static void remove_file(const char *path) {
    unlink(path);
}

static void make_folder(const char *path) {
    mkdir(path, 0777);
}

static bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static unsigned long process_id(void) {
    return (unsigned long)getpid();
}

static uint64_t since_1970(struct timespec time) {
    return (uint64_t)time.tv_sec * NANOSECONDS + (uint64_t)time.tv_nsec;
}

static uint64_t wall_clock(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_REALTIME, &now);
    return since_1970(now);
}

bool file_get_stamp(const char *path, file_stamp *stamp) {
    struct stat status;
    *stamp = (file_stamp){0};
    if (stat(path, &status) != 0) {
        return false;
    }
    if (!S_ISREG(status.st_mode)) {
        errno = EISDIR;
        return false;
    }
    // A tool can set the time of modification back, but not the time of change.
    stamp->identity = hash_word(status.st_ino, since_1970(status.st_mtim)) | 1;
    stamp->size = (uint64_t)status.st_size;
    stamp->modified = since_1970(status.st_ctim);
    return true;
}
#endif

bool file_stamp_is_fresh(const file_stamp *stamp) {
    // A time in whole seconds suggests a file system that keeps no better.
    uint64_t tick = stamp->modified % NANOSECONDS ? NANOSECONDS / 20 : 2 * NANOSECONDS;
    uint64_t now = wall_clock();
    return (now > stamp->modified ? now - stamp->modified : stamp->modified - now) < tick;
}

static tuff_result fail_to_read(tuff_error *error, const char *path) {
    const char *cause = errno == ENOENT || errno == ENOTDIR ? "there is no such file"
                        : errno == EISDIR                   ? "it is not a regular file"
                        : errno == EACCES                   ? "permission is denied"
                        : errno == ENAMETOOLONG             ? "the path is too long"
                        : errno == EILSEQ                   ? "the path is not UTF-8"
                                                            : "the system reports an error";
    return FAIL(error, TUFF_ERROR_FILE, "cannot read \"%s\": %s", path, cause);
}

tuff_result file_read(arena *arena, const char *path, size_t limit, byte_span *bytes, tuff_error *error) {
    file_stamp stamp;
    if (!file_get_stamp(path, &stamp)) {
        return fail_to_read(error, path);
    }
    if (stamp.size > limit) {
        return FAIL(error, TUFF_ERROR_LIMIT, "\"%s\" has %llu bytes, and the limit is %zu", path,
                    (unsigned long long)stamp.size, limit);
    }
    char *data = arena_allocate(arena, (size_t)stamp.size + 1);
    if (!data) {
        return FAIL_MEMORY(error);
    }
    FILE *file = open_file(path, false);
    if (!file) {
        return fail_to_read(error, path);
    }
    size_t size = fread(data, 1, (size_t)stamp.size, file);
    tuff_result result = ferror(file) ? fail_to_read(error, path) : TUFF_OK;
    fclose(file);
    data[size] = 0;
    *bytes = (byte_span){data, size};
    return result;
}

bool file_replace(const char *path, const byte_span *parts, uint32_t count) {
    char temporary[FILE_MAX_PATH];
    int length = snprintf(temporary, sizeof temporary, "%s.%lx-%llx.tmp", path, process_id(),
                          (unsigned long long)hash_word(os_thread_id(), os_nanoseconds()));
    FILE *file = length > 0 && length < FILE_MAX_PATH ? open_file(temporary, true) : NULL;
    if (!file) {
        return false;
    }
    bool written = true;
    for (uint32_t i = 0; i < count && written; i++) {
        written = fwrite(parts[i].data, 1, parts[i].size, file) == parts[i].size;
    }
    written = fclose(file) == 0 && written && move_file(temporary, path);
    if (!written) {
        remove_file(temporary);
    }
    return written;
}

bool file_make_folders(const char *path) {
    char prefix[FILE_MAX_PATH];
    for (size_t i = 0; path[i] && i + 1 < sizeof prefix; i++) {
        prefix[i] = path[i];
        if (!path[i + 1] || strchr(SEPARATORS, path[i + 1])) {
            prefix[i + 1] = 0;
            make_folder(prefix);
        }
    }
    return is_folder(path);
}

size_t path_folder_length(const char *path) {
    size_t length = strlen(path);
    while (length && !strchr(SEPARATORS, path[length - 1])) {
        length--;
    }
    return length;
}

char *path_join(arena *arena, const char *folder, size_t length, const char *name) {
    bool has_drive = sizeof SEPARATORS > 2 && name[0] && name[1] == ':';
    if (name[0] == '/' || name[0] == '\\' || has_drive) {
        length = 0;
    }
    char *path = arena_allocate(arena, length + strlen(name) + 2);
    if (!path) {
        return NULL;
    }
    memcpy(path, folder, length);
    if (length && !strchr(SEPARATORS, path[length - 1])) {
        path[length++] = '/';
    }
    do {
        path[length++] = *name == '\\' ? '/' : *name;
    } while (*name++);
    return path;
}
