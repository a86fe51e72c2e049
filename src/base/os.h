/* Threads, atomics and time. */
#ifndef TUFF_BASE_OS_H
#define TUFF_BASE_OS_H

#include "base/base.h"

/* Atomics are plain words that only these functions touch. Loads acquire, stores release, and the rest do both. */
typedef struct atomic_word {
    _Alignas(8) uint64_t bits;
} atomic_word;

#if defined(_MSC_VER)
static inline uint64_t atomic_get(const atomic_word *word) {
    return (uint64_t)_InterlockedCompareExchange64((volatile __int64 *)&word->bits, 0, 0);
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

#endif
