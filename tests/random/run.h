/* One random program while it runs. */
#ifndef TUFF_TESTS_RANDOM_RUN_H
#define TUFF_TESTS_RANDOM_RUN_H

#include "choose.h"

enum {
    MAX_LOGGED = 24
};

/* The words that a part had, by the CPU, when it was copied to a slot of the log. */
typedef struct snapshot {
    uint32_t size, action;
    uint32_t words[MAX_WORDS];
    bool defined[MAX_WORDS];
} snapshot;

typedef struct program {
    chooser chooser;
    uint32_t seed, action;
    bool verbose;
    tuff_graph *graphs[2], *graph;
    tuff_graph *recording;
    step recorded_steps[MAX_DRAWS];
    uint32_t recorded_count;
    render recorded_render;
    tuff_buffer log; /* takes copies in mid-frame, so that they can be checked with no submit */
    snapshot logged[MAX_LOGGED];
    uint32_t log_count;
} program;

/* Counts over all programs. */
typedef struct tally {
    uint64_t words, undefined;
    uint64_t nodes, culled, merged, folded, transfers, aliased;
    uint64_t routes[ROUTE_COUNT];
} tally;

extern tally seen;

/* compare.c. The first two print only for a verbose program. */
void describe(const program *p, const char *name, part part);
void describe_step(const program *p, const step *step);
void take_snapshot(const program *p, part part, snapshot *taken);
void compare(const snapshot *expected, const uint32_t *words);
void expect_part(const program *p, part part, const uint32_t *words);

/* values.c */
void make_value(program *p, value *made, bool lasting);
void import_value(program *p, value *made, value_kind kind);
void destroy_value(const value *value);

/* actions.c */
step_kind choose_kind(chooser *c);
tuff_pass_desc choose_pass(chooser *c);
void get_part(program *p, part part);

/* Does one random thing in a frame. */
void act(program *p);

#endif
