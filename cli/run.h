/* tuff run: what the options give each resource of the program. */
#ifndef TUFF_CLI_RUN_H
#define TUFF_CLI_RUN_H

#include "picture.h"

/* One --in, --out or --set. */
typedef struct assignment {
    const char *name, *value;
    uint32_t width, height; /* stated for an output */
    uint64_t size;
} assignment;

typedef struct assignments {
    assignment *items;
    uint32_t count;
} assignments;

/* One element of a binding, a fragment output, or the push constants. */
typedef struct slot {
    const tuff_shader_resource *resource;
    uint32_t element;
    const assignment *in, *out;
    text bytes; /* its first contents; empty for an image that starts as zeros */
    VkFormat format;
    uint32_t width, height;
    tuff_image image;
    tuff_buffer buffer;
} slot;

typedef struct job {
    assignments inputs, outputs, settings;
    uint32_t groups[3]; /* zeros unless stated */
    bool upright;
    const tuff_reflection *reflection;
    slot *slots; /* the inputs come first, in order */
    uint32_t slot_count;
    slot *first_output;
} job;

bool is_image(const tuff_shader_resource *resource);

/* The specialization constant that a --set names, or null. */
const tuff_shader_resource *find_constant(const tuff_reflection *reflection, const char *name);

/* Reads the inputs, sizes the outputs, applies the settings, and adds what the program needs beside them. */
status fill_slots(job *work);

/* How many invocations cover a slot. */
void extent_of(const slot *target, uint32_t extent[2]);

#endif
