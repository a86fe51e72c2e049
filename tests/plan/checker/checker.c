/* Submits a plan's batches to the model, in their order. */
#include "model.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void blame(checker *checker, const char *format, ...) {
    if (!checker->fault[0]) {
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(checker->fault, sizeof checker->fault, format, arguments);
        va_end(arguments);
    }
}

checker *checker_create(void) {
    return calloc(1, sizeof(checker));
}

void checker_destroy(checker *checker) {
    free(checker);
}

uint64_t checker_conflicts(const checker *checker) {
    return checker->all_conflicts;
}

void checker_begin(checker *checker, script *script, const plan *settings) {
    checker->script = script;
    checker->debug = settings->debug;
    memcpy(checker->queues, settings->queues, sizeof checker->queues);
    memset(checker->values, 0, sizeof checker->values);
    memset(checker->clocks, 0, sizeof checker->clocks);
    checker->cell_count = checker->unit_count = checker->discard_count = checker->trace.count = 0;
    checker->fault[0] = '\0';
}

void checker_add_value(checker *checker, uint32_t value) {
    uint32_t count = checker->script->values[value].cells;
    value_model *model = &checker->values[value];
    *model = (value_model){.cells = model->cells, .capacity = model->capacity};
    if (count > model->capacity) {
        REQUIRE(checker, checker->cell_count + count <= MAX_CELLS, "the checker has no room for more cells");
        checker->cell_count = MIN(checker->cell_count + count, MAX_CELLS);
        model->cells = &checker->cells[checker->cell_count - count];
        model->capacity = count;
    }
    for (cell *cell = model->cells; cell != model->cells + count; cell++) {
        memset(cell, 0, offsetof(struct cell, history.events));
        cell->meant = unwritten_contents(checker, value);
        cell->family = NO_INDEX;
        cell->writer = checker->discard_count ? checker->discards[checker->discard_count - 1].call : 0;
    }
}

void checker_import(checker *checker, uint32_t value, tuff_access access, uint32_t queue) {
    for (uint32_t i = 0; i < checker->script->values[value].cells; i++) {
        cell *cell = &checker->values[value].cells[i];
        cell->meant = cell->contents = 1000 + value;
        cell->layout = flags_of(checker, value) & RESOURCE_IMAGE ? stated_layout(access) : VK_IMAGE_LAYOUT_UNDEFINED;
        cell->family = checker->queues[queue].family;
        cell->native[queue] = access;
    }
}

void checker_acquire(checker *checker, uint32_t value) {
    checker_add_value(checker, value);
    event presented = {.kind = EVENT_PRESENTED,
                       .time = (uint16_t)checker->trace.count,
                       .value = (uint8_t)value,
                       .node = BY_NATIVE_CODE};
    add_event(checker, &checker->values[value].cells->history, &presented);
    checker->values[value].acquired = true;
}

static void add_operation(checker *checker, const operation *added) {
    REQUIRE(checker, checker->trace.count < MAX_OPERATIONS - 1, "the checker has no room for more operations");
    checker->trace.operations[checker->trace.count] = *added;
    checker->trace.count += checker->trace.count < MAX_OPERATIONS - 1;
}

/* A wait ends at the first signal that reaches its position. One that is submitted later could deadlock. */
static uint32_t find_signal(const checker *checker, const plan_wait *wait) {
    for (uint32_t i = 0; i < checker->trace.count; i++) {
        const operation *op = &checker->trace.operations[i];
        if (op->kind == OPERATION_SIGNAL && op->queue == wait->queue && op->position >= wait->position) {
            return i;
        }
    }
    return NO_INDEX;
}

static void check_implied_waits(checker *checker, uint32_t first, uint32_t queue) {
    const operation *all = checker->trace.operations;
    for (uint32_t i = first; i < checker->trace.count; i++) {
        if (all[i].kind != OPERATION_WAIT) {
            continue;
        }
        const operation *signal = &all[all[i].subject];
        bool implied = signal->queue == queue || checker->clocks[queue][signal->queue] >= signal->position;
        for (uint32_t j = first; j < checker->trace.count; j++) {
            implied |=
                j != i && all[j].kind == OPERATION_WAIT && all[all[j].subject].clock[signal->queue] >= signal->position;
        }
        REQUIRE(checker, !implied, "the wait of queue %u for queue %u is implied by another", queue, signal->queue);
    }
}

static void run_waits(checker *checker, const plan_group *group) {
    uint32_t first = checker->trace.count;
    for (uint32_t i = 0; i < group->wait_count; i++) {
        const plan_wait *wait = &checker->plan->waits.items[group->first_wait + i];
        operation op = {.kind = wait->queue == NO_QUEUE ? OPERATION_WAIT_FOR_IMAGE : OPERATION_WAIT,
                        .queue = group->queue};
        if (op.kind == OPERATION_WAIT) {
            op.subject = find_signal(checker, wait);
            REQUIRE(checker, op.subject != NO_INDEX, "queue %u waits for what is not submitted yet", group->queue);
            REQUIRE(checker, wait->stages == VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, "a wait leaves out some stages");
        } else {
            op.subject = value_of(checker, wait->resource);
            op.scopes = scopes_of(&(barrier_masks){.dst_stages = wait->stages});
            value_model *image = &checker->values[op.subject];
            REQUIRE(checker, image->acquired && !image->image_waits++, "value %u has no semaphore to wait for",
                    op.subject);
        }
        if (op.subject != NO_INDEX) {
            add_operation(checker, &op);
        }
    }
    if (checker->exact) {
        check_implied_waits(checker, first, group->queue);
    }
    for (const operation *op = checker->trace.operations + first;
         op != checker->trace.operations + checker->trace.count; op++) {
        for (uint32_t i = 0; op->kind == OPERATION_WAIT && i < TEST_QUEUES; i++) {
            uint64_t *own = &checker->clocks[group->queue][i];
            *own = MAX(*own, checker->trace.operations[op->subject].clock[i]);
        }
    }
}

