/* Advice for the page: why two render passes did not merge, and which usage would keep an image compressed. */
#include "inspect/inspector.h"

/* A render pass, and the one before it in call order, which has an attachment in common with it. */
typedef struct neighbours {
    const plan *plan;
    const plan_node *first, *second;
    uint32_t first_place, second_place; /* in `plan.needed` */
    tuff_error *why;
} neighbours;

static bool add_advice(const inspector *inspector, frame_log *log, uint32_t node, uint32_t resource, const char *text) {
    const char *kept = arena_duplicate_string(&log->names, text);
    logged_advice *added = kept ? ARRAY_PUSH(&inspector->device->allocator, &log->advice) : NULL;
    if (added) {
        *added = (logged_advice){.node = node, .resource = resource, .text = kept};
    }
    return added != NULL;
}

static const plan_use *uses_of(const plan *plan, const plan_node *step) {
    return plan->uses.items + step->first_use;
}

static const char *name_of(const plan *plan, const plan_use *use) {
    return resource_value(&plan->resources.items[use->resource])->name;
}

/* Returns a use of a step that overlaps another use, and makes one of these accesses. */
static const plan_use *find_overlap(const plan *plan, const plan_node *step, const plan_use *other,
                                    tuff_access access) {
    for (const plan_use *use = uses_of(plan, step), *end = use + step->use_count; use != end; use++) {
        if (use->resource == other->resource && use->begin < other->end && other->begin < use->end &&
            (use->access & access)) {
            return use;
        }
    }
    return NULL;
}

static uint32_t count_attachments(const plan *plan, const plan_node *step) {
    uint32_t count = 0;
    while (count < step->use_count && (uses_of(plan, step)[count].flags & USE_ATTACHMENT)) {
        count++;
    }
    return count;
}

static bool share_an_attachment(const plan *plan, const plan_node *first, const plan_node *second) {
    for (uint32_t i = 0, count = count_attachments(plan, second); i < count; i++) {
        if (find_overlap(plan, first, &uses_of(plan, second)[i], ACCESS_ATTACHMENT)) {
            return true;
        }
    }
    return false;
}

/* Each of these puts a reason in `why` and returns true, if it finds one. */

static bool differ_in_target(const neighbours *pair) {
    const render_target *a = step_node(pair->first)->target, *b = step_node(pair->second)->target;
    for (uint32_t slot = 0; slot < SLOT_RESOLVE; slot++) {
        const operand *mine = &b->slots[slot].image, *theirs = &a->slots[slot].image;
        if (!mine->value != !theirs->value) {
            error_append(pair->why, "only one of them has %s; give both the same attachments", attachment_label(slot));
            return true;
        }
        if (mine->value != theirs->value || mine->part[0] != theirs->part[0]) {
            error_append(pair->why, "they differ in %s", attachment_label(slot));
            return true;
        }
    }
    if (a->view_mask != b->view_mask) {
        error_append(pair->why, "they differ in their `view_mask`");
        return true;
    }
    if (memcmp(&a->area, &b->area, sizeof a->area) != 0 || a->layers != b->layers) {
        error_append(pair->why, "they differ in their area or layers; give both the same, and set a scissor");
        return true;
    }
    if (node_callback(step_node(pair->first)) || node_callback(step_node(pair->second))) {
        error_append(pair->why, "a callback pass always has a render pass of its own");
        return true;
    }
    if (pair->first->queue != pair->second->queue) {
        error_append(pair->why, "they are on different queues");
        return true;
    }
    return false;
}

