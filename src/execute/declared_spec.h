/* How a declared image is made.
 *
 * One that ends with its run gets exactly what the run needs. One that outlives a submit has uses that nobody knows
 * yet. Allowing all of them would cost it its compression, so it gets the likely ones, and the graph moves it to
 * another VkImage if a later pass needs more. The graph remembers that, so the next frame needs no move. */
#ifndef TUFF_EXECUTE_DECLARED_SPEC_H
#define TUFF_EXECUTE_DECLARED_SPEC_H

#include "device/resources/image_spec.h"
#include "record/script.h"

enum {
    REMEMBERED_MOVES = 32
};

/* What an image of some name and shape turned out to need after a submit. */
typedef struct remembered_move {
    uint64_t kind;
    tuff_access accesses;
    format_set view_formats;
} remembered_move;

/* What a graph knows, beyond the plan, about how to make its images. */
typedef struct spec_context {
    tuff_device *device;
    remembered_move moves[REMEMBERED_MOVES]; /* the latest ones */
    uint32_t move_count;
    bool has_lazy_memory;
    bool readable; /* the inspector may copy or fetch any image */
} spec_context;

void spec_context_init(spec_context *context, tuff_device *device);

/* Call it once for each plan, before declared_spec(). */
void spec_find_unstored(const spec_context *context, const plan *plan);

/* After that: whether a transient image never leaves its render pass. */
bool declared_is_unstored(const value *image);

image_spec declared_spec(const spec_context *context, const plan_resource *resource);

/* Stands for the name and the shape of an image, by which its moves are remembered. */
uint64_t declared_move_kind(const value *image);

enum {
    SHAPE_WORDS = sizeof(image_shape) / sizeof(uint64_t),
    DECLARED_KEY_WORDS = SHAPE_WORDS + 4
};

/* Writes all that declared_spec() reads of the image itself. */
static ALWAYS_INLINE void declared_write_key(const spec_context *context, const value *image, uint64_t *words) {
    const declared_image *declared = declared_image_of(image);
    memcpy(words, &declared->shape, sizeof declared->shape);
    words[SHAPE_WORDS] = (uint64_t)declared->usage << 32 | (uint32_t)declared->is_input << 3 |
                         (uint32_t)declared->states_formats << 2 | (uint32_t)declared->in_callback << 1 |
                         declared->moved;
    words[SHAPE_WORDS + 1] = declared->accesses;
    words[SHAPE_WORDS + 2] = declared->view_formats;
    words[SHAPE_WORDS + 3] = UNLIKELY(context->move_count) ? declared_move_kind(image) : 0;
}

/* Whether a declared image that has a VkImage needs another for `access`, or for the views that passes have taken. */
bool declared_needs_move(const spec_context *context, const value *image, tuff_access access);
void spec_remember_move(spec_context *context, const value *image);

#endif
