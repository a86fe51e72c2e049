/* Builds every submit of a run, then makes them. Native waits and signals get batches of their own, before and after
 * the plan's, with the two positions next to it. */
#include "execute/executor.h"

typedef struct submitter {
    executor *executor;
    const plan *plan;
    VkSubmitInfo2 *infos;
    uint8_t *queues;
    uint64_t *positions;
    uint32_t count;
    uint32_t next_portion;
    uint32_t started_queues;
    uint64_t last[TUFF_MAX_QUEUES];
    const native_sync *waits;
    VkFence fence;
    uint32_t fence_end; /* the number of batches that come before the fence */
} submitter;

static VkSemaphoreSubmitInfo semaphore_info(VkSemaphore semaphore, uint64_t value, VkPipelineStageFlags2 stages) {
    return (VkSemaphoreSubmitInfo){
        .sType = VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO, .semaphore = semaphore, .value = value, .stageMask = stages};
}

static VkSemaphoreSubmitInfo timeline_info(const submitter *submitter, uint32_t queue, uint64_t position) {
    return semaphore_info(submitter->executor->device->queues[queue].timeline, position,
                          VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT);
}

/* A value that is signalled or waited for must be near the timeline's own. Positions are the whole device's, so an idle
 * queue, or an old use, falls behind by any amount. Each is brought up when it lags by more than this. */
static uint64_t tolerated_lag(const tuff_device *device) {
    return device->properties.v12.maxTimelineSemaphoreValueDifference / 4;
}

static VkSemaphoreSubmitInfo timeline_wait(const submitter *submitter, uint32_t queue, uint64_t position) {
    const tuff_device *device = submitter->executor->device;
    uint64_t completed = atomic_get(&device->queues[queue].completed);
    return timeline_info(submitter, queue, completed > position + tolerated_lag(device) ? completed : position);
}

static tuff_result advance_idle_queues(const submitter *submitter, tuff_error *error) {
    tuff_device *device = submitter->executor->device;
    uint64_t position = atomic_get(&device->position);
    for (uint32_t queue = 0; queue < device->queue_count; queue++) {
        if (UNLIKELY(position - atomic_get(&device->queues[queue].submitted) > tolerated_lag(device))) {
            const VkSemaphoreSubmitInfo signal = timeline_info(submitter, queue, position);
            const VkSubmitInfo2 batch = {.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
                                         .signalSemaphoreInfoCount = 1,
                                         .pSignalSemaphoreInfos = &signal};
            TRY(queue_poll(device, &device->queues[queue], error));
            TRY(device_submit(device, queue, &batch, 1, VK_NULL_HANDLE, position, NULL, error));
        }
    }
    return TUFF_OK;
}

/* A batch under construction. Its first signal is that of its queue's timeline. */
typedef struct open_batch {
    VkSubmitInfo2 *info;
    VkSemaphoreSubmitInfo *waits, *signals;
} open_batch;

static bool open_submit(submitter *submitter, uint32_t queue, uint64_t position, uint32_t most_waits,
                        uint32_t most_signals, open_batch *batch) {
    batch->waits =
        ARENA_NEW(&submitter->executor->scratch, VkSemaphoreSubmitInfo, (size_t)most_waits + most_signals + 1);
    if (!batch->waits) {
        return false;
    }
    batch->signals = batch->waits + most_waits;
    batch->signals[0] = timeline_info(submitter, queue, position);
    batch->info = &submitter->infos[submitter->count];
    *batch->info = (VkSubmitInfo2){.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO_2,
                                   .pWaitSemaphoreInfos = batch->waits,
                                   .signalSemaphoreInfoCount = 1,
                                   .pSignalSemaphoreInfos = batch->signals};
    submitter->queues[submitter->count] = (uint8_t)queue;
    submitter->positions[submitter->count++] = submitter->last[queue] = position;
    return true;
}

static void add_wait(open_batch *batch, VkSemaphoreSubmitInfo wait) {
    for (uint32_t i = 0; i < batch->info->waitSemaphoreInfoCount; i++) {
        if (batch->waits[i].semaphore == wait.semaphore) {
            batch->waits[i].value = MAX(batch->waits[i].value, wait.value);
            return;
        }
    }
    batch->waits[batch->info->waitSemaphoreInfoCount++] = wait;
}

