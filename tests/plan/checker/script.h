/* What was recorded, as the checker is told of it. It is the checker's own copy, which the planner never sees. */
#ifndef TUFF_TESTS_PLAN_SCRIPT_H
#define TUFF_TESTS_PLAN_SCRIPT_H

#include "trace.h"

enum {
    MAX_VALUES = 64,
    MAX_CALLS = 512,
    MAX_CALL_USES = 16,
    HEAP_VALUE = 0, /* stands for the bindless heap */
    EFFECTS_VALUE,  /* keeps side effects in order */
    FIRST_VALUE
};

/* Transient memory comes in whole units, which are this large unless a card's own are played. */
#define MEMORY_UNIT (256u << 10)

typedef struct script_value {
    uint32_t cells;
    uint16_t flags; /* RESOURCE_ bits. One that is not lasting is declared */
    tuff_access resting;
    uint32_t units, alignment, memory_class; /* if declared */
} script_value;

/* A node, whose uses name values in place of resources. */
typedef struct script_call {
    plan_node node;
    plan_use uses[MAX_CALL_USES];
    uint32_t id;
    uint32_t at_rest; /* the uses that the latest plan was not told of */
    uint64_t sees;    /* the checker's: a digest of what it reads, by call order */
    uint64_t members; /* the checker's: the heap's members that were written before it */
    uint32_t defined; /* the checker's: the uses that find something written */
} script_call;

/* A plan's nodes begin with the pending calls, and the `source` of each resource is one of the values. */
typedef struct script {
    script_value values[MAX_VALUES];
    uint32_t value_count;
    script_call calls[MAX_CALLS]; /* pending */
    uint32_t call_count;
    uint32_t unit;             /* of memory, in bytes */
    uint32_t zone_blocks[255]; /* the memory of each heap of the latest plan */
} script;

static inline bool use_writes(const plan_use *use) {
    return (use->access & ACCESS_WRITES) != 0;
}

static inline bool use_reads(const plan_use *use) {
    return (use->access & ACCESS_READS) != 0;
}

static inline bool use_covers(const plan_use *use, uint32_t value, uint64_t cell) {
    return use->resource == value && use->begin <= cell && cell < use->end;
}

#endif
