/* GLSL that leaves out `binding` or `location`.
 *
 * glslang can number such declarations, but only within one shader, and its SPIR-V does not say which numbers it chose.
 * So Tuff finds them in the text, and marks each in the SPIR-V with an OpModuleProcessed, such as "Tuff numbers the
 * input uv". The marks are in the order of the declarations. They stay with the code, so stages that were compiled
 * ahead of time still agree when they meet in a program: see shader/reflection/numbering.c. */
#ifndef TUFF_SHADER_UNNUMBERED_H
#define TUFF_SHADER_UNNUMBERED_H

#include "shader/spirv/spirv.h"

typedef enum unnumbered_kind {
    UNNUMBERED_BINDING,
    UNNUMBERED_INPUT,
    UNNUMBERED_OUTPUT,
    UNNUMBERED_KINDS
} unnumbered_kind;

/* Whether a compiler's messages ask for a binding or a location. */
bool unnumbered_is_cause(const char *messages);

/* Adds the marks to what glslang has made of a text with its own numbering on. `text` is after preprocessing. */
tuff_result unnumbered_mark(arena *arena, const char *text, spirv *module, tuff_error *error);

/* Returns the name in a mark of this kind, or null if the instruction is none. An unnamed block goes by its type. */
const char *unnumbered_read_mark(const uint32_t *instruction, unnumbered_kind kind);

#endif
