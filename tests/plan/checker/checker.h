/* The plan checker. It shares the plan's data types with the planner, and no code or table. It runs the recorded calls
 * in call order, then runs each plan on a model of a GPU, cell by cell, and compares every pair of conflicting
 * accesses. It remembers by its own means what earlier runs did, and never reads the states that the planner saves. */
#ifndef TUFF_TESTS_PLAN_CHECKER_H
#define TUFF_TESTS_PLAN_CHECKER_H

#include "script.h"

typedef struct checker checker;

checker *checker_create(void);
void checker_destroy(checker *checker);

/* Forgets everything. `settings` gives the queues and the debug switches. */
void checker_begin(checker *checker, script *script, const plan *settings);

/* A value is new, or its slot is used again. */
void checker_add_value(checker *checker, uint32_t value);

/* Native code has used a value; or the presentation engine has it. */
void checker_import(checker *checker, uint32_t value, tuff_access access, uint32_t queue);
void checker_acquire(checker *checker, uint32_t value);

/* Runs a call in call order. */
void checker_record(checker *checker, script_call *call);

/* Whether anything in the range of a use has been written, in call order. */
bool checker_is_written(const checker *checker, const plan_use *use);

/* Returns null if a plan of the pending calls is right, or else what is wrong. With `exact`, it must also do nothing
 * that is not needed: run, load, store, barrier call, wait or submit. */
const char *checker_check(checker *checker, const plan *plan, bool exact);

/* How many pairs of conflicting events it has judged since it was made. */
uint64_t checker_conflicts(const checker *checker);

#endif
