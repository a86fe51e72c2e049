/* Descriptor sets that have arrays, or tables. Finding one in the cache costs as much as what is bound. */
#include "execute/translator.h"

#include "shader/context.h"

static bool view_fits(VkImageViewType view, const image_shape *shape, const image_part *part) {
    if (view == VK_IMAGE_VIEW_TYPE_CUBE || view == VK_IMAGE_VIEW_TYPE_CUBE_ARRAY) {
        bool whole_cubes = view == VK_IMAGE_VIEW_TYPE_CUBE ? part->layer_count == 6 : part->layer_count % 6 == 0;
        return shape->type == TUFF_IMAGE_2D && shape->width == shape->height && whole_cubes;
    }
    return view == shape_view_type(shape, shape->type != TUFF_IMAGE_3D) ||
           (view == shape_view_type(shape, false) && part->layer_count == 1);
}

static bool format_fits(const program_binding *type, VkFormat format, bool stencil) {
    const format_info *info = format_find(format);
    return info && (stencil ? NUMERIC_UINT : info->numeric) == type->numeric &&
           (!type->format || type->format == format);
}

/* Says how well one declaration of a table suits an element: 0 if it cannot be read that way. */
static uint32_t rate_type(const program_binding *type, const descriptor *from) {
    const value *image = from->operand.value;
    if (image->kind != VALUE_IMAGE) {
        return format_fits(type, (VkFormat)from->texel_format, false);
    }
    image_part part = part_unpack(from->operand.part[0]);
    uint64_t named_view = from->operand.part[1];
    if (!part_resolve(&part, image->shape) || !view_fits(type->view_type, image->shape, &part) ||
        !format_fits(type, part.format, part.aspects == VK_IMAGE_ASPECT_STENCIL_BIT) ||
        type->multisampled != (image->shape->samples > 1) || (named_view && named_view != type->view_type + 1u)) {
        return 0;
    }
    return type->view_type == shape_view_type(image->shape, part.layer_count > 1) ? 2 : 1;
}

/* Returns the declaration that an element is read through. If none fits, it is the one that was named, or else the
 * first, whose checks then say what is wrong. */
static const program_binding *choose_type(const program_binding *binding, const descriptor *from) {
    if (!binding->other_type) {
        return binding;
    }
    const program_binding *best = NULL, *named = binding;
    uint32_t best_rating = 0;
    for (const program_binding *type = binding; type; type = type->other_type) {
        uint32_t rating = rate_type(type, from);
        if (rating > best_rating) {
            best = type;
            best_rating = rating;
        }
        if (from->operand.value->kind == VALUE_IMAGE && from->operand.part[1] == type->view_type + 1u) {
            named = type;
        }
    }
    return best ? best : named;
}

/* Each binding has a key that holds its count, then one for each element. A gap's is all zeros. */
static tuff_result make_keys(translator *translator, const program_set *set, const table_set_command *command,
                             set_contents *contents) {
    size_t count = set->binding_count;
    for (uint32_t i = 0; i < set->binding_count; i++) {
        count += command->counts[i];
    }
    const tuff_allocator *allocator = &translator->device->allocator;
    if (!ARRAY_RESERVE(allocator, &translator->keys, count) ||
        !ARRAY_RESERVE(allocator, &translator->offsets, set->binding_count)) {
        return FAIL_MEMORY(&translator->error);
    }
    descriptor_key *key = translator->keys.items;
    uint32_t *offsets = translator->offsets.items;
    const descriptor *from = command->descriptors;
    uint64_t hash = 0;
    for (uint32_t i = 0; i < set->binding_count; i++) {
        *key++ = (descriptor_key){{command->counts[i]}};
        for (const descriptor *end = from + command->counts[i]; from != end; from++, key++) {
            *key = (descriptor_key){0};
            if (!descriptor_is_gap(from)) {
                TRY(translate_key(translator, choose_type(&set->bindings[i], from), from, key, &offsets));
            }
            hash = hash_key(hash, key);
        }
    }
    *contents = (set_contents){.hash = hash, .keys = translator->keys.items, .count = (uint32_t)count};
    return TUFF_OK;
}

/* Where the device lets descriptors stay unwritten, a long table is written only as far as it is bound. */
static uint32_t written_length(const program_binding *binding, uint32_t bound) {
    return binding->partly_bound ? MAX(bound, MIN(binding->count, UNSIZED_COUNT)) : binding->count;
}

/* Describes the bound elements, and repeats the first of them in every gap, so that a stray index finds a live
 * resource. If none is bound, the write has no descriptors. */
static tuff_result describe_table(translator *translator, const program_binding *binding, const descriptor *from,
                                  const descriptor_key *keys, uint32_t count, set_write *write, char *infos) {
    size_t size = descriptor_info_size(binding);
    const char *first = NULL;
    for (uint32_t i = 0; i < count; i++) {
        if (!descriptor_is_gap(&from[i])) {
            TRY(describe_descriptor(translator, choose_type(binding, &from[i]), &from[i], &keys[i], infos + i * size));
            if (!first) {
                first = infos + i * size;
            }
        }
    }
    uint32_t length = first ? written_length(binding, count) : 0;
    for (uint32_t i = 0; i < length; i++) {
        if (i >= count || descriptor_is_gap(&from[i])) {
            memcpy(infos + i * size, first, size);
        }
    }
    describe_write(binding, infos, length, write);
    return TUFF_OK;
}

static tuff_result write_table_set(translator *translator, const table_set_command *command,
                                   const set_contents *contents, VkDescriptorSet *handle) {
    const program_set *set = &translator->program->sets[command->head.detail];
    size_t info_count = 0;
    for (uint32_t i = 0; i < set->binding_count; i++) {
        info_count += written_length(&set->bindings[i], command->counts[i]);
    }
    set_write next;
    descriptor_info *infos = translator_write_room(translator, set->binding_count, info_count, &next);
    if (!infos) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    VkWriteDescriptorSet *writes = next.write;
    const descriptor *from = command->descriptors;
    const descriptor_key *keys = contents->keys;
    for (uint32_t i = 0; i < set->binding_count; i++) {
        uint32_t count = command->counts[i];
        TRY(describe_table(translator, &set->bindings[i], from, keys + 1, count, &next, (char *)infos));
        if (next.write->descriptorCount) {
            next.write++;
            next.structures++;
        }
        infos += written_length(&set->bindings[i], count);
        from += count;
        keys += count + 1;
    }
    return translate_writes(translator, command->head.detail, contents, writes, (uint32_t)(next.write - writes),
                            handle);
}

tuff_result translate_table_set(translator *translator, const table_set_command *command) {
    uint32_t index = command->head.detail;
    const program_set *set = &translator->program->sets[index];
    set_contents contents = {0};
    TRY(make_keys(translator, set, command, &contents));
    const cached_set *found = set->layout->push ? NULL : set_cache_find(&translator->cache, set->layout, &contents);
    VkDescriptorSet handle = found ? found->handle : VK_NULL_HANDLE;
    if (!found) {
        TRY(write_table_set(translator, command, &contents, &handle));
    }
    translator->latest_sets[index] = (latest_set){0};
    translator_bind_set(translator, index, handle, set->layout->dynamic_count);
    return TUFF_OK;
}
