/* Slang and DXC rename and wrap what a shader declares. This finds it again as its source has it. */
#ifndef TUFF_SHADER_SOURCE_NAMES_H
#define TUFF_SHADER_SOURCE_NAMES_H

#include "shader/program/unit.h"

/* Sets `source_name` and `source_block_name`. Gives false if there is no memory. */
bool resource_find_source_names(arena *arena, tuff_shader_resource *resource);

/* If a struct is one that Slang puts around an array or a matrix, sets TUFF_MEMBER_WRAPPER and describes what it wraps.
 * Its `members` must have room for one more, where that description goes. */
void member_unwrap(tuff_member *member);

/* Returns what a wrapper stands for, unless `rest`, the path after its name, goes on into it as the SPIR-V has it, as
 * ".data[1]" does. Any other member is returned as it is. */
const tuff_member *member_for_path(const tuff_member *member, const char *rest);

/* Warns if Slang has put the `uniform` parameters of an entry point on the same bytes as other push constants. */
void units_warn_of_entry_uniforms(tuff_device *device, const char *program, const shader_unit *units, uint32_t count);

#endif
