/* Binding programs and resources. */
#include "record/lint.h"
#include "record/recorder.h"

#include "device/printing/printer.h"

#include "record/bindings.h"
#include "record/early_checks.h"

#include <tuff/bindless.h>

static const program *hold_program(recorder *recorder, tuff_program handle) {
    tuff_device *device = recorder->script->device;
    const program_handle *named = (const program_handle *)object_slot(&device->pools[ID_PROGRAM], handle.id);
    uint64_t build_id = named ? atomic_get(&named->build_id) : 0;
    const program *held = named && atomic_get(&named->object.id) == handle.id
                              ? script_find_held(recorder->script, build_id, ID_PROGRAM_BUILD)
                              : NULL;
    // A program that prints must come this way each time.
    if (held && !recorder->live && !held->prints) {
        recorder->known_programs[handle.id % KNOWN_PROGRAMS] =
            (known_program){.id = handle.id, .build_id = build_id, .handle = named, .build = held};
    }
    if (held) {
        return held;
    }
    program *build;
    if (program_acquire(device, handle, &build, &recorder->error) != TUFF_OK) {
        return NULL;
    }
    tuff_result result = build->uses_heap ? script_hold_heap(recorder->script, &recorder->error) : TUFF_OK;
    if (result == TUFF_OK) {
        result = script_hold_object(recorder->script, &build->object, &recorder->error);
    }
    object_release(device, &build->object);
    return result == TUFF_OK ? build : NULL;
}

static ALWAYS_INLINE bool suits_pass(const recorder *recorder, const program *build) {
    return (build->bind_point == VK_PIPELINE_BIND_POINT_GRAPHICS) == recorder->rendering;
}

static void bind_print_target(recorder *recorder) {
    tuff_device *device = recorder->script->device;
    print_target target;
    operand bytes;
    if (printer_describe_target(device, recorder->pass->name, &target, &recorder->error) != TUFF_OK) {
        recorder_fail_with(recorder, "tuff_bind_program()");
    } else if (recorder_copy_bytes(recorder, &target, sizeof target,
                                   MAX(device_limits(device)->minUniformBufferOffsetAlignment, 16), &bytes)) {
        recorder_bind(recorder, (tuff_slot){.set = PRINT_SET, .binding = PRINT_BINDING}, BOUND_BYTES, &bytes);
    }
}

static NOINLINE void bind_program_slowly(tuff_pass *pass, tuff_program handle) {
    recorder *recorder = pass_enter(pass);
    if (!recorder) {
        return;
    }
    const program *build = hold_program(recorder, handle);
    if (!build) {
        recorder_fail_with(recorder, "tuff_bind_program()");
    } else if (!suits_pass(recorder, build)) {
        recorder_fail(
            recorder, TUFF_ERROR_STATE,
            recorder->rendering
                ? "program \"%s\" does not draw, and this is a render pass; use a pass from tuff_begin_pass()"
                : "program \"%s\" draws, and this is outside a render pass; begin one with tuff_begin_render_pass()",
            build->name);
    } else {
        recorder_take_program(recorder, build);
        if (UNLIKELY(build->prints)) {
            bind_print_target(recorder);
        }
    }
}

void tuff_bind_program(tuff_pass *pass, tuff_program program) {
    recorder *recorder = pass ? pass->recorder : NULL;
    const known_program *known = recorder ? &recorder->known_programs[program.id % KNOWN_PROGRAMS] : NULL;
    if (LIKELY(known && program.id && known->id == program.id &&
               atomic_get(&known->handle->build_id) == known->build_id && suits_pass(recorder, known->build))) {
        recorder_take_program(recorder, known->build);
    } else {
        bind_program_slowly(pass, program);
    }
}

