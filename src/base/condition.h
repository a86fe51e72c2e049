/* Condition variables, for a thread that must wait for another to finish something. */
#ifndef TUFF_BASE_CONDITION_H
#define TUFF_BASE_CONDITION_H

#include "base/os.h"

/* The storage fits a CONDITION_VARIABLE or a pthread_cond_t. */
typedef struct condition {
    uint64_t storage[8];
} condition;

void condition_init(condition *condition);
void condition_destroy(condition *condition);
void condition_wake_all(condition *condition);

/* Gives up `held` until it is woken or about so many nanoseconds have passed. It may return early for no reason. */
void condition_wait(condition *condition, mutex *held, uint64_t nanoseconds);

#endif
