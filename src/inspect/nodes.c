/* Follows each node from the pending list to its fate, through however many plans a frame has. */
#include "inspect/inspector.h"

static logged_kind classify(const node *node) {
    switch (node->kind) {
    case NODE_RENDER:
        return LOGGED_RENDER;
    case NODE_CLEAR:
        return LOGGED_CLEAR;
    case NODE_SYNC:
        return node->traits & TRAIT_IS_PRESENT ? LOGGED_PRESENT : LOGGED_SYNC;
    case NODE_HOST:
        return node_callback(node) ? LOGGED_HOST : LOGGED_OBSERVATION;
    default:
        break;
    }
    if (node->traits & TRAIT_IS_TRANSFER) {
        const transfer *transfer = node->transfer;
        return transfer->op == TRANSFER_COPY && !transfer->upload && transfer->dst.value->memory != TUFF_MEMORY_GPU
                   ? LOGGED_READBACK
                   : LOGGED_TRANSFER;
    }
    return node_callback(node) ? LOGGED_CALLBACK : LOGGED_COMMANDS;
}

/* Returns the index of a new node, or NO_INDEX when there is no memory. `name` lasts as long as the log. */
static uint32_t add_node(inspector *inspector, uint32_t pass, const char *name, logged_kind kind) {
    frame_log *log = inspector->open;
    logged_node *added = name ? ARRAY_PUSH(&inspector->device->allocator, &log->nodes) : NULL;
    if (!added) {
        return NO_INDEX;
    }
    *added = (logged_node){.pass = pass,
                           .order = NO_INDEX,
                           .into = NO_INDEX,
                           .name = name,
                           .probe = {.query = NO_INDEX},
                           .kind = (uint8_t)kind,
                           .fate = FATE_PENDING};
    return log->nodes.count - 1;
}

/* A recording that is replayed twice brings the same pass twice, so its first node always begins a new one. */
static uint32_t add_node_of_pass(inspector *inspector, const node *node) {
    frame_log *log = inspector->open;
    if (node->pass != inspector->last_pass || node == node->pass->nodes) {
        const char *name = arena_duplicate_string(&log->names, node->pass->name);
        tuff_pass_time *pass = name ? ARRAY_PUSH(&inspector->device->allocator, &log->passes) : NULL;
        if (!pass) {
            return NO_INDEX;
        }
        *pass = (tuff_pass_time){.name = name};
        inspector->last_pass = node->pass;
    }
    return add_node(inspector, log->passes.count - 1, log->passes.items[log->passes.count - 1].name, classify(node));
}

static bool add_pending(inspector *inspector, const node *const *pending, uint32_t count) {
    if (!ARRAY_RESERVE(&inspector->device->allocator, &inspector->pending, count)) {
        return false;
    }
    for (uint32_t i = inspector->pending.count; i < count; i = ++inspector->pending.count) {
        if ((inspector->pending.items[i] = add_node_of_pass(inspector, pending[i])) == NO_INDEX) {
            return false;
        }
    }
    return true;
}

tuff_result inspector_note_pending(inspector *inspector, const node *const *pending, uint32_t count,
                                   tuff_error *error) {
    bool noted = inspector_open_frame(inspector) && (!inspector->open || add_pending(inspector, pending, count));
    return noted ? TUFF_OK : FAIL_MEMORY(error);
}

static void mark_absent(logged_node *node) {
    node->fate = FATE_CULLED;
    node->absent = true;
}

tuff_result inspector_note_absent(inspector *inspector, const node *const *pending, uint32_t count, const node *absent,
                                  tuff_error *error) {
    TRY(inspector_note_pending(inspector, pending, count, error));
    if (inspector->open) {
        uint32_t index = add_node_of_pass(inspector, absent);
        if (index == NO_INDEX) {
            return FAIL_MEMORY(error);
        }
        mark_absent(&inspector->open->nodes.items[index]);
    }
    return TUFF_OK;
}

void inspector_mark_absent(inspector *inspector, uint32_t index) {
    if (inspector->open) {
        mark_absent(&inspector->open->nodes.items[inspector->pending.items[index]]);
    }
}

void inspector_drop_absent(inspector *inspector) {
    uint32_t kept = 0;
    for (uint32_t i = 0; inspector->open && i < inspector->pending.count; i++) {
        inspector->pending.items[kept] = inspector->pending.items[i];
        kept += !inspector->open->nodes.items[inspector->pending.items[i]].absent;
    }
    inspector->pending.count = kept;
}

