/* Submissions, from their making to their retirement, and the states that they commit. */
#include "execute/executor.h"

/* Up to this many submissions are retired only as their frames are, which makes the same objects serve every frame
 * however fast the GPU is. */
enum {
    SUBMISSIONS_BEFORE_POLLING = 16,
    DEFAULT_FRAMES_IN_FLIGHT = 2
};

void executor_init(executor *executor, tuff_device *device, const tuff_graph_desc *desc) {
    *executor = (struct executor){
        .device = device,
        .jobs = desc->jobs,
        .frames_in_flight = desc->frames_in_flight ? desc->frames_in_flight : DEFAULT_FRAMES_IN_FLIGHT,
        .scratch = {.allocator = &device->allocator},
    };
    transients_init(&executor->transients, device);
}

static void retire_oldest(executor *executor, bool idle) {
    submission *done = executor->oldest;
    executor->oldest = done->next;
    if (!done->next) {
        executor->newest = NULL;
    }
    executor->in_flight--;
    executor->staging_bytes -= done->staging.bytes;
    executor->clock.finished_serial = done->serial;
    chunks_give_back(executor->device, &done->bytes, idle);
    chunks_give_back(executor->device, &done->staging, idle);
    done->next = executor->spare;
    executor->spare = done;
}

static void destroy_submission(tuff_device *device, submission *submission) {
    for (uint32_t i = 0; i < submission->workers.count; i++) {
        worker_pools *worker = &submission->workers.items[i];
        for (uint32_t j = 0; j < worker->pools.count; j++) {
            device->vk.DestroyCommandPool(device->handle, worker->pools.items[j].handle, NULL);
            ARRAY_RELEASE(&device->allocator, &worker->pools.items[j].buffers);
        }
        ARRAY_RELEASE(&device->allocator, &worker->pools);
    }
    ARRAY_RELEASE(&device->allocator, &submission->workers);
    chunks_release(device, &submission->bytes);
    chunks_release(device, &submission->staging);
    memory_release(&device->allocator, submission);
}

void executor_release(executor *executor) {
    tuff_device *device = executor->device;
    tuff_error error;
    bool idle = !executor->oldest || device_wait(device, executor->positions, TUFF_FOREVER, &error) == TUFF_OK;
    if (!idle) {
        device_drain(device);
    }
    while (executor->oldest) {
        retire_oldest(executor, idle);
    }
    while (executor->spare) {
        submission *spare = executor->spare;
        executor->spare = spare->next;
        destroy_submission(device, spare);
    }
    for (uint32_t i = 0; i < executor->translators.count; i++) {
        translator_destroy(executor->translators.items[i]);
    }
    ARRAY_RELEASE(&device->allocator, &executor->translators);
    ARRAY_RELEASE(&device->allocator, &executor->portions);
    arena_release(&executor->scratch);
    transients_release(&executor->transients);
}

tuff_result executor_retire(executor *executor, bool wait, tuff_error *error) {
    while (executor->oldest) {
        tuff_result result = device_wait(executor->device, executor->oldest->positions, wait ? TUFF_FOREVER : 0, error);
        if (result != TUFF_OK) {
            return result == TUFF_NOT_READY ? TUFF_OK : result;
        }
        retire_oldest(executor, true);
    }
    return TUFF_OK;
}

void executor_take_staging(executor *executor, chunk_stream *staging) {
    chunk_stream *kept = executor->newest ? &executor->newest->staging : NULL;
    executor->staging_bytes -= kept ? kept->bytes : 0;
    chunks_track(staging, executor->transients.queues);
    chunks_move(executor->device, staging, kept);
    if (kept) {
        executor->staging_bytes += kept->bytes;
    }
}

tuff_result executor_end_frame(executor *executor, tuff_error *error) {
    transients_end_frame(&executor->transients, executor->positions, executor_in_flight(executor));
    executor->clock.frame++;
    if (executor->frames_in_flight == TUFF_ALL) {
        return executor_retire(executor, false, error);
    }
    while (executor->oldest && executor->clock.frame - executor->oldest->frame >= executor->frames_in_flight) {
        TRY(device_wait(executor->device, executor->oldest->positions, TUFF_FOREVER, error));
        retire_oldest(executor, true);
    }
    return TUFF_OK;
}

