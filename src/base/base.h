/* Small things that every file may use: compiler hints, bit tricks and arithmetic. */
#ifndef TUFF_BASE_BASE_H
#define TUFF_BASE_BASE_H

#include <tuff/core.h>

#include <assert.h>
#include <string.h>

#if defined(_MSC_VER)
#include <intrin.h>
#define LIKELY(condition) (condition)
#define UNLIKELY(condition) (condition)
#define NOINLINE __declspec(noinline)
#define ALWAYS_INLINE __forceinline
#define PRINTF_LIKE(format_index)
#else
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define NOINLINE __attribute__((noinline))
#define ALWAYS_INLINE inline __attribute__((always_inline))
#if defined(__MINGW32__) && !defined(__clang__)
#define PRINTF_LIKE(format_index) __attribute__((cold, format(gnu_printf, format_index, (format_index) + 1)))
#else
#define PRINTF_LIKE(format_index) __attribute__((cold, format(printf, format_index, (format_index) + 1)))
#endif
#endif

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define NO_INDEX UINT32_MAX

/* Returns from the caller if the expression gives anything but TUFF_OK. */
#define TRY(expression)                        \
    do {                                       \
        tuff_result try_result = (expression); \
        if (UNLIKELY(try_result != TUFF_OK)) { \
            return try_result;                 \
        }                                      \
    } while (0)

/* `bits` must not be zero. */
static inline uint32_t lowest_bit(uint64_t bits) {
#if defined(_MSC_VER)
    unsigned long index;
    _BitScanForward64(&index, bits);
    return index;
#else
    return (uint32_t)__builtin_ctzll(bits);
#endif
}

/* `bits` must not be zero. */
static inline uint32_t highest_bit(uint64_t bits) {
#if defined(_MSC_VER)
    unsigned long index;
    _BitScanReverse64(&index, bits);
    return index;
#else
    return 63u ^ (uint32_t)__builtin_clzll(bits);
#endif
}

static inline uint32_t count_bits(uint64_t bits) {
    uint32_t count = 0;
    for (; bits; bits &= bits - 1) {
        count++;
    }
    return count;
}

/* `alignment` is a power of two. */
static inline uint64_t align_up(uint64_t size, uint64_t alignment) {
    return (size + alignment - 1) & ~(alignment - 1);
}

static inline uint64_t divide_up(uint64_t a, uint64_t b) {
    return a / b + (a % b != 0);
}

static inline uint64_t round_up(uint64_t size, uint64_t multiple) {
    return divide_up(size, multiple) * multiple;
}

/* Different words never give hash_word(0, word) the same hash. */
static inline uint64_t hash_word(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15ull;
    return hash ^ (hash >> 32);
}

#endif
