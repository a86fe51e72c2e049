/* One observation or run, from pending nodes to a submit: the stages in turn.
 *
 * The run lock is held from gathering to the submit, so a plan is made against the very states that it commits. */
#include "graph/run.h"

#include "device/bindless/members.h"
#include "graph/bindless.h"
#include "graph/faults.h"
#include "graph/gather.h"
#include "graph/move.h"
#include "graph/pending.h"
#include "graph/properties.h"

typedef struct run {
    tuff_graph *graph;
    gather_request request;
    bool locked;
    bool takes_signals; /* the native signals are this run's to make */
} run;

static tuff_result lock(run *run) {
    TRY(device_lock_runs(run->graph->device, &run->graph->error));
    run->locked = true;
    return device_check_alive(run->graph->device, &run->graph->error);
}

static void unlock(run *run) {
    if (run->locked) {
        device_unlock_runs(run->graph->device);
    }
    run->locked = false;
}

static tuff_result gather_and_cull(tuff_graph *graph, const gather_request *request) {
    TRY(graph_gather(graph, request));
    TRY(graph_explain(graph, planner_find_kept(&graph->planner)));
    if (graph->planner.reused) {
        return TUFF_OK;
    }
    return graph_explain(graph, planner_cull(&graph->planner));
}

/* Whether a node that runs may need a property that has no value yet. */
static bool needs_defaults(const tuff_graph *graph) {
    const plan *plan = &graph->planner.plan;
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        if (plan->resources.items[i].access && !value_is_known(resource_value(&plan->resources.items[i]))) {
            return true;
        }
    }
    for (uint32_t i = 0; i < plan->needed.count; i++) {
        const node *node = step_node(node_at(plan, i));
        if (node && (node->traits & TRAIT_HAS_NUMBERS)) {
            return true;
        }
    }
    return false;
}

/* An observation gives defaults only to the values that it needs, so that relations for the others may still be stated.
 * That can change what it needs: a clear turns out to cover its image, which lets go of the passes before it and leaves
 * others no way to wait. So it goes round again, and in the last round all values get theirs, to stay linear. */
static tuff_result select_nodes(run *run) {
    enum {
        ROUNDS = 4
    };
    tuff_graph *graph = run->graph;
    bool all_defaulted = run->request.final;
    if (all_defaulted) {
        TRY(graph_apply_defaults(graph, false));
    }
    TRY(gather_and_cull(graph, &run->request));
    for (uint32_t round = 1; !all_defaulted && graph->incomplete.count && needs_defaults(graph); round++) {
        TRY(graph_apply_defaults(graph, true));
        all_defaulted = round == ROUNDS || needs_defaults(graph);
        if (all_defaulted) {
            TRY(graph_apply_defaults(graph, false));
        }
        TRY(gather_and_cull(graph, &run->request));
    }
    return TUFF_OK;
}

/* Lists the resources that the plan uses and that still await their initial data. */
static tuff_result find_uploads(tuff_graph *graph) {
    const plan *plan = &graph->planner.plan;
    graph->unsettled.count = 0;
    if (graph->is_uploader || !graph->gathered.has_initial_data) {
        return TUFF_OK;
    }
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        const plan_resource *planned = &plan->resources.items[i];
        if ((planned->flags & RESOURCE_LASTING) && planned->access &&
            atomic_get(&resource_value(planned)->backing->needs_settling)) {
            resource **slot = ARRAY_PUSH(&graph->device->allocator, &graph->unsettled);
            if (!slot) {
                return FAIL_MEMORY(&graph->error);
            }
            *slot = resource_value(planned)->backing;
        }
    }
    return TUFF_OK;
}

/* Only a read counts. A reused plan also has the planner's own ordering writes to the heap, even in the runs that ready
 * its members, which must not ask for that again. */
static bool reads_unsettled_heap(const tuff_graph *graph) {
    const plan *plan = &graph->planner.plan;
    return graph->gathered.has_heap_members &&
           (plan->resources.items[plan->heap_resource].access & ACCESS_ORDER_READ) &&
           members_count_unsettled(graph->device);
}

