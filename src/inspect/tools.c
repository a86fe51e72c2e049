/* Decides which snapshots a plan gets, and lists a frame's images for the application. */
#include "device/remarks.h"
#include "inspect/inspector.h"
#include "inspect/lint.h"

static bool finds_nan(const inspector *inspector) {
    return inspector->tools.debug & TUFF_DEBUG_FIND_NAN;
}

void inspector_prepare_tools(inspector *inspector) {
    const frame_log *log = inspector->open;
    bool watches = log && log->lists_images && inspector->tools.watched_key;
    inspector->tools.transients->specs.readable = finds_nan(inspector) || watches || (log && log->has_contents);
}

/* Passes and images need not have names of their own, so a key also says how many like it came before. */
static bool give_key(inspector *inspector, snapshot *image) {
    uint64_t key = remark_key(remark_key(image->layers.aspectMask, image->pass_name), image->name);
    key = hash_word(hash_word(key, image->layers.mipLevel), image->layers.baseArrayLayer);
    uint32_t *count = map_find(&inspector->tools.key_counts, key, NULL, NULL);
    if (!count) {
        count = arena_allocate_zeroed(&inspector->open->names, sizeof *count);
        if (!count || !map_insert(&inspector->tools.key_counts, &inspector->device->allocator, key, count)) {
            return false;
        }
    }
    image->key = hash_word(key, ++*count) | 1;
    return true;
}

static bool take_contents(inspector *inspector, uint32_t node) {
    frame_log *log = inspector->open;
    snapshot_taker *taker = &inspector->tools.taker;
    uint32_t first = log->contents.items.count;
    if (!snapshots_list(taker, &log->contents)) {
        return false;
    }
    for (uint32_t i = first; i < log->contents.items.count; i++) {
        snapshot *part = &log->contents.items.items[i];
        if (part->format && !give_key(inspector, part)) {
            return false;
        }
        part->node = inspector->planned.items[node];
        part->resource = log->captured ? inspector->resources.items[part->use->resource] : NO_INDEX;
        bool wanted = log->has_contents || (part->format && part->key == inspector->tools.watched_key);
        if (wanted && !snapshot_take(taker, &log->contents, part, &part->bytes)) {
            return false;
        }
    }
    return true;
}

static bool add_copies_of_step(inspector *inspector, uint32_t node) {
    snapshot_taker *taker = &inspector->tools.taker;
    nan_finder *nans = &inspector->tools.nans;
    step_copies *copies = &taker->steps.items[node];
    taker->step = &taker->plan->nodes.items[node];
    copies->first = taker->copies.count;
    if (finds_nan(inspector) && !nan_prepare_step(nans, taker)) {
        return false;
    }
    copies->before = taker->copies.count - copies->first;
    if (finds_nan(inspector) && !nan_follow_step(nans, taker)) {
        return false;
    }
    if (inspector->open && inspector->open->lists_images && !take_contents(inspector, node)) {
        return false;
    }
    copies->after = taker->copies.count - copies->first - copies->before;
    return true;
}

bool inspector_apply_tools(inspector *inspector, const plan *plan) {
    snapshot_taker *taker = &inspector->tools.taker;
    if ((inspector->tools.debug & TUFF_DEBUG_LINT) && !lint_plan(inspector->device, plan)) {
        return false;
    }
    if (!finds_nan(inspector) && !(inspector->open && inspector->open->lists_images)) {
        return true;
    }
    if (!ARRAY_RESERVE(&inspector->device->allocator, &taker->steps, plan->nodes.count) ||
        (finds_nan(inspector) && !nan_begin_plan(&inspector->tools.nans, inspector->device))) {
        return false;
    }
    taker->plan = plan;
    taker->copies.count = 0;
    for (uint32_t i = 0; i < plan->steps.count; i++) {
        uint32_t node = plan->steps.items[i];
        taker->steps.items[node] = (step_copies){0};
        if (plan->nodes.items[node].kind < NODE_SYNC && !add_copies_of_step(inspector, node)) {
            return false;
        }
    }
    if (taker->copies.count) {
        inspector->probe.copies = taker->copies.items;
        inspector->probe.steps = taker->steps.items;
    }
    return true;
}

void inspector_follow_tools(inspector *inspector) {
    if (finds_nan(inspector)) {
        nan_note_submit(&inspector->tools.nans, inspector->executor->positions, inspector->executor->clock.frame + 1);
    }
}

void inspector_release_tools(inspector *inspector) {
    const tuff_allocator *allocator = &inspector->device->allocator;
    inspector_tools *tools = &inspector->tools;
    nan_finder_release(&tools->nans, inspector->device);
    snapshot_taker_release(&tools->taker);
    map_release(&tools->key_counts, allocator);
    map_release(&tools->seen, allocator);
    ARRAY_RELEASE(allocator, &tools->images);
    ARRAY_RELEASE(allocator, &tools->image_snapshots);
}

uint64_t inspector_contents_budget(const inspector *inspector) {
    if (inspector->settings.contents_budget) {
        return inspector->settings.contents_budget;
    }
    uint64_t budget = inspector->tools.environment.budget;
    return budget ? budget : (uint64_t)DEFAULT_CONTENTS_BUDGET << 20;
}

bool inspector_list_images(inspector *inspector) {
    inspector_tools *tools = &inspector->tools;
    const snapshot_set *set = &tools->pictured->contents;
    tools->images.count = 0;
    if (!ARRAY_RESERVE(&inspector->device->allocator, &tools->images, set->items.count) ||
        !ARRAY_RESERVE(&inspector->device->allocator, &tools->image_snapshots, set->items.count)) {
        return false;
    }
    for (uint32_t i = 0; i < set->items.count; i++) {
        const snapshot *part = &set->items.items[i];
        if (!part->format) {
            continue;
        }
        tools->image_snapshots.items[tools->images.count] = i;
        tools->images.items[tools->images.count++] = (tuff_frame_image){.key = part->key,
                                                                        .name = part->name,
                                                                        .pass_name = part->pass_name,
                                                                        .format = part->shape.format,
                                                                        .aspect = part->layers.aspectMask,
                                                                        .width = part->extent.width,
                                                                        .height = part->extent.height,
                                                                        .depth = part->extent.depth,
                                                                        .mip = part->layers.mipLevel,
                                                                        .layer = part->layers.baseArrayLayer,
                                                                        .layer_count = part->layers.layerCount,
                                                                        .samples = part->shape.samples,
                                                                        .channel_count = part->texels.channel_count,
                                                                        .has_texels = part->bytes != NULL,
                                                                        .problem = part->omitted};
    }
    return true;
}
