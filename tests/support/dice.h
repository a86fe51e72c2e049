/* Seeded random numbers that are the same on every machine. */
#ifndef TUFF_TESTS_SUPPORT_DICE_H
#define TUFF_TESTS_SUPPORT_DICE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

typedef struct dice {
    uint64_t state;
} dice;

/* SplitMix64. */
static inline uint32_t dice_word(dice *dice) {
    uint64_t x = dice->state += 0x9E3779B97F4A7C15ull;
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9ull;
    x = (x ^ x >> 27) * 0x94D049BB133111EBull;
    return (uint32_t)((x ^ x >> 31) >> 32);
}

/* From 0 to `count` - 1. Roll once in an expression: C leaves the order of several open. */
static inline uint32_t dice_below(dice *dice, uint32_t count) {
    return (uint32_t)((uint64_t)dice_word(dice) * count >> 32);
}

static inline bool dice_percent(dice *dice, uint32_t percent) {
    return dice_below(dice, 100) < percent;
}

#define DICE_PICK(dice, array) ((array)[dice_below(dice, sizeof(array) / sizeof *(array))])

/* The seeds of a random test. TUFF_TEST_SEED gives the first, and alone makes it the only one; TUFF_TEST_COUNT gives
 * how many. */
typedef struct seed_range {
    uint32_t first, count;
    bool alone;
} seed_range;

static inline seed_range test_seeds(uint32_t usual_count) {
    const char *first = getenv("TUFF_TEST_SEED"), *count = getenv("TUFF_TEST_COUNT");
    return (seed_range){.first = first ? (uint32_t)strtoul(first, NULL, 10) : 0,
                        .count = count   ? (uint32_t)strtoul(count, NULL, 10)
                                 : first ? 1
                                         : usual_count,
                        .alone = first && !count};
}

#endif
