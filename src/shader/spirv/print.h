/* Rewrites debugPrintfEXT(), and the printf() of HLSL and Slang, for TUFF_DEBUG_PRINTF: see device/printing/printer.h.
 */
#ifndef TUFF_SHADER_SPIRV_PRINT_H
#define TUFF_SHADER_SPIRV_PRINT_H

#include "device/printing/printer.h"
#include "shader/spirv/spirv.h"

bool spirv_prints(const spirv *module);

/* Makes each call append its record, and gives the id of the new uniform buffer that holds a print_target. It fails
 * with TUFF_ERROR_UNSUPPORTED, and leaves the module as it was, if a call has arguments that cannot be printed. */
tuff_result spirv_lower_prints(tuff_device *device, arena *arena, spirv *module, uint32_t *target, tuff_error *error);

#endif
