#include "base/sort.h"

static void sift_down(uint64_t *words, uint32_t root, uint32_t count) {
    const uint64_t sinking = words[root];
    for (uint32_t child; (child = 2 * root + 1) < count; root = child) {
        child += child + 1 < count && words[child + 1] > words[child];
        if (sinking >= words[child]) {
            break;
        }
        words[root] = words[child];
    }
    words[root] = sinking;
}

static void heap_sort(uint64_t *words, uint32_t count) {
    for (uint32_t i = count / 2; i-- > 0;) {
        sift_down(words, i, count);
    }
    for (uint32_t last = count - 1; last > 0; last--) {
        uint64_t largest = words[0];
        words[0] = words[last];
        words[last] = largest;
        sift_down(words, 0, last);
    }
}

uint32_t sort_distinct_words(uint64_t *words, uint32_t count) {
    uint32_t sorted = 1;
    while (sorted < count && words[sorted - 1] <= words[sorted]) {
        sorted++;
    }
    if (sorted < count) {
        heap_sort(words, count);
    }
    uint32_t kept = MIN(count, 1);
    for (uint32_t i = 1; i < count; i++) {
        if (words[i] != words[kept - 1]) {
            words[kept++] = words[i];
        }
    }
    return kept;
}
