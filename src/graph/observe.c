/* Submit, poll, wait, get and map. */
#include "graph/graph.h"

#include "graph/pending.h"
#include "graph/run.h"

#include <tuff/query.h>

/* Raises `positions` to the work on a value that the host must wait for. The caller has the run lock. */
static void find_conflicts(const tuff_device *device, const use *use, uint64_t *positions) {
    const value *used = use->operand.value;
    const resource_state *state = used->state;
    bool ranged = used->kind == VALUE_BUFFER;
    uint64_t begin = ranged ? use->operand.part[0] : 0,
             end = ranged && use->operand.part[1] ? begin + use->operand.part[1] : UINT64_MAX;
    if (ranged && (use->access & TUFF_ACCESS_HOST_WRITE) && used->backing && !used->backing->coherent) {
        // The flush writes whole atoms back, over whatever the GPU has put in the rest of them.
        uint64_t atom = device_limits(device)->nonCoherentAtomSize;
        begin -= begin % atom;
        if (end != UINT64_MAX) {
            end = round_up(end, atom);
        }
    }
    // Going backwards, the spans end where the one seen before begins.
    uint64_t span_end = UINT64_MAX;
    for (uint32_t i = state ? state->count : 0; i-- > 0;) {
        const state_entry *entry = &state->entries[i];
        if (i + 1 < state->count && entry[1].begin != entry->begin) {
            span_end = entry[1].begin;
        }
        bool conflicts = use->access != TUFF_ACCESS_HOST_READ || (entry->access & ACCESS_WRITES);
        if (conflicts && entry->kind != VISIT_NONE && entry->kind != VISIT_ACQUIRE && entry->begin < end &&
            begin < span_end) {
            positions[entry->queue] = MAX(positions[entry->queue], entry->position);
        }
    }
}

tuff_result graph_wait_for(tuff_graph *graph, const use *uses, uint32_t count, uint64_t timeout) {
    uint64_t positions[TUFF_MAX_QUEUES] = {0};
    TRY(device_lock_runs(graph->device, &graph->error));
    for (uint32_t i = 0; i < count; i++) {
        find_conflicts(graph->device, &uses[i], positions);
        // A pass that reads the bindless heap leaves no visit on the members that it may read, only on the heap.
        if (uses[i].operand.value->heap_kinds && (uses[i].access & TUFF_ACCESS_HOST_WRITE)) {
            const use heap = {.operand.value = &graph->device->graphs->heap->value, .access = ACCESS_ORDER_WRITE};
            find_conflicts(graph->device, &heap, positions);
        }
    }
    device_unlock_runs(graph->device);
    return device_wait(graph->device, positions, timeout, &graph->error);
}

tuff_result graph_host_bytes(tuff_graph *graph, const use *use, tuff_bytes *bytes) {
    resource *backing = use->operand.value->backing;
    byte_range range;
    TRY(locate_buffer(&use->operand, use->label, 1, 0, &range, &graph->error));
    // Before a write too: the flush after it may take in bytes that only the GPU has written.
    TRY(buffer_invalidate(graph->device, backing, range.offset, range.size, &graph->error));
    *bytes = (tuff_bytes){.data = backing->mapped + range.offset, .size = (size_t)range.size};
    return TUFF_OK;
}

tuff_result graph_flush_host_bytes(tuff_graph *graph, const operand *buffer) {
    byte_range range;
    TRY(locate_buffer(buffer, "the part", 1, 0, &range, &graph->error));
    return buffer_flush(graph->device, buffer->value->backing, range.offset, range.size, &graph->error);
}

