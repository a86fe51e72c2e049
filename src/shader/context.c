#include "shader/context.h"

#include <stdlib.h>

tuff_result shader_context_create(tuff_device *device, const tuff_device_desc *desc, tuff_error *error) {
    shader_context *context = memory_allocate_zeroed(&device->allocator, sizeof *context);
    if (!context) {
        return FAIL_MEMORY(error);
    }
    mutex_init(&context->lock);
    device->shaders = context;
    environment_buffer buffer;
    const char *folder =
        desc && desc->cache_directory ? desc->cache_directory : environment_text("TUFF_CACHE_DIR", &buffer);
    if (folder && *folder && !(context->folder = memory_duplicate_string(&device->allocator, folder))) {
        return FAIL_MEMORY(error);
    }
    if (context->folder && !file_make_folders(context->folder)) {
        device_log(device, TUFF_LOG_WARNING, "the cache folder \"%s\" cannot be made, so nothing is kept between runs",
                   context->folder);
    }
    byte_span given = {desc ? desc->pipeline_cache : NULL, desc ? desc->pipeline_cache_size : 0};
    return pipeline_cache_open(device, given, error);
}

void shader_context_destroy(tuff_device *device) {
    shader_context *context = device->shaders;
    if (!context) {
        return;
    }
    if (context->pipeline_cache && !atomic_get(&device->lost)) {
        pipeline_cache_store(device);
    }
    device->vk.DestroyPipelineCache(device->handle, context->pipeline_cache, NULL);
    layouts_destroy(device);
    compile_shut_down(device);
    cache_forget_all(device);
    map_release(&context->modules, &device->allocator);
    mutex_destroy(&context->lock);
    memory_release(&device->allocator, context->folder);
    memory_release(&device->allocator, context);
    device->shaders = NULL;
}

VkPipelineCache shader_pipeline_cache(tuff_device *device) {
    return device->shaders->pipeline_cache;
}

static bool module_has_content(const void *module, const void *content) {
    return digests_equal(((const shared_module *)module)->content, *(const digest *)content);
}

static tuff_result create_module(tuff_device *device, const spirv *code, digest content, shared_module **made,
                                 tuff_error *error) {
    size_t size = code->count * sizeof(uint32_t);
    shared_module *module = memory_allocate(&device->allocator, sizeof *module + size);
    if (!module) {
        return FAIL_MEMORY(error);
    }
    *module = (shared_module){.content = content, .size = size};
    memcpy(module->code, code->words, size);
    VkShaderModuleCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = size, .pCode = module->code};
    tuff_result result = check_vulkan(
        error, device->vk.CreateShaderModule(device->handle, &info, NULL, &module->handle), "vkCreateShaderModule");
    if (result == TUFF_OK && !map_insert(&device->shaders->modules, &device->allocator, content.low, module)) {
        device->vk.DestroyShaderModule(device->handle, module->handle, NULL);
        result = FAIL_MEMORY(error);
    }
    if (result != TUFF_OK) {
        memory_release(&device->allocator, module);
        return result;
    }
    *made = module;
    return TUFF_OK;
}

tuff_result module_acquire(tuff_device *device, const spirv *code, const char *name, shared_module **module,
                           tuff_error *error) {
    shader_context *context = device->shaders;
    digest content = digest_add((digest){0}, code->words, code->count * sizeof(uint32_t));
    mutex_lock(&context->lock);
    *module = map_find(&context->modules, content.low, module_has_content, &content);
    tuff_result result = *module ? TUFF_OK : create_module(device, code, content, module, error);
    if (*module && !(*module)->references++) {
        device_name_object(device, VK_OBJECT_TYPE_SHADER_MODULE, (uint64_t)(*module)->handle, name);
        atomic_add(&device->shader_modules_made, 1);
    }
    mutex_unlock(&context->lock);
    return result;
}

void module_release(tuff_device *device, shared_module *module) {
    shader_context *context = device->shaders;
    mutex_lock(&context->lock);
    if (module && !--module->references) {
        map_remove(&context->modules, module->content.low, module);
        device->vk.DestroyShaderModule(device->handle, module->handle, NULL);
        memory_release(&device->allocator, module);
    }
    mutex_unlock(&context->lock);
}
