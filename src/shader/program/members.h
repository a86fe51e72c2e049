/* Finds a member of a program's push constants or uniform blocks by a path such as "lights[2].color". */
#ifndef TUFF_SHADER_MEMBERS_H
#define TUFF_SHADER_MEMBERS_H

#include "shader/program/program.h"

/* Where the components of a member lie in its block. Component `row` of column `column` of element `element` is at
 * offset + element * element_stride + column * column_stride + row * row_stride. */
typedef struct member_place {
    const tuff_shader_resource *block;
    uint32_t block_element; /* in an array of blocks */
    uint32_t block_size;    /* the largest that any stage declares */
    tuff_base_type base;
    uint32_t bits;
    uint32_t offset;
    uint32_t rows, row_stride;
    uint32_t columns, column_stride;
    uint32_t elements, element_stride; /* of an array: those from the named one to its end */
    uint32_t element_end;              /* one past the last byte of the first element */
    bool is_packed;                    /* the components of an element lie in order, with no gap */
} member_place;

/* The member is a number, a vector, a matrix or an array of those. The error says what the program has instead. */
tuff_result program_find_member(const program *program, const char *path, member_place *place, tuff_error *error);

/* Adds the type to a message as GLSL spells it, such as "vec3[4]". */
void append_member_type(tuff_error *error, const member_place *place);

#endif
