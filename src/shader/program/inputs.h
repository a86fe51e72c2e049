/* Input attachments. A program reads them as sampled images, which works in any pass on any device. For passes that
 * can read them locally (see record/local_read.h), or that have several views, it keeps its own code too. */
#ifndef TUFF_SHADER_INPUTS_H
#define TUFF_SHADER_INPUTS_H

#include "shader/context.h"

/* Whether a program's shaders choose the layer that each primitive is drawn to. Its inputs are then arrays. */
bool units_choose_layer(const shader_unit *units, uint32_t count);

tuff_result unit_lower_inputs(tuff_loading *loading, program *program, shader_unit *unit, bool layered);

/* Makes the bindings agree with inputs that were lowered to arrays, before their layout is built. */
void program_make_inputs_layered(program *program);

/* Gives the `input_attachment_index` of each input of a program, as bits. */
uint32_t program_input_indices(const program *program);

/* Whether the device and the program's bindings allow a variant that reads inputs locally. */
bool program_can_read_locally(const tuff_device *device, const program *program);

#endif
