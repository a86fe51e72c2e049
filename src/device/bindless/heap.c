#include "device/bindless/heap.h"
#include "device/bindless/members.h"

enum {
    MOST_ENTRIES = 100000,
    /* Of each limit, what is left to the other sets of a program that uses the heap. */
    OTHER_DESCRIPTORS = 4096
};

typedef struct kind_row {
    const char *name;
    VkDescriptorType type;
    size_t stage_limit, set_limit; /* offsets in VkPhysicalDeviceVulkan12Properties */
} kind_row;

#define LIMITS(name)                                                                          \
    offsetof(VkPhysicalDeviceVulkan12Properties, maxPerStageDescriptorUpdateAfterBind##name), \
        offsetof(VkPhysicalDeviceVulkan12Properties, maxDescriptorSetUpdateAfterBind##name)

static const kind_row kind_table[HEAP_BINDINGS] = {
    [TUFF_HEAP_SAMPLED_IMAGE] = {"sampled images", VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, LIMITS(SampledImages)},
    [TUFF_HEAP_STORAGE_IMAGE] = {"storage images", VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, LIMITS(StorageImages)},
    [TUFF_HEAP_BUFFER] = {"buffers", VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, LIMITS(StorageBuffers)},
    [TUFF_HEAP_SAMPLER] = {"samplers", VK_DESCRIPTOR_TYPE_SAMPLER, LIMITS(Samplers)},
};

/* `free` always has room for every index that was given out, so that freeing one cannot fail. */
typedef struct slot_list {
    uint32_t used;
    ARRAY(uint32_t) free;
} slot_list;

typedef struct heap {
    VkDescriptorSetLayout layout;
    VkDescriptorPool pool;
    VkDescriptorSet set;
    mutex lock; /* for the slots, and around writes to the set */
    slot_list slots[HEAP_BINDINGS];
    heap_members members;
} heap;

typedef struct heap_slot {
    object object;
    uint32_t binding, index;
} heap_slot;

static uint32_t leave_room(uint32_t limit) {
    return limit - MIN(limit / 2, OTHER_DESCRIPTORS);
}

uint32_t heap_capacity(const tuff_device *device, tuff_heap_kind kind) {
    if (!(device->info.features & TUFF_FEATURE_BINDLESS)) {
        return 0;
    }
    const VkPhysicalDeviceVulkan12Properties *limits = &device->properties.v12;
    const kind_row *row = &kind_table[heap_binding(kind)];
    uint32_t in_stage, in_set;
    memcpy(&in_stage, (const char *)limits + row->stage_limit, sizeof in_stage);
    memcpy(&in_set, (const char *)limits + row->set_limit, sizeof in_set);
    uint32_t shared =
        MIN(leave_room(limits->maxPerStageUpdateAfterBindResources), limits->maxUpdateAfterBindDescriptorsInAllPools);
    uint32_t most = kind == TUFF_HEAP_SAMPLER ? device_limits(device)->maxSamplerAllocationCount : UINT32_MAX;
    most = MIN(most, MIN(shared / HEAP_BINDINGS, device->heap_entries));
    return MIN(most, leave_room(MIN(in_stage, in_set)));
}

typedef struct layout_spec {
    VkDescriptorSetLayoutBinding bindings[HEAP_BINDINGS];
    VkDescriptorBindingFlags flags[HEAP_BINDINGS];
    VkDescriptorSetLayoutBindingFlagsCreateInfo flags_info;
    VkDescriptorSetLayoutCreateInfo info;
} layout_spec;

static void specify_layout(const tuff_device *device, layout_spec *spec) {
    for (uint32_t i = 0; i < HEAP_BINDINGS; i++) {
        spec->bindings[i] = (VkDescriptorSetLayoutBinding){.binding = i,
                                                           .descriptorType = kind_table[i].type,
                                                           .descriptorCount = heap_capacity(device, (tuff_heap_kind)i),
                                                           .stageFlags = VK_SHADER_STAGE_ALL};
        spec->flags[i] = VK_DESCRIPTOR_BINDING_UPDATE_AFTER_BIND_BIT | VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT |
                         VK_DESCRIPTOR_BINDING_UPDATE_UNUSED_WHILE_PENDING_BIT;
    }
    spec->flags_info = (VkDescriptorSetLayoutBindingFlagsCreateInfo){
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO,
        .bindingCount = HEAP_BINDINGS,
        .pBindingFlags = spec->flags,
    };
    spec->info = (VkDescriptorSetLayoutCreateInfo){
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
        .pNext = &spec->flags_info,
        .flags = VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT,
        .bindingCount = HEAP_BINDINGS,
        .pBindings = spec->bindings,
    };
}

/* Past maxPerSetDescriptors, which may be as low as 1,024, only the driver can say whether a set fits. */
static bool layout_fits(const tuff_device *device) {
    layout_spec spec;
    specify_layout(device, &spec);
    VkDescriptorSetLayoutSupport support = {.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_SUPPORT};
    device->vk.GetDescriptorSetLayoutSupport(device->handle, &spec.info, &support);
    return support.supported;
}

void heap_open(tuff_device *device) {
    device->heap_entries = MOST_ENTRIES;
    while ((device->info.features & TUFF_FEATURE_BINDLESS) &&
           device->heap_entries * HEAP_BINDINGS > device->properties.v11.maxPerSetDescriptors && !layout_fits(device)) {
        device->heap_entries /= 2;
    }
}

static tuff_result create_layout(tuff_device *device, heap *heap, tuff_error *error) {
    layout_spec spec;
    specify_layout(device, &spec);
    TRY(check_vulkan(error, device->vk.CreateDescriptorSetLayout(device->handle, &spec.info, NULL, &heap->layout),
                     "vkCreateDescriptorSetLayout"));
    device_name_object(device, VK_OBJECT_TYPE_DESCRIPTOR_SET_LAYOUT, (uint64_t)heap->layout, "bindless heap");
    return TUFF_OK;
}

static tuff_result create_set(tuff_device *device, heap *heap, tuff_error *error) {
    VkDescriptorPoolSize sizes[HEAP_BINDINGS];
    for (uint32_t i = 0; i < HEAP_BINDINGS; i++) {
        sizes[i] = (VkDescriptorPoolSize){.type = kind_table[i].type,
                                          .descriptorCount = heap_capacity(device, (tuff_heap_kind)i)};
    }
    VkDescriptorPoolCreateInfo pool_info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
        .flags = VK_DESCRIPTOR_POOL_CREATE_UPDATE_AFTER_BIND_BIT,
        .maxSets = 1,
        .poolSizeCount = HEAP_BINDINGS,
        .pPoolSizes = sizes,
    };
    TRY(check_vulkan(error, device->vk.CreateDescriptorPool(device->handle, &pool_info, NULL, &heap->pool),
                     "vkCreateDescriptorPool"));
    device_name_object(device, VK_OBJECT_TYPE_DESCRIPTOR_POOL, (uint64_t)heap->pool, "bindless heap");
    VkDescriptorSetAllocateInfo set_info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
        .descriptorPool = heap->pool,
        .descriptorSetCount = 1,
        .pSetLayouts = &heap->layout,
    };
    TRY(check_vulkan(error, device->vk.AllocateDescriptorSets(device->handle, &set_info, &heap->set),
                     "vkAllocateDescriptorSets"));
    device_name_object(device, VK_OBJECT_TYPE_DESCRIPTOR_SET, (uint64_t)heap->set, "bindless heap");
    return TUFF_OK;
}

