#include "inspect/find_nan.h"

#include "device/remarks.h"
#include "execute/transients.h"
#include "execute/translator.h"
#include "record/lines.h"
#include "record/walk.h"

static void destroy_search(tuff_device *device, nan_search *search) {
    if (search) {
        snapshots_release(device, &search->snapshots);
        ARRAY_RELEASE(&device->allocator, &search->suspects);
        memory_release(&device->allocator, search);
    }
}

bool nan_begin_plan(nan_finder *finder, tuff_device *device) {
    destroy_search(device, finder->open); // Its run failed.
    finder->open = memory_allocate_zeroed(&device->allocator, sizeof *finder->open);
    if (finder->open) {
        finder->open->snapshots.names.allocator = &device->allocator;
    }
    return finder->open != NULL;
}

static bool has_floats(const tuff_member *type) {
    for (uint32_t i = 0; i < type->member_count; i++) {
        if (has_floats(&type->members[i])) {
            return true;
        }
    }
    return type->base == TUFF_TYPE_FLOAT;
}

/* Gives false if the binding holds no floats. */
static bool describe_layout(const program *program, const walk_binding *bound, buffer_layout *layout) {
    const operand *part = &bound->descriptor.operand;
    *layout = (buffer_layout){.offset = part->part[0], .size = part->part[1]};
    if (!layout->size) {
        layout->size = part->value->size - layout->offset;
    }
    if (bound->binding->kind == BINDING_STORAGE_TEXELS) {
        const format_info *format = format_find((VkFormat)bound->descriptor.texel_format);
        return format && texel_describe(format, VK_IMAGE_ASPECT_COLOR_BIT, &layout->texels) &&
               layout->texels.kind == TEXEL_FLOAT;
    }
    const tuff_shader_resource *declared = program_find_declaration(program, bound->set, bound->binding->binding);
    layout->block = declared ? &declared->type : NULL;
    return declared && has_floats(&declared->type);
}

static bool is_latest_layout(const nan_suspect *suspect, const buffer_layout *layout) {
    const buffer_layout *latest = suspect->layouts;
    return latest && latest->block == layout->block && latest->offset == layout->offset && latest->size == layout->size;
}

/* Finds the bindings through which the step at hand writes floats to a part of a buffer. */
static bool find_layouts(const snapshot_taker *taker, snapshot_set *set, const snapshot *part, nan_suspect *suspect) {
    const value *buffer = resource_value(&taker->plan->resources.items[part->use->resource]);
    node_walk walk;
    for (walk_start(&walk, step_node(taker->step)); walk_next_command(&walk);) {
        for (walk_binding bound; walk_next_binding(&walk, &bound);) {
            buffer_layout layout;
            if (bound.descriptor.operand.value != buffer || !(bound.binding->access & ACCESS_WRITES) ||
                !describe_layout(walk.program, &bound, &layout) || is_latest_layout(suspect, &layout) ||
                layout.offset >= part->offset + part->size || layout.offset + layout.size <= part->offset) {
                continue;
            }
            layout.next = suspect->layouts;
            suspect->layouts = arena_duplicate(&set->names, &layout, sizeof layout);
            if (!suspect->layouts || !snapshots_hold_program(taker->device, set, walk.program)) {
                return false;
            }
        }
    }
    return true;
}

/* A shader reads a multisampled image of fixed-point numbers as floats too, but those are always finite. */
static bool can_hold_nan(const snapshot *image) {
    return image->texels.kind == TEXEL_FLOAT && strstr(image->format->name, "FLOAT");
}

/* Makes sure that what the part holds now is not taken for the step's. */
static bool rule_out_old_contents(snapshot_taker *taker, snapshot_set *set, snapshot *part, nan_suspect *suspect) {
    const plan_use *use = part->use;
    const value *written = resource_value(&taker->plan->resources.items[use->resource]);
    bool loads_anything = (use->flags & USE_ATTACHMENT) && use->slot < SLOT_RESOLVE && !(use->flags & USE_FOLDED) &&
                          step_node(taker->step)->target->slots[use->slot].load != TUFF_LOAD_CLEAR;
    if ((use->flags & (USE_OVERWRITES | USE_FOLDED)) && !loads_anything) {
        return true;
    }
    // The host and native code can write to some memory without Tuff's knowing.
    bool is_undefined = (use->flags & (USE_UNDEFINED | USE_OVERWRITES)) && written->memory == TUFF_MEMORY_GPU &&
                        !written->backing->borrowed;
    bool zeroed = false;
    if (is_undefined && !snapshot_zero(taker, part, &zeroed)) {
        return false;
    }
    return zeroed || snapshot_take(taker, set, part, &suspect->before);
}