static tuff_result move_images(run *run) {
    tuff_graph *graph = run->graph;
    image_moves moves;
    TRY(graph_move_images(graph, &moves));
    if (!moves.any) {
        return TUFF_OK;
    }
    if (moves.in_heap) {
        unlock(run);
        TRY(executor_retire(&graph->executor, true, &graph->error));
        TRY(lock(run));
    }
    run->request.nodes = graph->pending.items;
    run->request.count = graph->pending.count;
    return gather_and_cull(graph, &run->request);
}

static tuff_result make_pipelines(run *run) {
    tuff_graph *graph = run->graph;
    if (!pipelines_list_new(&graph->pipelines, &graph->device->allocator, &graph->planner.plan)) {
        return FAIL_MEMORY(&graph->error);
    }
    if (!graph->pipelines.wanted.count) {
        return TUFF_OK;
    }
    unlock(run);
    pipelines_make_new(&graph->pipelines, graph->device, &graph->executor.jobs);
    TRY(lock(run));
    return gather_and_cull(graph, &run->request);
}

/* Leaves the plan culled, with every value that it uses known and settled, and the run lock held. */
static tuff_result choose_work(run *run) {
    tuff_graph *graph = run->graph;
    TRY(lock(run));
    TRY(graph_take_passes(graph));
    if (UNLIKELY(graph->inspector)) {
        TRY(inspector_begin_run(graph->inspector, &graph->planner.plan, &graph->error));
    }
    run->request.nodes = graph->pending.items;
    run->request.count = graph->pending.count;
    TRY(select_nodes(run));
    if (UNLIKELY(graph->gathered.may_need_pipelines)) {
        TRY(make_pipelines(run));
    }
    TRY(move_images(run));
    if (!graph->planner.reused) {
        TRY(graph_check_values(graph));
    }
    TRY(find_uploads(graph));
    bool heap = reads_unsettled_heap(graph);
    if (!graph->unsettled.count && !heap) {
        return TUFF_OK;
    }
    unlock(run);
    if ((heap && uploader_settle_heap(graph->device, &graph->error) != TUFF_OK) ||
        uploader_settle(graph->device, graph->unsettled.items, graph->unsettled.count, &graph->error) != TUFF_OK) {
        return script_adopt_error(graph->script, &graph->error);
    }
    TRY(lock(run));
    return gather_and_cull(graph, &run->request);
}

/* Returns whether a staged upload stays pending. */
static bool keep_pending(tuff_graph *graph) {
    const plan *plan = &graph->planner.plan;
    uint32_t kept = 0;
    bool staged = false;
    for (uint32_t i = 0; !plan->final && i < graph->pending.count; i++) {
        if (plan->nodes.items[i].fate == FATE_PENDING) {
            staged |= (graph->pending.items[i]->traits & TRAIT_IS_STAGED) != 0;
            graph->pending.items[kept++] = graph->pending.items[i];
        }
    }
    graph->pending.count = kept;
    graph->stats.culled += plan->culled;
    return staged;
}

/* A declared value outlives any submit but the last, unless all of it is discarded and nothing is left to use it. */
static void remember_declared(const plan *plan, bool even_discarded) {
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        plan_resource *resource = &plan->resources.items[i];
        const value *used = resource_value(resource);
        bool done_with = used->discarded && !even_discarded && !used->heap_kinds &&
                         (resource->flags & (RESOURCE_TRANSIENT | RESOURCE_PENDING)) == RESOURCE_TRANSIENT;
        if (!done_with) {
            resource->flags |= RESOURCE_REMEMBERED;
        }
    }
}

static void count(tuff_graph *graph) {
    const plan *plan = &graph->planner.plan;
    tuff_run_stats *stats = &graph->stats;
    stats->reused_plans += graph->planner.reused;
    stats->planned_values += plan->resources.count;
    stats->merged += plan->merged;
    stats->folded_clears += plan->folded;
    stats->barrier_calls += plan->barrier_calls + graph->executor.inner_barrier_calls;
    stats->image_barriers += plan->image_barriers.count;
    stats->submits += plan->batches.count;
    stats->queue_waits += plan->queue_waits;
    stats->ownership_transfers += plan->ownership_transfers;
    stats->unaliased_bytes += plan->unaliased_bytes;
    stats->transient_bytes = 0;
    for (uint32_t i = 0; i < graph->executor.transients.blocks.count; i++) {
        stats->transient_bytes += graph->executor.transients.blocks.items[i].peak;
    }
    for (uint32_t i = 0; i < plan->batches.count; i++) {
        graph->queues_used |= 1u << plan->batches.items[i].queue;
    }
}

