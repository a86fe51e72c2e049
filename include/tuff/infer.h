/* Inference and numbers let the sizes and formats of declared values follow from other values.
 *
 *     tuff_image half = tuff_declare_image(graph, &(tuff_image_desc){.format = VK_FORMAT_R16_SFLOAT});
 *     tuff_set_scaled_extent(graph, half, scene, 1, 2);
 *     tuff_number texels = tuff_multiply(graph, tuff_width(graph, half), tuff_height(graph, half));
 *     tuff_buffer sums = tuff_declare_buffer(graph, &(tuff_buffer_desc){.name = "sums"});
 *     tuff_set_buffer_size(graph, sums, tuff_multiply(graph, texels, tuff_constant(graph, 4)));
 *
 * You may state relations in any order, at any time before the submit that needs them. Numbers last until the graph
 * ends. A property that is unknown, in conflict or circular gives TUFF_ERROR_INFERENCE. So does an overflow or a
 * division by zero.
 */
#ifndef TUFF_INFER_H
#define TUFF_INFER_H

#include <tuff/graph.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef uint32_t tuff_properties;
#define TUFF_PROPERTY_WIDTH (1u << 0)
#define TUFF_PROPERTY_HEIGHT (1u << 1)
#define TUFF_PROPERTY_DEPTH (1u << 2)
#define TUFF_PROPERTY_MIPS (1u << 3)
#define TUFF_PROPERTY_LAYERS (1u << 4)
#define TUFF_PROPERTY_SAMPLES (1u << 5)
#define TUFF_PROPERTY_FORMAT (1u << 6)
#define TUFF_PROPERTY_TYPE (1u << 7)
#define TUFF_PROPERTY_EXTENT_2D 0x03u
#define TUFF_PROPERTY_EXTENT 0x07u
#define TUFF_PROPERTY_SHAPE 0x1Fu /* extent, mips and layers */
#define TUFF_PROPERTY_ALL 0xFFu

/* Each says that two values agree: images in these properties, and buffers in size. The one that is known first decides
 * the other. A part passes on its own properties. It receives only those that it shares with the whole value. */
TUFF_API void tuff_match_images(tuff_graph *graph, tuff_image a, tuff_image b, tuff_properties properties);
TUFF_API void tuff_match_buffers(tuff_graph *graph, tuff_buffer a, tuff_buffer b);

/* Gives `image` the width and height of `source` times numerator / denominator, rounded up. */
TUFF_API void tuff_set_scaled_extent(tuff_graph *graph, tuff_image image, tuff_image source, uint32_t numerator,
                                     uint32_t denominator);

/* The first sets a buffer's size to a number. The second sets each of the given properties of an image to a number. */
TUFF_API void tuff_set_buffer_size(tuff_graph *graph, tuff_buffer buffer, tuff_number size);
TUFF_API void tuff_set_image_properties(tuff_graph *graph, tuff_image image, tuff_properties properties,
                                        tuff_number number);

/* Each returns a number: an unsigned 64-bit integer that need not be known yet. */
TUFF_API tuff_number tuff_constant(tuff_graph *graph, uint64_t value);
TUFF_API tuff_number tuff_size(tuff_graph *graph, tuff_buffer buffer);
TUFF_API tuff_number tuff_width(tuff_graph *graph, tuff_image image);
TUFF_API tuff_number tuff_height(tuff_graph *graph, tuff_image image);
TUFF_API tuff_number tuff_depth(tuff_graph *graph, tuff_image image);
TUFF_API tuff_number tuff_mip_count(tuff_graph *graph, tuff_image image);
TUFF_API tuff_number tuff_layer_count(tuff_graph *graph, tuff_image image);

/* Each returns the result of arithmetic on two numbers. tuff_divide_up() rounds the quotient up. tuff_round_up() rounds
 * `a` up to a multiple of `b`. */
TUFF_API tuff_number tuff_add(tuff_graph *graph, tuff_number a, tuff_number b);
TUFF_API tuff_number tuff_subtract(tuff_graph *graph, tuff_number a, tuff_number b);
TUFF_API tuff_number tuff_multiply(tuff_graph *graph, tuff_number a, tuff_number b);
TUFF_API tuff_number tuff_divide(tuff_graph *graph, tuff_number a, tuff_number b);
TUFF_API tuff_number tuff_divide_up(tuff_graph *graph, tuff_number a, tuff_number b);
TUFF_API tuff_number tuff_round_up(tuff_graph *graph, tuff_number a, tuff_number b);
TUFF_API tuff_number tuff_min(tuff_graph *graph, tuff_number a, tuff_number b);
TUFF_API tuff_number tuff_max(tuff_graph *graph, tuff_number a, tuff_number b);

/* Each returns what is known so far about a number or any value, with zero for what is not known. They run nothing, and
 * apply no defaults. Inside a callback pass or a host pass, all that the pass uses is known. A declared image has no
 * `usage` until it has memory. */
TUFF_API uint64_t tuff_infer_number(tuff_graph *graph, tuff_number number);
TUFF_API uint64_t tuff_infer_buffer_size(tuff_graph *graph, tuff_buffer buffer);
TUFF_API tuff_image_info tuff_infer_image_info(tuff_graph *graph, tuff_image image);

#ifdef __cplusplus
}
#endif

#endif
