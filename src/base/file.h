/* Files, by UTF-8 paths on every system. */
#ifndef TUFF_BASE_FILE_H
#define TUFF_BASE_FILE_H

#include "base/arena.h"
#include "base/error.h"

enum {
    FILE_MAX_PATH = 4096
};

typedef struct byte_span {
    const void *data;
    size_t size;
} byte_span;

/* Differs once a file has been written or replaced. All zeros: there is no such file. */
typedef struct file_stamp {
    uint64_t identity, size, modified;
} file_stamp;

/* Gives false, and a zero stamp, unless `path` is a regular file. */
bool file_get_stamp(const char *path, file_stamp *stamp);

/* Whether the file is so new that another write could leave its stamp as it is. */
bool file_stamp_is_fresh(const file_stamp *stamp);

/* Reads a regular file of at most `limit` bytes. The bytes are aligned to 8, and a zero follows them. */
tuff_result file_read(arena *arena, const char *path, size_t limit, byte_span *bytes, tuff_error *error);

/* Writes the parts to a new file and renames that to `path`, so that a reader sees the old file or the new one. */
bool file_replace(const char *path, const byte_span *parts, uint32_t count);

/* Makes a folder and those above it, as far as it can. Returns whether the folder exists afterwards. */
bool file_make_folders(const char *path);

/* The length of the folder in a path, with its last separator. */
size_t path_folder_length(const char *path);

/* Returns `name`, with forward slashes, after the first `length` bytes of `folder` unless it is absolute. */
char *path_join(arena *arena, const char *folder, size_t length, const char *name);

#endif
