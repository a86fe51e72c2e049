/* Descriptor sets, found in the cache by a key that is cheap to make. */
#include "execute/translator.h"

/* With robust access, a buffer may be smaller than its block. */
static uint64_t least_size(const translator *translator, const program_binding *binding) {
    return translator->device->info.vulkan_features.robustBufferAccess ? 0 : binding->block_size;
}

static NOINLINE tuff_result fail_buffer(translator *translator, const program_binding *binding, const operand *buffer,
                                        uint64_t alignment) {
    byte_range range;
    TRY(locate_buffer(buffer, binding->label, alignment, least_size(translator, binding), &range, &translator->error));
    return FAIL(&translator->error, TUFF_ERROR_LIMIT,
                "%s is %llu bytes of buffer \"%s\", and the device can bind %u; bind a part with tuff_range()",
                binding->label, (unsigned long long)range.size, buffer->value->name,
                device_limits(translator->device)->maxStorageBufferRange);
}

static ALWAYS_INLINE tuff_result key_buffer(translator *translator, const program_binding *binding,
                                            const operand *buffer, descriptor_key *key, uint32_t **offsets) {
    const VkPhysicalDeviceLimits *limits = device_limits(translator->device);
    const value *whole = buffer->value;
    bool uniform = binding->kind == BINDING_UNIFORM_BUFFER;
    uint64_t alignment = uniform ? limits->minUniformBufferOffsetAlignment : limits->minStorageBufferOffsetAlignment;
    // The planner has checked the bounds of every buffer but bound bytes, which are in bounds by making.
    uint64_t size = buffer->part[1] ? buffer->part[1] : whole->size - buffer->part[0];
    uint64_t range = uniform ? MIN(size, align_up(MAX(binding->block_size, 1), 16)) : size;
    if (UNLIKELY((buffer->part[0] & (alignment - 1)) ||
                 (size < binding->block_size && least_size(translator, binding)) ||
                 range > limits->maxStorageBufferRange)) {
        return fail_buffer(translator, binding, buffer, alignment);
    }
    uint64_t offset = whole->offset + buffer->part[0];
    if (binding->dynamic) {
        *(*offsets)++ = (uint32_t)(offset & DYNAMIC_OFFSET_MASK);
        offset &= ~DYNAMIC_OFFSET_MASK;
    }
    *key = (descriptor_key){{whole->backing->object.uid, offset, range, 0}};
    return TUFF_OK;
}

static ALWAYS_INLINE void key_other(const translator *translator, const program_binding *binding,
                                    const descriptor *from, descriptor_key *key) {
    const value *bound = from->operand.value;
    if (LIKELY(binding->kind >= BINDING_COMBINED_IMAGE && binding->kind <= BINDING_INPUT_ATTACHMENT)) {
        VkImageLayout usual =
            binding->kind == BINDING_STORAGE_IMAGE ? VK_IMAGE_LAYOUT_GENERAL : VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
        uint64_t with = binding->kind == BINDING_COMBINED_IMAGE && from->sampler ? from->sampler->object.uid : 0;
        *key = (descriptor_key){{bound->backing->object.uid, from->operand.part[0], with,
                                 binding->demands | (uint8_t)translator_layout(translator, bound, usual)}};
    } else if (binding->kind == BINDING_SAMPLER) {
        *key = (descriptor_key){{from->sampler->object.uid, binding->demands}};
    } else {
        uint64_t size = from->operand.part[1] ? from->operand.part[1] : bound->size - from->operand.part[0];
        uint64_t kind = hash_word(binding->demands, from->texel_format);
        *key = (descriptor_key){{bound->backing->object.uid, bound->offset + from->operand.part[0], size, kind}};
    }
}

static ALWAYS_INLINE tuff_result make_key(translator *translator, const program_binding *binding,
                                          const descriptor *from, descriptor_key *key, uint32_t **offsets) {
    if (binding->kind <= BINDING_STORAGE_BUFFER) {
        return key_buffer(translator, binding, &from->operand, key, offsets);
    }
    key_other(translator, binding, from, key);
    return TUFF_OK;
}

