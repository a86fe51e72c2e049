#if !defined(_WIN32) && !defined(_POSIX_C_SOURCE)
#define _POSIX_C_SOURCE 200809L // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
#endif

#include "base/os.h"

#if defined(_WIN32)
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

void mutex_init(mutex *mutex) {
    InitializeSRWLock((SRWLOCK *)mutex);
}

void mutex_destroy(mutex *mutex) {
    (void)mutex;
}

void mutex_lock(mutex *mutex) {
    AcquireSRWLockExclusive((SRWLOCK *)mutex);
}

void mutex_unlock(mutex *mutex) {
    ReleaseSRWLockExclusive((SRWLOCK *)mutex);
}

uint64_t os_thread_id(void) {
    return GetCurrentThreadId();
}

uint64_t os_nanoseconds(void) {
    LARGE_INTEGER ticks, rate;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&rate);
    return (uint64_t)(ticks.QuadPart / rate.QuadPart) * 1000000000u +
           (uint64_t)(ticks.QuadPart % rate.QuadPart) * 1000000000u / (uint64_t)rate.QuadPart;
}
#else
#include <pthread.h>
#include <time.h>

_Static_assert(sizeof(pthread_mutex_t) <= sizeof(mutex), "the storage must hold a mutex");

void mutex_init(mutex *mutex) {
    pthread_mutex_init((pthread_mutex_t *)mutex, NULL);
}

void mutex_destroy(mutex *mutex) {
    pthread_mutex_destroy((pthread_mutex_t *)mutex);
}

void mutex_lock(mutex *mutex) {
    pthread_mutex_lock((pthread_mutex_t *)mutex);
}

void mutex_unlock(mutex *mutex) {
    pthread_mutex_unlock((pthread_mutex_t *)mutex);
}

uint64_t os_thread_id(void) {
    return (uint64_t)(uintptr_t)pthread_self();
}

uint64_t os_nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000u + (uint64_t)now.tv_nsec;
}
#endif
