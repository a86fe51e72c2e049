/* A random program is a series of steps on values of 32-bit words. Each step is given to Tuff, and done at once on the
 * CPU, in call order. Whatever is observed must agree in every word that Vulkan defines. */
#ifndef TUFF_TESTS_RANDOM_PROGRAM_H
#define TUFF_TESTS_RANDOM_PROGRAM_H

#include "support/dice.h"
#include "support/harness.h"

enum {
    MAX_WORDS = 256,
    BINDING_WORDS = 64, /* a buffer is bound at a multiple of this, which suits every device */
    MAX_DRAWS = 3
};

typedef enum value_kind {
    BUFFER,
    COLOR_IMAGE, /* R32_UINT */
    DEPTH_IMAGE  /* D32_SFLOAT */
} value_kind;

/* The words of an image are packed as in a download: texels, then layers, then mips. */
typedef struct value {
    tuff_value handle;
    value_kind kind;
    uint32_t side, mips, layers;
    uint32_t size;
    bool lasting, mappable;
    tuff_access resting;
    bool native; /* it is released, rests or is imported, and so is kept out of the heap */
    bool in_recording;
    bool written_in_frame;
    uint32_t words[MAX_WORDS];
    bool defined[MAX_WORDS];
} value;

/* Words of a buffer, or mips and layers of an image. Null if `value` is. */
typedef struct part {
    value *value;
    uint32_t first, count;
    uint32_t layer, layers;
} part;

/* How a shader reaches what it reads or writes. */
typedef enum route {
    ROUTE_STORAGE_BUFFER,
    ROUTE_STORAGE_IMAGE,
    ROUTE_UNIFORM,
    ROUTE_TEXTURE,
    ROUTE_DEPTH_TEXTURE,
    ROUTE_ADDRESS,
    ROUTE_HEAP_TEXTURE,
    ROUTE_HEAP_BUFFER,
    ROUTE_COUNT
} route;

typedef enum step_kind {
    STEP_DISPATCH, /* dst[i] = (accumulates ? 3 * dst[i] : 0) + 5 * src[(i + shift) % size] + key, for i below count */
    STEP_HOST,     /* the same, on the CPU */
    STEP_COPY,
    STEP_BLIT,
    STEP_CLEAR,
    STEP_NATIVE_FILL,
    STEP_UPDATE,
    STEP_DRAW /* as a dispatch that does not accumulate, plus the vertex's word, inside `box` */
} step_kind;

typedef struct step {
    step_kind kind;
    part src, dst;
    part vertices; /* of a draw; if null, `key` is the vertex's word */
    route src_route, dst_route;
    uint32_t key, shift, count;
    bool accumulates, indirect;
    VkRect2D box; /* of the image in a copy or an update, if it has a width */
} step;

typedef struct render {
    part color, depth;
    tuff_load_op load, depth_load;
    tuff_store_op store;
    bool depth_read_only;
    VkRect2D area; /* the whole, if it has no width */
    uint32_t key;
    step draws[MAX_DRAWS];
    uint32_t draw_count;
} render;

/* parts.c */
uint32_t part_side(part part);
uint32_t part_size(part part);
uint32_t part_index(part part, uint32_t word);
part whole_part(value *value);
tuff_value part_handle(part part);
bool parts_overlap(part a, part b);
uint32_t count_defined(part part);

/* interpret.c: the CPU's side. */
uint32_t pattern_word(const value *value, uint32_t key, uint32_t index);
float depth_of(uint32_t key);
void interpret_step(const step *step);
void interpret_render(const render *render);
void interpret_discard(part part);

/* record.c: Tuff's side. With `late`, it is recorded by a callback. */
void record_steps(tuff_graph *graph, const tuff_pass_desc *desc, const step *steps, uint32_t count, bool late);
void record_alone(tuff_graph *graph, const step *step);
void record_render(tuff_graph *graph, const render *render, bool side_effects, bool late);

/* shaders.c */
typedef struct constants {
    uint32_t src_size, src_side, dst_side, count;
    uint32_t key, shift, accumulates, unused;
    uint64_t src_place, dst_place; /* an address, or an index into the heap */
} constants;

tuff_program dispatch_program(route src, route dst);
tuff_program draw_program(route src);

/* native.c: objects and work that are the application's own. */
void native_open(void);
void native_close(void);

/* Imports the test's buffer or image for a value of MAX_WORDS, or of 8 by 8 with 2 mips and 2 layers. */
tuff_value native_import(value_kind kind, uint32_t key, tuff_queue queue);

/* Submits a fill or a clear with no barrier. */
void native_clear(part part, uint32_t key, tuff_queue queue);

/* Waits for all native work. */
void native_finish(void);

#endif
