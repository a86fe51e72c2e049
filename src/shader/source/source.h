/* Getting at the text of shaders: files, encodings and includes, and noticing when they change. */
#ifndef TUFF_SHADER_SOURCE_H
#define TUFF_SHADER_SOURCE_H

#include "base/file.h"

#include <tuff/loader.h>

enum {
    SOURCE_MAX_BYTES = 16 << 20, /* of a file, and of all the text that one shader includes */
    INCLUDE_MAX_DEPTH = 64,
    INCLUDE_MAX_COUNT = 4096
};

typedef struct digest {
    uint64_t low, high;
} digest;

/* A file that was read or looked for, or an include that came from the hook. */
typedef struct watch {
    struct watch *next;
    const char *path;
    const char *from; /* not null if it came from the hook */
    file_stamp stamp;
    digest content; /* zero if it could not be read */
    /* Whether an equal stamp proves equal content. It does not if the read failed, or came just after a write. */
    bool stamp_shows_changes;
} watch;

typedef struct watch_list {
    arena arena;
    watch *first; /* the latest */
} watch_list;

/* The state of one attempt to load shaders. */
struct tuff_loading {
    tuff_device *device; /* may be null */
    arena scratch;
    watch_list watches;
    tuff_include_hook includes;
    struct program *build;
    const tuff_reflection *reflection; /* in place of a build, when there is no device */
    bool built;
    bool reads_only; /* it is a compile hook's, which may build nothing */
    tuff_error *error;
};

typedef struct source_file {
    const char *name;
    byte_span text;
    bool in_memory; /* built in, or from the include hook */
} source_file;

/* Continues a digest; start from zeros. */
digest digest_add(digest before, const void *data, size_t size);
digest digest_add_string(digest before, const char *text);

static inline bool digests_equal(digest a, digest b) {
    return a.low == b.low && a.high == b.high;
}

void loading_begin(tuff_loading *loading, tuff_device *device, tuff_error *error);
void loading_end(tuff_loading *loading);

/* Watches all that another loading has read or looked for. */
tuff_result loading_adopt_watches(tuff_loading *loading, const watch_list *watches);

/* Reads a file into scratch memory, and watches it, even if it is not there. */
tuff_result source_read(tuff_loading *loading, const char *path, byte_span *bytes);

/* Watches a file if it is not there. */
tuff_result source_look_for(tuff_loading *loading, const char *path, bool *exists);

/* Gives UTF-8 with line feeds alone and a zero after it, from UTF-8, UTF-16, UTF-32 or Latin-1. Bytes that are not
 * text give TUFF_ERROR_SHADER. The message does not name the file. */
tuff_result text_decode(arena *arena, byte_span bytes, byte_span *text, tuff_error *error);

/* Finds and decodes what `from` includes as `name`: a built-in file, from the hook, or on disk. */
tuff_result source_include(tuff_loading *loading, const tuff_program_desc *desc, const char *name, const char *from,
                           source_file *file);

/* Whether the content of something differs from when it was read. A file that has gone is taken to be on its way back,
 * as when an editor saves by renaming. */
bool watches_changed(watch_list *watches, const tuff_include_hook *hook);

/* The text of <tuff/heap.glsl>. */
extern const char heap_glsl[];

#endif