static NOINLINE bool fail_unknown_name(recorder *recorder, const char *name) {
    const program *program = recorder->program;
    if (!name) {
        return recorder_fail(recorder, TUFF_ERROR_ARGUMENT, "the name of a binding is null");
    }
    if (!program) {
        return recorder_fail(recorder, TUFF_ERROR_STATE,
                             "binding \"%s\" is named with no program bound; call tuff_bind_program() first", name);
    }
    const tuff_shader_resource *declared = tuff_find_resource(program->reflection, name);
    if (declared && declared->set == TUFF_HEAP_SET && program->uses_heap) {
        return recorder_fail(recorder, TUFF_ERROR_BINDING,
                             "program \"%s\" has no binding \"%s\", since that array in set %d is the bindless heap; "
                             "to bind it yourself, make the program with TUFF_PROGRAM_DISABLE_HEAP in its `flags`",
                             program->name, name, TUFF_HEAP_SET);
    }
    error_format(&recorder->error, TUFF_ERROR_BINDING, "program \"%s\" has no binding \"%s\"; it has", program->name,
                 name);
    for (uint32_t i = 0; i < program->name_count; i++) {
        error_append(&recorder->error, "%s \"%s\"", i ? "," : "", program->names[i].name);
    }
    error_append(&recorder->error, "%s", program->name_count ? "" : " none");
    return recorder_fail_with(recorder, NULL);
}

/* `text` is what follows the name: "[2]", or with `count` above 1 perhaps nothing. */
static NOINLINE bool find_element(recorder *recorder, const char *name, const char *text, const binding_name *found,
                                  uint32_t count, tuff_slot *slot) {
    uint64_t element = 0;
    if (*text) {
        const char *digit = text + 1;
        for (; *digit >= '0' && *digit <= '9' && element < MAX_ELEMENTS; digit++) {
            element = element * 10 + (uint64_t)(*digit - '0');
        }
        if (digit == text + 1 || digit[0] != ']' || digit[1]) {
            return fail_unknown_name(recorder, name);
        }
    }
    if (element + count > found->count) {
        return recorder_fail(recorder, TUFF_ERROR_BINDING,
                             "binding \"%s\" (set %u, binding %u) has %u elements, so element %llu cannot be bound",
                             found->name, found->set, found->binding, found->count,
                             (unsigned long long)(element + count - 1));
    }
    slot->element = element;
    return true;
}

static ALWAYS_INLINE const binding_name *find_slot(recorder *recorder, const char *name, uint32_t count,
                                                   const tuff_value *given, tuff_slot *slot) {
    const program *program = recorder->program;
    for (uint32_t i = 0; name && program && i < program->name_count; i++) {
        const binding_name *candidate = &program->names[i];
        size_t length = 0;
        while (candidate->name[length] && candidate->name[length] == name[length]) {
            length++;
        }
        if (!candidate->name[length] && (!name[length] || name[length] == '[')) {
            *slot = (tuff_slot){.set = candidate->set, .binding = candidate->binding};
            if (UNLIKELY(recorder->lint)) {
                lint_note_name(recorder, candidate);
            }
            if (UNLIKELY(candidate->sharer)) {
                recorder_note_shared_slot(recorder, candidate, given);
            }
            bool found = LIKELY(!name[length] && count <= 1) ||
                         find_element(recorder, name, name + length, candidate, count, slot);
            return found ? candidate : NULL;
        }
    }
    fail_unknown_name(recorder, name);
    return NULL;
}

bool recorder_find_slot(recorder *recorder, const char *name, uint32_t count, tuff_slot *slot) {
    return find_slot(recorder, name, count, NULL, slot) != NULL;
}

/* Objects that were made together have neighbouring hints. Odd steps that are far apart keep the slots from meeting. */
static uint16_t salt_of_slot(uint32_t set, uint32_t binding) {
    return (uint16_t)(389 * binding + 211 * set);
}

