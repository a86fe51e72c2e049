/* A program's layout within the device's limits: the lengths of unsized arrays, dynamic offsets, push descriptors. */
#include "shader/context.h"

#include "device/bindless/heap.h"

#define KIND(name) (1u << BINDING_##name)
#define SAMPLERS (KIND(SAMPLER) | KIND(COMBINED_IMAGE))
#define SAMPLED_IMAGES (KIND(COMBINED_IMAGE) | KIND(SAMPLED_IMAGE) | KIND(UNIFORM_TEXELS) | KIND(INPUT_ATTACHMENT))
#define STORAGE_IMAGES (KIND(STORAGE_IMAGE) | KIND(STORAGE_TEXELS))
#define RESOURCES (~(KIND(SAMPLER) | KIND(ACCEL)))

typedef struct descriptor_limit {
    uint32_t kinds;
    uint32_t in_stage, in_all;
    const char *noun;
    VkShaderStageFlags spared; /* the stages that it is not for */
} descriptor_limit;

/* The bindings are the program's own memory, and nothing else has seen them yet. */
static program_binding *bindings_of(const program *program, uint32_t set) {
    return (program_binding *)program->sets[set].bindings;
}

static uint64_t count_in_set(const program *program, uint32_t set, uint32_t kinds, VkShaderStageFlags stages) {
    uint64_t count = 0;
    for (uint32_t i = 0; i < program->sets[set].binding_count; i++) {
        const program_binding *binding = &program->sets[set].bindings[i];
        count += (kinds >> binding->kind & 1) && (binding->stages & stages) ? binding->count : 0;
    }
    return count;
}

static uint64_t count_in_program(const program *program, uint32_t kinds, VkShaderStageFlags stages) {
    uint64_t count = 0;
    for (uint32_t set = 0; set < program->set_count; set++) {
        count += count_in_set(program, set, kinds, stages);
    }
    return count;
}

static tuff_result check_limit(const program *program, const descriptor_limit *limit, tuff_error *error) {
    for (uint32_t i = 0; i < STAGE_ROWS; i++) {
        uint64_t count = count_in_program(program, limit->kinds, shader_stages[i].stage & ~limit->spared);
        if (count > limit->in_stage) {
            return FAIL(error, TUFF_ERROR_LIMIT, "the %s stage uses %llu %s, and this device's limit is %u",
                        shader_stages[i].name, (unsigned long long)count, limit->noun, limit->in_stage);
        }
    }
    uint64_t count = count_in_program(program, limit->kinds, program->stages);
    if (count > limit->in_all) {
        return FAIL(error, TUFF_ERROR_LIMIT, "its stages use %llu %s, and this device's limit is %u",
                    (unsigned long long)count, limit->noun, limit->in_all);
    }
    return TUFF_OK;
}

/* Halves the spare room of the unsized arrays that count against a limit. Gives false if none has any. */
static bool shrink_unsized(program *program, const descriptor_limit *limit) {
    bool shrunk = false;
    for (uint32_t set = 0; set < program->set_count; set++) {
        for (uint32_t i = 0; i < program->sets[set].binding_count; i++) {
            program_binding *binding = &bindings_of(program, set)[i];
            if (binding->unsized && (limit->kinds >> binding->kind & 1) && (binding->stages & ~limit->spared) &&
                binding->count > binding->least_count) {
                binding->count = binding->least_count + (binding->count - binding->least_count) / 2;
                shrunk = true;
            }
        }
    }
    return shrunk;
}

static tuff_result fit_limits(program *program, const descriptor_limit *limits, size_t count, tuff_error *error) {
    for (size_t i = 0; i < count; i++) {
        while (check_limit(program, &limits[i], error) != TUFF_OK) {
            if (!shrink_unsized(program, &limits[i])) {
                return TUFF_ERROR_LIMIT;
            }
        }
    }
    return TUFF_OK;
}

static uint32_t left_of(uint32_t limit, uint32_t taken) {
    return limit - MIN(limit, taken);
}

