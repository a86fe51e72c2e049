#include "shader/program/stages.h"

#include <tuff/reflect.h>

#define GRAPHICS VK_PIPELINE_BIND_POINT_GRAPHICS
#define RAYS VK_PIPELINE_BIND_POINT_RAY_TRACING_KHR, TUFF_FEATURE_RAY_PIPELINES

const shader_stage shader_stages[STAGE_ROWS] = {
    {VK_SHADER_STAGE_VERTEX_BIT, SpvExecutionModelVertex, "vertex", "vert", GRAPHICS},
    {VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, SpvExecutionModelTessellationControl, "tessellation control", "tesc",
     GRAPHICS, TUFF_FEATURE_TESSELLATION},
    {VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, SpvExecutionModelTessellationEvaluation, "tessellation evaluation",
     "tese", GRAPHICS, TUFF_FEATURE_TESSELLATION},
    {VK_SHADER_STAGE_GEOMETRY_BIT, SpvExecutionModelGeometry, "geometry", "geom", GRAPHICS,
     TUFF_FEATURE_GEOMETRY_SHADERS},
    {VK_SHADER_STAGE_TASK_BIT_EXT, SpvExecutionModelTaskEXT, "task", "task", GRAPHICS, TUFF_FEATURE_MESH_SHADERS},
    {VK_SHADER_STAGE_MESH_BIT_EXT, SpvExecutionModelMeshEXT, "mesh", "mesh", GRAPHICS, TUFF_FEATURE_MESH_SHADERS},
    {VK_SHADER_STAGE_FRAGMENT_BIT, SpvExecutionModelFragment, "fragment", "frag", GRAPHICS},
    {VK_SHADER_STAGE_COMPUTE_BIT, SpvExecutionModelGLCompute, "compute", "comp", VK_PIPELINE_BIND_POINT_COMPUTE},
    {VK_SHADER_STAGE_RAYGEN_BIT_KHR, SpvExecutionModelRayGenerationKHR, "ray generation", "rgen", RAYS},
    {VK_SHADER_STAGE_ANY_HIT_BIT_KHR, SpvExecutionModelAnyHitKHR, "any-hit", "rahit", RAYS},
    {VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, SpvExecutionModelClosestHitKHR, "closest-hit", "rchit", RAYS},
    {VK_SHADER_STAGE_MISS_BIT_KHR, SpvExecutionModelMissKHR, "miss", "rmiss", RAYS},
    {VK_SHADER_STAGE_INTERSECTION_BIT_KHR, SpvExecutionModelIntersectionKHR, "intersection", "rint", RAYS},
    {VK_SHADER_STAGE_CALLABLE_BIT_KHR, SpvExecutionModelCallableKHR, "callable", "rcall", RAYS},
};

const shader_stage *stage_of_flag(VkShaderStageFlags stage) {
    for (uint32_t i = 0; i < STAGE_ROWS; i++) {
        if ((VkShaderStageFlags)shader_stages[i].stage == stage) {
            return &shader_stages[i];
        }
    }
    return NULL;
}

const shader_stage *stage_of_model(uint32_t model) {
    for (uint32_t i = 0; i < STAGE_ROWS; i++) {
        if ((uint32_t)shader_stages[i].model == model) {
            return &shader_stages[i];
        }
    }
    return NULL;
}

/* Returns the last place where the name has the extension, or 0. */
static size_t find_extension(const char *name, const char *extension) {
    size_t found = 0, length = strlen(extension);
    for (const char *dot = strchr(name + path_folder_length(name), '.'); dot; dot = strchr(dot + 1, '.')) {
        size_t i = 0;
        while (i < length && (dot[1 + i] | 0x20) == extension[i]) {
            i++;
        }
        if (i == length && (!dot[1 + i] || dot[1 + i] == '.')) {
            found = (size_t)(dot - name) + 1;
        }
    }
    return found;
}

bool name_has_extension(const char *name, const char *extension) {
    return find_extension(name, extension) != 0;
}

const shader_stage *stage_of_name(const char *name) {
    const shader_stage *stage = NULL;
    size_t last = 0;
    for (uint32_t i = 0; i < STAGE_ROWS; i++) {
        size_t place = find_extension(name, shader_stages[i].extension);
        if (place > last) {
            last = place;
            stage = &shader_stages[i];
        }
    }
    return stage;
}

const char *tuff_get_stage_name(VkShaderStageFlagBits stage) {
    const shader_stage *row = stage_of_flag(stage);
    return row ? row->name : "unknown";
}
