/* Binding images, buffers and samplers. */
#include "record/early_checks.h"
#include "record/slots.h"

static NOINLINE void fail_binding(recorder *recorder, tuff_slot slot) {
    const char *name = "";
    for (uint32_t i = recorder->program ? recorder->program->name_count : 0; i-- > 0;) {
        const binding_name *candidate = &recorder->program->names[i];
        if (candidate->set == slot.set && candidate->binding == slot.binding) {
            name = candidate->name;
        }
    }
    error_prefix(&recorder->error, "binding \"%s\" (set %u, binding %u): ", name, slot.set, slot.binding);
    recorder_fail_with(recorder, NULL);
}

static value *look_up(recorder *recorder, tuff_slot slot, uint64_t id, id_kind kind) {
    operand found = {.value = recorder_find_value(recorder, id, kind)};
    if (!found.value && recorder_find_operand(recorder, (tuff_value){.id = id}, kind, &found) != TUFF_OK) {
        fail_binding(recorder, slot);
        return NULL;
    }
    return found.value;
}

/* The fast paths below call nothing, so that they need save no registers. Each gives null, or false, to send its caller
 * the general way. */
static ALWAYS_INLINE void *if_known(void *known, uint64_t id) {
    return known && id && atomic_get(&((object *)known)->id) == id ? known : NULL;
}

static sampler *look_up_sampler(recorder *recorder, tuff_slot slot, tuff_sampler handle) {
    sampler *found = if_known(recorder->known_samplers[handle.id % KNOWN_SAMPLERS], handle.id);
    if (LIKELY(found)) {
        return found;
    }
    found = script_hold(recorder->script, handle.id, ID_SAMPLER, &recorder->error);
    if (!found) {
        fail_binding(recorder, slot);
    }
    recorder->known_samplers[handle.id % KNOWN_SAMPLERS] = found;
    return found;
}

/* A part that can never be right fails the draw or dispatch that uses it. A program may well bind one that none does.
 * `whole` is null for an empty image. */
static NOINLINE void bind_bad_part(recorder *recorder, tuff_slot slot, value *whole, const tuff_value *handle,
                                   sampler *with) {
    bound *entry = slot_bind(recorder, slot, BOUND_BAD_PART, whole, (uint64_t[2]){handle->part[0], 0}, 0);
    if (entry) {
        entry->descriptor.sampler = with;
        (void)check_bound_part(&entry->descriptor.operand, &recorder->error);
        recorder_warn(recorder, WARNING_BAD_PART, "set %u, binding %u is an error if a shader uses it: %s", slot.set,
                      slot.binding, recorder->error.message);
    }
}

static NOINLINE void bind_buffer(recorder *recorder, tuff_slot slot, const tuff_buffer *buffer) {
    if (UNLIKELY(buffer->value.id == EMPTY_BUFFER)) {
        recorder_bind_bytes(recorder, slot, NULL, 0);
        return;
    }
    value *found = look_up(recorder, slot, buffer->value.id, ID_BUFFER);
    if (found && UNLIKELY(part_is_bad(buffer->value.part[0]))) {
        bind_bad_part(recorder, slot, found, &buffer->value, NULL);
    } else if (LIKELY(found)) {
        slot_bind(recorder, slot, BOUND_BUFFER, found, buffer->value.part, id_index(buffer->value.id));
    }
}

static ALWAYS_INLINE uint32_t image_hint(const tuff_image *image) {
    return (uint32_t)image->value.id + (uint32_t)(image->value.part[0] * 0x9E3779B97F4A7C15ull >> 40);
}

static NOINLINE void bind_image(recorder *recorder, tuff_slot slot, const tuff_image *image, sampler *with) {
    if (UNLIKELY(image->value.id == EMPTY_IMAGE)) {
        bind_bad_part(recorder, slot, NULL, &image->value, with);
        return;
    }
    value *found = look_up(recorder, slot, image->value.id, ID_IMAGE);
    uint64_t part = image->value.part[0];
    if (found && UNLIKELY(part_is_bad(part))) {
        bind_bad_part(recorder, slot, found, &image->value, with);
        return;
    }
    uint32_t hint = image_hint(image);
    bound *entry = LIKELY(found) ? slot_bind(recorder, slot, BOUND_IMAGE, found, (uint64_t[2]){part, 0}, hint) : NULL;
    if (LIKELY(entry)) {
        entry->descriptor.sampler = with;
    }
}

static NOINLINE void bind_image_alone(recorder *recorder, tuff_slot slot, const tuff_image *image) {
    const bound *before =
        slot.set < TUFF_MAX_SETS ? recorder_bound_at(recorder, slot.set, slot.binding, slot.element) : NULL;
    bind_image(recorder, slot, image, before && before->kind <= BOUND_IMAGE ? before->descriptor.sampler : NULL);
}

static NOINLINE void bind_texture(recorder *recorder, tuff_slot slot, const tuff_image *image, tuff_sampler handle) {
    sampler *found = look_up_sampler(recorder, slot, handle);
    if (LIKELY(found)) {
        bind_image(recorder, slot, image, found);
    }
}