static NOINLINE bound *make_slot(recorder *recorder, tuff_slot slot) {
    const tuff_allocator *allocator = &recorder->script->device->allocator;
    if (slot.set >= TUFF_MAX_SETS || slot.binding > TUFF_MAX_BINDING || slot.element >= MAX_ELEMENTS) {
        recorder_fail(recorder, TUFF_ERROR_BINDING,
                      "set %u, binding %u, element %llu is past the limits: sets are below %d, bindings at most %d and "
                      "elements below %d",
                      slot.set, slot.binding, (unsigned long long)slot.element, TUFF_MAX_SETS, TUFF_MAX_BINDING,
                      MAX_ELEMENTS);
        return NULL;
    }
    if (slot.binding >= recorder->sets[slot.set].capacity) {
        // The repeater points into the array. No draw may use it again, even if the rest of this fails.
        recorder->render.repeaters[slot.set].signature = 0;
        recorder->dirty |= 1u << slot.set;
    }
    if (!ARRAY_RESERVE(allocator, &recorder->sets[slot.set], slot.binding + 1)) {
        recorder_fail_memory(recorder);
        return NULL;
    }
    while (recorder->sets[slot.set].count <= slot.binding) {
        uint32_t binding = recorder->sets[slot.set].count++;
        recorder->sets[slot.set].items[binding] = (binding_slot){.first = {.salt = salt_of_slot(slot.set, binding)}};
    }
    binding_slot *elements = &recorder->sets[slot.set].items[slot.binding];
    if (!ARRAY_RESERVE(allocator, &elements->rest, slot.element)) {
        recorder_fail_memory(recorder);
        return NULL;
    }
    while (elements->rest.count < slot.element) {
        elements->rest.items[elements->rest.count++] = (bound){.salt = elements->first.salt};
    }
    if (slot.element >= recorder_table_extent(recorder, slot.set, slot.binding)) {
        elements->extent_pass = recorder->serial;
        elements->extent = (uint32_t)slot.element + 1;
        // The next draw must see whether the table still fits its program.
        recorder->dirty |= DIRTY_USES;
    }
    return slot.element ? &elements->rest.items[slot.element - 1] : &elements->first;
}

/* Whether a slot is the first element of a binding that make_slot() has made. */
static ALWAYS_INLINE bool is_ready(const recorder *recorder, tuff_slot slot) {
    return slot.set < TUFF_MAX_SETS && slot.binding < recorder->sets[slot.set].count && !slot.element;
}

static ALWAYS_INLINE bound *ready_slot(const recorder *recorder, tuff_slot slot) {
    return &recorder->sets[slot.set].items[slot.binding].first;
}

static bound *open_slot(recorder *recorder, tuff_slot slot) {
    bound *entry = is_ready(recorder, slot) ? ready_slot(recorder, slot) : make_slot(recorder, slot);
    if (entry) {
        recorder->dirty |= 1u << slot.set;
    }
    return entry;
}

static ALWAYS_INLINE void fill_slot(const recorder *recorder, bound *entry, bound_kind kind, value *value,
                                    uint64_t first, uint64_t second, uint32_t hint) {
    entry->descriptor.operand.value = value;
    entry->descriptor.operand.part[0] = first;
    entry->descriptor.operand.part[1] = second;
    entry->descriptor.texel_format = 0;
    entry->pass = recorder->serial;
    entry->patches = NULL;
    entry->hint = (uint16_t)(hint + entry->salt);
    entry->kind = (uint8_t)kind;
    entry->named_view = 0;
}

static bound *bind_operand(recorder *recorder, tuff_slot slot, bound_kind kind, value *value, const uint64_t part[2],
                           uint32_t hint) {
    bound *entry = open_slot(recorder, slot);
    if (entry) {
        fill_slot(recorder, entry, kind, value, part[0], part[1], hint);
    }
    return entry;
}

bound *recorder_bind(recorder *recorder, tuff_slot slot, bound_kind kind, const operand *operand) {
    return bind_operand(recorder, slot, kind, operand->value, operand->part, 0);
}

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
    bound *entry = bind_operand(recorder, slot, BOUND_BAD_PART, whole, (uint64_t[2]){handle->part[0], 0}, 0);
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
        bind_operand(recorder, slot, BOUND_BUFFER, found, buffer->value.part, id_index(buffer->value.id));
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
    bound *entry =
        LIKELY(found) ? bind_operand(recorder, slot, BOUND_IMAGE, found, (uint64_t[2]){part, 0}, hint) : NULL;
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

