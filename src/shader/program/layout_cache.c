/* Set layouts and pipeline layouts, each made once for a device. */
#include "shader/context.h"

typedef struct cached_set_layout {
    digest key;
    set_layout layout;
} cached_set_layout;

typedef struct cached_pipeline_layout {
    digest key;
    VkPipelineLayout handle;
} cached_pipeline_layout;

/* Both kinds of entry start with their key. */
static bool has_key(const void *entry, const void *key) {
    return digests_equal(*(const digest *)entry, *(const digest *)key);
}

static void count_descriptors(set_layout *layout, const program_binding *binding) {
    uint32_t i = 0;
    while (i < layout->size_count && layout->sizes[i].type != binding->type) {
        i++;
    }
    layout->size_count += i == layout->size_count;
    layout->sizes[i].type = binding->type;
    layout->sizes[i].descriptorCount += binding->count;
    layout->descriptor_count += binding->count;
    layout->key_count += binding->count;
    layout->dynamic_count += binding->dynamic ? binding->count : 0;
}

/* Past the size that is always allowed, only the driver knows what fits. */
static tuff_result make_set_layout(tuff_device *device, const VkDescriptorSetLayoutCreateInfo *info, set_layout *layout,
                                   tuff_error *error) {
    uint32_t assured = device->properties.v11.maxPerSetDescriptors;
    VkDescriptorSetLayoutSupport support = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_SUPPORT};
    if (layout->descriptor_count > assured) {
        device->vk.GetDescriptorSetLayoutSupport(device->handle, info, &support);
        if (!support.supported) {
            return FAIL(error, TUFF_ERROR_LIMIT,
                        "a set has %u descriptors, which this device cannot hold in one; keep each set to %u",
                        layout->descriptor_count, assured);
        }
    }
    return check_vulkan(error, device->vk.CreateDescriptorSetLayout(device->handle, info, NULL, &layout->handle),
                        "vkCreateDescriptorSetLayout");
}

static tuff_result create_set_layout(tuff_device *device, const program_binding *bindings, uint32_t count,
                                     VkDescriptorSetLayoutCreateFlags layout_flags, set_layout *layout,
                                     tuff_error *error) {
    VkDescriptorBindingFlags *flags;
    VkDescriptorSetLayoutBinding *list =
        memory_allocate(&device->allocator, MAX(count, 1) * (sizeof *list + sizeof *flags));
    if (!list) {
        return FAIL_MEMORY(error);
    }
    flags = (VkDescriptorBindingFlags *)(list + count);
    bool has_tables = false, has_flags = false;
    for (uint32_t i = 0; i < count; i++) {
        list[i] = (VkDescriptorSetLayoutBinding){.binding = bindings[i].binding,
                                                 .descriptorType = bindings[i].type,
                                                 .descriptorCount = bindings[i].count,
                                                 .stageFlags = bindings[i].stages};
        flags[i] = bindings[i].partly_bound ? VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT : 0;
        has_flags |= bindings[i].partly_bound;
        has_tables |= bindings[i].is_table;
        count_descriptors(layout, &bindings[i]);
    }
    layout->key_count += has_tables ? count : 0;
    const VkDescriptorSetLayoutBindingFlagsCreateInfo flags_info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO,
        .bindingCount = count,
        .pBindingFlags = flags,
    };
    VkDescriptorSetLayoutCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
        .pNext = has_flags ? &flags_info : NULL,
        .flags = layout_flags,
        .bindingCount = count,
        .pBindings = list,
    };
    tuff_result result = make_set_layout(device, &info, layout, error);
    memory_release(&device->allocator, list);
    TRY(result);
    device_name_object(device, VK_OBJECT_TYPE_DESCRIPTOR_SET_LAYOUT, (uint64_t)layout->handle, "set layout");
    return TUFF_OK;
}

/* Puts a new entry with this key in the map, or fails. */
static void *add_entry(tuff_device *device, map *map, digest key, size_t size) {
    digest *entry = memory_allocate_zeroed(&device->allocator, size);
    if (!entry || !map_insert(map, &device->allocator, key.low, entry)) {
        memory_release(&device->allocator, entry);
        return NULL;
    }
    *entry = key;
    return entry;
}