void inspector_put_last_first(inspector *inspector) {
    if (inspector->open) {
        uint32_t *pending = inspector->pending.items, last = pending[inspector->pending.count - 1];
        memmove(pending + 1, pending, (inspector->pending.count - 1) * sizeof *pending);
        pending[0] = last;
    }
}

/* Gives a place in the log to the plan's nodes past those that have one: an observation, or the planner's own. */
static bool add_other_nodes(inspector *inspector, const plan *plan) {
    if (!ARRAY_RESERVE(&inspector->device->allocator, &inspector->planned, plan->nodes.count)) {
        return false;
    }
    for (uint32_t i = inspector->planned.count; i < plan->nodes.count; i = ++inspector->planned.count) {
        const node *source = step_node(&plan->nodes.items[i]);
        bool poison = plan->nodes.items[i].kind == NODE_POISON;
        inspector->planned.items[i] =
            source ? add_node(inspector, NO_INDEX, arena_duplicate_string(&inspector->open->names, source->pass->name),
                              classify(source))
                   : add_node(inspector, NO_INDEX, poison ? "poison" : "resting access",
                              poison ? LOGGED_POISON : LOGGED_SYNC);
        if (inspector->planned.items[i] == NO_INDEX) {
            return false;
        }
    }
    return true;
}

static bool note_choice(inspector *inspector, const plan *plan, const node *const *pending, uint32_t count) {
    const tuff_allocator *allocator = &inspector->device->allocator;
    frame_log *log = inspector->open;
    if (!add_pending(inspector, pending, count) || !ARRAY_RESERVE(allocator, &inspector->planned, count) ||
        !ARRAY_RESERVE(allocator, &inspector->needed, plan->needed.count) ||
        (log->captured && !capture_begin_plan(inspector, plan))) {
        return false;
    }
    inspector->planned.count = count;
    inspector->pending.count = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t index = inspector->planned.items[i] = inspector->pending.items[i];
        uint8_t fate = plan->nodes.items[i].fate;
        if (fate == FATE_PENDING && !plan->final) {
            inspector->pending.items[inspector->pending.count++] = index;
        } else if (fate == FATE_PENDING || fate == FATE_CULLED) {
            log->nodes.items[index].fate = FATE_CULLED;
            if (log->captured && !capture_uses(inspector, plan, i)) {
                return false;
            }
        }
    }
    if (!add_other_nodes(inspector, plan)) {
        return false;
    }
    for (uint32_t i = 0; i < plan->needed.count; i++) {
        inspector->needed.items[i] = inspector->planned.items[plan->needed.items[i]];
    }
    inspector->needed.count = plan->needed.count;
    return true;
}

tuff_result inspector_begin_run(inspector *inspector, plan *plan, tuff_error *error) {
    if (!inspector_open_frame(inspector)) {
        return FAIL_MEMORY(error);
    }
    plan->explain = inspector->open && inspector->open->captured;
    inspector_prepare_tools(inspector);
    return TUFF_OK;
}

bool inspector_lists_uses(const inspector *inspector) {
    const frame_log *log = inspector->open;
    return (log && (log->captured || log->lists_images)) ||
           (inspector->tools.debug & (TUFF_DEBUG_LINT | TUFF_DEBUG_FIND_NAN));
}

tuff_result inspector_note_choice(inspector *inspector, const plan *plan, const node *const *pending, uint32_t count,
                                  tuff_error *error) {
    if (inspector->open && !note_choice(inspector, plan, pending, count)) {
        return FAIL_MEMORY(error);
    }
    return TUFF_OK;
}

void inspector_note_stretch(inspector *inspector, uint32_t first, uint32_t count) {
    for (uint32_t i = 0; inspector->open && i < count; i++) {
        inspector->planned.items[i] = inspector->needed.items[first + i];
    }
    inspector->planned.count = inspector->open ? count : 0;
}

static logged_node *logged(const inspector *inspector, uint32_t planned) {
    return &inspector->open->nodes.items[inspector->planned.items[planned]];
}

static void note_run(inspector *inspector, const plan *plan, uint32_t index) {
    frame_log *log = inspector->open;
    logged_node *node = logged(inspector, index);
    node->fate = FATE_RUNS;
    node->order = log->ran++;
    node->submit = log->submits;
    node->queue = plan->nodes.items[index].queue;
    if (node->pass != NO_INDEX) {
        log->passes.items[node->pass].ran = true;
        log->work_position =
            node->kind == LOGGED_READBACK || node->kind == LOGGED_SYNC ? log->work_position : plan->position;
    }
}

