/* The barriers, signals and waits of all runs so far, in the order of their submits. Whether one access comes after
 * another is found by walking from the first to the second, and following every dependency chain on the way. */
#ifndef TUFF_TESTS_PLAN_TRACE_H
#define TUFF_TESTS_PLAN_TRACE_H

#include "rules.h"

enum {
    TEST_QUEUES = 4,
    MAX_OPERATIONS = 8192
};

typedef enum operation_kind {
    OPERATION_BARRIER,
    OPERATION_SIGNAL,
    OPERATION_WAIT,
    OPERATION_WAIT_FOR_IMAGE
} operation_kind;

typedef struct operation {
    operation_kind kind;
    uint32_t queue;
    scopes scopes;               /* of a barrier. A wait for an image has `second` */
    uint32_t subject;            /* of a wait: the signal's place in the trace, or the image's value */
    uint64_t position;           /* of a signal */
    uint64_t clock[TEST_QUEUES]; /* of a signal: the positions that are known to have been reached by then */
} operation;

typedef struct trace {
    operation operations[MAX_OPERATIONS];
    uint32_t count;
} trace;

typedef enum event_kind {
    EVENT_ACCESS,
    EVENT_TRANSITION, /* of a layout or an owner: a write, which its own barrier makes available */
    EVENT_PRESENTED,  /* the presentation engine reads a swapchain image until its semaphore is signalled */
    EVENT_ORDER       /* touches no memory */
} event_kind;

enum {
    BY_BARRIER = -1,
    BY_NATIVE_CODE = -2,
    BY_LATER_WORK = -3, /* that may use a value at rest, once the run is submitted */
    BY_HOST = -4
};

/* Something that happens to a cell, after `time` operations. */
typedef struct event {
    atom_set atoms;   /* those made. Of a transition: those that it is made visible to */
    stage_set stages; /* those of the atoms that write. Of a transition: its second scope */
    uint16_t time;
    uint8_t queue, kind;
    uint8_t value;
    uint8_t releases;            /* how many of its run come before it in call order */
    bool of_buffer, under_image; /* see evict() */
    int16_t node;                /* or a BY_ constant */
} event;

/* Two events that conflict. If the later is a transition, `barrier` has its scopes. */
typedef struct conflict {
    event earlier, later;
    scopes barrier;
} conflict;

/* Returns null if the later event is safely after the earlier, or else what is missing. Operation `skipped`, which may
 * be NO_INDEX, is left out. */
const char *trace_judge(const trace *trace, const conflict *conflict, uint32_t skipped);

#endif
