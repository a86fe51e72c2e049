/* Questions about how a module is put together, for the code that adds to it or renumbers it. */
#ifndef TUFF_SHADER_SPIRV_STRUCTURE_H
#define TUFF_SHADER_SPIRV_STRUCTURE_H

#include "shader/spirv/spirv.h"

/* Returns the first instruction after the names and other debugging notes: the place for a new decoration. */
const uint32_t *spirv_find_annotations(const spirv *module);

/* Gives the id of a variable's type without its arrays, or 0. */
uint32_t spirv_element_type(const spirv *module, uint32_t variable);

/* Whether a variable is an interface block, or an array of them, and not a plain struct. */
bool spirv_is_block(const spirv *module, uint32_t variable);

#endif