bool nan_prepare_step(nan_finder *finder, snapshot_taker *taker) {
    nan_search *search = finder->open;
    snapshot_set *set = &search->snapshots;
    uint32_t first = set->items.count, kept = first;
    if (!snapshots_list(taker, set) || !ARRAY_RESERVE(&taker->device->allocator, &search->suspects, set->items.count)) {
        return false;
    }
    for (uint32_t i = first; i < set->items.count; i++) {
        snapshot part = set->items.items[i];
        nan_suspect suspect = {.line = node_line(step_node(taker->step))};
        if (!part.format && !find_layouts(taker, set, &part, &suspect)) {
            return false;
        }
        if (part.format ? !can_hold_nan(&part) : !suspect.layouts) {
            continue;
        }
        if (!rule_out_old_contents(taker, set, &part, &suspect)) {
            return false;
        }
        part.node = (uint32_t)(taker->step - taker->plan->nodes.items);
        set->items.items[kept] = part;
        search->suspects.items[kept++] = suspect;
    }
    set->items.count = kept;
    return true;
}

bool nan_follow_step(nan_finder *finder, snapshot_taker *taker) {
    nan_search *search = finder->open;
    for (; search->suspects.count < search->snapshots.items.count; search->suspects.count++) {
        snapshot *part = &search->snapshots.items.items[search->suspects.count];
        if (!part->omitted && !snapshot_take(taker, &search->snapshots, part, &part->bytes)) {
            return false;
        }
    }
    return true;
}

void nan_note_submit(nan_finder *finder, const uint64_t *positions, uint64_t frame) {
    nan_search **last = &finder->submitted;
    while (*last) {
        last = &(*last)->next;
    }
    *last = finder->open;
    memcpy(finder->open->positions, positions, sizeof finder->open->positions);
    finder->open->frame = frame;
    finder->open = NULL;
}

static const char *noun_of(const snapshot *part) {
    return part->format ? "image" : "buffer";
}

static uint64_t key_of(const snapshot *part, uint64_t kind) {
    return remark_key(remark_key(kind, part->pass_name), part->name);
}

static void report(tuff_device *device, const snapshot *part, const nan_suspect *suspect, const nan_finding *finding) {
    tuff_error text;
    error_format(&text, TUFF_OK, "pass \"%s\" wrote %s to %s \"%s\" at %s", part->pass_name,
                 finding->severity == FLOAT_NAN ? "NaN" : "infinity", noun_of(part), part->name,
                 finding->place.message);
    if (suspect->line) {
        error_append(&text, "; the pass is at %s", suspect->line);
    }
    if (device_first_remark(device, key_of(part, finding->severity))) {
        device_log(device, TUFF_LOG_WARNING, "%s", text.message);
    }
}

/* Steps are reordered, and the first that counts is the first in call order. */
static void search_snapshots(nan_finder *finder, tuff_device *device, const nan_search *search) {
    nan_finding first[FLOAT_NAN + 1], finding;
    const snapshot *parts = search->snapshots.items.items, *writers[FLOAT_NAN + 1] = {0};
    for (uint32_t i = 0; i < search->suspects.count; i++) {
        if (parts[i].omitted) {
            if (device_first_remark(device, key_of(&parts[i], FLOAT_FINITE))) {
                device_log(device, TUFF_LOG_WARNING, "find_nan cannot search %s \"%s\" after pass \"%s\": %s",
                           noun_of(&parts[i]), parts[i].name, parts[i].pass_name, parts[i].omitted);
            }
            continue;
        }
        nan_scan(&parts[i], &search->suspects.items[i], &finding);
        if (finding.severity && (!writers[finding.severity] || parts[i].node < writers[finding.severity]->node)) {
            writers[finding.severity] = &parts[i];
            first[finding.severity] = finding;
        }
    }
    if (search->frame > finder->last_bad_frame + 1) {
        finder->reported = FLOAT_FINITE;
    }
    if (writers[FLOAT_INFINITE] && writers[FLOAT_NAN] && writers[FLOAT_NAN]->node <= writers[FLOAT_INFINITE]->node) {
        writers[FLOAT_INFINITE] = NULL;
    }
    for (float_class severity = FLOAT_INFINITE; severity <= FLOAT_NAN; severity++) {
        if (!writers[severity]) {
            continue;
        }
        finder->last_bad_frame = search->frame;
        if (severity > finder->reported) {
            finder->reported = severity;
            report(device, writers[severity], &search->suspects.items[writers[severity] - parts], &first[severity]);
        }
    }
}

void nan_search_finished(nan_finder *finder, tuff_device *device, uint64_t timeout) {
    tuff_error error; // A lost device is remembered, and reported by the graph's next call.
    while (finder->submitted && device_wait(device, finder->submitted->positions, timeout, &error) == TUFF_OK) {
        nan_search *search = finder->submitted;
        finder->submitted = search->next;
        if (snapshots_receive(device, &search->snapshots, &error) == TUFF_OK) {
            search_snapshots(finder, device, search);
        }
        destroy_search(device, search);
    }
}

void nan_finder_release(nan_finder *finder, tuff_device *device) {
    destroy_search(device, finder->open);
    while (finder->submitted) {
        nan_search *search = finder->submitted;
        finder->submitted = search->next;
        destroy_search(device, search);
    }
}