tuff_result translate_key(translator *translator, const program_binding *binding, const descriptor *from,
                          descriptor_key *key, uint32_t **offsets) {
    return make_key(translator, binding, from, key, offsets);
}

static NOINLINE bool make_room(translator *translator, uint32_t count) {
    const tuff_allocator *allocator = &translator->device->allocator;
    return ARRAY_RESERVE(allocator, &translator->offsets, count) && ARRAY_RESERVE(allocator, &translator->keys, count);
}

static NOINLINE tuff_result look_up_set(translator *translator, const set_command *command) {
    const program *program = translator->program;
    uint32_t index = command->head.detail % TUFF_MAX_SETS;
    const program_set *set = &program->sets[index];
    const set_layout *layout = set->layout;
    if (UNLIKELY(layout->descriptor_count > MIN(translator->keys.capacity, translator->offsets.capacity)) &&
        !make_room(translator, layout->descriptor_count)) {
        return FAIL_MEMORY(&translator->error);
    }
    descriptor_key *key = translator->keys.items;
    uint32_t *offsets = translator->offsets.items;
    const descriptor *from = command->descriptors;
    uint64_t hash = 0;
    for (const program_binding *binding = set->bindings, *end = binding + set->binding_count; binding != end;
         binding++, from++, key++) {
        TRY(make_key(translator, binding, from, key, &offsets));
        hash = hash_key(hash, key);
    }
    const set_contents contents = {.hash = hash, .keys = translator->keys.items, .count = set->binding_count};
    const cached_set *found = layout->push ? NULL : set_cache_find(&translator->cache, layout, &contents);
    VkDescriptorSet handle = found ? found->handle : VK_NULL_HANDLE;
    if (UNLIKELY(!found)) {
        TRY(translate_new_set(translator, command, hash, &handle));
    }
    bool only_offsets = found && layout->dynamic_count && layout->dynamic_count == layout->descriptor_count;
    translator->latest_sets[index] =
        (latest_set){.of = only_offsets ? program : NULL, .cached = found, .count = layout->dynamic_count};
    translator->noted_sets[command->head.detail / TUFF_MAX_SETS] = handle;
    translator_bind_set(translator, index, handle, layout->dynamic_count);
    return TUFF_OK;
}

/* Declared buffers share a few VkBuffers, so one dispatch after another binds the same set at other offsets. That needs
 * no look-up, and the sizes were checked for the first. */
static NOINLINE tuff_result move_latest_set(translator *translator, const set_command *command) {
    const program *program = translator->program;
    uint32_t index = command->head.detail % TUFF_MAX_SETS;
    const latest_set *latest = &translator->latest_sets[index];
    const descriptor *from = command->descriptors;
    const descriptor_key *key = latest->cached->keys;
    for (uint32_t *offset = translator->offsets.items, *end = offset + latest->count; offset != end; from++, key++) {
        const value *whole = from->operand.value;
        uint64_t start = from->operand.part[0],
                 size = from->operand.part[1] ? from->operand.part[1] : whole->size - start;
        if (key->words[0] != whole->backing->object.uid || key->words[1] || key->words[2] != size ||
            (((whole->offset + start) | start) & translator->wrong_offsets)) {
            return look_up_set(translator, command);
        }
        *offset++ = (uint32_t)(whole->offset + start);
    }
    VkDescriptorSet *bound = &translator->sets->sets[index];
    *bound = translator->noted_sets[command->head.detail / TUFF_MAX_SETS] = latest->cached->handle;
    translator->vk->CmdBindDescriptorSets(translator->commands, program->bind_point, program->layout, index, 1, bound,
                                          latest->count, translator->offsets.items);
    return TUFF_OK;
}

tuff_result translate_set(translator *translator, const set_command *command) {
    if (translator->latest_sets[command->head.detail % TUFF_MAX_SETS].of == translator->program) {
        return move_latest_set(translator, command);
    }
    return look_up_set(translator, command);
}
