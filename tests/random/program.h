/* A random program is a series of steps on values of 32-bit words. Each step is given to Tuff, and done at once on the
 * CPU, in call order. Whatever is observed must agree in every word that Vulkan defines. */
#ifndef TUFF_TESTS_RANDOM_PROGRAM_H
#define TUFF_TESTS_RANDOM_PROGRAM_H

#include "support/dice.h"
#include "support/harness.h"

enum {
    MAX_WORDS = 256,    /* in one aspect of a value */
    BINDING_WORDS = 64, /* a buffer is bound at a multiple of this, which suits every device */
    MAX_STEPS = 4,      /* in a pass, or in a subpass */
    MANY_SAMPLES = 4
};

/* How much the CPU can say of a word. One that is made from several has the least certainty of those. */
typedef enum certainty {
    UNDEFINED,
    UNFORESEEN, /* the driver rounds or picks it, so it is only compared between two runs of the program */
    KNOWN
} certainty;

typedef struct word {
    uint32_t bits;
    certainty certainty;
} word;

/* Every colour format has texels of one word, so each can be viewed as any other. */
typedef enum format {
    NO_FORMAT,
    FORMAT_UINT,   /* R32_UINT */
    FORMAT_BYTES,  /* R8G8B8A8_UINT */
    FORMAT_SHORTS, /* R16G16_SINT, which no shader here reads or writes */
    FORMAT_UNORM,  /* R8G8B8A8_UNORM */
    FORMAT_BGRA,   /* B8G8R8A8_UNORM */
    FORMAT_SRGB,   /* R8G8B8A8_SRGB */
    FORMAT_FLOAT,  /* R32_SFLOAT */
    FORMAT_DEPTH,  /* D32_SFLOAT, or that aspect of the next */
    FORMAT_DEPTH_STENCIL,
    FORMAT_STENCIL, /* only as an aspect; a word holds one byte */
    FORMAT_COUNT
} format;

typedef enum value_kind {
    BUFFER,
    COLOR_IMAGE,
    DEPTH_IMAGE
} value_kind;

/* A buffer or an image, with the contents that call order gives it. An image's words are packed as in a download:
 * texels, slices, layers, then mips. Samples lie as slices do, and stencil comes after all of the depth. */
typedef struct value {
    tuff_value handle;
    value_kind kind;
    format format;
    uint32_t side, mips, layers, samples;
    uint32_t slices; /* of a 3D image, and otherwise 0 */
    uint32_t size;   /* in words, of one aspect */
    tuff_memory memory;
    bool lasting, imported, concurrent;
    bool shared;   /* it visits the peer */
    bool viewable; /* in other formats */
    bool filled;   /* when it is made */
    tuff_access resting;
    bool native;   /* it is released, rests or is imported, and so is kept out of the heap */
    bool constant; /* the frames that repeat only read it, as they would a mesh or a texture */
    bool in_recording;
    bool written_in_frame;
    word words[2 * MAX_WORDS];
} value;

/* Words of a buffer, or mips and layers of an image. Null if `value` is. */
typedef struct part {
    value *value;
    uint32_t first, count;
    uint32_t layer, layers;
    bool sliced; /* the layers are slices of one mip of a 3D image, as only attachments can have */
    format view; /* another colour format, or one aspect of FORMAT_DEPTH_STENCIL, or none */
} part;

/* How a shader reaches what it reads or writes. */
typedef enum route {
    ROUTE_STORAGE,
    ROUTE_UNIFORM,
    ROUTE_TEXTURE,
    ROUTE_ADDRESS,
    ROUTE_HEAP,
    ROUTE_INPUT, /* subpassLoad() */
    ROUTE_COUNT
} route;

typedef enum step_kind {
    STEP_DISPATCH, /* dst[i] = (accumulates ? 3 * dst[i] : 0) + 5 * src[(i + shift) % size] + key, for i below count */
    STEP_HOST,     /* the same, on the CPU */
    STEP_COPY,
    STEP_BLIT,
    STEP_RESOLVE,
    STEP_CLEAR,
    STEP_NATIVE_FILL,
    STEP_UPDATE,
    STEP_DRAW, /* as a dispatch that does not accumulate, plus the vertex's word, inside `box` */
    STEP_KIND_COUNT
} step_kind;

/* What a draw does with the stencil aspect. The reference is the low byte of its key. */
typedef enum stencil_mode {
    STENCIL_OFF,
    STENCIL_TEST,    /* passes where the reference is no greater, and writes nothing */
    STENCIL_REPLACE, /* always passes, and writes the reference where the depth test passes too */
    STENCIL_COUNT    /* as the test, but inverts where it fails, and adds 1 where both tests pass */
} stencil_mode;

