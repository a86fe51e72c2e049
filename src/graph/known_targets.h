/* Render targets that have been resolved before. What resolve_target() gives depends on the shapes and parts of the
 * attachments, and not on which images they are, so a program has few different results, and they recur in each frame.
 */
#ifndef TUFF_GRAPH_KNOWN_TARGETS_H
#define TUFF_GRAPH_KNOWN_TARGETS_H

#include "record/resolve.h"

enum {
    KNOWN_TARGET_PLACES = 128
};

/* Ready for use once the arena has its allocator. */
typedef struct known_targets {
    const struct known_target *places[KNOWN_TARGET_PLACES]; /* by hash; a newer target takes an older one's place */
    arena arena;
    uint32_t count; /* in the arena */
} known_targets;

/* Gives a target's resolved form, or null if one of its images is not known yet. It lasts until the next trim. */
tuff_result known_targets_find(known_targets *known, tuff_device *device, const render_target *target,
                               const resolved_target **resolved, tuff_error *error);

/* Forgets all if many have gathered, as they do while a window is resized. */
void known_targets_trim(known_targets *known);

#endif
