/* TUFF_DEBUG_FIND_NAN: takes a snapshot of all floats that each step writes, and searches it when the GPU is done.
 *
 * A step may write only some of a part. So a number counts only if it differs from a snapshot from before the step, or
 * if the part had no contents and was set to zeros first. */
#ifndef TUFF_INSPECT_FIND_NAN_H
#define TUFF_INSPECT_FIND_NAN_H

#include "inspect/snapshot.h"

/* How a shader sees some bytes of a buffer: as a block, or else as texels. */
typedef struct buffer_layout {
    const struct buffer_layout *next;
    uint64_t offset, size;
    const tuff_member *block;
    texel_layout texels;
} buffer_layout;

/* What the search needs beside the snapshot that has the same index. */
typedef struct nan_suspect {
    const unsigned char *before; /* null if all that the snapshot holds is new */
    const buffer_layout *layouts;
    const char *line; /* of the pass, or null */
} nan_suspect;

/* The snapshots of one submit. Their `node` is the place of the step in call order. */
typedef struct nan_search {
    struct nan_search *next;
    uint64_t positions[TUFF_MAX_QUEUES];
    uint64_t frame;
    snapshot_set snapshots;
    ARRAY(nan_suspect) suspects;
} nan_search;

/* All zeros is a finder with nothing to do. */
typedef struct nan_finder {
    nan_search *open;      /* of the plan at hand */
    nan_search *submitted; /* the oldest first */
    /* One bad number spreads to all later passes, and comes back in every frame. So once one is reported, only a worse
     * kind is, until a whole frame has written none. */
    float_class reported;
    uint64_t last_bad_frame;
} nan_finder;

/* Each gives false when there is no memory. The first starts on a plan. The others add the copies that go before the
 * step at hand, and then those that go after it. */
bool nan_begin_plan(nan_finder *finder, tuff_device *device);
bool nan_prepare_step(nan_finder *finder, snapshot_taker *taker);
bool nan_follow_step(nan_finder *finder, snapshot_taker *taker);

void nan_note_submit(nan_finder *finder, const uint64_t *positions, uint64_t frame);

/* Searches the submits that the GPU has finished, and logs a warning. It waits up to `timeout` for each. */
void nan_search_finished(nan_finder *finder, tuff_device *device, uint64_t timeout);

/* The GPU must have finished the graph's work. */
void nan_finder_release(nan_finder *finder, tuff_device *device);

/* The first number of the worst class in a snapshot that is not in `before`. */
typedef struct nan_finding {
    float_class severity;
    tuff_error place; /* its message is such as "(80, 60)" or "lights[2].color.y (byte 52)" */
} nan_finding;

void nan_scan(const snapshot *taken, const nan_suspect *suspect, nan_finding *finding);

#endif
