/* Makes a program's shaders print under TUFF_DEBUG_PRINTF: see device/printing/printer.h. */
#ifndef TUFF_SHADER_PRINTS_H
#define TUFF_SHADER_PRINTS_H

#include "shader/program/program.h"
#include "shader/program/unit.h"

/* Rewrites each unit that prints, and adds the uniform buffer that it then needs to its resources. It comes after the
 * program's reflection is made, which therefore stays as it is. A shader that cannot print draws a warning and runs. */
tuff_result units_lower_prints(tuff_loading *loading, program *program, shader_unit *units, uint32_t count);

#endif
