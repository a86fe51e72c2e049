/* What an inspector has for the tools that look into a frame: contents, the watched image, find_nan and the lint. */
#ifndef TUFF_INSPECT_TOOLS_H
#define TUFF_INSPECT_TOOLS_H

#include "execute/transients.h"
#include "inspect/find_nan.h"
#include "inspect/frame.h"
#include "plan/infer.h"

/* In MiB. A browser holds the page as one string, and past the most, that would be too long for it. */
enum {
    DEFAULT_CONTENTS_BUDGET = 64,
    MOST_CONTENTS_BUDGET = 256
};

/* The variables that go with TUFF_CAPTURE. Zero is one that is not set. */
typedef struct capture_environment {
    bool contents;
    uint64_t frame;
    uint64_t budget; /* in bytes */
} capture_environment;

typedef struct inspector_tools {
    /* The graph's. */
    script *script;
    const inference *numbers;
    transient_pool *transients;
    tuff_debug_flags debug;
    capture_environment environment;

    snapshot_taker taker;
    nan_finder nans;

    uint64_t watched_key, last_watched_frame;
    map key_counts;                  /* how many images of the open log have had each pass, name and part */
    frame_log *pictured;             /* the latest finished log that lists its images */
    ARRAY(tuff_frame_image) images;  /* those, once they have been asked for */
    ARRAY(uint32_t) image_snapshots; /* the index of each in the log's `contents` */

    map seen; /* the programs and bindings of the node that is being logged */
} inspector_tools;

struct inspector;

/* Before a culled plan's memory is measured: has its images made so that they can be copied, if they are to be. */
void inspector_prepare_tools(struct inspector *inspector);

/* For a finished plan that has been logged: lints it, and gives the probe its copies. False: there is no memory. */
bool inspector_apply_tools(struct inspector *inspector, const plan *plan);
void inspector_follow_tools(struct inspector *inspector);
void inspector_release_tools(struct inspector *inspector);

uint64_t inspector_contents_budget(const struct inspector *inspector);

/* Fills `images` from `pictured`, and returns false if there is no memory. */
bool inspector_list_images(struct inspector *inspector);

/* Returns the log's index of a value that a logged node uses, or NO_INDEX. */
uint32_t capture_find_value(const struct inspector *inspector, const value *used);

/* Logs the programs, bindings, counts and line of a node whose uses have been logged. */
bool capture_commands(struct inspector *inspector, const node *node, logged_node *logged);

/* Each adds to the advice of a log: the first for each plan, and the second at the end of the frame. */
bool advise_on_merging(struct inspector *inspector, const plan *plan);
void advise_on_usage(const struct inspector *inspector, frame_log *log);

#endif