static tuff_result fit_own_limits(const tuff_device *device, program *program, tuff_error *error) {
    const VkPhysicalDeviceLimits *l = device_limits(device);
    const VkPhysicalDeviceAccelerationStructurePropertiesKHR *accel = &device->properties.accel;
    uint32_t outputs = count_bits(program->color_outputs);
    const descriptor_limit limits[] = {
        {SAMPLERS, l->maxPerStageDescriptorSamplers, l->maxDescriptorSetSamplers, "samplers"},
        {KIND(UNIFORM_BUFFER), l->maxPerStageDescriptorUniformBuffers, l->maxDescriptorSetUniformBuffers,
         "uniform buffers"},
        {KIND(STORAGE_BUFFER), l->maxPerStageDescriptorStorageBuffers, l->maxDescriptorSetStorageBuffers,
         "storage buffers"},
        {SAMPLED_IMAGES, l->maxPerStageDescriptorSampledImages, l->maxDescriptorSetSampledImages, "sampled images"},
        {STORAGE_IMAGES, l->maxPerStageDescriptorStorageImages, l->maxDescriptorSetStorageImages, "storage images"},
        {KIND(ACCEL), accel->maxPerStageDescriptorAccelerationStructures, accel->maxDescriptorSetAccelerationStructures,
         "acceleration structures"},
        {RESOURCES, left_of(l->maxPerStageResources, outputs), UINT32_MAX, "resources"},
    };
    return fit_limits(program, limits, COUNT_OF(limits), error);
}

static tuff_result fit_fragment_outputs(const tuff_device *device, program *program, tuff_error *error) {
    const descriptor_limit limit = {
        KIND(STORAGE_BUFFER) | KIND(STORAGE_IMAGE),
        left_of(device_limits(device)->maxFragmentCombinedOutputResources, count_bits(program->color_outputs)),
        UINT32_MAX, "storage buffers and images beside its colour outputs", ~(uint32_t)VK_SHADER_STAGE_FRAGMENT_BIT};
    return fit_limits(program, &limit, 1, error);
}

static uint32_t taken_by_heap(const tuff_device *device, const program *program, tuff_heap_kind kind) {
    return program->uses_heap ? heap_capacity(device, kind) : 0;
}

