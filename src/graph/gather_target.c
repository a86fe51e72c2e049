/* The attachments of a render pass as the planner's uses. */
#include "graph/gather.h"

#include "graph/move.h"

static ALWAYS_INLINE bool same_target(const render_target *a, const render_target *b) {
    const uint32_t drawn = (1u << SLOT_RESOLVE) - 1;
    if ((a->slot_mask ^ b->slot_mask) & drawn) {
        return false;
    }
    for (uint32_t slots = a->slot_mask & drawn; slots; slots &= slots - 1) {
        const operand *first = &a->slots[lowest_bit(slots)].image, *second = &b->slots[lowest_bit(slots)].image;
        if (first->value != second->value || first->part[0] != second->part[0]) {
            return false;
        }
    }
    return !memcmp(&a->area, &b->area, sizeof a->area) && a->layers == b->layers && a->view_mask == b->view_mask &&
           a->color_count == b->color_count && a->detached.value == b->detached.value;
}

/* Whether a pass comes right after one that wrote its depth or stencil, and could go on in that. */
static bool follows_depth_writer(const gatherer *gatherer, const node *node) {
    const render_target *target = node->target;
    if (!gatherer->depth_writer || gatherer->after_depth_writer != gatherer->plan->nodes.count || node_callback(node) ||
        !same_target(gatherer->depth_writer, target)) {
        return false;
    }
    for (uint32_t slot = 0; slot < SLOT_RESOLVE; slot++) {
        // Contents that are only read stay, whatever the store op says.
        bool would_drop = slot >= SLOT_DEPTH && target->slots[slot].store == TUFF_STORE_DONT_CARE;
        if (target->slots[slot].load >= TUFF_LOAD_CLEAR || would_drop) {
            return false;
        }
    }
    return !(node->flags & NODE_READS_HEAP) || !target->slots[SLOT_DEPTH].image.value->heap_kinds;
}

static bool binds_its_depth(const node *node) {
    for (uint32_t i = 0; i < node->use_count; i++) {
        if (node->uses[i].operand.value == node->target->slots[SLOT_DEPTH].image.value) {
            return true;
        }
    }
    return false;
}

/* Returns the slots of depth and stencil that count as written. An aspect that is only read has another layout, and
 * passes merge only in one layout. So a stencil that the pass leaves alone follows the depth, and blended draws follow
 * the opaque pass before them, unless a shader reads the image too. */
static NOINLINE uint32_t find_written_aspects(gatherer *gatherer, const node *node, plan_node *planned) {
    const attachment *depth = &node->target->slots[SLOT_DEPTH], *stencil = &node->target->slots[SLOT_STENCIL];
    const uint32_t written = (uint32_t)depth->written << SLOT_DEPTH | (uint32_t)stencil->written << SLOT_STENCIL;
    uint32_t aspects = written;
    if (depth->written && !stencil->tested) {
        aspects |= 1u << SLOT_STENCIL;
    }
    if ((gatherer->written_aspects & ~aspects) && follows_depth_writer(gatherer, node)) {
        aspects |= gatherer->written_aspects;
        // Such draws often show what another queue has simulated, and the opaque pass should overlap that.
        planned->flags |= NODE_WAITS_ALONE;
    }
    if (aspects != written && binds_its_depth(node)) {
        aspects = written;
    }
    gatherer->depth_writer = node_callback(node) ? NULL : node->target;
    gatherer->after_depth_writer = gatherer->plan->nodes.count + 1;
    return gatherer->written_aspects = aspects;
}

static ALWAYS_INLINE plan_use attachment_use(const node *node, uint32_t slot, bool whole, uint32_t written_aspects) {
    const bool is_resolve = slot >= SLOT_RESOLVE;
    const uint32_t role = is_resolve ? slot - SLOT_RESOLVE : slot;
    const attachment *given = &node->target->slots[role];
    plan_use use = {.access = TUFF_ACCESS_COLOR_RW,
                    .flags = USE_ATTACHMENT,
                    .layout = VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
                    .slot = (uint8_t)slot};
    if (whole && (is_resolve || given->load >= TUFF_LOAD_CLEAR)) {
        use.flags |= USE_OVERWRITES;
    }
    if (role < SLOT_DEPTH) {
        return use;
    }
    use.access =
        is_resolve || (written_aspects >> slot & 1) ? TUFF_ACCESS_DEPTH_STENCIL_RW : TUFF_ACCESS_DEPTH_STENCIL_READ;
    use.layout = (uint8_t)access_layout(use.access);
    // Vulkan resolves depth and stencil in the colour stage, with colour accesses.
    if (is_resolve) {
        use.access |= TUFF_ACCESS_COLOR_WRITE;
    } else if (given->resolve.value) {
        use.access |= TUFF_ACCESS_COLOR_READ;
    }
    if (!given->tested) {
        use.flags |= USE_MAY_BE_UNWRITTEN;
    }
    return use;
}

