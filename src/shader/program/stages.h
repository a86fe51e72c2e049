/* The table of shader stages. */
#ifndef TUFF_SHADER_STAGES_H
#define TUFF_SHADER_STAGES_H

#include "shader/spirv/spirv.h"

typedef struct shader_stage {
    VkShaderStageFlagBits stage;
    SpvExecutionModel model;
    const char *name, *extension;
    VkPipelineBindPoint bind_point;
    tuff_features needs;
} shader_stage;

enum {
    STAGE_ROWS = 14
};

/* Graphics stages are in the order in which they run. */
extern const shader_stage shader_stages[STAGE_ROWS];

/* Each returns null if there is no such stage. The last goes by a file name such as "blur.comp" or "sky.frag.hlsl". */
const shader_stage *stage_of_flag(VkShaderStageFlags stage);
const shader_stage *stage_of_model(uint32_t model);
const shader_stage *stage_of_name(const char *name);

/* Whether one of the extensions of a file name is `extension`, in any case. */
bool name_has_extension(const char *name, const char *extension);

#endif