void graph_get_submitted(const tuff_graph *graph, uint64_t submitted[REST_LANES]) {
    for (uint32_t lane = 0; lane < REST_LANES; lane++) {
        submitted[lane] = atomic_get(&graph->device->queues[rest_queue(&graph->planner.plan, lane)].submitted);
    }
}

static void note_rest(tuff_graph *graph) {
    const plan *plan = &graph->planner.plan;
    uint64_t submitted[REST_LANES];
    graph_get_submitted(graph, submitted);
    rest_note_submitted(&graph->device->graphs->rest_log, submitted);
    for (uint32_t i = 0; i < plan->remembered.count; i++) {
        const plan_resource *planned = &plan->resources.items[plan->remembered.items[i]];
        if (planned->flags & RESOURCE_LASTING) {
            rest_note_planned(&resource_value(planned)->backing->rest, planned->access);
        }
    }
}

static tuff_result synchronize_and_execute(tuff_graph *graph, bool signals) {
    native_sync *sync = &graph->sync;
    plan *plan = &graph->planner.plan;
    plan->position = atomic_get(&graph->device->position) + 1;
    TRY(graph_explain(graph, planner_synchronize(&graph->planner)));
    run_input input = {.plan = plan, .numbers = &graph->inference, .script = graph->script};
    if (UNLIKELY(graph->inspector)) {
        TRY(inspector_before_submit(graph->inspector, plan, &input.probe, &graph->error));
    }
    signals &= sync->signals.count || sync->fence;
    TRY(executor_run(&graph->executor, &input, sync->waits.count ? sync : NULL, signals ? sync : NULL, &graph->error));
    note_rest(graph);
    if (UNLIKELY(graph->inspector)) {
        inspector_after_submit(graph->inspector);
    }
    sync->waits.count = 0;
    if (signals) {
        sync->signals.count = 0;
        sync->fence = VK_NULL_HANDLE;
    }
    sync->given = sync->signals.count || sync->fence;
    return TUFF_OK;
}

/* The stages that a kept plan has been through already. */
static tuff_result schedule(tuff_graph *graph, bool keeps_discarded) {
    planner *planner = &graph->planner;
    if (!planner->plan.final) {
        remember_declared(&planner->plan, keeps_discarded);
    }
    TRY(graph_explain(graph, planner_prepare(planner)));
    TRY(transients_measure(&graph->executor.transients, &planner->plan, &graph->error));
    TRY(graph_explain(graph, planner_schedule(planner)));
    graph_log_warnings(graph);
    return TUFF_OK;
}

/* Runs the nodes that the culled plan needs. */
static tuff_result submit_plan(tuff_graph *graph, bool keeps_discarded, bool signals) {
    planner *planner = &graph->planner;
    if (!planner->reused) {
        TRY(schedule(graph, keeps_discarded));
    }
    TRY(transients_place(&graph->executor.transients, &planner->plan, &graph->error));
    TRY(graph_write_heap(graph));
    tuff_result result = synchronize_and_execute(graph, signals);
    if (result != TUFF_OK) {
        for (uint32_t i = 0; i < graph->device->queue_count; i++) {
            coverage_forget(&graph->device->graphs->coverage[i]);
        }
        return result;
    }
    count(graph);
    return TUFF_OK;
}

static tuff_result call_host_pass(tuff_graph *graph, uint32_t index) {
    const node *host = graph->running.items[index];
    if (graph->inspector) {
        inspector_before_host(graph->inspector, index, host);
    }
    tuff_result result = node_callback(host)->run(graph->host_bytes.items, node_callback(host)->data);
    if (graph->inspector) {
        inspector_after_host(graph->inspector, index);
    }
    return result;
}