static ALWAYS_INLINE bool bind_buffer_quickly(recorder *recorder, tuff_slot slot, const tuff_buffer *buffer) {
    if (UNLIKELY(!is_ready(recorder, slot) || part_is_bad(buffer->value.part[0]))) {
        return false;
    }
    value *found = recorder_find_value(recorder, buffer->value.id, ID_BUFFER);
    if (UNLIKELY(!found)) {
        return false;
    }
    fill_slot(recorder, ready_slot(recorder, slot), BOUND_BUFFER, found, buffer->value.part[0], buffer->value.part[1],
              (uint32_t)buffer->value.id);
    recorder->dirty |= 1u << slot.set;
    return true;
}

static ALWAYS_INLINE bool bind_texture_quickly(recorder *recorder, tuff_slot slot, const tuff_image *image,
                                               tuff_sampler handle) {
    sampler *with = if_known(recorder->known_samplers[handle.id % KNOWN_SAMPLERS], handle.id);
    if (UNLIKELY(!with || !is_ready(recorder, slot) || part_is_bad(image->value.part[0]))) {
        return false;
    }
    value *found = recorder_find_value(recorder, image->value.id, ID_IMAGE);
    if (UNLIKELY(!found)) {
        return false;
    }
    bound *entry = ready_slot(recorder, slot);
    fill_slot(recorder, entry, BOUND_IMAGE, found, image->value.part[0], 0, image_hint(image));
    entry->descriptor.sampler = with;
    recorder->dirty |= 1u << slot.set;
    return true;
}

static NOINLINE void bind_buffer_slowly(tuff_pass *pass, tuff_slot slot, const tuff_buffer *buffer) {
    if (pass_enter(pass)) {
        bind_buffer(pass->recorder, slot, buffer);
    }
}

static NOINLINE void bind_texture_slowly(tuff_pass *pass, tuff_slot slot, const tuff_image *image,
                                         tuff_sampler handle) {
    if (pass_enter(pass)) {
        bind_texture(pass->recorder, slot, image, handle);
    }
}

static void bind_sampler(recorder *recorder, tuff_slot slot, tuff_sampler handle) {
    sampler *found = look_up_sampler(recorder, slot, handle);
    bound *entry = found ? open_slot(recorder, slot) : NULL;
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
            entry = bind_operand(recorder, slot, BOUND_TEXELS, found, buffer->value.part, id_index(buffer->value.id));
        }
    }
    if (entry) {
        entry->descriptor.texel_format = (uint32_t)format;
    }
}

bound *recorder_bind_bytes(recorder *recorder, tuff_slot slot, const void *data, size_t size) {
    operand bytes;
    return recorder_copy_bytes(recorder, data, size, recorder->bytes_alignment, &bytes)
               ? recorder_bind(recorder, slot, BOUND_BYTES, &bytes)
               : NULL;
}

bool recorder_pad_bytes(recorder *recorder, bound *entry, uint64_t size) {
    const operand before = entry->descriptor.operand;
    const patch *patches = entry->patches;
    unsigned char *padded = recorder_take_bytes(recorder, size, recorder->bytes_alignment, &entry->descriptor.operand);
    if (!padded) {
        return false;
    }
    memcpy(padded, before.value->backing->mapped + before.part[0], (size_t)before.part[1]);
    memset(padded + before.part[1], 0, (size_t)(size - before.part[1]));
    entry->patches = NULL;
    patch **end = &entry->patches;
    for (; patches; patches = patches->next) {
        patch *moved = arena_duplicate(&recorder->data, patches, sizeof *moved);
        if (!moved) {
            return recorder_fail_memory(recorder);
        }
        moved->next = NULL;
        moved->late.chunk = entry->descriptor.operand.value->backing;
        moved->late.offset += entry->descriptor.operand.part[0] - before.part[0];
        *end = moved;
        end = &moved->next;
    }
    return true;
}

static NOINLINE void bind_bytes_slowly(recorder *recorder, tuff_slot slot, const void *data, size_t size) {
    if (recorder_bind_bytes(recorder, slot, data, size)) {
        recorder->last_bytes = slot;
        recorder->has_last_bytes = true;
    }
}

