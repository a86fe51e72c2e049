/* Variants of a program, for work that it cannot do as it was built. A variant shares all that it does not change with
 * its original, has pipelines of its own, and lasts as long as the original does. Any thread may ask for one. */
#ifndef TUFF_SHADER_VARIANT_H
#define TUFF_SHADER_VARIANT_H

#include "shader/program/program.h"
#include "shader/spirv/split.h"

/* Gives a variant whose unsized arrays have at least these lengths, in the order of their sets and bindings. Lengths
 * go up in powers of two, so a table that keeps growing needs few variants. */
tuff_result program_widen(tuff_device *device, const program *from, const uint32_t *lengths, const program **wider,
                          tuff_error *error);

/* Gives a variant of a compute program that runs as the pieces of a split dispatch. */
tuff_result program_split(tuff_device *device, const program *from, const dispatch_split *split,
                          const program **in_pieces, tuff_error *error);

/* Gives a variant whose inputs are Vulkan's input attachments, for a program that program_can_read_locally(). Those
 * whose index is not among the bits of `color_slots` read the depth or stencil attachment. */
tuff_result program_read_locally(tuff_device *device, const program *from, uint32_t color_slots, const program **local,
                                 tuff_error *error);

/* Gives a variant whose inputs are arrays that are fetched in the layer of the view, for a program that has
 * `unlowered_code`. */
tuff_result program_read_views(tuff_device *device, const program *from, const program **of_views, tuff_error *error);

void program_destroy_variants(tuff_device *device, program *original);

#endif