static tuff_result run_host_pass(tuff_graph *graph, uint32_t index) {
    const node *host = graph->running.items[index];
    if (!ARRAY_RESERVE(&graph->device->allocator, &graph->host_bytes, host->use_count)) {
        return FAIL_MEMORY(&graph->error);
    }
    TRY(graph_wait_for(graph, host->uses, host->use_count, TUFF_FOREVER));
    for (uint32_t i = 0; i < host->use_count; i++) {
        TRY(graph_host_bytes(graph, &host->uses[i], &graph->host_bytes.items[i]));
    }
    tuff_result result = call_host_pass(graph, index);
    if (script_failed(graph->script)) {
        return script_get_error(graph->script, &graph->error);
    }
    if (result != TUFF_OK) {
        bool passes_on = result < TUFF_OK && result != TUFF_ERROR_DEVICE_LOST;
        return FAIL(&graph->error, passes_on ? result : TUFF_ERROR_CALLBACK, "host pass \"%s\" returned %s",
                    host->pass->name, tuff_get_result_name(result));
    }
    for (uint32_t i = 0; i < host->use_count; i++) {
        if (host->uses[i].access & TUFF_ACCESS_HOST_WRITE) {
            TRY(graph_flush_host_bytes(graph, &host->uses[i].operand));
        }
    }
    return TUFF_OK;
}

/* Host passes cut the needed nodes into stretches, each submitted by itself. All of them are checked first. */
static tuff_result run_in_stretches(run *run) {
    tuff_graph *graph = run->graph;
    const plan *plan = &graph->planner.plan;
    if (!ARRAY_RESERVE(&graph->device->allocator, &graph->running, plan->needed.count)) {
        return FAIL_MEMORY(&graph->error);
    }
    uint32_t total = plan->needed.count;
    for (uint32_t i = 0; i < total; i++) {
        graph->running.items[i] = step_node(&plan->nodes.items[plan->needed.items[i]]);
    }
    TRY(graph_explain(graph, planner_prepare(&graph->planner)));
    TRY(graph_explain(graph, planner_check_reads(&graph->planner)));
    for (uint32_t first = 0, end = 0; first <= total; first = ++end) {
        while (end < total &&
               !(graph->running.items[end]->kind == NODE_HOST && node_callback(graph->running.items[end]))) {
            end++;
        }
        bool last = end == total;
        if (!run->locked) {
            TRY(lock(run));
        }
        TRY(gather_and_cull(graph, &(gather_request){.nodes = graph->running.items + first,
                                                     .count = end - first + !last,
                                                     .final = last && run->request.final,
                                                     .all_roots = true}));
        if (graph->inspector) {
            inspector_note_stretch(graph->inspector, first, end - first + !last);
        }
        TRY(submit_plan(graph, true, last && run->takes_signals));
        unlock(run);
        if (!last) {
            TRY(run_host_pass(graph, end));
        }
    }
    return TUFF_OK;
}

static bool runs_host_pass(const tuff_graph *graph) {
    const plan *plan = &graph->planner.plan;
    for (uint32_t i = 0; graph->gathered.has_host_passes && i < plan->needed.count; i++) {
        const node *node = step_node(&plan->nodes.items[plan->needed.items[i]]);
        if (node && node->kind == NODE_HOST && node_callback(node)) {
            return true;
        }
    }
    return false;
}

static tuff_result execute(run *run) {
    tuff_graph *graph = run->graph;
    TRY(choose_work(run));
    if (UNLIKELY(graph->inspector)) {
        TRY(inspector_note_choice(graph->inspector, &graph->planner.plan, graph->pending.items, graph->pending.count,
                                  &graph->error));
    }
    bool staging_needed = keep_pending(graph);
    TRY(chunks_flush(graph->device, &graph->staging, &graph->error));
    if (runs_host_pass(graph)) {
        TRY(run_in_stretches(run));
    } else {
        TRY(submit_plan(graph, false, run->takes_signals));
    }
    if (!staging_needed) {
        executor_take_staging(&graph->executor, &graph->staging);
    }
    return TUFF_OK;
}

tuff_result graph_execute(tuff_graph *graph, run_mode mode, const char *function) {
    tuff_pass observer = {.name = function};
    node observation = {
        .pass = &observer, .uses = graph->observed.items, .use_count = graph->observed.count, .kind = NODE_HOST};
    run run = {
        .graph = graph,
        .request = {.observation = mode == RUN_OBSERVED ? &observation : NULL,
                    .final = mode == RUN_FINAL,
                    .staged_roots = mode == RUN_STAGED},
        .takes_signals = mode != RUN_STAGED,
    };
    graph->observing = true;
    tuff_result result = execute(&run);
    graph->observing = false;
    unlock(&run);
    if (graph_check(graph, result)) {
        return TUFF_OK;
    }
    return graph_status(graph);
}
