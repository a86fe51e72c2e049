/* The memory and the timestamps of a frame's log. */
#include "inspect/frame.h"

// clang-format off
#define LOG_ARRAYS(DO) DO(passes) DO(nodes) DO(uses) DO(resources) DO(placements) DO(barriers) DO(images) DO(reasons) \
    DO(programs) DO(bindings) DO(advice)
// clang-format on

void frame_reset(tuff_device *device, frame_log *log) {
#define EMPTY(name) log->name.count = 0;
    LOG_ARRAYS(EMPTY)
#undef EMPTY
    arena_reset(&log->names);
    snapshots_reset(device, &log->contents);
    log->failed = false;
    log->work_position = log->first_submitted = log->gpu_time = log->cpu_time = 0;
    log->ran = log->submits = log->queries = 0;
}

void frame_destroy(tuff_device *device, frame_log *log) {
    for (uint32_t i = 0; i < log->pools.count; i++) {
        device->vk.DestroyQueryPool(device->handle, log->pools.items[i], NULL);
    }
#define RELEASE(name) ARRAY_RELEASE(&device->allocator, &log->name);
    LOG_ARRAYS(RELEASE)
    RELEASE(pools)
#undef RELEASE
    arena_release(&log->names);
    snapshots_release(device, &log->contents);
    memory_release(&device->allocator, log);
}

static tuff_result add_pool(tuff_device *device, frame_log *log, tuff_error *error) {
    if (!ARRAY_RESERVE(&device->allocator, &log->pools, log->pools.count + 1)) {
        return FAIL_MEMORY(error);
    }
    const VkQueryPoolCreateInfo info = {.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                        .queryType = VK_QUERY_TYPE_TIMESTAMP,
                                        .queryCount = QUERIES_A_POOL};
    VkQueryPool *pool = &log->pools.items[log->pools.count];
    TRY(check_vulkan(error, device->vk.CreateQueryPool(device->handle, &info, NULL, pool), "vkCreateQueryPool"));
    device_name_object(device, VK_OBJECT_TYPE_QUERY_POOL, (uint64_t)*pool, "pass times");
    log->pools.count++;
    return TUFF_OK;
}

/* The host resets them: a command could not, on a transfer queue or between merged render passes. */
tuff_result frame_take_queries(tuff_device *device, frame_log *log, uint32_t count, uint32_t *first,
                               tuff_error *error) {
    if (log->queries % QUERIES_A_POOL + count > QUERIES_A_POOL) {
        log->queries = (uint32_t)align_up(log->queries, QUERIES_A_POOL);
    }
    uint32_t pool = log->queries / QUERIES_A_POOL;
    if (log->queries % QUERIES_A_POOL == 0) {
        TRY(pool == log->pools.count ? add_pool(device, log, error) : TUFF_OK);
        device->vk.ResetQueryPool(device->handle, log->pools.items[pool], 0, QUERIES_A_POOL);
    }
    *first = log->queries;
    log->queries += count;
    return TUFF_OK;
}

static bool read_tick(tuff_device *device, const frame_log *log, uint32_t query, uint64_t *tick) {
    tuff_error ignored; // The pass goes without its time, and a loss is remembered.
    VkResult result =
        device->vk.GetQueryPoolResults(device->handle, log->pools.items[query / QUERIES_A_POOL], query % QUERIES_A_POOL,
                                       1, sizeof *tick, tick, sizeof *tick, VK_QUERY_RESULT_64_BIT);
    return device_check_call(device, result, "vkGetQueryPoolResults", &ignored) == TUFF_OK && result != VK_NOT_READY;
}

/* Queues may count with different numbers of bits, and only those that all of them have can be compared. */
static uint32_t common_bits(const tuff_device *device, const frame_log *log) {
    uint32_t bits = 64;
    for (uint32_t i = 0; i < log->nodes.count; i++) {
        const logged_node *node = &log->nodes.items[i];
        bits = node->probe.query != NO_INDEX ? MIN(bits, device->queues[node->queue].timestamp_bits) : bits;
    }
    return bits;
}

/* Returns the earliest time, which need not be that of the first node in call order. */
static int64_t read_nodes(tuff_device *device, frame_log *log) {
    double period = device_limits(device)->timestampPeriod;
    uint32_t bits = common_bits(device, log);
    uint64_t origin = 0, ticks[2];
    int64_t earliest = 0;
    bool any = false;
    for (uint32_t i = 0; i < log->nodes.count; i++) {
        logged_node *node = &log->nodes.items[i];
        node->has_gpu_time = node->probe.query != NO_INDEX && read_tick(device, log, node->probe.query, &ticks[0]) &&
                             read_tick(device, log, node->probe.query + node->probe.views, &ticks[1]);
        if (node->has_gpu_time) {
            origin = any ? origin : ticks[0];
            any = true;
            node->gpu_begin = (int64_t)((double)ticks_since(ticks[0], origin, bits) * period);
            node->gpu_end = MAX(node->gpu_begin, (int64_t)((double)ticks_since(ticks[1], origin, bits) * period));
            earliest = MIN(earliest, node->gpu_begin);
        }
    }
    return earliest;
}

void frame_read_times(tuff_device *device, frame_log *log) {
    int64_t earliest = read_nodes(device, log);
    for (uint32_t i = 0; i < log->nodes.count; i++) {
        logged_node *node = &log->nodes.items[i];
        if (node->pass == NO_INDEX) {
            continue;
        }
        tuff_pass_time *pass = &log->passes.items[node->pass];
        pass->cpu_time += node->probe.cpu_end - node->probe.cpu_begin;
        log->cpu_time += node->probe.cpu_end - node->probe.cpu_begin;
        if (node->has_gpu_time) {
            node->gpu_begin -= earliest;
            node->gpu_end -= earliest;
            pass->has_gpu_time = true;
            pass->gpu_time += (uint64_t)(node->gpu_end - node->gpu_begin);
            log->gpu_time = MAX(log->gpu_time, (uint64_t)node->gpu_end);
        }
    }
}
