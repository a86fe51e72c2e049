#include "trace.h"

#define ALL_STAGES (~(stage_set)VK_PIPELINE_STAGE_2_HOST_BIT)

/* How far the dependency chains from one atom, or one transition, have got on each queue. */
typedef struct progress {
    const event *from;
    atom_set own; /* the atom; none for a transition */
    stage_set own_stage;
    stage_set after[TEST_QUEUES];     /* later work in these stages starts after it */
    stage_set available[TEST_QUEUES]; /* and after its write was made available */
    atom_set visible[TEST_QUEUES];
    uint32_t signal[TEST_QUEUES]; /* the first that comes after it */
} progress;

static bool orders(const progress *p, uint32_t queue, const scopes *barrier) {
    return (barrier->first & (p->after[queue] | (queue == p->from->queue ? p->own_stage : 0))) != 0;
}

static bool flushes(const progress *p, uint32_t queue, const scopes *barrier) {
    return (barrier->first & p->available[queue]) || (queue == p->from->queue && (barrier->flushed & p->own));
}

static void step(progress *p, const trace *trace, uint32_t index) {
    const operation *op = &trace->operations[index];
    uint32_t queue = op->queue;
    switch (op->kind) {
    case OPERATION_BARRIER:
        if (flushes(p, queue, &op->scopes)) {
            p->available[queue] |= op->scopes.second;
            p->visible[queue] |= op->scopes.visible;
        }
        p->after[queue] |= orders(p, queue, &op->scopes) ? op->scopes.second : 0;
        break;
    case OPERATION_SIGNAL:
        if (p->after[queue] || (queue == p->from->queue && p->from->kind != EVENT_PRESENTED)) {
            p->signal[queue] = MIN(p->signal[queue], index);
        }
        break;
    case OPERATION_WAIT:
        if (p->signal[trace->operations[op->subject].queue] <= op->subject) {
            p->after[queue] = p->available[queue] = ALL_STAGES;
            p->visible[queue] |= ~host_atom();
        }
        break;
    case OPERATION_WAIT_FOR_IMAGE:
        if (p->from->kind == EVENT_PRESENTED && op->subject == p->from->value) {
            p->after[queue] |= op->scopes.second;
        }
        break;
    }
}

static const char *missing(const progress *p, const conflict *conflict, bool writes) {
    const event *later = &conflict->later;
    uint32_t queue = later->queue;
    if (later->kind == EVENT_ORDER) {
        return queue == p->from->queue || p->after[queue] ? NULL : "no semaphore keeps their order";
    }
    if (later->kind == EVENT_TRANSITION) {
        return !orders(p, queue, &conflict->barrier)              ? "the transition does not wait for it"
               : writes && !flushes(p, queue, &conflict->barrier) ? "it is not available to the transition"
                                                                  : NULL;
    }
    if (writes) {
        return later->atoms & ~p->visible[queue] ? "the write is not visible" : NULL;
    }
    return later->stages & ~p->after[queue] ? "the write does not wait for the read" : NULL;
}

static const char *walk(const trace *trace, const conflict *conflict, uint32_t skipped, atom_set own) {
    const event *from = &conflict->earlier;
    progress p = {.from = from, .own = own, .own_stage = own ? first_atom(own)->stage : 0};
    memset(p.signal, 0xFF, sizeof p.signal);
    if (from->kind == EVENT_TRANSITION) {
        p.after[from->queue] = p.available[from->queue] = from->stages;
        p.visible[from->queue] = from->atoms;
    }
    bool writes = own ? first_atom(own)->writes : from->kind == EVENT_TRANSITION;
    const char *lack = missing(&p, conflict, writes);
    for (uint32_t i = from->time; lack && i < conflict->later.time; i++) {
        if (i != skipped) {
            step(&p, trace, i);
            lack = trace->operations[i].queue == conflict->later.queue ? missing(&p, conflict, writes) : lack;
        }
    }
    return lack;
}

const char *trace_judge(const trace *trace, const conflict *conflict, uint32_t skipped) {
    if (conflict->earlier.kind != EVENT_ACCESS) {
        return walk(trace, conflict, skipped, 0);
    }
    for (atom_set set = conflict->earlier.atoms; set; set &= set - 1) {
        const char *lack = walk(trace, conflict, skipped, set & (0 - set));
        if (lack) {
            return lack;
        }
    }
    return NULL;
}