static void remove_entry(tuff_device *device, map *map, digest *entry) {
    map_remove(map, entry->low, entry);
    memory_release(&device->allocator, entry);
}

tuff_result layout_intern_set(tuff_device *device, const program_binding *bindings, uint32_t count,
                              VkDescriptorSetLayoutCreateFlags flags, const set_layout **layout, tuff_error *error) {
    shader_context *context = device->shaders;
    digest key = digest_add((digest){0}, &flags, sizeof flags);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t facts[] = {bindings[i].binding, bindings[i].type, bindings[i].count, bindings[i].stages,
                                  bindings[i].is_table};
        key = digest_add(key, facts, sizeof facts);
    }
    mutex_lock(&context->lock);
    tuff_result result = TUFF_OK;
    cached_set_layout *entry = map_find(&context->set_layouts, key.low, has_key, &key);
    if (!entry && (entry = add_entry(device, &context->set_layouts, key, sizeof *entry))) {
        entry->layout = (set_layout){.index = context->set_layouts.count - 1,
                                     .push = flags & VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR,
                                     .large = flags & VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT};
        result = create_set_layout(device, bindings, count, flags, &entry->layout, error);
        if (result != TUFF_OK) {
            remove_entry(device, &context->set_layouts, &entry->key);
        }
    }
    mutex_unlock(&context->lock);
    TRY(entry ? result : FAIL_MEMORY(error));
    *layout = &entry->layout;
    return TUFF_OK;
}

static tuff_result create_pipeline_layout(tuff_device *device, const program *program, VkPipelineLayout *handle,
                                          tuff_error *error) {
    VkPipelineLayoutCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
        .setLayoutCount = program->set_count,
        .pSetLayouts = program->set_handles,
        .pushConstantRangeCount = program->push.size != 0,
        .pPushConstantRanges = &program->push,
    };
    TRY(check_vulkan(error, device->vk.CreatePipelineLayout(device->handle, &info, NULL, handle),
                     "vkCreatePipelineLayout"));
    device_name_object(device, VK_OBJECT_TYPE_PIPELINE_LAYOUT, (uint64_t)*handle, program->name);
    return TUFF_OK;
}

tuff_result layout_intern_pipeline(tuff_device *device, program *program, tuff_error *error) {
    shader_context *context = device->shaders;
    digest key = digest_add((digest){0}, &program->push, sizeof program->push);
    key = digest_add(key, program->set_handles, program->set_count * sizeof *program->set_handles);
    mutex_lock(&context->lock);
    tuff_result result = TUFF_OK;
    cached_pipeline_layout *entry = map_find(&context->pipeline_layouts, key.low, has_key, &key);
    if (!entry && (entry = add_entry(device, &context->pipeline_layouts, key, sizeof *entry))) {
        result = create_pipeline_layout(device, program, &entry->handle, error);
        if (result != TUFF_OK) {
            remove_entry(device, &context->pipeline_layouts, &entry->key);
        }
    }
    mutex_unlock(&context->lock);
    TRY(entry ? result : FAIL_MEMORY(error));
    program->layout = entry->handle;
    return TUFF_OK;
}

void layouts_destroy(tuff_device *device) {
    shader_context *context = device->shaders;
    for (uint32_t i = 0; i < context->pipeline_layouts.capacity; i++) {
        cached_pipeline_layout *entry = context->pipeline_layouts.entries[i].item;
        if (entry) {
            device->vk.DestroyPipelineLayout(device->handle, entry->handle, NULL);
            memory_release(&device->allocator, entry);
        }
    }
    for (uint32_t i = 0; i < context->set_layouts.capacity; i++) {
        cached_set_layout *entry = context->set_layouts.entries[i].item;
        if (entry) {
            device->vk.DestroyDescriptorSetLayout(device->handle, entry->layout.handle, NULL);
            memory_release(&device->allocator, entry);
        }
    }
    map_release(&context->pipeline_layouts, &device->allocator);
    map_release(&context->set_layouts, &device->allocator);
}