static ALWAYS_INLINE bool try_bind_buffer(recorder *recorder, tuff_slot slot, const tuff_buffer *buffer) {
    if (UNLIKELY(!slot_is_ready(recorder, slot) || part_is_bad(buffer->value.part[0]))) {
        return false;
    }
    value *found = recorder_find_value(recorder, buffer->value.id, ID_BUFFER);
    if (UNLIKELY(!found)) {
        return false;
    }
    slot_fill(recorder, slot_first_element(recorder, slot), BOUND_BUFFER, found, buffer->value.part[0],
              buffer->value.part[1], (uint32_t)buffer->value.id);
    recorder->dirty |= 1u << slot.set;
    return true;
}

static ALWAYS_INLINE bool try_bind_texture(recorder *recorder, tuff_slot slot, const tuff_image *image,
                                           tuff_sampler handle) {
    sampler *with = if_known(recorder->known_samplers[handle.id % KNOWN_SAMPLERS], handle.id);
    if (UNLIKELY(!with || !slot_is_ready(recorder, slot) || part_is_bad(image->value.part[0]))) {
        return false;
    }
    value *found = recorder_find_value(recorder, image->value.id, ID_IMAGE);
    if (UNLIKELY(!found)) {
        return false;
    }
    bound *entry = slot_first_element(recorder, slot);
    slot_fill(recorder, entry, BOUND_IMAGE, found, image->value.part[0], 0, image_hint(image));
    entry->descriptor.sampler = with;
    recorder->dirty |= 1u << slot.set;
    return true;
}

static NOINLINE void enter_and_bind_buffer(tuff_pass *pass, tuff_slot slot, const tuff_buffer *buffer) {
    if (pass_enter(pass)) {
        bind_buffer(pass->recorder, slot, buffer);
    }
}

static NOINLINE void enter_and_bind_texture(tuff_pass *pass, tuff_slot slot, const tuff_image *image,
                                            tuff_sampler handle) {
    if (pass_enter(pass)) {
        bind_texture(pass->recorder, slot, image, handle);
    }
}

static void bind_sampler(recorder *recorder, tuff_slot slot, tuff_sampler handle) {
    sampler *found = look_up_sampler(recorder, slot, handle);
    bound *entry = found ? slot_open(recorder, slot) : NULL;
    if (entry && (entry->pass != recorder->serial || entry->kind > BOUND_IMAGE)) {
        entry = recorder_bind(recorder, slot, BOUND_SAMPLER, &(operand){0});
    }
    if (entry) {
        entry->descriptor.sampler = found;
    }
}

/* A view has at least one texel, so an empty buffer is bound as a texel of zeros. */
static bound *bind_zero_texel(recorder *recorder, tuff_slot slot, VkFormat format) {
    static const uint64_t zeros[4] = {0};
    uint64_t alignment = device_limits(recorder->script->device)->minTexelBufferOffsetAlignment * TEXEL_ALIGNMENT;
    size_t size = MIN(tuff_get_format_info(format).block_bytes, sizeof zeros);
    operand texel;
    return recorder_copy_bytes(recorder, zeros, size, alignment, &texel)
               ? recorder_bind(recorder, slot, BOUND_TEXELS, &texel)
               : NULL;
}

static void bind_texels(recorder *recorder, tuff_slot slot, const tuff_buffer *buffer, VkFormat format) {
    bound *entry = NULL;
    if (buffer->value.id == EMPTY_BUFFER) {
        entry = bind_zero_texel(recorder, slot, format);
    } else {
        value *found = look_up(recorder, slot, buffer->value.id, ID_BUFFER);
        if (found) {
            entry = slot_bind(recorder, slot, BOUND_TEXELS, found, buffer->value.part, id_index(buffer->value.id));
        }
    }
    if (entry) {
        entry->descriptor.texel_format = (uint32_t)format;
    }
}

/* In a table of several types, the name says which of them an image is. */
static NOINLINE void note_named_view(const recorder *recorder, const binding_name *name, tuff_slot slot) {
    bound *entry = recorder_bound_at(recorder, slot.set, slot.binding, slot.element);
    if (entry) {
        entry->named_view = name->view;
    }
}

static NOINLINE void warn_of_half(recorder *recorder, const binding_name *name) {
    recorder_warn(recorder, WARNING_HALF_TEXTURE,
                  "binding \"%s\" of program \"%s\" takes no %s, so the one given is not used", name->name,
                  recorder->program->name, name->drops_sampler ? "sampler" : "image");
}

void tuff_bind_image(tuff_pass *pass, const char *name, tuff_image image) {
    tuff_slot slot;
    recorder *recorder = pass_enter(pass);
    const binding_name *found = recorder ? slot_find_by_name(recorder, name, 1, &image.value, &slot) : NULL;
    if (UNLIKELY(!found)) {
        return;
    }
    bind_image_alone(recorder, slot, &image);
    if (UNLIKELY(found->view)) {
        note_named_view(recorder, found, slot);
    }
}

void tuff_bind_image_at(tuff_pass *pass, tuff_slot slot, tuff_image image) {
    recorder *recorder = pass_enter(pass);
    if (recorder) {
        bind_image_alone(recorder, slot, &image);
    }
}

