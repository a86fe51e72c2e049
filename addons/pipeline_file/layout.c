/* Stated layouts. Tuff builds every layout from reflection, so a stated one is a promise that is checked. */
#include "reader.h"

#include <string.h>

/* The first ten are in the order of tuff_resource_kind. */
static const char descriptor_types[] =
    "UniformBuffer, StorageBuffer, UniformTexelBuffer, StorageTexelBuffer, Sampler, CombinedImageSampler, "
    "SampledImage, StorageImage, InputAttachment, AccelerationStructure, "
    "UniformBufferDynamic, StorageBufferDynamic, InlineUniformBlock, Mutable";

enum {
    TYPE_UNIFORM_DYNAMIC = TUFF_RESOURCE_ACCELERATION_STRUCTURE + 1,
    TYPE_STORAGE_DYNAMIC,
    TYPE_INLINE_UNIFORM,
    TYPE_MUTABLE
};

static void skip_flags(reader *r, ron *node, const char *const *names, size_t count) {
    for (size_t i = 0; i < count; i++) {
        read_bool(r, field(r, node, names[i]), false);
    }
}

/* The schema has dropped the key from bindings, so it stays unknown; but Pumicite's manual still gives it a meaning. */
static bool asks_for_push(const ron *binding) {
    for (const ron *child = first_of(binding); child; child = child->next) {
        if (!strcmp(child->key->text, "push_descriptor") && is_variant(child, "true")) {
            return true;
        }
    }
    return false;
}

static void read_binding(reader *r, ron *node, stated_binding *binding) {
    static const char *const flags[] = {"update_after_bind", "update_unused_while_pending", "partially_bound",
                                        "variable_descriptor_count"};
    binding->node = node;
    binding->binding = (uint32_t)read_integer(r, required(r, node, "binding"), 0, TUFF_MAX_BINDING, 0);
    binding->type = read_choice(r, required(r, node, "ty"), descriptor_types, 0);
    binding->count = read_u32(r, field(r, node, "count"), 1);
    for (const ron *stage = first_of(as_list(r, required(r, node, "stages"), 32)); stage; stage = stage->next) {
        binding->stages |= read_stage(r, stage);
    }
    field(r, node, "samplers");
    skip_flags(r, node, flags, COUNT_OF(flags));
}

/* Follows Inline(...) or Path("...") to a struct. */
static ron *follow_reference(reader *r, ron *node, const char *name, const char *others) {
    if (is_variant(node, "Path")) {
        return as_struct(r, read_file(r, read_path(r, payload_of(node))), name);
    }
    if (!is_variant(node, "Inline")) {
        REJECT(r, node, "expected Inline(%s(...)), Path(\"...\")%s", name, others);
    }
    return as_struct(r, payload_of(node), name);
}

static void read_set(reader *r, ron *node, stated_set *set, tuff_descriptor_mode *mode) {
    static const char *const flags[] = {"update_after_bind_pool", "descriptor_buffer"};
    set->node = node;
    set->heap = is_variant(node, "ResourceHeap") || is_variant(node, "SamplerHeap");
    if (set->heap) {
        return;
    }
    node = follow_reference(r, node, "DescriptorSetLayout", ", ResourceHeap or SamplerHeap");
    bool push = read_bool(r, field(r, node, "push_descriptor"), false);
    skip_flags(r, node, flags, COUNT_OF(flags));
    ron *list = as_list(r, required(r, node, "bindings"), TUFF_MAX_BINDING + 1);
    set->bindings = list ? reader_allocate(r, list->count, sizeof *set->bindings) : NULL;
    for (ron *item = first_of(list); item && set->bindings && as_struct(r, item, "Binding"); item = item->next) {
        stated_binding *binding = &set->bindings[set->binding_count++];
        read_binding(r, item, binding);
        push |= asks_for_push(item);
        for (const stated_binding *earlier = set->bindings; earlier < binding; earlier++) {
            if (earlier->binding == binding->binding) {
                REJECT(r, item, "binding %u is also on line %u", binding->binding, earlier->node->place.line);
            }
        }
    }
    *mode = push ? TUFF_DESCRIPTORS_PUSH : TUFF_DESCRIPTORS_AUTO;
}

static uint32_t bit_of(VkShaderStageFlags stage) {
    uint32_t bit = 0;
    while (stage >>= 1) {
        bit++;
    }
    return bit;
}

/* Beside a heap, a set of the shader's own may hold an unsized array too, which must then stay where it is. */
static bool maps_heap(const stated_layout *layout) {
    bool has_heap = false;
    for (const stated_set *set = layout->sets; set < layout->sets + layout->set_count; set++) {
        has_heap |= set->heap;
        for (uint32_t i = 0; i < set->binding_count; i++) {
            if (set->bindings[i].count != 1) {
                return false;
            }
        }
    }
    return has_heap;
}

