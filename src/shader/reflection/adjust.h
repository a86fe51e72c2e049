/* What Tuff decides about a program's shaders once they are reflected, and before anything depends on their slots. */
#ifndef TUFF_SHADER_ADJUST_H
#define TUFF_SHADER_ADJUST_H

#include "shader/program/unit.h"

/* Chooses the bindings and locations that GLSL left out, and moves the shaders' own heap onto Tuff's if the program
 * asks for that. It changes the code and the resources of the units, which may be in any order. */
tuff_result units_adjust(const tuff_program_desc *desc, shader_unit *units, uint32_t count, tuff_error *error);

/* The first half of that. */
tuff_result units_number(shader_unit *units, uint32_t count, tuff_error *error);

/* Each changes a resource of a unit, and the decorations of its variable with it. */
void unit_set_slot(shader_unit *unit, tuff_shader_resource *resource, uint32_t set, uint32_t binding);
void unit_set_location(shader_unit *unit, tuff_shader_resource *resource, uint32_t location);

#endif
