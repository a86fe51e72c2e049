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

    mutex loader_lock;          /* held for moments: for the idle loaders, and each resource's `needs_settling` */
    tuff_graph *idle_loaders;   /* the latest first: see graph/uploader.h */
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

/* What only a loader has. It says whose uploads are in flight there, and how they are planned. */
typedef struct loader_state {
    tuff_graph *next_idle;
    uint64_t thread;      /* the latest that took it */
    bool streams;         /* every upload goes to the transfer queue */
    bool ignores_resting; /* its plans leave resources as their last use does, members of the heap too */
} loader_state;

struct tuff_graph {
    tuff_device *device;
    script *script;
    bool is_recording, is_loader;
    bool observing; /* so a callback may be running */
    tuff_debug_flags debug;
    char *name;
    tuff_graph *next, **link;
    loader_state loader;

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

/* Overwrites a buffer or an image, in pieces if it is large, within the staging budget. */
void graph_upload(tuff_graph *graph, const operand *dst, const tuff_region *region, const void *data, size_t size);

/* As graph_upload(), with the data of a tuff_image_desc: if that is mip 0 alone, the rest are generated. */
void graph_upload_initial(tuff_graph *graph, value *dst, const void *data, size_t size);

/* The second half of that alone, after data of this size. */
void graph_add_initial_mips(tuff_graph *graph, value *dst, size_t size);

/* The first says whether so many more bytes fit the staging budget. The second submits and waits until they do, or
 * until nothing else is staged, and returns false if it has failed the graph. */
bool graph_has_staging_room(const tuff_graph *graph, uint64_t size);
bool graph_make_staging_room(tuff_graph *graph, uint64_t size);

/* Gives the inference variable of a property of a part, or with PROPERTY_SIZE of a buffer's. Fills `graph->error`. */
tuff_result graph_property(tuff_graph *graph, const operand *part, uint32_t property, uint32_t *variable);
tuff_result graph_compute(tuff_graph *graph, infer_op op, uint32_t a, uint32_t b, uint32_t *variable);
tuff_result graph_constant(tuff_graph *graph, uint64_t number, uint32_t *variable);
tuff_result graph_give_variables(tuff_graph *graph, value *declared);
tuff_result graph_match(tuff_graph *graph, const operand *a, const operand *b, uint32_t properties);
tuff_result graph_infer_all_mips(tuff_graph *graph, value *image);

/* Adds what a node's transfer or attachments suggest. */
tuff_result graph_suggest(tuff_graph *graph, const node *node);

/* Gives their defaults to the properties that are still unknown: of all values, or of those that the plan uses. */
tuff_result graph_apply_defaults(tuff_graph *graph, bool only_planned);

/* Moves the nodes of the passes that have ended since the last time to `pending`. */
tuff_result graph_take_passes(tuff_graph *graph);

/* The same, if it can be done now, so that what those passes suggest is known. Gives the graph any error. */
void graph_take_suggestions(tuff_graph *graph);

/* Drops the pending nodes that need a value which has become absent. */
void graph_drop_absent(tuff_graph *graph);

/* The first makes absent the images of swapchains that were destroyed. The second fails if it is too late for that. */
void graph_notice_closed_windows(tuff_graph *graph);
tuff_result graph_check_windows(tuff_graph *graph);

/* The steps of tuff_run(): before the final run, after it has succeeded, and when the graph ends in any way. */
void graph_add_presents(tuff_graph *graph);
void graph_present(tuff_graph *graph);
void graph_release_windows(tuff_graph *graph);

typedef struct gather_request {
    const node *const *nodes;
    uint32_t count;
    const node *observation; /* optional: a last node, and a root */
    bool final;
    bool all_roots, staged_roots;
} gather_request;

/* Makes the planner's input. The caller has the run lock. */
tuff_result graph_gather(tuff_graph *graph, const gather_request *request);

/* Gives, for each rest lane, the latest position that its queue has been given. */
void graph_get_submitted(const tuff_graph *graph, uint64_t submitted[REST_LANES]);

/* Logs what a scheduled plan warns of. */
void graph_log_warnings(tuff_graph *graph);

void graph_explain_fault(tuff_graph *graph, tuff_result result);

/* Puts the failure of a planner's stage in words, in `graph->error`. Passes TUFF_OK on. */
static inline tuff_result graph_explain(tuff_graph *graph, tuff_result result) {
    if (UNLIKELY(result != TUFF_OK)) {
        graph_explain_fault(graph, result);
    }
    return result;
}

/* Puts the name of a node's pass before `graph->error`. */
void graph_name_pass(tuff_graph *graph, const node *node);

/* Notes what a declared image must be made for. `viewed` may be undefined. A transfer needs no view: see
 * execute/detours.c. */
static inline void graph_note_image_use(value *image, tuff_access access, VkFormat viewed) {
    declared_image *declared = declared_image_of(image);
    declared->accesses |= access;
    if (UNLIKELY(viewed && viewed != declared->shape.format) && (access & ~TUFF_ACCESS_TRANSFER_RW)) {
        declared->view_formats = format_set_add(declared->view_formats, viewed);
    }
}

typedef struct image_moves {
    bool any;
    bool in_heap; /* descriptors name the old image, so the graph's work must end before they are written again */
} image_moves;

/* For each declared image whose VkImage does not allow what the culled plan needs, puts a copy to a new one at the head
 * of `pending`. The plan must then be gathered again. Fills `graph->error`. */
tuff_result graph_move_images(tuff_graph *graph, image_moves *moves);

/* The usages of a known buffer or image that these accesses need. */
VkFlags value_usage_for(const value *used, tuff_access access);

/* Fails unless each value that the plan uses is known, and was made with the usage that it needs. */
tuff_result graph_check_values(tuff_graph *graph);

typedef enum run_mode {
    RUN_OBSERVED,
    RUN_STAGED,
    RUN_FINAL
} run_mode;

/* Runs what `graph->observed` needs, the staged uploads, or all that the end of the graph needs. Gives the graph any
 * error, and returns it. */
tuff_result graph_execute(tuff_graph *graph, run_mode mode, const char *function);

/* Waits for the work that conflicts with some uses by the host. Fills `graph->error`. */
tuff_result graph_wait_for(tuff_graph *graph, const use *uses, uint32_t count, uint64_t timeout);

/* Gives the memory of a mappable buffer that has some, after invalidating it. Fills `graph->error`. */
tuff_result graph_host_bytes(tuff_graph *graph, const use *use, tuff_bytes *bytes);
tuff_result graph_flush_host_bytes(tuff_graph *graph, const operand *buffer);

/* After an observation: if nothing is pending, lets go of what only the nodes needed. */
void graph_tidy(tuff_graph *graph);

/* For TUFF_CAPTURE and the tools of TUFF_DEBUG. Each gives false when there is no memory. */
bool context_read_capture_path(tuff_device *device);
bool graph_open_inspector(tuff_graph *graph);

/* Warns if the frame that TUFF_CAPTURE_FRAME asks for never came. */
void context_check_capture(tuff_device *device);

/* For a graph that has an inspector, outside the run lock: waits for its submits and searches them, if that is asked.
 */
void graph_find_nan(tuff_graph *graph);

/* For a graph that has an inspector: call it while the frame's counts and error are still there. */
void graph_end_inspected_frame(tuff_graph *graph);

/* Saves what TUFF_CAPTURE asks for, waits for the graph's work, and destroys the inspector, if there is one. */
void graph_close_inspector(tuff_graph *graph);

/* Uploads the initial data of those that have some, and brings them to rest. It may reorder the array. The error has
 * been reported. */
tuff_result loader_settle(tuff_device *device, resource **resources, uint32_t count, tuff_error *error);

/* The same, for the members that have joined the bindless heap since the last time and are not being streamed. */
tuff_result loader_settle_heap(tuff_device *device, tuff_error *error);

/* Writes the descriptors of the declared values in the heap that now have memory. Fills `graph->error`. */
tuff_result graph_write_heap(tuff_graph *graph);

value *graph_heap_value(const tuff_graph *graph, uint32_t entry);

/* Gives up their slots, when the graph ends. */
void graph_leave_heap(tuff_graph *graph);

/* While gathering: checks a build against the one before it, and makes it the latest. Fills `graph->error`. */
tuff_result graph_note_build(tuff_graph *graph, const struct accel_build *build);

#endif