/* The limits for update-after-bind count the heap and the program's own sets together. */
static tuff_result fit_large_limits(const tuff_device *device, program *program, tuff_error *error) {
    const VkPhysicalDeviceVulkan12Properties *l = &device->properties.v12;
    const VkPhysicalDeviceAccelerationStructurePropertiesKHR *accel = &device->properties.accel;
    uint32_t samplers = taken_by_heap(device, program, TUFF_HEAP_SAMPLER);
    uint32_t buffers = taken_by_heap(device, program, TUFF_HEAP_BUFFER);
    uint32_t sampled = taken_by_heap(device, program, TUFF_HEAP_SAMPLED_IMAGE);
    uint32_t storage = taken_by_heap(device, program, TUFF_HEAP_STORAGE_IMAGE);
    uint32_t resources = buffers + sampled + storage + count_bits(program->color_outputs);
#define LEFT(name, taken)                                          \
    left_of(l->maxPerStageDescriptorUpdateAfterBind##name, taken), \
        left_of(l->maxDescriptorSetUpdateAfterBind##name, taken)
    const descriptor_limit limits[] = {
        {SAMPLERS, LEFT(Samplers, samplers), "samplers"},
        {KIND(UNIFORM_BUFFER), LEFT(UniformBuffers, 0), "uniform buffers"},
        {KIND(STORAGE_BUFFER), LEFT(StorageBuffers, buffers), "storage buffers"},
        {SAMPLED_IMAGES, LEFT(SampledImages, sampled), "sampled images"},
        {STORAGE_IMAGES, LEFT(StorageImages, storage), "storage images"},
        {KIND(ACCEL), accel->maxPerStageDescriptorUpdateAfterBindAccelerationStructures,
         accel->maxDescriptorSetUpdateAfterBindAccelerationStructures, "acceleration structures"},
        {RESOURCES, left_of(l->maxPerStageUpdateAfterBindResources, resources), UINT32_MAX, "resources"},
    };
#undef LEFT
    tuff_result result = fit_limits(program, limits, COUNT_OF(limits), error);
    if (result != TUFF_OK && program->uses_heap) {
        error_append(error, " beside the bindless heap");
    }
    return result;
}

/* Returns whether the program has a table of images or storage buffers. */
static bool stretch_unsized(program *program, bool leave_room) {
    bool has_table = false;
    for (uint32_t set = 0; set < program->set_count; set++) {
        for (uint32_t i = 0; i < program->sets[set].binding_count; i++) {
            program_binding *binding = &bindings_of(program, set)[i];
            has_table |= binding->is_table && binding->kind != BINDING_UNIFORM_BUFFER;
            binding->count = binding->least_count;
            if (binding->unsized && leave_room) {
                binding->count = 2u << highest_bit(MIN(MAX(binding->count, UNSIZED_COUNT), 1u << 31) - 1);
            }
        }
    }
    return has_table;
}

/* Some devices have low limits for ordinary sets, and keep their high ones for sets in update-after-bind pools. */
static tuff_result fit_device(const tuff_device *device, program *program, bool leave_room, tuff_error *error) {
    bool may_be_large = stretch_unsized(program, leave_room) && (device->info.features & TUFF_FEATURE_BINDLESS);
    tuff_result result = fit_own_limits(device, program, error);
    program->has_large_sets = result != TUFF_OK && may_be_large;
    if (program->has_large_sets) {
        stretch_unsized(program, leave_room);
    } else {
        TRY(result);
    }
    if (program->has_large_sets || program->uses_heap) {
        TRY(fit_large_limits(device, program, error));
    }
    return fit_fragment_outputs(device, program, error);
}

uint64_t binding_demands(const program_binding *binding) {
    return (uint64_t)binding->format << 32 | (uint64_t)binding->image_uses << 24 | (uint64_t)binding->view_type << 16 |
           (uint64_t)binding->numeric << 12 | (uint64_t)binding->multisampled << 8;
}

/* Each type of a table is checked as the table itself would be. Vulkan allows several only with partial binding. */
static tuff_result prepare_types(const program_binding *binding, tuff_error *error) {
    for (program_binding *other = binding->other_type; other; other = other->other_type) {
        if (!binding->partly_bound) {
            return FAIL(error, TUFF_ERROR_UNSUPPORTED,
                        "%s and %s are one array seen as two types, which needs descriptorBindingPartiallyBound; the "
                        "device lacks it, so give them different bindings",
                        binding->label, other->label);
        }
        other->kind = binding->kind;
        other->demands = binding_demands(other);
    }
    return TUFF_OK;
}

static tuff_result size_bindings(const tuff_device *device, program *program, tuff_error *error) {
    const VkPhysicalDeviceLimits *limits = device_limits(device);
    for (uint32_t set = 0; set < program->set_count; set++) {
        for (uint32_t i = 0; i < program->sets[set].binding_count; i++) {
            program_binding *binding = &bindings_of(program, set)[i];
            uint32_t range =
                binding->kind == BINDING_UNIFORM_BUFFER ? limits->maxUniformBufferRange : limits->maxStorageBufferRange;
            if (binding->block_size > range) {
                return FAIL(error, TUFF_ERROR_LIMIT, "%s has %u bytes, and this device's limit for a %s is %u",
                            binding->label, binding->block_size, tuff_get_resource_kind_name(binding->kind), range);
            }
            binding->demands = binding_demands(binding);
            binding->partly_bound = binding->is_table && device->features.v12.descriptorBindingPartiallyBound;
            TRY(prepare_types(binding, error));
            program->sets[set].has_tables |= binding->is_table;
            program->unsized_count += binding->unsized;
            binding->least_count = binding->count;
        }
    }
    if (program->set_count > limits->maxBoundDescriptorSets) {
        return FAIL(error, TUFF_ERROR_LIMIT, "it uses set %u, and this device has only %u sets", program->set_count - 1,
                    limits->maxBoundDescriptorSets);
    }
    return TUFF_OK;
}

static bool can_push(const tuff_device *device, const program *program, uint32_t set) {
    uint64_t count = count_in_set(program, set, UINT32_MAX, program->stages);
    return (device->info.features & TUFF_FEATURE_PUSH_DESCRIPTORS) && count && !program->has_large_sets &&
           count <= device->properties.push.maxPushDescriptors;
}

/* `room` is what is left of the dynamic uniform and storage buffers. Arrays stay as they are: synchronization
 * validation takes the dynamic offset of the first element for all of them, and reports hazards that are not there. */
static void make_dynamic(program *program, uint32_t set, uint32_t room[2]) {
    static const VkDescriptorType types[2][2] = {
        [BINDING_UNIFORM_BUFFER] = {VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC},
        [BINDING_STORAGE_BUFFER] = {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC},
    };
    for (uint32_t i = 0; i < program->sets[set].binding_count; i++) {
        program_binding *binding = &bindings_of(program, set)[i];
        if (binding->kind <= BINDING_STORAGE_BUFFER) {
            binding->dynamic = !binding->is_table && room[binding->kind];
            binding->type = types[binding->kind][binding->dynamic];
            room[binding->kind] -= binding->dynamic;
        }
    }
}

/* Returns the set that is pushed, or NO_INDEX. */
static uint32_t choose_modes(const tuff_device *device, program *program, const tuff_descriptor_mode *modes) {
    const VkPhysicalDeviceLimits *limits = device_limits(device);
    uint32_t room[2] = {limits->maxDescriptorSetUniformBuffersDynamic, limits->maxDescriptorSetStorageBuffersDynamic};
    if (device->tools.ignore_dynamic_offsets || program->has_large_sets) {
        room[0] = room[1] = 0;
    }
    uint32_t pushed = NO_INDEX;
    for (uint32_t set = 0; set < program->set_count && pushed == NO_INDEX; set++) {
        pushed = modes[set] == TUFF_DESCRIPTORS_PUSH && can_push(device, program, set) ? set : NO_INDEX;
    }
    for (uint32_t set = 0; set < program->set_count; set++) {
        bool fits = count_in_set(program, set, KIND(UNIFORM_BUFFER), program->stages) <= room[0] &&
                    count_in_set(program, set, KIND(STORAGE_BUFFER), program->stages) <= room[1];
        if (!fits && pushed == NO_INDEX && modes[set] == TUFF_DESCRIPTORS_AUTO && can_push(device, program, set)) {
            pushed = set;
        }
        make_dynamic(program, set, set == pushed ? (uint32_t[2]){0} : room);
    }
    return pushed;
}

static uint64_t sign_set(const program_set *set, uint32_t index) {
    uint64_t hash = hash_word(index, set->layout->index);
    for (const program_binding *binding = set->bindings; binding < set->bindings + set->binding_count; binding++) {
        hash = hash_word(hash_word(hash, binding->access), (uint64_t)binding->use_flags << 32 | binding->block_size);
        hash = hash_word(hash, binding->demands | binding->kind);
    }
    return hash | 1;
}

tuff_result layout_build(tuff_device *device, program *program, const tuff_descriptor_mode modes[TUFF_MAX_SETS],
                         tuff_error *error) {
    uint32_t all_sets = program->set_mask | (uint32_t)program->uses_heap << TUFF_HEAP_SET;
    program->set_count = all_sets ? highest_bit(all_sets) + 1 : 0;
    if (program->reflection->push_size) {
        program->push =
            (VkPushConstantRange){program->stages, 0, (uint32_t)align_up(program->reflection->push_size, 4)};
    }
    memcpy(program->modes, modes, sizeof program->modes);
    TRY(size_bindings(device, program, error));
    return layout_fit(device, program, true, error);
}

tuff_result layout_fit(tuff_device *device, program *program, bool leave_room, tuff_error *error) {
    VkDescriptorSetLayout heap_layout = VK_NULL_HANDLE;
    TRY(fit_device(device, program, leave_room, error));
    if (program->uses_heap) {
        VkDescriptorSet heap;
        TRY(heap_get_set(device, &heap_layout, &heap, error));
    }
    uint32_t pushed = choose_modes(device, program, program->modes);
    for (uint32_t i = 0; i < program->set_count; i++) {
        program_set *set = &program->sets[i];
        VkDescriptorSetLayoutCreateFlags flags =
            i == pushed ? VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT_KHR : 0;
        flags |= program->has_large_sets ? VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT : 0;
        TRY(layout_intern_set(device, set->bindings, set->binding_count, flags, &set->layout, error));
        program->set_handles[i] = heap_layout && i == TUFF_HEAP_SET ? heap_layout : set->layout->handle;
        set->signature = sign_set(set, i);
    }
    return layout_intern_pipeline(device, program, error);
}