/* `may_recur` is false if the target has an image that no earlier node has used. */
static uint32_t identify_target(gatherer *gatherer, const render_target *target, bool may_recur) {
    for (uint32_t id = gatherer->target_count; may_recur && id > 0 && id + RECENT_TARGETS > gatherer->target_count;
         id--) {
        if (same_target(gatherer->targets[id % RECENT_TARGETS], target)) {
            return id;
        }
    }
    gatherer->targets[++gatherer->target_count % RECENT_TARGETS] = target;
    return gatherer->target_count;
}

static void note_input(const value *image) {
    if (image->declared) {
        declared_image_of(image)->is_input = true;
    }
}

/* With its ranges uncertain it could seem to be a feedback loop, so for now it only orders. */
static NOINLINE tuff_result add_unknown_attachments(gatherer *gatherer, const render_target *target) {
    for (uint32_t slots = target->slot_mask; slots; slots &= slots - 1) {
        uint32_t slot = lowest_bit(slots);
        bool writes = slot != SLOT_DEPTH || target->slots[SLOT_DEPTH].written || target->slots[SLOT_STENCIL].written;
        const plan_use use = {.access = ACCESS_ORDER_READ | (writes ? ACCESS_ORDER_WRITE : 0)};
        if (slot < SLOT_RESOLVE && target->slots[slot].local) {
            note_input(target->slots[slot].image.value);
        }
        if (slot % SLOT_RESOLVE != SLOT_STENCIL) {
            TRY(gather_unknown(gatherer, target_operand(target, slot), use));
        }
    }
    return TUFF_OK;
}

/* Adds a use for each run of layers that a view mask has, or skips. The skipped ones keep their contents, but they are
 * in the attachment's view, so they need its layout, and validation takes them for written. */
static NOINLINE tuff_result add_views(gatherer *gatherer, value *image, const resolved_target *resolved, plan_use use) {
    const uint32_t mask = resolved->formats.view_mask;
    const image_part *all = &resolved->parts[use.slot];
    plan_use kept = use;
    kept.flags &= (uint16_t)~USE_OVERWRITES;
    // The slices of a volume are all in one cell.
    if (image->shape->type == TUFF_IMAGE_3D) {
        return gather_part(gatherer, image, all, kept);
    }
    kept.flags |= USE_NO_CONTENT | USE_MAY_BE_UNWRITTEN;
    for (uint32_t first = 0, end = 0; first < resolved->layers; first = end) {
        const uint32_t drawn = mask >> first & 1;
        while (end < resolved->layers && (mask >> end & 1) == drawn) {
            end++;
        }
        image_part run = *all;
        run.layer += first;
        run.layer_count = end - first;
        TRY(gather_part(gatherer, image, &run, drawn ? use : kept));
    }
    return TUFF_OK;
}

static ALWAYS_INLINE tuff_result add_attachment(gatherer *gatherer, value *image, const resolved_target *resolved,
                                                plan_use use) {
    if (UNLIKELY(resolved->skips_layers)) {
        return add_views(gatherer, image, resolved, use);
    }
    if (!(resolved->whole_images >> use.slot & 1)) {
        return gather_part(gatherer, image, &resolved->parts[use.slot], use);
    }
    if (image->declared) {
        graph_note_image_use(image, use.access, VK_FORMAT_UNDEFINED);
    }
    return gather_cells(gatherer, image, 0, 0, use);
}

tuff_result gather_attachments(gatherer *gatherer, const node *node, plan_node *planned) {
    tuff_graph *graph = gatherer->graph;
    const render_target *target = node->target;
    const resolved_target *resolved;
    TRY(known_targets_find(&graph->known_targets, graph->device, target, &resolved, &graph->error));
    if (UNLIKELY(!resolved)) {
        return add_unknown_attachments(gatherer, target);
    }
    planned->detail = resolved;
    const uint32_t known_resources = gatherer->plan->resources.count;
    const uint32_t written_aspects =
        target->slot_mask >> SLOT_DEPTH & 1 ? find_written_aspects(gatherer, node, planned) : 0;
    bool may_recur = true;
    for (uint32_t slots = resolved->slot_mask; slots; slots &= slots - 1) {
        uint32_t slot = lowest_bit(slots);
        const operand *image = target_operand(target, slot);
        plan_use use = attachment_use(node, slot, resolved->whole, written_aspects);
        if (UNLIKELY(target->has_local) && slot < SLOT_RESOLVE && target->slots[slot].local) {
            use.layout = PACKED_LOCAL_READ_LAYOUT;
            note_input(image->value);
        }
        TRY(add_attachment(gatherer, image->value, resolved, use));
        if (slot < SLOT_RESOLVE) {
            may_recur &= image->value->plan_index < known_resources;
            if (target->slots[slot].load >= TUFF_LOAD_CLEAR) {
                planned->flags |= NODE_CANNOT_JOIN;
            }
        }
    }
    // A load op is for all views at once, so it cannot take over the clear of one run of layers.
    if (resolved->whole && !resolved->skips_layers) {
        planned->flags |= NODE_WHOLE_AREA;
    }
    if (!node_callback(node)) {
        planned->target = identify_target(gatherer, target, may_recur);
    }
    return TUFF_OK;
}
