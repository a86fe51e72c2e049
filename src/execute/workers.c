/* Cuts a plan into portions of about equal cost, and has them translated: here, or through the job hook. */
#include "execute/executor.h"

/* Less than this, in draws or dispatches, is not worth a thread. */
enum {
    LEAST_COST_A_WORKER = 256,
    MOST_WORKERS = 64
};

/* A command buffer ends at the first step past this cost, or within a render pass past the second. Lavapipe 25 maps
 * memory for each set that one binds, slows down with their number, and crashes at the 65,530 that Linux allows. */
enum {
    MOST_COST_A_PORTION = 16384,
    MOST_COST_IN_A_RENDER_PASS = 45000
};

typedef struct job_context {
    executor *executor;
    const run_input *run;
    submission *submission;
} job_context;

static uint64_t step_cost(const plan *plan, uint32_t step) {
    return plan->nodes.items[plan->steps.items[step]].cost;
}

/* Returns the cost that each worker is to have, or 0 if there is one worker. */
static uint64_t find_share(const executor *executor, const plan *plan) {
    uint64_t total = 0;
    if (!executor->jobs.run || executor->jobs.threads < 2) {
        return 0;
    }
    for (uint32_t i = 0; i < plan->steps.count; i++) {
        const node *node = step_node(&plan->nodes.items[plan->steps.items[i]]);
        if (node && node_callback(node)) {
            return 0;
        }
        total += step_cost(plan, i);
    }
    uint64_t workers = MIN(MIN(executor->jobs.threads, MOST_WORKERS), total / LEAST_COST_A_WORKER);
    return workers < 2 ? 0 : divide_up(total, workers);
}

static bool add_portion(executor *executor, uint32_t batch, uint32_t group, uint32_t step, uint32_t worker) {
    portion *added = ARRAY_PUSH(&executor->device->allocator, &executor->portions);
    if (added) {
        *added = (portion){.batch = batch,
                           .first_group = group,
                           .first_step = step,
                           .end_group = NO_INDEX,
                           .end_step = NO_INDEX,
                           .worker = worker};
    }
    return added != NULL;
}

typedef struct cutter {
    uint64_t share, spent, portion_start;
    uint32_t worker;
} cutter;

static bool cut_batch(executor *executor, const plan *plan, uint32_t batch, cutter *cutter) {
    uint32_t first = plan->batches.items[batch].first_group;
    cutter->portion_start = cutter->spent;
    if (!add_portion(executor, batch, first, NO_INDEX, cutter->worker)) {
        return false;
    }
    for (uint32_t i = first; (cutter->share || plan->cost > MOST_COST_A_PORTION) && i != NO_INDEX;
         i = plan->groups.items[i].next) {
        const plan_group *group = &plan->groups.items[i];
        for (uint32_t step = group->first_step; step < group->first_step + group->step_count; step++) {
            uint64_t cost = step_cost(plan, step);
            // A step goes to the worker in whose share its middle lies.
            bool moves_on = cutter->share && cutter->spent + cost / 2 >= (cutter->worker + 1) * cutter->share;
            bool joined = plan->nodes.items[plan->steps.items[step]].flags & NODE_JOINED;
            uint64_t most = joined ? MOST_COST_IN_A_RENDER_PASS : MOST_COST_A_PORTION;
            if (cost && (moves_on || cutter->spent - cutter->portion_start > most)) {
                cutter->worker += moves_on;
                cutter->portion_start = cutter->spent;
                portion *last = &executor->portions.items[executor->portions.count - 1];
                last->end_group = i;
                last->end_step = step == group->first_step ? NO_INDEX : step;
                if (!add_portion(executor, batch, i, last->end_step, cutter->worker)) {
                    return false;
                }
            }
            cutter->spent += cost;
        }
    }
    return true;
}

static bool has_commands(const plan *plan, const plan_batch *batch) {
    const plan_group *group = &plan->groups.items[batch->first_group];
    return batch->first_group != batch->last_group || group->step_count || group_has_barrier(group);
}

static tuff_result find_pool(tuff_device *device, worker_pools *worker, uint32_t family, command_pool **found,
                             tuff_error *error) {
    for (uint32_t i = 0; i < worker->pools.count; i++) {
        *found = &worker->pools.items[i];
        if ((*found)->family == family) {
            return TUFF_OK;
        }
    }
    if (!ARRAY_RESERVE(&device->allocator, &worker->pools, worker->pools.count + 1)) {
        return FAIL_MEMORY(error);
    }
    command_pool made = {.family = family};
    VkCommandPoolCreateInfo info = {.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                    .flags = VK_COMMAND_POOL_CREATE_TRANSIENT_BIT,
                                    .queueFamilyIndex = family};
    TRY(check_vulkan(error, device->vk.CreateCommandPool(device->handle, &info, NULL, &made.handle),
                     "vkCreateCommandPool"));
    device_name_object(device, VK_OBJECT_TYPE_COMMAND_POOL, (uint64_t)made.handle, "graph commands");
    *found = &worker->pools.items[worker->pools.count++];
    **found = made;
    return TUFF_OK;
}

