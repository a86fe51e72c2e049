#if !defined(_WIN32) && !defined(_POSIX_C_SOURCE)
#define _POSIX_C_SOURCE 200809L // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
#endif

#include "base/condition.h"

/* No one wait is longer than this, so that its end can be stated without overflow. */
#define SECOND UINT64_C(1000000000)

#if defined(_WIN32)
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

void condition_init(condition *condition) {
    InitializeConditionVariable((CONDITION_VARIABLE *)condition);
}

void condition_destroy(condition *condition) {
    (void)condition;
}

void condition_wake_all(condition *condition) {
    WakeAllConditionVariable((CONDITION_VARIABLE *)condition);
}

void condition_wait(condition *condition, mutex *held, uint64_t nanoseconds) {
    DWORD milliseconds = (DWORD)((MIN(nanoseconds, SECOND) + 999999) / 1000000);
    SleepConditionVariableSRW((CONDITION_VARIABLE *)condition, (SRWLOCK *)held, milliseconds, 0);
}
#else
#include <pthread.h>
#include <time.h>

_Static_assert(sizeof(pthread_cond_t) <= sizeof(condition), "the storage must hold a condition variable");

void condition_init(condition *condition) {
    pthread_cond_init((pthread_cond_t *)condition, NULL);
}

void condition_destroy(condition *condition) {
    pthread_cond_destroy((pthread_cond_t *)condition);
}

void condition_wake_all(condition *condition) {
    pthread_cond_broadcast((pthread_cond_t *)condition);
}

void condition_wait(condition *condition, mutex *held, uint64_t nanoseconds) {
    struct timespec end;
    clock_gettime(CLOCK_REALTIME, &end);
    uint64_t sum = (uint64_t)end.tv_nsec + MIN(nanoseconds, SECOND);
    end.tv_sec += (time_t)(sum / SECOND);
    end.tv_nsec = (long)(sum % SECOND);
    (void)pthread_cond_timedwait((pthread_cond_t *)condition, (pthread_mutex_t *)held, &end);
}
#endif