typedef struct step {
    step_kind kind;
    part src, dst;
    route src_route, dst_route;
    uint32_t key, shift, count;
    bool accumulates, indirect;
    VkRect2D box; /* of the image in a transfer or a draw, if it has a width */

    /* Of a dispatch or a draw. If the part is not null, the step is skipped when its one word is 0, or the opposite. */
    part condition;
    bool inverted;

    /* A dispatch with the program that gets reloaded. Its odd versions add 1 more, and have their bindings exchanged.
     */
    bool reloadable;
    uint32_t version;

    /* Of a draw. */
    uint32_t view_mask;   /* that of its render pass, while it is being recorded */
    part vertices;        /* if null, `key` is the vertex's word */
    uint32_t first_layer; /* it draws to this one and those after it */
    bool skips_samples;   /* it leaves the odd ones as they are */
    bool keeps_depth;
    stencil_mode stencil;
} step;

/* A render pass. All of its attachments have one extent and one number of layers. */
typedef struct render {
    part color, depth;
    part resolve, depth_resolve;
    tuff_load_op load, depth_load, stencil_load;
    tuff_store_op store;
    bool depth_read_only;
    VkRect2D area;      /* the whole, if it has no width */
    uint32_t view_mask; /* unless 0, the layers that it draws to, loads, stores and resolves */
    uint32_t key;
    step draws[MAX_STEPS];
    uint32_t draw_count;

    /* If its `dst` is not null, that is a second colour attachment, which this draw makes from the first in a subpass.
     */
    step subpass;
    tuff_load_op second_load;
} render;

/* parts.c */
uint32_t part_side(part part);
uint32_t part_size(part part);
uint32_t box_size(part part, VkRect2D box); /* all of it, if the box has no width */
uint32_t count_slices(const value *value, uint32_t mip);
word *part_word(part part, uint32_t index);
format part_format(part part);
part whole_part(value *value);
tuff_value part_handle(part part);
bool parts_overlap(part a, part b);

/* Returns the part itself, or else its depth and its stencil, and how many that is. */
uint32_t split_aspects(part whole, part aspects[2]);

/* Counts the words that are at least so certain, in the aspect that has the fewest. */
uint32_t count_words(part part, certainty least);

/* formats.c. Shaders and clears work with plain words, which a format turns into texels and back. */
VkFormat vulkan_format(format format);
const char *format_name(format format);
bool format_is_integer(format format);
uint32_t encode(format format, uint32_t plain);
word decode(format format, word texel);
VkClearColorValue clear_color(format format, uint32_t plain);
float depth_of(uint32_t plain);
uint32_t pattern_word(format format, uint32_t key, uint32_t index);

/* rules.c: what Tuff must accept. "Fits" is about shapes and formats, and "has input" about what has been written. */
bool part_fits(part part);
bool is_transferable(part part); /* to and from buffers, a word for each texel */
bool may_lose_contents(part part);
bool step_fits(const step *step);
bool step_has_input(const step *step);
bool render_fits(const render *render); /* except for its draws */
bool render_has_input(const render *render);
bool draw_fits(const render *render, const step *draw);

/* driver_faults.c */
bool driver_spoils_step(const step *step);
bool driver_spoils_render(const render *render);
bool driver_spoils_draw(const render *render, const step *draw);

/* interpret.c: the CPU's side. */
void interpret_step(const step *step);
void interpret_render(const render *render);
void interpret_discard(part part);

/* record.c: Tuff's side. With `late`, it is recorded by a callback. */
tuff_region region_of(VkRect2D box);
void record_steps(tuff_graph *graph, const tuff_pass_desc *desc, const step *steps, uint32_t count, bool late);
void record_alone(tuff_graph *graph, const step *step);
void record_render(tuff_graph *graph, const render *render, bool side_effects, bool late);

/* shaders.c */
typedef struct constants {
    uint32_t src_size, src_side, dst_side, count;
    uint32_t key, shift, accumulates;
    uint16_t src_format, dst_format;
    uint64_t src_place, dst_place; /* an address, or an index into the heap */
} constants;

bool has_shader_for(const step *step);
tuff_program program_for(const step *step);
bool can_draw_layers(void);

/* Makes the reloadable program anew if it has another version, which is 0 or 1. */
void set_program_version(uint32_t version);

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
