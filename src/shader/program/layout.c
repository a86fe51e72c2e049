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

/* Halves the unsized arrays that count against a limit. Gives false if none can shrink. */
static bool shrink_unsized(program *program, const descriptor_limit *limit) {
    bool shrunk = false;
    for (uint32_t set = 0; set < program->set_count; set++) {
        for (uint32_t i = 0; i < program->sets[set].binding_count; i++) {
            program_binding *binding = &bindings_of(program, set)[i];
            if (binding->unsized && (limit->kinds >> binding->kind & 1) && (binding->stages & ~limit->spared) &&
                binding->count / 2 >= binding->least_count) {
                binding->count /= 2;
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
        {KIND(STORAGE_BUFFER) | KIND(STORAGE_IMAGE), left_of(l->maxFragmentCombinedOutputResources, outputs),
         UINT32_MAX, "storage buffers and images beside its colour outputs", ~(uint32_t)VK_SHADER_STAGE_FRAGMENT_BIT},
    };
    return fit_limits(program, limits, COUNT_OF(limits), error);
}

/* The limits for update-after-bind count the heap and the program's own sets together. */
static tuff_result fit_beside_heap(const tuff_device *device, program *program, tuff_error *error) {
    const VkPhysicalDeviceVulkan12Properties *l = &device->properties.v12;
    uint32_t samplers = heap_capacity(device, TUFF_HEAP_SAMPLER), buffers = heap_capacity(device, TUFF_HEAP_BUFFER);
    uint32_t sampled = heap_capacity(device, TUFF_HEAP_SAMPLED_IMAGE);
    uint32_t storage = heap_capacity(device, TUFF_HEAP_STORAGE_IMAGE);
    uint32_t resources = buffers + sampled + storage + count_bits(program->color_outputs);
#define LEFT(name, taken)                                          \
    left_of(l->maxPerStageDescriptorUpdateAfterBind##name, taken), \
        left_of(l->maxDescriptorSetUpdateAfterBind##name, taken)
    const descriptor_limit limits[] = {
        {SAMPLERS, LEFT(Samplers, samplers), "samplers beside the bindless heap"},
        {KIND(STORAGE_BUFFER), LEFT(StorageBuffers, buffers), "storage buffers beside the bindless heap"},
        {SAMPLED_IMAGES, LEFT(SampledImages, sampled), "sampled images beside the bindless heap"},
        {STORAGE_IMAGES, LEFT(StorageImages, storage), "storage images beside the bindless heap"},
        {RESOURCES, left_of(l->maxPerStageUpdateAfterBindResources, resources), UINT32_MAX,
         "resources beside the bindless heap"},
    };
#undef LEFT
    return fit_limits(program, limits, COUNT_OF(limits), error);
}

static uint64_t demands_of(const program_binding *binding) {
    return (uint64_t)binding->format << 32 | (uint64_t)binding->image_uses << 24 | (uint64_t)binding->view_type << 16 |
           (uint64_t)binding->numeric << 12 | (uint64_t)binding->multisampled << 8;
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
            binding->demands = demands_of(binding);
            binding->least_count = binding->count;
            binding->count = MAX(binding->count, binding->unsized ? UNSIZED_COUNT : 0);
        }
    }
    if (program->set_count > limits->maxBoundDescriptorSets) {
        return FAIL(error, TUFF_ERROR_LIMIT, "it uses set %u, and this device has only %u sets", program->set_count - 1,
                    limits->maxBoundDescriptorSets);
    }
    TRY(fit_own_limits(device, program, error));
    return program->uses_heap ? fit_beside_heap(device, program, error) : TUFF_OK;
}

static bool can_push(const tuff_device *device, const program *program, uint32_t set) {
    uint64_t count = count_in_set(program, set, UINT32_MAX, program->stages);
    return (device->info.features & TUFF_FEATURE_PUSH_DESCRIPTORS) && count &&
           count <= device->properties.push.maxPushDescriptors;
}

/* `room` is what is left of the dynamic uniform and storage buffers. Arrays stay as they are: synchronization
 * validation takes the dynamic offset of the first element for all of them, and reports hazards that are not there. */
static void make_dynamic(program *program, uint32_t set, uint32_t room[2]) {
    for (uint32_t i = 0; i < program->sets[set].binding_count; i++) {
        program_binding *binding = &bindings_of(program, set)[i];
        if (binding->kind <= BINDING_STORAGE_BUFFER && !binding->unsized && binding->count == 1 &&
            room[binding->kind]) {
            room[binding->kind]--;
            binding->dynamic = true;
            binding->type = binding->kind == BINDING_UNIFORM_BUFFER ? VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC
                                                                    : VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC;
        }
    }
}

/* Returns the set that is pushed, or NO_INDEX. */
static uint32_t choose_modes(const tuff_device *device, program *program, const tuff_descriptor_mode *modes) {
    const VkPhysicalDeviceLimits *limits = device_limits(device);
    uint32_t room[2] = {limits->maxDescriptorSetUniformBuffersDynamic, limits->maxDescriptorSetStorageBuffersDynamic};
    if (device->tools.ignore_dynamic_offsets) {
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
        if (set != pushed) {
            make_dynamic(program, set, room);
        }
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
    VkDescriptorSetLayout heap_layout = VK_NULL_HANDLE;
    VkDescriptorSet heap;
    TRY(program->uses_heap ? heap_get_set(device, &heap_layout, &heap, error) : TUFF_OK);
    TRY(size_bindings(device, program, error));
    uint32_t pushed = choose_modes(device, program, modes);
    for (uint32_t i = 0; i < program->set_count; i++) {
        program_set *set = &program->sets[i];
        TRY(layout_intern_set(device, set->bindings, set->binding_count, i == pushed, &set->layout, error));
        program->set_handles[i] = heap_layout && i == TUFF_HEAP_SET ? heap_layout : set->layout->handle;
        set->signature = sign_set(set, i);
    }
    return layout_intern_pipeline(device, program, error);
}