static void free_heap(tuff_device *device, heap *heap) {
    if (!heap) {
        return;
    }
    device->vk.DestroyDescriptorPool(device->handle, heap->pool, NULL);
    device->vk.DestroyDescriptorSetLayout(device->handle, heap->layout, NULL);
    for (uint32_t i = 0; i < HEAP_BINDINGS; i++) {
        ARRAY_RELEASE(&device->allocator, &heap->slots[i].free);
    }
    members_release(device, &heap->members);
    mutex_destroy(&heap->lock);
    memory_release(&device->allocator, heap);
}

static heap *current_heap(const tuff_device *device) {
    return (heap *)(uintptr_t)atomic_get(&device->heap);
}

heap_members *heap_get_members(const tuff_device *device) {
    heap *heap = current_heap(device);
    return heap ? &heap->members : NULL;
}

void heap_destroy(tuff_device *device) {
    free_heap(device, current_heap(device));
    atomic_set(&device->heap, 0);
}

static tuff_result ensure_heap(tuff_device *device, tuff_error *error) {
    if (LIKELY(current_heap(device))) {
        return TUFF_OK;
    }
    TRY(device_require(device, TUFF_FEATURE_BINDLESS, "the bindless heap", error));
    heap *made = memory_allocate_zeroed(&device->allocator, sizeof *made);
    if (!made) {
        return FAIL_MEMORY(error);
    }
    mutex_init(&made->lock);
    mutex_init(&made->members.lock);
    tuff_result result = create_layout(device, made, error);
    result = result == TUFF_OK ? create_set(device, made, error) : result;
    if (result != TUFF_OK || !atomic_replace(&device->heap, 0, (uintptr_t)made)) {
        free_heap(device, made);
    }
    return result;
}

