/* Reading files, and writing several as one step. */
#include "cli.h"

#include <errno.h>
#include <sys/stat.h>

#if defined(_WIN32)
#include "../src/base/wide_path.h"
#else
#include <unistd.h>
#endif

#define MAX_INPUT_BYTES ((size_t)INT32_MAX)

#if defined(_WIN32)
static const char *temporary_for(const char **path) {
    return is_folder(*path) ? NULL : format_string("%s.%lu", *path, GetCurrentProcessId());
}
#else
static FILE *open_file(const char *path, bool write) {
    return fopen(path, write ? "wb" : "rb");
}

static void remove_file(const char *path) {
    unlink(path);
}

static bool move_file(const char *from, const char *to) {
    struct stat old;
    if (stat(to, &old) == 0) {
        chmod(from, old.st_mode & 0777);
    }
    return rename(from, to) == 0;
}

/* Gives null for what must not be replaced, such as a pipe or a read-only file. A link is followed, and stays. */
static const char *temporary_for(const char **path) {
    struct stat old;
    if (stat(*path, &old) == 0 && (!S_ISREG(old.st_mode) || access(*path, W_OK) != 0)) {
        return NULL;
    }
    char *real = realpath(*path, NULL);
    *path = real ? format_string("%s", real) : *path;
    free(real);
    return format_string("%s.%ld", *path, (long)getpid());
}
#endif

status read_whole_file(const char *path, text *content) {
    FILE *file = open_file(path, false);
    if (!file) {
        return FAILURE("cannot read \"%s\": %s", path, strerror(errno));
    }
    char chunk[1 << 16];
    size_t size;
    do {
        size = fread(chunk, 1, sizeof chunk, file);
        text_append(content, chunk, size);
    } while (size == sizeof chunk && content->size <= MAX_INPUT_BYTES);
    int cause = ferror(file) ? errno : content->size > MAX_INPUT_BYTES ? EFBIG : 0;
    fclose(file);
    return cause ? FAILURE("cannot read \"%s\": %s", path, strerror(cause)) : STATUS_OK;
}

static bool write_file(const char *path, const text *content) {
    FILE *file = open_file(path, true);
    bool written = file && (!content->size || fwrite(content->data, 1, content->size, file) == content->size);
    return file && fclose(file) == 0 && written;
}

/* Where an output goes: to `temporary` first, unless that is null. */
typedef struct destination {
    const char *path, *temporary;
} destination;

static status check_written(bool written, const output_file *file) {
    return written ? STATUS_OK : FAILURE("cannot write \"%s\": %s", file->path, strerror(errno));
}

/* What cannot be undone comes last: every temporary is written, then what has none, and only then is a file replaced.
 */
static status write_in_order(const output_file *files, const destination *to, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        TRY(check_written(!to[i].temporary || write_file(to[i].temporary, &files[i].content), &files[i]));
    }
    for (uint32_t i = 0; i < count; i++) {
        TRY(check_written(to[i].temporary || write_file(to[i].path, &files[i].content), &files[i]));
    }
    for (uint32_t i = 0; i < count; i++) {
        TRY(check_written(!to[i].temporary || move_file(to[i].temporary, to[i].path), &files[i]));
    }
    return STATUS_OK;
}

status write_files(const output_file *files, uint32_t count) {
    destination *to = allocate(count, sizeof *to);
    for (uint32_t i = 0; i < count; i++) {
        to[i].path = files[i].path;
        const char *stem = temporary_for(&to[i].path);
        to[i].temporary = stem ? format_string("%s-%u.tmp", stem, i) : NULL;
    }
    status result = write_in_order(files, to, count);
    for (uint32_t i = 0; i < count && result != STATUS_OK; i++) {
        if (to[i].temporary) {
            remove_file(to[i].temporary);
        }
    }
    return result;
}