/* Submits what some values need for an access, and leaves their uses in `graph->observed`. */
static tuff_result submit(tuff_graph *graph, const tuff_value *values, uint32_t count, id_kind kind, tuff_access access,
                          uint32_t flags, const char *function) {
    if (!graph_enter_whole(graph, function)) {
        return graph_status(graph);
    }
    if (count && !values) {
        return script_fail(graph->script, TUFF_ERROR_ARGUMENT, "%s() is given a count, but a null array", function);
    }
    if (!ARRAY_RESERVE(&graph->device->allocator, &graph->observed, count)) {
        return script_fail(graph->script, TUFF_ERROR_HOST_MEMORY, "out of host memory");
    }
    if (graph->windows.count && !graph_check(graph, graph_take_passes(graph))) {
        return graph_status(graph);
    }
    graph->observed.count = 0;
    bool absent = false;
    for (uint32_t i = 0; i < count; i++) {
        if (id_is_empty(values[i].id) && kind != ID_QUERY) {
            continue;
        }
        use observed = {.access = access, .label = "the host", .flags = flags | USE_DECLARED};
        if (!graph_get_operand(graph, values[i], kind, function, &observed.operand)) {
            return graph_status(graph);
        }
        if (observed.operand.value->absent || observed.operand.value->tainted) {
            absent = true;
        } else {
            graph->observed.items[graph->observed.count++] = observed;
        }
    }
    TRY(graph_execute(graph, RUN_OBSERVED, function));
    return absent ? TUFF_ABSENT : TUFF_OK;
}

static tuff_result finish(tuff_graph *graph, tuff_result result) {
    if (result >= TUFF_OK) {
        graph_tidy(graph);
    }
    return result;
}

static tuff_result await(tuff_graph *graph, tuff_result submitted, uint64_t timeout) {
    if (submitted < TUFF_OK) {
        return submitted;
    }
    tuff_result result = graph_wait_for(graph, graph->observed.items, graph->observed.count, timeout);
    return graph_check(graph, result) ? submitted : result == TUFF_NOT_READY ? result : graph_status(graph);
}

static tuff_result submit_values(tuff_graph *graph, const tuff_value *values, uint32_t count, const char *function) {
    return submit(graph, values, count, ID_NONE, ACCESS_ORDER_READ, USE_MAY_BE_UNWRITTEN, function);
}

tuff_result tuff_submit(tuff_graph *graph, tuff_value value) {
    return finish(graph, submit_values(graph, &value, 1, __func__));
}

tuff_result tuff_submit_values(tuff_graph *graph, const tuff_value *values, uint32_t count) {
    return finish(graph, submit_values(graph, values, count, __func__));
}

tuff_result tuff_poll(tuff_graph *graph, tuff_value value) {
    return finish(graph, await(graph, submit_values(graph, &value, 1, __func__), 0));
}

tuff_result tuff_wait(tuff_graph *graph, tuff_value value, uint64_t timeout) {
    return finish(graph, await(graph, submit_values(graph, &value, 1, __func__), timeout));
}

tuff_result tuff_wait_values(tuff_graph *graph, const tuff_value *values, uint32_t count, uint64_t timeout) {
    return finish(graph, await(graph, submit_values(graph, values, count, __func__), timeout));
}

static tuff_result open_host_bytes(tuff_graph *graph, const use *use, tuff_bytes *bytes) {
    TRY(graph_host_bytes(graph, use, bytes));
    resource *backing = use->operand.value->backing;
    uint64_t offset = (uint64_t)((unsigned char *)bytes->data - backing->mapped);
    if (use->access & TUFF_ACCESS_HOST_WRITE) {
        return buffer_open_write(graph->device, backing, offset, bytes->size, &graph->error);
    }
    return TUFF_OK;
}

static tuff_bytes map_buffer(tuff_graph *graph, tuff_buffer buffer, tuff_access access, const char *function) {
    tuff_bytes bytes = {
        .result = await(graph, submit(graph, &buffer.value, 1, ID_BUFFER, access, 0, function), TUFF_FOREVER)};
    if (bytes.result == TUFF_OK && id_is_empty(buffer.value.id)) {
        bytes.data = graph; // Any pointer that is not null will do for no bytes.
    } else if (bytes.result == TUFF_OK && !graph_check(graph, open_host_bytes(graph, graph->observed.items, &bytes))) {
        bytes = (tuff_bytes){.result = graph_status(graph)};
    }
    finish(graph, bytes.result);
    return bytes;
}

static bool enter_with_buffer(tuff_graph *graph, tuff_buffer buffer, const char *function, operand *found) {
    return graph_enter_whole(graph, function) && graph_get_operand(graph, buffer.value, ID_BUFFER, function, found);
}

