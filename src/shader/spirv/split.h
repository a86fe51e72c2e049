/* Lets a compute shader run as the pieces of a dispatch that has more workgroups along one axis than the device allows.
 *
 * vkCmdDispatchBase() cannot reach past the limit either. So the pieces are stacked along another axis, the carrier:
 * piece p has a base there of p times its count. The rewritten shader divides to find p, and corrects both axes of
 * gl_WorkGroupID and gl_GlobalInvocationID wherever it reads them. */
#ifndef TUFF_SHADER_SPIRV_SPLIT_H
#define TUFF_SHADER_SPIRV_SPLIT_H

#include "shader/spirv/spirv.h"

typedef struct dispatch_split {
    uint32_t axis, carrier;
    uint32_t piece_groups; /* along `axis`, in each piece but the last */
} dispatch_split;

/* Fails with TUFF_ERROR_LIMIT if the shader could tell that it runs in pieces. */
tuff_result spirv_split_dispatch(arena *arena, spirv *module, const char *entry, const uint32_t workgroup[3],
                                 const dispatch_split *split, tuff_error *error);

#endif
