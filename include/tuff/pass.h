/* Passes: bind a program and its resources, then dispatch. The bindings tell Tuff what is read and written.
 *
 *     tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.name = "blur"});
 *     tuff_bind_program(pass, blur);
 *     tuff_bind_image(pass, "src", src);
 *     tuff_bind_image(pass, "dst", dst);
 *     tuff_dispatch_over(pass, dst);
 *     tuff_end_pass(pass);
 *
 * Passes take effect in the order in which they were begun. Several may be open at once, and a different thread may
 * fill and end each. Meanwhile, the graph's thread can go on declaring values and beginning passes.
 */
#ifndef TUFF_PASS_H
#define TUFF_PASS_H

#include <tuff/graph.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct tuff_pass_desc {
    const char *name;
    tuff_queue queue;
    bool side_effects; /* tuff_run() runs it even if nothing needs it, in order with other such passes */
    uint64_t reserved[3];
} tuff_pass_desc;

/* Names one descriptor of a program. It is exactly two 64-bit words, so that compilers pass it in registers. */
typedef struct tuff_slot {
    uint32_t set, binding;
    uint64_t element; /* the index in an array of descriptors */
} tuff_slot;

/* Begins a pass of dispatches and transfers, which take effect one after another. `desc` may be null. The graph owns
 * the pass, so do not use the pointer after the graph ends. It returns null if the graph has an error. Every pass
 * function accepts null, and then does nothing. */
TUFF_API tuff_pass *tuff_begin_pass(tuff_graph *graph, const tuff_pass_desc *desc);

/* Ends a pass of any kind. It is an error to use the pass afterwards. */
TUFF_API void tuff_end_pass(tuff_pass *pass);

/* Returns the graph that a pass belongs to. */
TUFF_API tuff_graph *tuff_get_pass_graph(const tuff_pass *pass);

/* Chooses the program of the commands that follow. Push constants are kept, and bindings stay at their set and binding
 * numbers. */
TUFF_API void tuff_bind_program(tuff_pass *pass, tuff_program program);

/* Each binds to a name in the bound program. It is the name of a variable, a block or a block's instance, or an element
 * such as "maps[2]". If you bind only an image to a combined image sampler, the sampler that is bound there stays. If
 * there is none, Tuff uses a clamped sampler that is linear, or nearest if the format cannot be filtered. */
TUFF_API void tuff_bind_image(tuff_pass *pass, const char *name, tuff_image image);
TUFF_API void tuff_bind_texture(tuff_pass *pass, const char *name, tuff_image image, tuff_sampler sampler);
TUFF_API void tuff_bind_sampler(tuff_pass *pass, const char *name, tuff_sampler sampler);
TUFF_API void tuff_bind_buffer(tuff_pass *pass, const char *name, tuff_buffer buffer);
TUFF_API void tuff_bind_texel_buffer(tuff_pass *pass, const char *name, tuff_buffer buffer, VkFormat format);
TUFF_API void tuff_bind_bytes(tuff_pass *pass, const char *name, const void *data, size_t size);

/* Each binds the elements of a descriptor array, starting at the named element. `sampler` may be null. Elements that
 * the shader does not reach need not be bound, and an array with no size takes as many as the device allows. */
TUFF_API void tuff_bind_images(tuff_pass *pass, const char *name, const tuff_image *images, uint32_t count,
                               tuff_sampler sampler);
TUFF_API void tuff_bind_buffers(tuff_pass *pass, const char *name, const tuff_buffer *buffers, uint32_t count);

/* Each binds like the function above of the same name, but by slot. You may call these before you bind a program. */
TUFF_API void tuff_bind_image_at(tuff_pass *pass, tuff_slot slot, tuff_image image);
TUFF_API void tuff_bind_texture_at(tuff_pass *pass, tuff_slot slot, tuff_image image, tuff_sampler sampler);
TUFF_API void tuff_bind_sampler_at(tuff_pass *pass, tuff_slot slot, tuff_sampler sampler);
TUFF_API void tuff_bind_buffer_at(tuff_pass *pass, tuff_slot slot, tuff_buffer buffer);
TUFF_API void tuff_bind_texel_buffer_at(tuff_pass *pass, tuff_slot slot, tuff_buffer buffer, VkFormat format);
TUFF_API void tuff_bind_bytes_at(tuff_pass *pass, tuff_slot slot, const void *data, size_t size);

/* Each sets push constants, from byte 0 or from `offset`. Offsets and sizes are multiples of 4. Unset bytes are 0. */
TUFF_API void tuff_push(tuff_pass *pass, const void *data, size_t size);
TUFF_API void tuff_push_at(tuff_pass *pass, uint32_t offset, const void *data, size_t size);

/* Each pushes something that is not known until the pass runs: a number, as 32 bits, or a buffer's 64-bit device
 * address. You must say with tuff_use() what the shader does through an address. Leaving that out is an error. */
TUFF_API void tuff_push_number(tuff_pass *pass, uint32_t offset, tuff_number number);
TUFF_API void tuff_push_address(tuff_pass *pass, uint32_t offset, tuff_buffer buffer);

/* Like the two above, but each writes at `offset` in the bytes that this pass bound last. Call it before any command
 * uses those bytes. */
TUFF_API void tuff_patch_number(tuff_pass *pass, uint32_t offset, tuff_number number);
TUFF_API void tuff_patch_address(tuff_pass *pass, uint32_t offset, tuff_buffer buffer);

/* Declares a use that no binding shows, such as one through a device address or the bindless heap. It applies to every
 * later command of the pass. It is an error if no command follows. */
TUFF_API void tuff_use(tuff_pass *pass, tuff_value value, tuff_access access);

/* Each dispatches the bound compute program. The counts are workgroups. */
TUFF_API void tuff_dispatch(tuff_pass *pass, uint32_t x, uint32_t y, uint32_t z);
TUFF_API void tuff_dispatch_base(tuff_pass *pass, const uint32_t base[3], const uint32_t groups[3]);
TUFF_API void tuff_dispatch_indirect(tuff_pass *pass, tuff_buffer command);

/* Each dispatches enough workgroups to cover a number of invocations. tuff_dispatch_over() covers each texel of the
 * image's first mip, with depth or layers as z. The others cover the given counts, where a null tuff_number counts as
 * 1. The shader must skip the invocations past the end. If the device does not allow that many workgroups, Tuff splits
 * the dispatch, unless the shader reads gl_NumWorkGroups. */
TUFF_API void tuff_dispatch_over(tuff_pass *pass, tuff_image image);
TUFF_API void tuff_dispatch_threads(tuff_pass *pass, uint32_t x, uint32_t y, uint32_t z);
TUFF_API void tuff_dispatch_numbers(tuff_pass *pass, tuff_number x, tuff_number y, tuff_number z);

/* The GPU skips the draws, dispatches and attachment clears between these two calls if the first 32 bits of `word` are
 * 0. With `inverted`, it skips them if those bits are not 0. Both calls must be in one pass. Conditions do not nest,
 * and cannot contain a transfer or a trace. They need TUFF_FEATURE_CONDITIONAL_RENDERING. */
TUFF_API void tuff_begin_condition(tuff_pass *pass, tuff_buffer word, bool inverted);
TUFF_API void tuff_end_condition(tuff_pass *pass);

#ifdef __cplusplus
}
#endif

#endif
