/* The graph object, and what its files share.
 *
 * Ended passes are taken into a list of pending nodes. An observation or a run gathers that list into a plan, has it
 * culled, ordered and synchronized, gives it to the executor, and keeps the nodes that did not have to run. */
#ifndef TUFF_GRAPH_GRAPH_H
#define TUFF_GRAPH_GRAPH_H

#include "base/condition.h"
#include "execute/executor.h"
#include "graph/known_targets.h"
#include "graph/new_pipelines.h"
#include "graph/recurring.h"
#include "graph/upkeep.h"
#include "inspect/inspector.h"
#include "plan/rest.h"
#include "record/recorder.h"

#include <tuff/infer.h>
#include <tuff/interop.h>
#include <tuff/swapchain.h>

/* What all the graphs of a device share. */
typedef struct graph_context {
    mutex lock; /* for the list and the capture */
    tuff_graph *graphs;
    char *capture_path; /* TUFF_CAPTURE, or null */
    capture_environment capture_environment;
    uint64_t captured_position; /* of the work in that file */

    mutex uploader_lock;        /* held for moments: for the idle uploaders, and each resource's `needs_settling` */
    tuff_graph *idle_uploaders; /* the latest first: see graph/uploader.h */
    condition settling_changed; /* of any resource: see graph/settle.h */

    /* Under the run lock. */
    queue_coverage *coverage; /* one for each queue */
    resource *effects;        /* each pass with side effects writes it */
    resource *heap;           /* stands for the bindless heap */
    rest_log rest_log;
    rest_state bottoms;          /* the stamps of reads that reached bottom levels through a top level */
    uint64_t bottoms_generation; /* counts the times that a bottom level has left rest */
} graph_context;

/* What gathering has noticed among the nodes, so that a run can skip the steps that have no work. */
typedef struct gathered_facts {
    bool has_host_passes, has_heap_members, has_initial_data;
    bool may_need_pipelines; /* that the graph has not had before */
} gathered_facts;

/* A swapchain that the graph has acquired from. It holds a reference to that, and to the image. */
typedef struct window {
    struct swapchain *swapchain;
    resource *image; /* null if there was none */
    tuff_swapchain_info info;
    value *screen, *canvas; /* the user draws to the canvas, which is the screen unless that lacks storage usage */
    tuff_image screen_handle, canvas_handle;
    bool presents;
} window;
/* The declared values that have an index in the bindless heap. */
typedef struct declared_heap {
    ARRAY(struct declared_entry *) entries;
    uint32_t written; /* the first entries have their descriptors */
    map by_key;
    bool has_images;
} declared_heap;

/* What only an uploader has. It says whose uploads are in flight there, and how they are planned. */
typedef struct uploader_state {
    tuff_graph *next_idle;
    uint64_t thread;      /* the latest that took it */
    bool streams;         /* every upload goes to the transfer queue */
    bool ignores_resting; /* its plans leave resources as their last use does, members of the heap too */
} uploader_state;

struct tuff_graph {
    tuff_device *device;
    script *script;
    bool is_recording, is_uploader;
    bool observing; /* so a callback may be running */
    tuff_debug_flags debug;
    char *name;
    tuff_graph *next, **link;
    uploader_state uploader;

    inference inference;
    ARRAY(value *) incomplete; /* the declared values that lack a property */
    ARRAY(const node *) pending;
    uint32_t passes_taken;
    ARRAY(window) windows;
    bool has_absent;
    native_sync sync;
    chunk_stream staging;
    declared_heap heap;
    map seen; /* scratch */

    planner planner;
    executor executor;
    inspector *inspector;        /* null until something is inspected */
    ARRAY(const node *) running; /* of a run that host passes cut into several */
    ARRAY(use) observed;
    ARRAY(resource *) unsettled;
    ARRAY(tuff_bytes) host_bytes;
    known_targets known_targets;
    new_pipelines pipelines;
    gathered_facts gathered; /* of the latest plan */
    upkeep upkeep;
    recurring_set recurring;

    tuff_run_stats stats, last_stats;
    uint32_t queues_used;
    tuff_error error; /* scratch */
};

bool graph_refuse(tuff_graph *graph, const char *function);

/* Returns whether a graph can take more work. If not, it is null or has an error. */
static inline bool graph_enter(tuff_graph *graph, const char *function) {
    if (UNLIKELY(!graph || script_failed(graph->script))) {
        return false;
    }
    return LIKELY(!graph->observing && !graph->is_recording) || !graph_refuse(graph, function);
}

/* As graph_enter(), for a function that a recording does not have. */
bool graph_enter_whole(tuff_graph *graph, const char *function);

/* Gives the graph `graph->error` unless `result` is TUFF_OK, and returns whether it was. */
bool graph_check(tuff_graph *graph, tuff_result result);

/* Returns the graph's error, and keeps it for this thread's tuff_get_last_error(). For a null graph it is an error too.
 */
tuff_result graph_status(tuff_graph *graph);

bool graph_get_operand(tuff_graph *graph, tuff_value handle, id_kind kind, const char *function, operand *operand);
bool graph_has_open_pass(const tuff_graph *graph, const char **name);

/* Adds a declared value with a name and nothing else, or fails the graph and returns null. */
value *graph_add_value(tuff_graph *graph, value_kind kind, const char *name, tuff_value *handle);

/* Adds a pass of one node that has no command, and one use. */
void graph_add_sync_node(tuff_graph *graph, const char *name, tuff_queue queue, const use *use, uint32_t flags,
                         uint32_t traits);

/* Overwrites a buffer or an image, in parcels if it is large, within the staging budget. */
void graph_upload(tuff_graph *graph, const operand *dst, const tuff_region *region, const void *data, size_t size);

/* As graph_upload(), with the data of a tuff_image_desc: if that is mip 0 alone, the rest are generated. */
void graph_upload_initial(tuff_graph *graph, value *dst, const void *data, size_t size);

/* The second half of that alone, after data of this size. */
void graph_add_initial_mips(tuff_graph *graph, value *dst, size_t size);

/* The first says whether so many more bytes fit the staging budget. The second submits and waits until they do, or
 * until nothing else is staged, and returns false if it has failed the graph. */
bool graph_has_staging_room(const tuff_graph *graph, uint64_t size);
bool graph_make_staging_room(tuff_graph *graph, uint64_t size);

/* After an observation: if nothing is pending, lets go of what only the nodes needed. */
void graph_tidy(tuff_graph *graph);

/* Uploads the initial data of those that have some, and brings them to rest. It may reorder the array. The error has
 * been reported. */
tuff_result uploader_settle(tuff_device *device, resource **resources, uint32_t count, tuff_error *error);

/* The same, for the members that have joined the bindless heap since the last time and are not being streamed. */
tuff_result uploader_settle_heap(tuff_device *device, tuff_error *error);

#endif
