/* The state that the parts of the checker share. */
#ifndef TUFF_TESTS_PLAN_MODEL_H
#define TUFF_TESTS_PLAN_MODEL_H

#include "checker.h"

enum {
    MAX_EVENTS = 160,
    MAX_CELLS = 4096,
    MAX_UNITS = 2048,
    MAX_CONFLICTS = 1 << 17
};

/* Contents are digests of the writes that made them, or one of these. */
enum {
    UNWRITTEN,
    POISON,
    LOST
};

/* All that has happened to a cell since its last transition. Of two events of one atom on one queue, the later stands
 * for both, since every chain that starts at it also starts at the earlier. */
typedef struct history {
    uint32_t count;
    event events[MAX_EVENTS];
} history;

typedef struct cell {
    uint64_t meant; /* the contents by call order */
    uint64_t contents;
    uint32_t writer; /* the call that made the contents */
    VkImageLayout layout;
    uint32_t family; /* that owns it, or NO_INDEX */
    const plan_image_barrier *release;
    tuff_access native[TEST_QUEUES]; /* what native code may do to it between runs */
    history history;
} cell;

typedef struct value_model {
    cell *cells;
    uint32_t capacity;

    bool resident; /* if declared: its memory holds it */
    bool placed;
    uint32_t block, first_unit;
    uint32_t image_waits;
    bool acquired;
} value_model;

/* A unit of transient memory. */
typedef struct unit {
    uint32_t block, index;
    history history;
} unit;

typedef struct discard {
    plan_use use;
    uint32_t call;
} discard;

struct checker {
    script *script;
    const plan *plan;
    plan_queue queues[TEST_QUEUES];
    tuff_debug_flags debug;
    bool exact;

    value_model values[MAX_VALUES];
    uint32_t cell_count, unit_count, discard_count;
    uint64_t clocks[TEST_QUEUES][TEST_QUEUES];
    uint32_t run_start;      /* in the trace */
    uint32_t conflict_count; /* of this run */
    uint64_t all_conflicts;
    char fault[512];

    discard discards[MAX_CALLS];
    trace trace;
    cell cells[MAX_CELLS];
    unit units[MAX_UNITS];
    conflict conflicts[MAX_CONFLICTS];
};

/* Keeps the first fault. */
void blame(checker *checker, const char *format, ...) PRINTF_LIKE(2);

#define REQUIRE(checker, condition, ...) ((condition) ? (void)0 : blame(checker, __VA_ARGS__))

static inline uint32_t value_of(const checker *checker, uint32_t resource) {
    return (uint32_t)((const script_value *)checker->plan->resources.items[resource].source - checker->script->values);
}

static inline uint16_t flags_of(const checker *checker, uint32_t value) {
    return checker->script->values[value].flags;
}

static inline bool was_done(const plan_node *node) {
    return node->fate == FATE_RUNS || node->fate == FATE_FOLDED;
}

/* Returns the plan's copy of a use of an image. */
const plan_use *planned_use(const checker *checker, uint32_t node, uint32_t use);

/* The layout that a use of an image gets. One that the plan was not told of has that of its access. */
VkImageLayout planned_layout(const checker *checker, uint32_t node, uint32_t use);

/* meaning.c: what calls read and write, in call order or as the plan runs them. */
uint64_t unwritten_contents(const checker *checker, uint32_t value);
void run_call(checker *checker, uint32_t node);
void check_fates(checker *checker);

/* shape.c: the steps, groups, batches, merged passes and places in zones. */
void check_shape(checker *checker);

/* history.c */
event access_event(const checker *checker, tuff_access access, uint32_t queue, uint32_t value, int node);
void check_event(checker *checker, const history *history, const event *later, const scopes *barrier);
void add_event(checker *checker, history *history, const event *added);
void make_resident(checker *checker, uint32_t value);
void evict(checker *checker, uint32_t value);

/* images.c: the image barriers of a group, before and after its global barrier is in the trace. */
void check_image_barriers(checker *checker, const plan_group *group);
void apply_image_barriers(checker *checker, const plan_group *group);

/* accesses.c */
void run_steps(checker *checker, const plan_group *group, history *host_writes);
void begin_native_work(checker *checker);
void check_rest(checker *checker);

#endif
