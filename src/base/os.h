/* Threads, atomics, time, the environment and shared libraries. */
#ifndef TUFF_BASE_OS_H
#define TUFF_BASE_OS_H

#include "base/base.h"

/* Atomics are plain words that only these functions touch. Loads acquire, stores release, and the rest do both. */
typedef struct atomic_word {
    _Alignas(8) uint64_t bits;
} atomic_word;

#if defined(_MSC_VER)
static inline uint64_t atomic_get(const atomic_word *word) {
#if defined(_M_ARM64) || defined(_M_ARM64EC)
    return __ldar64((volatile unsigned __int64 *)&word->bits);
#else
    // On x86 every load acquires, so only the compiler has to be kept from moving later accesses ahead of it.
    uint64_t bits = (uint64_t)__iso_volatile_load64((const volatile __int64 *)&word->bits);
    _ReadWriteBarrier();
    return bits;
#endif
}
static inline void atomic_set(atomic_word *word, uint64_t value) {
    _InterlockedExchange64((volatile __int64 *)&word->bits, (__int64)value);
}
static inline uint64_t atomic_add(atomic_word *word, int64_t amount) {
    return (uint64_t)(_InterlockedExchangeAdd64((volatile __int64 *)&word->bits, amount) + amount);
}
static inline bool atomic_replace(atomic_word *word, uint64_t from, uint64_t to) {
    return _InterlockedCompareExchange64((volatile __int64 *)&word->bits, (__int64)to, (__int64)from) == (__int64)from;
}
#else
static inline uint64_t atomic_get(const atomic_word *word) {
    return __atomic_load_n(&word->bits, __ATOMIC_ACQUIRE);
}
static inline void atomic_set(atomic_word *word, uint64_t value) {
    __atomic_store_n(&word->bits, value, __ATOMIC_RELEASE);
}
/* Returns the new value. */
static inline uint64_t atomic_add(atomic_word *word, int64_t amount) {
    return __atomic_add_fetch(&word->bits, (uint64_t)amount, __ATOMIC_ACQ_REL);
}
static inline bool atomic_replace(atomic_word *word, uint64_t from, uint64_t to) {
    return __atomic_compare_exchange_n(&word->bits, &from, to, false, __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE);
}
#endif

/* Not recursive. The storage fits an SRWLOCK or a pthread mutex, which keeps the system's headers out of ours. */
typedef struct mutex {
    uint64_t storage[8];
} mutex;

void mutex_init(mutex *mutex);
void mutex_destroy(mutex *mutex);
void mutex_lock(mutex *mutex);
void mutex_unlock(mutex *mutex);

/* Never 0. */
uint64_t os_thread_id(void);
uint64_t os_nanoseconds(void);

/* Room for the value of a variable on Windows, where it is converted from UTF-16. */
typedef struct environment_buffer {
    char text[4096];
} environment_buffer;

/* Returns an environment variable in UTF-8, or null if it is unset or empty. The text lasts as long as `buffer`. */
const char *environment_text(const char *name, environment_buffer *buffer);

typedef void (*os_function)(void);

/* Returns null if there is no such shared library or function. The library stays loaded until the process ends. */
os_function os_load_function(const char *library, const char *name);

#endif