/* Counts the presents of a batch, or with `open` adds their signals. */
static uint32_t find_presents(const plan *plan, const plan_batch *batch, open_batch *open) {
    uint32_t count = 0;
    for (uint32_t i = batch->first_group; plan->presents && i != NO_INDEX; i = plan->groups.items[i].next) {
        for (uint32_t j = 0; j < plan->groups.items[i].step_count; j++) {
            const node *node = step_node(&plan->nodes.items[plan->steps.items[plan->groups.items[i].first_step + j]]);
            bool presents = node && (node->traits & TRAIT_IS_PRESENT);
            count += presents;
            if (presents && open) {
                open->signals[open->info->signalSemaphoreInfoCount++] = semaphore_info(
                    node->uses->operand.value->backing->present_semaphore, 0, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT);
            }
        }
    }
    return count;
}

static bool add_commands(submitter *submitter, uint32_t batch, VkSubmitInfo2 *info) {
    executor *executor = submitter->executor;
    const portion *portions = executor->portions.items;
    uint32_t first = submitter->next_portion;
    while (submitter->next_portion < executor->portions.count && portions[submitter->next_portion].batch == batch) {
        submitter->next_portion++;
    }
    VkCommandBufferSubmitInfo *commands =
        ARENA_NEW(&executor->scratch, VkCommandBufferSubmitInfo, submitter->next_portion - first);
    for (uint32_t i = first; commands && i < submitter->next_portion; i++) {
        commands[info->commandBufferInfoCount++] = (VkCommandBufferSubmitInfo){
            .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_SUBMIT_INFO, .commandBuffer = portions[i].commands};
    }
    info->pCommandBufferInfos = commands;
    return commands != NULL;
}

static bool add_batch(submitter *submitter, uint32_t index) {
    const plan *plan = submitter->plan;
    const plan_batch *batch = &plan->batches.items[index];
    const plan_group *group = &plan->groups.items[batch->first_group];
    open_batch open;
    if (!open_submit(submitter, batch->queue, plan->position + 1 + batch->last_group, group->wait_count + 1u,
                     find_presents(plan, batch, NULL), &open)) {
        return false;
    }
    for (uint32_t i = 0; i < group->wait_count; i++) {
        const plan_wait *wait = &plan->waits.items[group->first_wait + i];
        add_wait(&open, wait->queue != NO_QUEUE
                            ? timeline_wait(submitter, wait->queue, wait->position)
                            : semaphore_info(
                                  resource_value(&plan->resources.items[wait->resource])->backing->acquire_semaphore, 0,
                                  wait->stages));
    }
    if (submitter->waits && !(submitter->started_queues >> batch->queue & 1)) {
        add_wait(&open, timeline_info(submitter, submitter->waits->queue, plan->position));
    }
    submitter->started_queues |= 1u << batch->queue;
    find_presents(plan, batch, &open);
    return add_commands(submitter, index, open.info);
}

static bool add_native_waits(submitter *submitter) {
    const native_sync *sync = submitter->waits;
    open_batch open;
    if (!open_submit(submitter, sync->queue, submitter->plan->position, sync->waits.count, 0, &open)) {
        return false;
    }
    for (uint32_t i = 0; i < sync->waits.count; i++) {
        add_wait(&open, semaphore_info(sync->waits.items[i].semaphore, sync->waits.items[i].value,
                                       VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT));
    }
    return true;
}

/* Whoever has waited for the timeline may destroy these semaphores and the fence. The signals of one batch have no
 * order, and a fence comes after all of its submit, so the timeline is signalled by a batch that follows them. */
