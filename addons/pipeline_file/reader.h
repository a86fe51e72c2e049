/* Reads Pumicite's schema out of a RON tree. The first error sticks: after it, and for a null node, each function
 * gives its default, so that readers need no checks between their steps. */
#ifndef TUFF_PIPELINE_FILE_READER_H
#define TUFF_PIPELINE_FILE_READER_H

#include "ron.h"

#include <tuff/pipeline_file.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

typedef struct stated_constant stated_constant;

typedef struct reader {
    tuff_loading *loading;
    tuff_error *error;
    const char *asset_root; /* or null */
    tuff_device *device;    /* takes the warnings; or null, and the hook does */
    tuff_log_hook warnings;
    uint32_t warning_count;
    ron *files; /* the roots, linked by `next` */
    stated_constant *constants;
} reader;

typedef struct stated_binding {
    const ron *node;
    uint32_t binding, type, count;
    VkShaderStageFlags stages;
} stated_binding;

typedef struct stated_set {
    const ron *node;
    bool heap;
    stated_binding *bindings;
    uint32_t binding_count;
} stated_set;

typedef struct stated_layout {
    const ron *node; /* null if the file leaves the layout out */
    bool bindless;
    stated_set sets[TUFF_MAX_SETS];
    uint32_t set_count;
    struct {
        const ron *node;
        uint32_t offset, size;
    } pushes[32]; /* by the bit of the stage */
} stated_layout;

#define REJECT(reader, node, ...) ron_fail((reader)->error, TUFF_ERROR_FILE, (node)->place, __VA_ARGS__)

static inline bool reader_failed(const reader *r) {
    return r->error->code != TUFF_OK;
}

void *reader_allocate(reader *r, size_t count, size_t size);
void reader_warn(reader *r, const ron *node, const char *format, ...) RON_PRINTF(3);
void reader_warn_of_unknown_keys(reader *r);

/* Parses a file, which is then watched. */
ron *read_file(reader *r, const char *path);

/* The file that a string names: beside the file that the string is in, or else under the asset root. */
const char *read_path(reader *r, const ron *node);

/* Each checks the kind of a node, and returns it. A struct may leave out its name, and a tuple has `count` items. */
ron *as_struct(reader *r, ron *node, const char *name);
ron *as_list(reader *r, ron *node, uint32_t limit);
ron *as_map(reader *r, ron *node, uint32_t limit);
ron *as_tuple(reader *r, ron *node, uint32_t count);

/* Each returns a field of a struct, out of its Some() or Static(), and marks it as known. */
ron *field(reader *r, ron *parent, const char *name);
ron *required(reader *r, ron *parent, const char *name);

/* The first child, or null. */
ron *first_of(const ron *node);
ron *item_of(const ron *node, uint32_t index);

/* Whether the node is this name, with or without parentheses after it. */
bool is_variant(const ron *node, const char *name);

/* The x of Variant(x). The fields of a struct may stand right in the variant's parentheses. */
ron *payload_of(ron *variant);

bool read_bool(reader *r, const ron *node, bool fallback);
int64_t read_integer(reader *r, const ron *node, int64_t least, int64_t most, int64_t fallback);
uint32_t read_u32(reader *r, const ron *node, uint32_t fallback);
float read_float(reader *r, const ron *node, float fallback);
const char *read_string(reader *r, const ron *node, const char *fallback);
VkFormat read_format(reader *r, const ron *node);
VkShaderStageFlagBits read_stage(reader *r, const ron *node);

/* The index of a name or string among `choices`, which commas separate. */
uint32_t read_choice(reader *r, const ron *node, const char *choices, uint32_t fallback);

/* Each reads the rest of a pipeline of one kind, builds it with `options`, and returns its reflection. */
const tuff_reflection *load_compute(reader *r, ron *pipeline, tuff_program_desc *options);
const tuff_reflection *load_graphics(reader *r, ron *pipeline, tuff_program_desc *options);
const tuff_reflection *load_rays(reader *r, ron *pipeline, tuff_program_desc *options);
void check_constants(reader *r, const tuff_reflection *reflection);

void read_graphics_state(reader *r, ron *pipeline, tuff_pipeline_state *state);

/* Also chooses the descriptor modes of `options`. */
void read_layout(reader *r, ron *node, stated_layout *layout, tuff_program_desc *options);
void check_layout(reader *r, const stated_layout *layout, const tuff_reflection *reflection);

#endif
