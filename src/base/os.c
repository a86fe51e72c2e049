#if !defined(_WIN32) && !defined(_POSIX_C_SOURCE)
#define _POSIX_C_SOURCE 200809L // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
#endif

#include "base/os.h"

#include <stdlib.h>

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

const char *environment_text(const char *name, environment_buffer *buffer) {
    wchar_t wide_name[64], value[sizeof buffer->text];
    if (!MultiByteToWideChar(CP_UTF8, 0, name, -1, wide_name, COUNT_OF(wide_name))) {
        return NULL;
    }
    DWORD length = GetEnvironmentVariableW(wide_name, value, COUNT_OF(value));
    if (!length) {
        return NULL;
    }
    if (length < COUNT_OF(value) &&
        WideCharToMultiByte(CP_UTF8, 0, value, -1, buffer->text, sizeof buffer->text, NULL, NULL)) {
        return buffer->text;
    }
    // It is longer than any path that Tuff takes. The ANSI form lets the caller say so, where null would be silent.
    return getenv(name);
}

os_function os_load_function(const char *library, const char *name) {
    HMODULE module = LoadLibraryA(library);
    return module ? (os_function)GetProcAddress(module, name) : NULL;
}
#else
#include <dlfcn.h>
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

const char *environment_text(const char *name, environment_buffer *buffer) {
    (void)buffer;
    const char *text = getenv(name);
    return text && *text ? text : NULL;
}

os_function os_load_function(const char *library, const char *name) {
    void *handle = dlopen(library, RTLD_NOW | RTLD_LOCAL);
    void *address = handle ? dlsym(handle, name) : NULL;
    os_function function;
    memcpy((void *)&function, (const void *)&address, sizeof function); // ISO C has no cast between the two.
    return function;
}
#endif
