/* Sorting that allocates nothing, as qsort() may. */
#ifndef TUFF_BASE_SORT_H
#define TUFF_BASE_SORT_H

#include "base/base.h"

/* Sorts upwards and drops repeats. Returns how many words are left. */
uint32_t sort_distinct_words(uint64_t *words, uint32_t count);

#endif