tuff_bytes tuff_get(tuff_graph *graph, tuff_buffer buffer) {
    if (buffer.value.id == EMPTY_BUFFER) {
        return map_buffer(graph, buffer, TUFF_ACCESS_HOST_READ, __func__);
    }
    operand found;
    if (!enter_with_buffer(graph, buffer, __func__, &found)) {
        return (tuff_bytes){.result = graph_status(graph)};
    }
    if (found.value->memory == TUFF_MEMORY_GPU) {
        buffer = tuff_download_buffer(graph, buffer);
        upkeep_add_download(graph, buffer.value);
    }
    return map_buffer(graph, buffer, TUFF_ACCESS_HOST_READ, __func__);
}

static bool enter_with_mappable(tuff_graph *graph, tuff_buffer buffer, const char *function, operand *found) {
    if (buffer.value.id == EMPTY_BUFFER) {
        return graph_enter_whole(graph, function);
    }
    if (enter_with_buffer(graph, buffer, function, found) && found->value->memory == TUFF_MEMORY_GPU) {
        script_fail(graph->script, TUFF_ERROR_ARGUMENT,
                    "%s(): buffer \"%s\" cannot be mapped; give it upload or readback memory, or use tuff_get() and "
                    "tuff_update_buffer()",
                    function, found->value->name);
    }
    return graph && !graph->is_recording && !script_failed(graph->script);
}

tuff_bytes tuff_map(tuff_graph *graph, tuff_buffer buffer, tuff_access access) {
    operand found;
    if (enter_with_mappable(graph, buffer, __func__, &found) && (!access || (access & ~TUFF_ACCESS_HOST_RW))) {
        script_fail(graph->script, TUFF_ERROR_ARGUMENT, "tuff_map() needs TUFF_ACCESS_HOST_READ, _WRITE or _RW");
    }
    return map_buffer(graph, buffer, access, __func__);
}

tuff_result tuff_unmap(tuff_graph *graph, tuff_buffer buffer) {
    operand found = {0};
    if (enter_with_mappable(graph, buffer, __func__, &found) && found.value) {
        graph_check(graph, found.value->backing ? graph_flush_host_bytes(graph, &found)
                                                : FAIL(&graph->error, TUFF_ERROR_STATE,
                                                       "tuff_unmap(): buffer \"%s\" is not mapped", found.value->name));
    }
    return graph_status(graph);
}

static tuff_result sum_pieces(tuff_graph *graph, const resource *query, uint64_t *results, uint32_t count) {
    tuff_device *device = graph->device;
    uint64_t piece[32];
    uint32_t expected = MAX(count_bits(query->statistics), 1);
    if (!results || count != expected) {
        return FAIL(&graph->error, TUFF_ERROR_ARGUMENT,
                    "tuff_get_query(): query \"%s\" has %u results, and there is room for %u", query->value.name,
                    expected, results ? count : 0);
    }
    TRY(device_lock_runs(device, &graph->error));
    uint32_t pieces = query->query_pieces;
    device_unlock_runs(device);
    memset(results, 0, count * sizeof *results);
    for (uint32_t i = 0; i < pieces; i++) {
        VkResult result =
            device->vk.GetQueryPoolResults(device->handle, query->query_pool, i, 1, count * sizeof *piece, piece,
                                           count * sizeof *piece, VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT);
        TRY(device_check_call(device, result, "vkGetQueryPoolResults", &graph->error));
        for (uint32_t j = 0; j < count; j++) {
            results[j] += piece[j];
        }
    }
    return TUFF_OK;
}

tuff_result tuff_get_query(tuff_graph *graph, tuff_query query, uint64_t *results, uint32_t count) {
    TRY(await(graph, submit(graph, &query.value, 1, ID_QUERY, ACCESS_ORDER_READ, 0, __func__), TUFF_FOREVER));
    graph_check(graph, sum_pieces(graph, graph->observed.items->operand.value->backing, results, count));
    return finish(graph, graph_status(graph));
}
