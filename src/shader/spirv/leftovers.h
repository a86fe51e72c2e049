/* What compilers add to a module that its code does not need, and that a driver takes only with an extension. */
#ifndef TUFF_SHADER_SPIRV_LEFTOVERS_H
#define TUFF_SHADER_SPIRV_LEFTOVERS_H

#include "shader/spirv/spirv.h"

/* Whether the module has an OpExtension whose name starts with `prefix`. */
bool spirv_declares_extension(const spirv *module, const char *prefix);

/* Removes the semantics, type names and counter links that DXC and Slang add with -fspv-reflect. */
tuff_result spirv_strip_hlsl_notes(arena *arena, spirv *module, tuff_error *error);

/* Some versions of glslang give each mesh shader that uses gl_MeshPrimitivesEXT a shading rate, and its capability. */
tuff_result spirv_strip_unused_shading_rate(arena *arena, spirv *module, tuff_error *error);

#endif
