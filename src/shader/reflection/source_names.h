/* Slang and DXC rename and wrap what a shader declares. This finds it again as its source has it. */
#ifndef TUFF_SHADER_SOURCE_NAMES_H
#define TUFF_SHADER_SOURCE_NAMES_H

#include "shader/program/unit.h"

/* Sets `source_name` and `source_block_name`. Gives false if there is no memory. */
bool resource_find_source_names(arena *arena, tuff_shader_resource *resource);

/* If a struct is one that Slang puts around an array or a matrix, sets TUFF_MEMBER_WRAPPER and describes what it wraps.
 * Its `members` must have room for one more, where that description goes. */
void member_unwrap(tuff_member *member);

/* Returns what a wrapper stands for, and any other member as it is. */
static inline const tuff_member *member_in_source(const tuff_member *member) {
    return member->flags & TUFF_MEMBER_WRAPPER ? &member->members[member->member_count] : member;
}

/* Warns if Slang has put the `uniform` parameters of an entry point on the same bytes as other push constants. */
void units_warn_of_entry_uniforms(tuff_device *device, const char *program, const shader_unit *units, uint32_t count);

#endif
