/* Shader modules. Each keeps its SPIR-V, from which pipelines make Tuff's programs. */
#include "objects.h"

static void release_shader(vez_object *object) {
    vez_shader *shader = (vez_shader *)object;
    vkDestroyShaderModule(device_of(shader)->handle, shader->native, NULL);
    free(shader->code);
    free(shader->loose_code);
    free(shader->log);
}

static VkResult keep_code(vez_shader *shader, const void *code, size_t size) {
    shader->code = duplicate(code, size);
    shader->code_size = shader->code ? size : 0;
    shader->entry = spirv_default_entry(shader);
    return shader->code ? VK_SUCCESS : VK_ERROR_OUT_OF_HOST_MEMORY;
}

/* Compiles GLSL or checks SPIR-V, and keeps the log either way. */
static VkResult compile(vez_shader *shader, const VezShaderModuleCreateInfo *info) {
    shader->stage = info->stage;
    shader->from_glsl = info->pGLSLSource != NULL;
    TRY(shader->from_glsl ? VK_SUCCESS : keep_code(shader, info->pCode, info->codeSize));
    const tuff_program_desc desc = {
        .shaders = {{.source = info->pGLSLSource,
                     .code = shader->code,
                     .code_size = shader->code_size,
                     .name = "shader",
                     .stage = info->stage,
                     .entry = shader->entry,
                     .language = shader->from_glsl ? TUFF_LANGUAGE_GLSL : TUFF_LANGUAGE_SPIRV}}};
    tuff_error error;
    const tuff_compiled_shader *compiled = tuff_compile_shader(device_of(shader)->tuff, &desc, &error);
    const char *log = compiled ? compiled->log : error.message;
    shader->log = duplicate(log, strlen(log) + 1);
    VkResult result = compiled ? VK_SUCCESS : VK_ERROR_INITIALIZATION_FAILED;
    if (compiled) {
        shader->stage = compiled->stage;
        result = shader->from_glsl ? keep_code(shader, compiled->code, compiled->code_size) : VK_SUCCESS;
    }
    tuff_free_shader(compiled);
    return !shader->log || (!compiled && error.code == TUFF_ERROR_HOST_MEMORY) ? VK_ERROR_OUT_OF_HOST_MEMORY : result;
}

static VkResult open_shader(vez_shader *shader, const VezShaderModuleCreateInfo *info) {
    TRY(compile(shader, info));
    TRY(spirv_loosen_formats(shader));
    const VkShaderModuleCreateInfo native = {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO,
                                             .pNext = info->pNext,
                                             .codeSize = shader->code_size,
                                             .pCode = shader->code};
    VkShaderModule made;
    TRY(vkCreateShaderModule(device_of(shader)->handle, &native, NULL, &made));
    shader->native = made;
    return VK_SUCCESS;
}

VkResult VKAPI_CALL vezCreateShaderModule(VkDevice device, const VezShaderModuleCreateInfo *info,
                                          VkShaderModule *shader) {
    vez_device *owner = find_device(device);
    if (!owner || !info || !shader || (!info->pGLSLSource && (!info->pCode || !info->codeSize))) {
        return BAD_ARGUMENT;
    }
    vez_shader *made = object_create(KIND_SHADER, sizeof *made, owner, release_shader);
    VkResult result = made ? open_shader(made, info) : VK_ERROR_OUT_OF_HOST_MEMORY;
    if (result == VK_SUCCESS) {
        *shader = made->native;
        registry_add(made, (uint64_t)made->native);
    } else if (result == VK_ERROR_INITIALIZATION_FAILED) {
        *shader = (VkShaderModule)register_by_address(made);
    } else {
        object_destroy(made);
    }
    return result;
}

void VKAPI_CALL vezDestroyShaderModule(VkDevice device, VkShaderModule shader) {
    destroy_handle(device, KIND_SHADER, (uint64_t)shader, __func__);
}

void VKAPI_CALL vezGetShaderModuleInfoLog(VkShaderModule shader, uint32_t *size, char *log) {
    const vez_shader *found = registry_find(KIND_SHADER, (uint64_t)shader, NULL);
    if (size) {
        *size = found ? (uint32_t)strlen(found->log) : 0;
    }
    if (found && size && log) {
        memcpy(log, found->log, *size);
    }
}

VkResult VKAPI_CALL vezGetShaderModuleBinary(VkShaderModule shader, uint32_t *size, uint32_t *code) {
    const vez_shader *found = registry_find(KIND_SHADER, (uint64_t)shader, NULL);
    if (!found || !found->native || !size) {
        return BAD_ARGUMENT;
    }
    *size = (uint32_t)found->code_size;
    if (code) {
        memcpy(code, found->code, found->code_size);
    }
    return VK_SUCCESS;
}