void read_layout(reader *r, ron *node, stated_layout *layout, tuff_program_desc *options) {
    *layout = (stated_layout){.node = node, .bindless = is_variant(node, "Bindless")};
    options->flags |= layout->bindless ? TUFF_PROGRAM_HEAP_IN_ALL_SETS : 0;
    if (!node || layout->bindless) {
        return;
    }
    node = follow_reference(r, node, "PipelineLayout", " or Bindless");
    read_bool(r, field(r, node, "independent_sets"), false);
    for (ron *set = first_of(as_list(r, field(r, node, "sets"), TUFF_MAX_SETS)); set; set = set->next) {
        read_set(r, set, &layout->sets[layout->set_count], &options->descriptors[layout->set_count]);
        layout->set_count++;
    }
    options->flags |= maps_heap(layout) ? TUFF_PROGRAM_HEAP_IN_ALL_SETS : 0;
    for (ron *push = first_of(as_map(r, field(r, node, "push_constants"), 32)); push; push = push->next) {
        uint32_t bit = bit_of(read_stage(r, push->key));
        ron *range = as_tuple(r, push, 2);
        layout->pushes[bit].node = push;
        layout->pushes[bit].offset = (uint32_t)read_integer(r, item_of(range, 0), 0, TUFF_MAX_PUSH_BYTES, 0);
        layout->pushes[bit].size = (uint32_t)read_integer(r, item_of(range, 1), 0, TUFF_MAX_PUSH_BYTES, 0);
    }
}

#define MISMATCH(reader, node, ...) ron_fail((reader)->error, TUFF_ERROR_BINDING, (node)->place, __VA_ARGS__)

static bool type_serves(uint32_t type, tuff_resource_kind kind) {
    bool for_sampling = kind == TUFF_RESOURCE_SAMPLER || kind == TUFF_RESOURCE_SAMPLED_IMAGE;
    return type == (uint32_t)kind || type == TYPE_MUTABLE ||
           (type == TUFF_RESOURCE_COMBINED_IMAGE_SAMPLER && for_sampling) ||
           (type == TYPE_STORAGE_DYNAMIC && kind == TUFF_RESOURCE_STORAGE_BUFFER) ||
           ((type == TYPE_UNIFORM_DYNAMIC || type == TYPE_INLINE_UNIFORM) && kind == TUFF_RESOURCE_UNIFORM_BUFFER);
}

static void check_binding(reader *r, const stated_binding *binding, const tuff_shader_resource *used) {
    VkShaderStageFlags missing = used->used_stages & ~binding->stages;
    if (!type_serves(binding->type, used->kind)) {
        MISMATCH(r, binding->node, "the shader's \"%s\" (set %u, binding %u) is a %s, which this `ty` is not",
                 used->name, used->set, used->binding, tuff_get_resource_kind_name(used->kind));
    } else if (binding->count < (used->count ? used->count : 1)) {
        MISMATCH(r, binding->node, "`count` is %u, but the shader's \"%s\" needs %u", binding->count, used->name,
                 used->count ? used->count : 1);
    } else if (missing) {
        MISMATCH(r, binding->node, "the %s shader uses \"%s\", but is not among the `stages`",
                 tuff_get_stage_name((VkShaderStageFlagBits)(1u << bit_of(missing))), used->name);
    }
}

static void check_descriptor(reader *r, const stated_layout *layout, const tuff_shader_resource *used) {
    const stated_set *set = used->set < layout->set_count ? &layout->sets[used->set] : NULL;
    bool wants_heap = layout->bindless || (set && set->heap), has_heap = layout->bindless;
    for (uint32_t i = 0; i < layout->set_count; i++) {
        has_heap |= layout->sets[i].heap;
    }
    if (has_heap && used->set == TUFF_HEAP_SET && used->type.dimension_count) {
        return;
    }
    if (wants_heap) {
        MISMATCH(
            r, set ? set->node : layout->node,
            "this stands for the bindless heap, but the shader's \"%s\" (set %u, binding %u) is neither an unsized "
            "array nor a part of <tuff/heap.glsl>; use one of those, or leave `layout` out",
            used->name, used->set, used->binding);
    }
    for (uint32_t i = 0; set && i < set->binding_count; i++) {
        if (set->bindings[i].binding == used->binding) {
            check_binding(r, &set->bindings[i], used);
            return;
        }
    }
    MISMATCH(r, set ? set->node : layout->node, "the layout lacks the shader's %s \"%s\" (set %u, binding %u)",
             tuff_get_resource_kind_name(used->kind), used->name, used->set, used->binding);
}

static void check_push_constants(reader *r, const stated_layout *layout, const tuff_shader_resource *used) {
    uint32_t end = used->range.offset + used->range.size;
    for (uint32_t bit = 0; bit < COUNT_OF(layout->pushes); bit++) {
        uint32_t offset = layout->pushes[bit].offset, size = layout->pushes[bit].size;
        if ((used->used_stages >> bit & 1) && (offset > used->range.offset || offset + size < end)) {
            MISMATCH(r, layout->pushes[bit].node ? layout->pushes[bit].node : layout->node,
                     "the %s shader's push constants need the (offset, size) (%u, %u), but it is given (%u, %u)",
                     tuff_get_stage_name((VkShaderStageFlagBits)(1u << bit)), used->range.offset, used->range.size,
                     offset, size);
        }
    }
}

void check_layout(reader *r, const stated_layout *layout, const tuff_reflection *reflection) {
    for (uint32_t i = 0; layout->node && reflection && i < reflection->resource_count; i++) {
        const tuff_shader_resource *resource = &reflection->resources[i];
        if (resource->kind <= TUFF_RESOURCE_ACCELERATION_STRUCTURE && resource->used_stages) {
            check_descriptor(r, layout, resource);
        } else if (resource->kind == TUFF_RESOURCE_PUSH_CONSTANTS && !layout->bindless) {
            check_push_constants(r, layout, resource);
        }
    }
}