static tuff_result begin_commands(tuff_device *device, worker_pools *worker, uint32_t family, VkCommandBuffer *commands,
                                  tuff_error *error) {
    command_pool *pool = NULL;
    TRY(find_pool(device, worker, family, &pool, error));
    if (pool->stale) {
        TRY(check_vulkan(error, device->vk.ResetCommandPool(device->handle, pool->handle, 0), "vkResetCommandPool"));
        pool->stale = false;
        pool->used = 0;
    }
    if (pool->used == pool->buffers.count) {
        if (!ARRAY_RESERVE(&device->allocator, &pool->buffers, pool->buffers.count + 1)) {
            return FAIL_MEMORY(error);
        }
        VkCommandBufferAllocateInfo info = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                            .commandPool = pool->handle,
                                            .commandBufferCount = 1};
        TRY(check_vulkan(error,
                         device->vk.AllocateCommandBuffers(device->handle, &info, &pool->buffers.items[pool->used]),
                         "vkAllocateCommandBuffers"));
        device_name_object(device, VK_OBJECT_TYPE_COMMAND_BUFFER,
                           (uint64_t)(uintptr_t)pool->buffers.items[pool->buffers.count++], "graph commands");
    }
    *commands = pool->buffers.items[pool->used++];
    VkCommandBufferBeginInfo begin = {.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO,
                                      .flags = VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT};
    TRY(check_vulkan(error, device->vk.BeginCommandBuffer(*commands, &begin), "vkBeginCommandBuffer"));
    // Older lavapipe skips a barrier that opens a command buffer, while earlier draws may still be rasterizing.
    const VkPhysicalDeviceProperties *adapter = &device->info.properties;
    if (UNLIKELY(adapter->vendorID == VK_VENDOR_ID_MESA) && device->queue_count == 1 &&
        adapter->apiVersion < VK_MAKE_API_VERSION(0, 1, 4, 0)) {
        device->vk.CmdSetLineWidth(*commands, 1);
    }
    return TUFF_OK;
}

static tuff_result translate_share(const job_context *context, uint32_t worker) {
    executor *executor = context->executor;
    tuff_device *device = executor->device;
    translator *translator = executor->translators.items[worker];
    worker_pools *pools = &context->submission->workers.items[worker];
    for (uint32_t i = 0; i < pools->pools.count; i++) {
        pools->pools.items[i].stale = true;
    }
    for (uint32_t i = 0; i < executor->portions.count; i++) {
        portion *portion = &executor->portions.items[i];
        if (portion->worker == worker) {
            uint32_t family = device->queues[context->run->plan->batches.items[portion->batch].queue].family;
            TRY(begin_commands(device, pools, family, &portion->commands, &translator->error));
            TRY(translate_portion(translator, context->run, portion));
            TRY(check_vulkan(&translator->error, device->vk.EndCommandBuffer(portion->commands), "vkEndCommandBuffer"));
        }
    }
    return TUFF_OK;
}

static void run_job(void *context, uint32_t index) {
    const job_context *job = context;
    job->executor->translators.items[index]->result = translate_share(job, index);
}

static tuff_result prepare_workers(executor *executor, submission *submission, uint32_t count, tuff_error *error) {
    const tuff_allocator *allocator = &executor->device->allocator;
    if (!ARRAY_RESERVE(allocator, &executor->translators, count) ||
        !ARRAY_RESERVE(allocator, &submission->workers, count)) {
        return FAIL_MEMORY(error);
    }
    while (submission->workers.count < count) {
        submission->workers.items[submission->workers.count++] = (worker_pools){0};
    }
    for (uint32_t i = 0; i < count; i++) {
        translator *worker =
            i < executor->translators.count ? executor->translators.items[i] : translator_create(executor->device);
        if (!worker) {
            return FAIL_MEMORY(error);
        }
        executor->translators.items[i] = worker;
        executor->translators.count = MAX(executor->translators.count, i + 1);
        worker->cache.clock = executor->clock;
        worker->barrier_calls = 0;
        worker->result = TUFF_NOT_READY;
    }
    return TUFF_OK;
}

tuff_result executor_record(executor *executor, const run_input *run, submission *submission, tuff_error *error) {
    const plan *plan = run->plan;
    cutter cutter = {.share = find_share(executor, plan)};
    executor->portions.count = 0;
    for (uint32_t i = 0; i < plan->batches.count; i++) {
        if (has_commands(plan, &plan->batches.items[i]) && !cut_batch(executor, plan, i, &cutter)) {
            return FAIL_MEMORY(error);
        }
    }
    uint32_t workers = cutter.worker + 1;
    TRY(prepare_workers(executor, submission, workers, error));
    job_context context = {.executor = executor, .run = run, .submission = submission};
    if (workers > 1) {
        executor->jobs.run(executor->jobs.user, run_job, &context, workers);
    } else {
        run_job(&context, 0);
    }
    for (uint32_t i = 0; i < workers; i++) {
        const translator *worker = executor->translators.items[i];
        if (worker->result == TUFF_NOT_READY) {
            return FAIL(error, TUFF_ERROR_STATE, "the job hook returned without running job %u of %u", i, workers);
        }
        if (worker->result != TUFF_OK) {
            *error = worker->error;
            return worker->result;
        }
        executor->inner_barrier_calls += worker->barrier_calls;
    }
    return TUFF_OK;
}