/* Places in the trace of the barrier calls that change no layout or owner. */
typedef struct plain_calls {
    uint32_t places[4 * MAX_CALLS];
    uint32_t count;
} plain_calls;

static void run_group(checker *checker, const plan_group *group, history *host_writes, plain_calls *calls) {
    run_waits(checker, group);
    check_image_barriers(checker, group);
    if (group->barrier.src_stages) {
        REQUIRE(checker, masks_are_valid(&group->barrier, checker->queues[group->queue].flags),
                "a global barrier has masks that Vulkan forbids");
        calls->places[calls->count] = checker->trace.count;
        calls->count += !group->image_barrier_count;
        add_operation(checker, &(operation){.queue = group->queue, .scopes = scopes_of(&group->barrier)});
    }
    apply_image_barriers(checker, group);
    run_steps(checker, group, host_writes);
}

/* Once the host has seen a batch's signal, it can read all that the batch wrote to mappable memory. */
static void end_batch(checker *checker, const plan_batch *batch, const history *host_writes) {
    REQUIRE(checker, !checker->exact || !batch->host_writes || host_writes->count,
            "a barrier to the host is not needed");
    if (batch->host_writes) {
        barrier_masks masks = host_barrier(batch->host_writes, checker->queues[batch->queue].flags);
        add_operation(checker, &(operation){.queue = batch->queue, .scopes = scopes_of(&masks)});
    }
    event read = {.atoms = host_atom(), .time = (uint16_t)checker->trace.count, .queue = batch->queue, .node = BY_HOST};
    check_event(checker, host_writes, &read, NULL);

    operation signal = {
        .kind = OPERATION_SIGNAL, .queue = batch->queue, .position = checker->plan->position + 1 + batch->last_group};
    uint64_t *clock = checker->clocks[batch->queue];
    REQUIRE(checker, signal.position > clock[batch->queue], "the timeline of queue %u goes backwards", batch->queue);
    clock[batch->queue] = signal.position;
    memcpy(signal.clock, clock, sizeof signal.clock);
    add_operation(checker, &signal);
}

static void check_barriers_are_needed(checker *checker, const plain_calls *calls) {
    for (uint32_t i = 0; i < calls->count; i++) {
        uint32_t place = calls->places[i];
        bool needed = false;
        for (const conflict *pair = checker->conflicts; !needed && pair != checker->conflicts + checker->conflict_count;
             pair++) {
            needed =
                pair->earlier.time <= place && place < pair->later.time && trace_judge(&checker->trace, pair, place);
        }
        REQUIRE(checker, needed, "plain barrier call %u, on queue %u, could be removed", i,
                checker->trace.operations[place].queue);
    }
}

/* Two batches in a row on a queue are apart only if the second waits, or something waits for the first. */
static void check_batches_are_needed(checker *checker) {
    const plan *plan = checker->plan;
    const plan_batch *last[TEST_QUEUES] = {0};
    for (const plan_batch *batch = plan->batches.items; batch != plan->batches.items + plan->batches.count; batch++) {
        const plan_batch *before = last[batch->queue];
        bool needed = !before || plan->groups.items[batch->first_group].wait_count;
        for (uint32_t i = 0; !needed && i < plan->waits.count; i++) {
            const plan_wait *wait = &plan->waits.items[i];
            needed = wait->queue == batch->queue && wait->position == plan->position + 1 + before->last_group;
        }
        REQUIRE(checker, needed, "two batches of queue %u could be one", batch->queue);
        last[batch->queue] = batch;
    }
}

static void end_run(checker *checker) {
    const plan *plan = checker->plan;
    uint32_t last = checker->script->call_count - 1;
    if (checker->script->call_count && plan->nodes.items[last].kind == NODE_HOST) {
        run_call(checker, last);
    }
    check_rest(checker);
    check_fates(checker);
    for (uint32_t value = FIRST_VALUE; value < checker->script->value_count; value++) {
        for (uint32_t i = 0; i < checker->script->values[value].cells; i++) {
            REQUIRE(checker, !checker->values[value].cells[i].release, "value %u is released, and never acquired",
                    value);
        }
        if (plan->final && checker->values[value].resident) {
            evict(checker, value);
        }
    }
}

const char *checker_check(checker *checker, const plan *plan, bool exact) {
    checker->plan = plan;
    checker->exact = exact;
    checker->conflict_count = 0;
    checker->run_start = checker->trace.count;
    check_shape(checker);
    begin_native_work(checker);
    plain_calls calls;
    calls.count = 0;
    for (uint32_t i = 0; i < plan->batches.count && !checker->fault[0]; i++) {
        history host_writes;
        host_writes.count = 0;
        for (uint32_t j = plan->batches.items[i].first_group; j != NO_INDEX; j = plan->groups.items[j].next) {
            run_group(checker, &plan->groups.items[j], &host_writes, &calls);
        }
        end_batch(checker, &plan->batches.items[i], &host_writes);
    }
    end_run(checker);
    if (exact && !(checker->debug & TUFF_DEBUG_SERIALIZE)) {
        check_barriers_are_needed(checker, &calls);
        check_batches_are_needed(checker);
    }
    return checker->fault[0] ? checker->fault : NULL;
}