static void note_fates(inspector *inspector, const plan *plan) {
    for (uint32_t i = 0, begins = 0; i < plan->steps.count; i++) {
        uint32_t index = plan->steps.items[i];
        note_run(inspector, plan, index);
        begins = plan->nodes.items[index].flags & NODE_JOINED ? begins : index;
        logged(inspector, index)->into = begins == index ? NO_INDEX : inspector->planned.items[begins];
    }
    for (uint32_t i = 0, fold = 0; i < plan->needed.count; i++) {
        uint32_t index = plan->needed.items[i];
        const plan_node *node = &plan->nodes.items[index];
        if (node->kind == NODE_HOST) {
            note_run(inspector, plan, index);
        }
        for (; node->kind == NODE_RENDER && fold < plan->folds.count &&
               plan->folds.items[fold].use < node->first_use + node->use_count;
             fold++) {
            logged_node *clear = logged(inspector, plan->folds.items[fold].clear_node);
            clear->fate = FATE_FOLDED;
            clear->into = inspector->planned.items[index];
        }
    }
}

static tuff_result prepare_times(inspector *inspector, const plan *plan, tuff_error *error) {
    tuff_device *device = inspector->device;
    bool stamps = (device->info.features & TUFF_FEATURE_TIMESTAMPS) && device->features.v12.hostQueryReset;
    if (!ARRAY_RESERVE(&device->allocator, &inspector->probes, plan->nodes.count)) {
        return FAIL_MEMORY(error);
    }
    inspector->probes.count = plan->nodes.count;
    for (uint32_t i = 0; i < plan->nodes.count; i++) {
        const plan_node *node = &plan->nodes.items[i];
        node_probe *probe = &inspector->probes.items[i];
        *probe = (node_probe){.query = NO_INDEX};
        if (stamps && node->fate == FATE_RUNS && node->kind < NODE_SYNC && device->queues[node->queue].timestamp_bits) {
            probe->views = node->kind == NODE_RENDER ? MAX(count_bits(step_node(node)->target->view_mask), 1) : 1;
            TRY(frame_take_queries(device, inspector->open, 2 * probe->views, &probe->query, error));
        }
    }
    inspector->probe.nodes = inspector->probes.items;
    inspector->probe.pools = inspector->open->pools.items;
    return TUFF_OK;
}

tuff_result inspector_before_submit(inspector *inspector, const plan *plan, const run_probe **probe,
                                    tuff_error *error) {
    frame_log *log = inspector->open;
    inspector->probe = (run_probe){.hooks = inspector->settings.hooks};
    inspector->probes.count = 0;
    if (log) {
        uint32_t first_order = log->ran;
        if (!add_other_nodes(inspector, plan)) {
            return FAIL_MEMORY(error);
        }
        note_fates(inspector, plan);
        if (log->captured && !capture_plan(inspector, plan, first_order)) {
            return FAIL_MEMORY(error);
        }
        log->submits += log->ran > first_order;
        TRY(log->timed ? prepare_times(inspector, plan, error) : TUFF_OK);
    }
    if (!inspector_apply_tools(inspector, plan)) {
        return FAIL_MEMORY(error);
    }
    const run_probe *made = &inspector->probe;
    *probe = made->nodes || made->steps || made->hooks.before || made->hooks.after ? made : NULL;
    return TUFF_OK;
}

void inspector_after_submit(inspector *inspector) {
    inspector_follow_tools(inspector);
    for (uint32_t i = 0; i < inspector->probes.count; i++) {
        logged(inspector, i)->probe = inspector->probes.items[i];
    }
    if (inspector->open && inspector->open->queries && !inspector->open->first_submitted) {
        inspector->open->first_submitted = os_nanoseconds();
    }
}

static node_probe *timed_host_pass(const inspector *inspector, uint32_t index) {
    frame_log *log = inspector->open;
    return log && log->timed ? &log->nodes.items[inspector->needed.items[index]].probe : NULL;
}

void inspector_before_host(inspector *inspector, uint32_t index, const node *host) {
    inspector->host_event = (tuff_pass_event){.name = host->pass->name};
    probe_open(&inspector->settings.hooks, &inspector->host_event, timed_host_pass(inspector, index));
}

void inspector_after_host(inspector *inspector, uint32_t index) {
    probe_close(&inspector->settings.hooks, &inspector->host_event, timed_host_pass(inspector, index));
}
