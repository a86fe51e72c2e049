/* Picks values, parts and steps at random, of those that Tuff must accept. */
#ifndef TUFF_TESTS_RANDOM_CHOOSE_H
#define TUFF_TESTS_RANDOM_CHOOSE_H

#include "program.h"

enum {
    MAX_VALUES = 16
};

typedef struct chooser {
    dice dice;
    value values[MAX_VALUES]; /* the lasting ones first */
    uint32_t value_count, lasting_count;
    bool heap, addresses;
    bool for_recording; /* lasting values alone, and no source that could be unwritten when it is replayed */
    render last_render;
} chooser;

static inline uint32_t below(chooser *chooser, uint32_t count) {
    return dice_below(&chooser->dice, count);
}

static inline bool percent(chooser *chooser, uint32_t chance) {
    return dice_percent(&chooser->dice, chance);
}

enum {
    ANY_KIND = 1 << BUFFER | 1 << COLOR_IMAGE | 1 << DEPTH_IMAGE,
    ONE_MIP = 1 << 3,
    ONE_LAYER = 1 << 4,
    BINDABLE = 1 << 5,
    READABLE = 1 << 6 /* something in it is defined */
};

/* `needs` has a bit for each kind of value that will do, and any of the above. The part is null if none was found. */
part choose_part(chooser *chooser, uint32_t needs);

/* Each returns false if it found nothing to do. `hidden` allows routes that no binding shows. */
bool choose_step(chooser *chooser, step_kind kind, bool hidden, step *step);
bool choose_render(chooser *chooser, bool hidden, render *render);

#endif