tuff_result heap_get_set(tuff_device *device, VkDescriptorSetLayout *layout, VkDescriptorSet *set, tuff_error *error) {
    TRY(ensure_heap(device, error));
    *layout = current_heap(device)->layout;
    *set = current_heap(device)->set;
    return TUFF_OK;
}

static tuff_result take_index(tuff_device *device, heap *heap, uint32_t binding, uint32_t *index, tuff_error *error) {
    slot_list *slots = &heap->slots[binding];
    if (slots->free.count) {
        *index = slots->free.items[--slots->free.count];
        return TUFF_OK;
    }
    if (slots->used == heap_capacity(device, (tuff_heap_kind)binding)) {
        return FAIL(error, TUFF_ERROR_LIMIT,
                    "the bindless heap is full: it holds %u %s; destroy some, and let the GPU finish with them",
                    slots->used, kind_table[binding].name);
    }
    if (!ARRAY_RESERVE(&device->allocator, &slots->free, slots->used + 1)) {
        return FAIL_MEMORY(error);
    }
    *index = slots->used++;
    return TUFF_OK;
}

static void free_index(heap *heap, uint32_t binding, uint32_t index) {
    slot_list *slots = &heap->slots[binding];
    mutex_lock(&heap->lock);
    slots->free.items[slots->free.count++] = index;
    mutex_unlock(&heap->lock);
}

static void destroy_slot(tuff_device *device, object *object) {
    const heap_slot *slot = (const heap_slot *)object;
    free_index(current_heap(device), slot->binding, slot->index);
}

tuff_result heap_reserve(tuff_device *device, tuff_heap_kind kind, object **owner, uint32_t *index, tuff_error *error) {
    TRY(ensure_heap(device, error));
    heap *heap = current_heap(device);
    mutex_lock(&heap->lock);
    tuff_result result = take_index(device, heap, heap_binding(kind), index, error);
    mutex_unlock(&heap->lock);
    TRY(result);
    heap_slot *slot = object_create(device, ID_HEAP_SLOT, sizeof *slot, destroy_slot);
    if (!slot) {
        free_index(heap, heap_binding(kind), *index);
        return FAIL_MEMORY(error);
    }
    slot->binding = heap_binding(kind);
    slot->index = *index;
    *owner = &slot->object;
    return TUFF_OK;
}

