/* Input attachments, which a program reads as sampled images. */
#ifndef TUFF_SHADER_INPUTS_H
#define TUFF_SHADER_INPUTS_H

#include "shader/context.h"

/* Whether a program's shaders choose the layer that each primitive is drawn to. Its inputs are then arrays. */
bool units_choose_layer(const shader_unit *units, uint32_t count);

tuff_result unit_lower_inputs(tuff_loading *loading, shader_unit *unit, bool layered);

/* Makes the bindings agree with inputs that were lowered to arrays, before their layout is built. */
void program_make_inputs_layered(program *program);

#endif
