/* The declared values of a graph that goes on for many submits.
 *
 * A handle is good until its graph ends, even after its value is discarded, so no value can ever be forgotten. Instead
 * the script takes a new stamp now and then, and the values of the old one become a generation. Once none of them has
 * contents or a pending use, the generation is folded: only the descriptions are kept. Those are shared with every
 * generation that has the same, so a loop costs a few bytes for hundreds of values. A look-up unfolds it again. */
#ifndef TUFF_RECORD_GENERATIONS_H
#define TUFF_RECORD_GENERATIONS_H

#include "record/script.h"

typedef struct folded_values folded_values;

/* A generation whose values are in memory. They never move. */
typedef struct open_generation {
    uint64_t stamp;
    pool values;
    arena arena;
    bool stays_open; /* the arena has more than its values need */
} open_generation;

typedef struct generation {
    uint64_t stamp;
    const folded_values *folded; /* null if it has never been folded */
} generation;

/* Under the script's lock while a pass is open. */
typedef struct generations {
    ARRAY(generation) all; /* in the order of their stamps */
    ARRAY(open_generation *) open;
    map open_by_stamp;
    map shared; /* names, descriptions and lists of those, which lie in `arena` */
    arena arena;
    ARRAY(const void *) scratch;
} generations;

/* Makes the script's values and arena a generation. No pass is open, and nothing else points into the arena. Returns
 * false, with nothing changed, when there is no memory. */
bool generations_turn(script *script, bool stays_open);

/* Folds `open.items[index]`, whose values are all known and have no memory. The last takes its place in the array.
 * Without memory, it stays as it is. */
void generations_fold(script *script, uint32_t index);

/* Returns a copy of a text that lasts until the graph ends, or null. The script has `earlier`. */
const char *generations_keep_text(script *script, const char *text);

/* Returns whether the stamp of an id is one that the script has had since its graph began. */
bool generations_have_stamp(const script *script, uint64_t id);

/* Gives the value of a declared id with an earlier stamp, or null if it has none. Any thread that fills a pass. */
tuff_result generations_find(script *script, uint64_t id, value **found, tuff_error *error);

void generations_release(script *script);

#endif