static bool differ_in_attachment_use(const neighbours *pair) {
    const plan *plan = pair->plan;
    const render_target *a = step_node(pair->first)->target, *b = step_node(pair->second)->target;
    for (uint32_t i = 0, count = count_attachments(plan, pair->second); i < count; i++) {
        const plan_use *use = &uses_of(plan, pair->second)[i];
        const plan_use *earlier = find_overlap(plan, pair->first, use, ACCESS_ATTACHMENT);
        if (use->slot >= SLOT_RESOLVE || !earlier) {
            continue;
        }
        if (a->slots[use->slot].resolve.value) {
            error_append(pair->why, "the first resolves \"%s\"; resolve only in the last", name_of(plan, use));
        } else if (b->slots[use->slot].load >= TUFF_LOAD_CLEAR || (use->flags & USE_FOLDED)) {
            error_append(
                pair->why,
                "the second starts by clearing or discarding \"%s\"; tuff_clear_attachment() clears inside a pass",
                name_of(plan, use));
        } else if (use->layout != earlier->layout || ((use->access & ~earlier->access) & ACCESS_WRITES)) {
            error_append(pair->why, "they need \"%s\" in different layouts, as when only one of them writes depth",
                         name_of(plan, use));
        } else {
            continue;
        }
        return true;
    }
    return false;
}

static bool need_a_barrier(const neighbours *pair) {
    const plan *plan = pair->plan;
    for (uint32_t place = pair->first_place; place < pair->second_place; place++) {
        const plan_node *step = &plan->nodes.items[plan->needed.items[place]];
        if (!step->source || step->fate != FATE_RUNS || step->level < pair->first->level) {
            continue;
        }
        for (const plan_use *use = uses_of(plan, pair->second), *end = use + pair->second->use_count; use != end;
             use++) {
            tuff_access conflicts = (use->access & ACCESS_WRITES ? ~0ull : ACCESS_WRITES) & ~ACCESS_ORDER;
            bool goes_on = step == pair->first && (use->flags & USE_ATTACHMENT);
            const plan_use *other = goes_on ? NULL : find_overlap(plan, step, use, conflicts);
            if (other) {
                error_append(pair->why, "it must wait until \"%s\" has %s \"%s\", and that takes a barrier",
                             step_node(step)->pass->name, other->access & ACCESS_WRITES ? "written" : "read",
                             name_of(plan, use));
                return true;
            }
        }
    }
    return false;
}

bool advise_on_merging(inspector *inspector, const plan *plan) {
    tuff_error why;
    neighbours pair = {.plan = plan, .why = &why};
    for (uint32_t place = 0; place < plan->needed.count && !(plan->debug & TUFF_DEBUG_NO_MERGE); place++) {
        uint32_t index = plan->needed.items[place];
        if (plan->nodes.items[index].kind != NODE_RENDER) {
            continue;
        }
        pair.first = pair.second;
        pair.first_place = pair.second_place;
        pair.second = &plan->nodes.items[index];
        pair.second_place = place;
        if (!pair.first || (pair.second->flags & NODE_JOINED) || !share_an_attachment(plan, pair.first, pair.second)) {
            continue;
        }
        error_format(&why, TUFF_OK, "\"%s\" did not merge with \"%s\": ", step_node(pair.second)->pass->name,
                     step_node(pair.first)->pass->name);
        bool explained = differ_in_target(&pair) || differ_in_attachment_use(&pair) || need_a_barrier(&pair);
        if (explained &&
            !add_advice(inspector, inspector->open, inspector->planned.items[index], NO_INDEX, why.message)) {
            return false;
        }
    }
    return true;
}

/* Advice for which there is no memory is left out, since the frame has run. */
void advise_on_usage(const inspector *inspector, frame_log *log) {
    for (uint32_t i = 0; i < log->resources.count; i++) {
        const logged_resource *image = &log->resources.items[i];
        VkImageUsageFlags needed = access_image_usage(image->access);
        if (!(image->usage & ~needed & VK_IMAGE_USAGE_STORAGE_BIT) || !(needed & VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT) ||
            (image->access & TUFF_ACCESS_MEMORY_RW)) {
            continue;
        }
        tuff_error text;
        error_format(&text, TUFF_OK,
                     "Image \"%s\" %s storage usage that this frame does not need, so some GPUs leave it uncompressed. "
                     "State `usage` as VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT%s.",
                     image->name, image->declared ? "outlives a submit, which gives it" : "has",
                     needed & VK_IMAGE_USAGE_SAMPLED_BIT ? " | VK_IMAGE_USAGE_SAMPLED_BIT" : "");
        (void)add_advice(inspector, log, NO_INDEX, i, text.message);
    }
}