static ALWAYS_INLINE void bind_bytes(recorder *recorder, tuff_slot slot, const void *data, size_t size) {
    chunk_range range;
    if (UNLIKELY(!is_ready(recorder, slot) || !data || !size ||
                 !chunks_take_quickly(&recorder->bytes, size, recorder->bytes_alignment, &range))) {
        bind_bytes_slowly(recorder, slot, data, size);
        return;
    }
    bound *entry = ready_slot(recorder, slot);
    const operand *before = &entry->descriptor.operand;
    const uint32_t set_bit = 1u << slot.set;
    if ((recorder->render.movable_sets & set_bit) && entry->pass == recorder->serial && entry->kind == BOUND_BYTES &&
        before->value == &range.chunk->value && before->part[1] == size && !entry->patches) {
        entry->descriptor.operand.part[0] = range.offset;
        recorder->render.moved_sets |= set_bit;
    } else {
        fill_slot(recorder, entry, BOUND_BYTES, &range.chunk->value, range.offset, size, 0);
        recorder->dirty |= set_bit;
    }
    recorder->last_bytes = slot;
    recorder->has_last_bytes = true;
    memcpy(range.chunk->mapped + range.offset, data, size);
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

static ALWAYS_INLINE recorder *enter_named(tuff_pass *pass, const char *name, const tuff_value *given,
                                           tuff_slot *slot) {
    recorder *recorder = pass_enter(pass);
    return LIKELY(recorder && find_slot(recorder, name, 1, given, slot)) ? recorder : NULL;
}

void tuff_bind_image(tuff_pass *pass, const char *name, tuff_image image) {
    tuff_slot slot;
    recorder *recorder = pass_enter(pass);
    const binding_name *found = recorder ? find_slot(recorder, name, 1, &image.value, &slot) : NULL;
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
    const binding_name *found = recorder ? find_slot(recorder, name, 1, &image.value, &slot) : NULL;
    if (UNLIKELY(!found)) {
        return;
    }
    if (!bind_texture_quickly(recorder, slot, &image, sampler)) {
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
    if (UNLIKELY(!pass || !pass->recorder || !bind_texture_quickly(pass->recorder, slot, &image, sampler))) {
        bind_texture_slowly(pass, slot, &image, sampler);
    }
}

void tuff_bind_sampler(tuff_pass *pass, const char *name, tuff_sampler sampler) {
    tuff_slot slot;
    recorder *recorder = pass_enter(pass);
    const binding_name *found = recorder ? find_slot(recorder, name, 1, NULL, &slot) : NULL;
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
    recorder *recorder = enter_named(pass, name, &buffer.value, &slot);
    if (recorder && !bind_buffer_quickly(recorder, slot, &buffer)) {
        bind_buffer(recorder, slot, &buffer);
    }
}

void tuff_bind_buffer_at(tuff_pass *pass, tuff_slot slot, tuff_buffer buffer) {
    if (UNLIKELY(!pass || !pass->recorder || !bind_buffer_quickly(pass->recorder, slot, &buffer))) {
        bind_buffer_slowly(pass, slot, &buffer);
    }
}

void tuff_bind_texel_buffer(tuff_pass *pass, const char *name, tuff_buffer buffer, VkFormat format) {
    tuff_slot slot;
    recorder *recorder = enter_named(pass, name, &buffer.value, &slot);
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

void tuff_bind_bytes(tuff_pass *pass, const char *name, const void *data, size_t size) {
    tuff_slot slot;
    recorder *recorder = enter_named(pass, name, NULL, &slot);
    if (recorder) {
        bind_bytes(recorder, slot, data, size);
    }
}

void tuff_bind_bytes_at(tuff_pass *pass, tuff_slot slot, const void *data, size_t size) {
    if (LIKELY(pass && pass->recorder)) {
        bind_bytes(pass->recorder, slot, data, size);
    } else {
        pass_enter(pass);
    }
}

/* Returns the name of an array that has elements to bind, or null. An array of none only marks its binding as bound. */
static const binding_name *open_array(tuff_pass *pass, const char *name, const void *items, uint32_t count,
                                      tuff_slot *slot) {
    recorder *recorder = pass_enter(pass);
    const binding_name *found = recorder ? find_slot(recorder, name, count, NULL, slot) : NULL;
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