static bool add_native_signals(submitter *submitter, const native_sync *sync) {
    const executor *executor = submitter->executor;
    uint64_t reached = MAX(submitter->last[sync->queue], atomic_get(&executor->device->queues[sync->queue].submitted));
    open_batch open;
    if (!open_submit(submitter, sync->queue, reached, executor->device->queue_count, sync->signals.count, &open)) {
        return false;
    }
    open.info->signalSemaphoreInfoCount = 0; // It leaves the timeline where it is.
    for (uint32_t queue = 0; queue < executor->device->queue_count; queue++) {
        uint64_t position = MAX(submitter->last[queue], executor->positions[queue]);
        if (queue != sync->queue && position) {
            add_wait(&open, timeline_wait(submitter, queue, position));
        }
    }
    for (uint32_t i = 0; i < sync->signals.count; i++) {
        open.signals[open.info->signalSemaphoreInfoCount++] = semaphore_info(
            sync->signals.items[i].semaphore, sync->signals.items[i].value, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT);
    }
    submitter->fence = sync->fence;
    submitter->fence_end = sync->fence ? submitter->count : 0;
    return open_submit(submitter, sync->queue, submitter->plan->position + submitter->plan->groups.count + 1, 0, 0,
                       &open);
}

/* Lists the first few passes that a queue has in this run. */
static void name_passes(const plan *plan, uint32_t queue, char names[RECENT_NAMES_SIZE]) {
    enum {
        STEPS_LOOKED_AT = 64,
        LONGEST_NAME = 40
    };
    size_t length = 0;
    const tuff_pass *last = NULL;
    for (uint32_t i = 0; i < MIN(plan->steps.count, STEPS_LOOKED_AT); i++) {
        const plan_node *step = &plan->nodes.items[plan->steps.items[i]];
        if (step->queue != queue || !step_node(step) || step_node(step)->pass == last) {
            continue;
        }
        last = step_node(step)->pass;
        size_t size = MIN(strlen(last->name), LONGEST_NAME);
        if (length + size + sizeof ", \"\", ..." > RECENT_NAMES_SIZE) {
            memcpy(names + length, ", ...", sizeof ", ...");
            return;
        }
        if (length) {
            names[length++] = ',';
            names[length++] = ' ';
        }
        names[length++] = '"';
        memcpy(names + length, last->name, size);
        length += size;
        names[length++] = '"';
    }
    names[length] = '\0';
}

static tuff_result submit_all(const submitter *submitter, tuff_error *error) {
    executor *executor = submitter->executor;
    for (uint32_t first = 0, end; first < submitter->count; first = end) {
        uint32_t queue = submitter->queues[first];
        for (end = first + 1;
             end < submitter->count && end != submitter->fence_end && submitter->queues[end] == queue;) {
            end++;
        }
        char names[RECENT_NAMES_SIZE];
        name_passes(submitter->plan, queue, names);
        tuff_result result = device_submit(executor->device, queue, submitter->infos + first, end - first,
                                           end == submitter->fence_end ? submitter->fence : VK_NULL_HANDLE,
                                           submitter->positions[end - 1], names, error);
        if (result != TUFF_OK && first) {
            // Half a run has left the resources in states that nothing knows.
            error->code = TUFF_ERROR_DEVICE_LOST;
            error_append(error, "; part of the run was already submitted, so the device counts as lost");
            atomic_set(&executor->device->lost, 1);
            return TUFF_ERROR_DEVICE_LOST;
        }
        TRY(result);
        executor->positions[queue] = submitter->positions[end - 1];
        executor->submitted = true;
    }
    return TUFF_OK;
}

tuff_result executor_submit(executor *executor, const plan *plan, const native_sync *waits, const native_sync *signals,
                            tuff_error *error) {
    size_t most = (size_t)plan->batches.count + 3;
    submitter submitter = {
        .executor = executor,
        .plan = plan,
        .infos = ARENA_NEW(&executor->scratch, VkSubmitInfo2, most),
        .queues = ARENA_NEW(&executor->scratch, uint8_t, most),
        .positions = ARENA_NEW(&executor->scratch, uint64_t, most),
        .waits = waits,
        .started_queues = waits ? 1u << waits->queue : 0,
    };
    TRY(advance_idle_queues(&submitter, error));
    bool built = submitter.infos && submitter.queues && submitter.positions && (!waits || add_native_waits(&submitter));
    for (uint32_t i = 0; built && i < plan->batches.count; i++) {
        built = add_batch(&submitter, i);
    }
    if (!built || (signals && !add_native_signals(&submitter, signals))) {
        return FAIL_MEMORY(error);
    }
    return submit_all(&submitter, error);
}
