/* What the planner sees of real cards, as Mesa's drivers report it. */
#ifndef TUFF_TESTS_PLAN_CARDS_H
#define TUFF_TESTS_PLAN_CARDS_H

#include "base/base.h"

typedef struct card {
    const char *name;
    const char *queues; /* as for world_begin() */
    VkQueueFlags first_family;
    uint32_t buffer_types, image_types; /* memoryTypeBits */
    uint32_t unit;                      /* the least alignment of any resource; Tuff gives buffers at least 256 */
    uint32_t image_alignments[3];       /* of a small texture, a colour target and a depth or multisampled one */
} card;

extern const card cards[];
extern const uint32_t card_count;

#endif