static void write_descriptor(tuff_device *device, tuff_heap_kind kind, uint32_t index,
                             const VkDescriptorImageInfo *image, const VkDescriptorBufferInfo *buffer) {
    heap *heap = current_heap(device);
    VkWriteDescriptorSet write = {
        .sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
        .dstSet = heap->set,
        .dstBinding = heap_binding(kind),
        .dstArrayElement = index,
        .descriptorCount = 1,
        .descriptorType = kind_table[heap_binding(kind)].type,
        .pImageInfo = image,
        .pBufferInfo = buffer,
    };
    mutex_lock(&heap->lock);
    device->vk.UpdateDescriptorSets(device->handle, 1, &write, 0, NULL);
    mutex_unlock(&heap->lock);
}

void heap_write_sampler(tuff_device *device, uint32_t index, const sampler *sampler) {
    write_descriptor(device, TUFF_HEAP_SAMPLER, index, &(VkDescriptorImageInfo){.sampler = sampler->handle}, NULL);
}

static tuff_result write_buffer(tuff_device *device, uint32_t index, const value *value, const uint64_t part[2],
                                tuff_error *error) {
    const VkPhysicalDeviceLimits *limits = device_limits(device);
    if (part[0] >= value->size || part[1] > value->size - part[0]) {
        return FAIL(error, TUFF_ERROR_RANGE, "the range is empty, or outside the buffer's %llu bytes",
                    (unsigned long long)value->size);
    }
    VkDescriptorBufferInfo info = {.buffer = value->backing->buffer,
                                   .offset = value->offset + part[0],
                                   .range = part[1] ? part[1] : value->size - part[0]};
    if (!(value->backing->usage & VK_BUFFER_USAGE_STORAGE_BUFFER_BIT)) {
        return FAIL(error, TUFF_ERROR_FORMAT, "the heap needs storage usage; add it, or leave `usage` zero");
    }
    if (info.offset % limits->minStorageBufferOffsetAlignment) {
        return FAIL(error, TUFF_ERROR_RANGE, "the range starts at byte %llu, but the device needs a multiple of %llu",
                    (unsigned long long)part[0], (unsigned long long)limits->minStorageBufferOffsetAlignment);
    }
    if (info.range > limits->maxStorageBufferRange) {
        return FAIL(error, TUFF_ERROR_LIMIT, "the range has %llu bytes, but a shader can see %u; use tuff_range()",
                    (unsigned long long)info.range, limits->maxStorageBufferRange);
    }
    write_descriptor(device, TUFF_HEAP_BUFFER, index, NULL, &info);
    return TUFF_OK;
}

static VkImageViewType view_type_of(tuff_heap_kind kind, const image_shape *shape, uint32_t layers) {
    if (kind == TUFF_HEAP_SAMPLED_CUBE) {
        return layers > 6 ? VK_IMAGE_VIEW_TYPE_CUBE_ARRAY : VK_IMAGE_VIEW_TYPE_CUBE;
    }
    return shape_view_type(shape, layers > 1 || kind == TUFF_HEAP_SAMPLED_ARRAY);
}

tuff_result heap_write(tuff_device *device, tuff_heap_kind kind, uint32_t index, const value *value,
                       const uint64_t part[2], VkImageLayout layout, tuff_error *error) {
    if (kind == TUFF_HEAP_BUFFER) {
        return write_buffer(device, index, value, part, error);
    }
    image_part resolved = part_unpack(part[0]);
    if (!part_resolve(&resolved, value->shape)) {
        return FAIL(error, TUFF_ERROR_RANGE, "the part is empty, or outside the image's %u mips and %u layers",
                    value->shape->mips, value->shape->layers);
    }
    VkDescriptorImageInfo info = {.imageLayout = layout};
    TRY(image_get_view(device, value->backing, part[0], view_type_of(kind, value->shape, resolved.layer_count),
                       kind == TUFF_HEAP_STORAGE_IMAGE ? VK_IMAGE_USAGE_STORAGE_BIT : VK_IMAGE_USAGE_SAMPLED_BIT,
                       &info.imageView, error));
    write_descriptor(device, kind, index, &info, NULL);
    return TUFF_OK;
}
