/* The inspector of one graph. The graph tells it of each stage of a run, and it writes the log of the frame.
 *
 * All that can fail is done before a submit. The logs go round in a ring, so a steady frame allocates nothing. */
#ifndef TUFF_INSPECT_INSPECTOR_H
#define TUFF_INSPECT_INSPECTOR_H

#include "execute/executor.h"
#include "inspect/frame.h"
#include "inspect/text.h"
#include "inspect/tools.h"

typedef struct inspector {
    tuff_device *device;
    const executor *executor;
    tuff_inspect_desc settings;
    bool keeps_work; /* for TUFF_CAPTURE: frames are timed and captured, whatever the settings */

    frame_log *logs; /* the oldest first */
    frame_log *open; /* of the frame at hand, once it has begun a run */
    frame_log *timed, *captured;
    frame_log *work; /* with `keeps_work`: the latest that did more than read back, or else the latest */

    /* Each maps to the nodes of the open log: the graph's pending nodes, those that a run needs, and the plan's. */
    ARRAY(uint32_t) pending, needed, planned;
    ARRAY(uint32_t) resources;  /* from the plan's to the log's, or NO_INDEX */
    ARRAY(uint32_t) placements; /* from the plan's resources */
    map known_resources;
    const tuff_pass *last_pass;
    ARRAY(node_probe) probes;
    run_probe probe;
    tuff_pass_event host_event;
    text output;
    inspector_tools tools;
} inspector;

inspector *inspector_create(tuff_device *device, const executor *executor);

/* The GPU must have finished the graph's work. */
void inspector_destroy(inspector *inspector);

/* A node is dropped for want of a swapchain image, while `pending` holds the nodes before it. */
tuff_result inspector_note_absent(inspector *inspector, const node *const *pending, uint32_t count, const node *absent,
                                  tuff_error *error);

/* When nodes that are already pending lose their image: note all of them, mark those that go, then drop the marked. */
tuff_result inspector_note_pending(inspector *inspector, const node *const *pending, uint32_t count, tuff_error *error);
void inspector_mark_absent(inspector *inspector, uint32_t index);
void inspector_drop_absent(inspector *inspector);

/* The last of the pending nodes, which have all been noted, has become the first. */
void inspector_put_last_first(inspector *inspector);

/* A run is about to gather its nodes. The second says whether its plans must then have every use. */
tuff_result inspector_begin_run(inspector *inspector, plan *plan, tuff_error *error);
bool inspector_lists_uses(const inspector *inspector);

/* A run has culled a plan of the `count` pending nodes, and perhaps an observation. */
tuff_result inspector_note_choice(inspector *inspector, const plan *plan, const node *const *pending, uint32_t count,
                                  tuff_error *error);

/* The next plan is `count` of the needed nodes, from `first` on. */
void inspector_note_stretch(inspector *inspector, uint32_t first, uint32_t count);

/* Logs a finished plan, and gives the executor its probe, which may be null. */
tuff_result inspector_before_submit(inspector *inspector, const plan *plan, const run_probe **probe, tuff_error *error);
void inspector_after_submit(inspector *inspector);

/* Around the host pass that is the needed node `index`. */
void inspector_before_host(inspector *inspector, uint32_t index, const node *host);
void inspector_after_host(inspector *inspector, uint32_t index);

/* Call it before the executor ends the frame. */
void inspector_end_frame(inspector *inspector, const tuff_run_stats *stats, bool failed);

/* Reads the times of the frames that the GPU has finished. */
void inspector_poll(inspector *inspector);

/* Waits for the times of a frame, and puts it in `output`. `format` is not TUFF_CAPTURE_AUTO. */
tuff_result inspector_write(inspector *inspector, frame_log *log, const char *graph_name, tuff_capture_format format,
                            tuff_error *error);

/* The rest is for the parts of the inspector. Each gives false when there is no memory. */

/* Opens the log of the frame at hand, if the settings call for one. */
bool inspector_open_frame(inspector *inspector);

/* Call it for each new plan, before the two below. */
bool capture_begin_plan(inspector *inspector, const plan *plan);
bool capture_uses(inspector *inspector, const plan *plan, uint32_t node);

/* Logs the uses, memory, barriers and reasons of a finished plan, whose first step ran as `first_order`. */
bool capture_plan(inspector *inspector, const plan *plan, uint32_t first_order);

#endif