void tuff_bind_texture(tuff_pass *pass, const char *name, tuff_image image, tuff_sampler sampler) {
    tuff_slot slot;
    recorder *recorder = pass_enter(pass);
    const binding_name *found = recorder ? slot_find_by_name(recorder, name, 1, &image.value, &slot) : NULL;
    if (UNLIKELY(!found)) {
        return;
    }
    if (!try_bind_texture(recorder, slot, &image, sampler)) {
        bind_texture(recorder, slot, &image, sampler);
    }
    if (UNLIKELY(found->view | found->drops_sampler | found->drops_image)) {
        note_named_view(recorder, found, slot);
        if (found->drops_sampler || found->drops_image) {
            warn_of_half(recorder, found);
        }
    }
}

void tuff_bind_texture_at(tuff_pass *pass, tuff_slot slot, tuff_image image, tuff_sampler sampler) {
    if (UNLIKELY(!pass || !pass->recorder || !try_bind_texture(pass->recorder, slot, &image, sampler))) {
        enter_and_bind_texture(pass, slot, &image, sampler);
    }
}

void tuff_bind_sampler(tuff_pass *pass, const char *name, tuff_sampler sampler) {
    tuff_slot slot;
    recorder *recorder = pass_enter(pass);
    const binding_name *found = recorder ? slot_find_by_name(recorder, name, 1, NULL, &slot) : NULL;
    if (!found) {
        return;
    }
    bind_sampler(recorder, slot, sampler);
    if (UNLIKELY(found->drops_sampler)) {
        warn_of_half(recorder, found);
    }
}

void tuff_bind_sampler_at(tuff_pass *pass, tuff_slot slot, tuff_sampler sampler) {
    recorder *recorder = pass_enter(pass);
    if (recorder) {
        bind_sampler(recorder, slot, sampler);
    }
}

void tuff_bind_buffer(tuff_pass *pass, const char *name, tuff_buffer buffer) {
    tuff_slot slot;
    recorder *recorder = pass_enter_named(pass, name, &buffer.value, &slot);
    if (recorder && !try_bind_buffer(recorder, slot, &buffer)) {
        bind_buffer(recorder, slot, &buffer);
    }
}

void tuff_bind_buffer_at(tuff_pass *pass, tuff_slot slot, tuff_buffer buffer) {
    if (UNLIKELY(!pass || !pass->recorder || !try_bind_buffer(pass->recorder, slot, &buffer))) {
        enter_and_bind_buffer(pass, slot, &buffer);
    }
}

void tuff_bind_texel_buffer(tuff_pass *pass, const char *name, tuff_buffer buffer, VkFormat format) {
    tuff_slot slot;
    recorder *recorder = pass_enter_named(pass, name, &buffer.value, &slot);
    if (recorder) {
        bind_texels(recorder, slot, &buffer, format);
    }
}

void tuff_bind_texel_buffer_at(tuff_pass *pass, tuff_slot slot, tuff_buffer buffer, VkFormat format) {
    recorder *recorder = pass_enter(pass);
    if (recorder) {
        bind_texels(recorder, slot, &buffer, format);
    }
}

/* Returns the name of an array that has elements to bind, or null. An array of none only marks its binding as bound. */
static const binding_name *open_array(tuff_pass *pass, const char *name, const void *items, uint32_t count,
                                      tuff_slot *slot) {
    recorder *recorder = pass_enter(pass);
    const binding_name *found = recorder ? slot_find_by_name(recorder, name, count, NULL, slot) : NULL;
    if (!found) {
        return NULL;
    }
    if (!count) {
        if (!slot->element && !recorder_bound_at(recorder, slot->set, slot->binding, 0)) {
            recorder_bind(recorder, *slot, BOUND_NOTHING, &(operand){0});
        }
        return NULL;
    }
    if (!items) {
        recorder_fail(recorder, TUFF_ERROR_ARGUMENT, "the array to bind is null");
        return NULL;
    }
    return found;
}

void tuff_bind_images(tuff_pass *pass, const char *name, const tuff_image *images, uint32_t count,
                      tuff_sampler sampler) {
    tuff_slot slot;
    const binding_name *found = open_array(pass, name, images, count, &slot);
    if (!found) {
        return;
    }
    if (sampler.id && (found->drops_sampler || found->drops_image)) {
        warn_of_half(pass->recorder, found);
    }
    for (uint32_t i = 0; i < count; i++, slot.element++) {
        if (sampler.id) {
            tuff_bind_texture_at(pass, slot, images[i], sampler);
        } else {
            tuff_bind_image_at(pass, slot, images[i]);
        }
        if (found->view) {
            note_named_view(pass->recorder, found, slot);
        }
    }
}

void tuff_bind_buffers(tuff_pass *pass, const char *name, const tuff_buffer *buffers, uint32_t count) {
    tuff_slot slot;
    if (!open_array(pass, name, buffers, count, &slot)) {
        return;
    }
    for (uint32_t i = 0; i < count; i++, slot.element++) {
        tuff_bind_buffer_at(pass, slot, buffers[i]);
    }
}