/* Nothing may fail after the submit, so each state gets its room before it. */
static tuff_result reserve_states(executor *executor, const run_input *run, tuff_error *error) {
    const tuff_allocator *allocator = &executor->device->allocator;
    const plan *plan = run->plan;
    for (uint32_t i = 0; i < plan->remembered.count; i++) {
        const plan_resource *resource = &plan->resources.items[plan->remembered.items[i]];
        value *kept = resource->state_count ? resource_value(resource) : NULL;
        if (!kept || !kept->backing || (kept->state && kept->state->capacity >= resource->state_count)) {
            continue;
        }
        if (kept->declared && !value_is_acquired(kept)) {
            uint32_t capacity = 2 * resource->state_count;
            resource_state *state = arena_allocate(&run->script->arena, sizeof *state + capacity * sizeof(state_entry));
            if (!state) {
                return FAIL_MEMORY(error);
            }
            *state = (resource_state){.entries = (state_entry *)(void *)(state + 1), .capacity = capacity};
            kept->state = state;
        } else if (!kept->state || !array_grow(allocator, (void *)&kept->state->entries, &kept->state->capacity,
                                               resource->state_count, sizeof(state_entry))) {
            return FAIL_MEMORY(error);
        }
    }
    for (uint32_t i = 0; i < plan->zones.count; i++) {
        resource_state *state = &transients_zone_block(&executor->transients, i)->state;
        uint32_t count = plan->zones.items[i].state_count;
        if (state->capacity < count &&
            !array_grow(allocator, (void *)&state->entries, &state->capacity, count, sizeof(state_entry))) {
            return FAIL_MEMORY(error);
        }
    }
    return TUFF_OK;
}

static void commit_state(const plan *plan, resource_state *state, uint32_t first, uint32_t count) {
    memcpy(state->entries, plan->states.items + first, count * sizeof(state_entry));
    state->count = count;
}

static void commit_queries(const plan *plan) {
    for (uint32_t i = 0; i < plan->steps.count; i++) {
        const node *node = step_node(&plan->nodes.items[plan->steps.items[i]]);
        for (uint32_t j = 0; node && (node->traits & TRAIT_HAS_QUERIES) && j < node->use_count; j++) {
            const operand *piece = &node->uses[j].operand;
            if (piece->value->kind == VALUE_QUERY) {
                piece->value->backing->query_pieces = (uint32_t)(piece->part[0] + piece->part[1]);
            }
        }
    }
}

static void commit(executor *executor, const plan *plan) {
    bool queries = false, structures = false;
    for (uint32_t i = 0; i < plan->remembered.count; i++) {
        const plan_resource *resource = &plan->resources.items[plan->remembered.items[i]];
        if (resource->state_count && resource_value(resource)->backing) {
            commit_state(plan, resource_value(resource)->state, resource->first_state, resource->state_count);
            queries |= resource_value(resource)->kind == VALUE_QUERY;
            structures |= resource_value(resource)->kind == VALUE_ACCEL;
        }
    }
    // A declared value that leaves no state has ended with this run. If it is used again, it gets new memory.
    for (uint32_t i = 0; !plan->final && i < plan->resources.count; i++) {
        const plan_resource *resource = &plan->resources.items[i];
        if ((resource->flags & RESOURCE_TRANSIENT) && !resource->state_count) {
            resource_value(resource)->backing = NULL;
        }
    }
    for (uint32_t i = 0; i < plan->zones.count; i++) {
        commit_state(plan, &transients_zone_block(&executor->transients, i)->state, plan->zones.items[i].first_state,
                     plan->zones.items[i].state_count);
    }
    if (queries) {
        commit_queries(plan);
    }
    if (structures) {
        executor_commit_builds(executor, plan);
    }
}

static void note_queues(executor *executor, const run_input *run) {
    uint32_t queues = 0;
    for (uint32_t i = 0; i < run->plan->batches.count; i++) {
        queues |= 1u << run->plan->batches.items[i].queue;
    }
    script_note_queues(run->script, queues);
    executor->transients.queues |= queues;
}

static tuff_result record_and_submit(executor *executor, const run_input *run, const native_sync *waits,
                                     const native_sync *signals, tuff_error *error) {
    if (!executor->spare && executor->in_flight >= SUBMISSIONS_BEFORE_POLLING) {
        TRY(executor_retire(executor, false, error));
    }
    submission *made =
        executor->spare ? executor->spare : memory_allocate_zeroed(&executor->device->allocator, sizeof *made);
    if (!made) {
        return FAIL_MEMORY(error);
    }
    executor->spare = made;
    executor->clock.serial++;
    arena_reset(&executor->scratch);
    TRY(executor_record(executor, run, made, error));
    TRY(script_flush_bytes(run->script, error));
    note_queues(executor, run);
    tuff_result result = executor_submit(executor, run->plan, waits, signals, error);
    if (executor->submitted) {
        executor->spare = made->next;
        made->next = NULL;
        made->serial = executor->clock.serial;
        made->frame = executor->clock.frame;
        memcpy(made->positions, executor->positions, sizeof made->positions);
        *(executor->newest ? &executor->newest->next : &executor->oldest) = made;
        executor->newest = made;
        executor->in_flight++;
    }
    return result;
}

tuff_result executor_run(executor *executor, const run_input *run, const native_sync *waits, const native_sync *signals,
                         tuff_error *error) {
    executor->submitted = false;
    executor->inner_barrier_calls = 0;
    TRY(reserve_states(executor, run, error));
    if (run->plan->batches.count || waits || signals) {
        TRY(record_and_submit(executor, run, waits, signals, error));
    }
    commit(executor, run->plan);
    return TUFF_OK;
}
