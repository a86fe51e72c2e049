/* A script is all that has been recorded into a graph or a recording: its passes and declared values, the objects that
 * they keep alive, and its first error.
 *
 * The thread that has the graph adds passes and values. Any thread that fills a pass may look up handles, and fail. */
#ifndef TUFF_RECORD_SCRIPT_H
#define TUFF_RECORD_SCRIPT_H

#include "record/chunks.h"
#include "record/holds.h"
#include "record/stream.h"

/* What the `shape` of a declared image points into. */
typedef struct declared_image {
    image_shape shape;
    image_shape stated;      /* as it was declared: any thread may read it */
    VkImageUsageFlags usage; /* as stated */
    bool all_mips, states_formats;

    /* What it has to be made for, as far as the passes that have been gathered show: see execute/declared_spec.h. */
    tuff_access accesses;
    format_set view_formats;
    bool in_callback, is_input;
    bool moved; /* it has outlived a submit in another VkImage */

    uint32_t view_layers; /* as many as the view masks of its passes reach: the default of its layers */

    /* Scratch, while a plan is searched for attachments that are never stored. */
    uint32_t only_target;
} declared_image;

static inline declared_image *declared_image_of(const value *image) {
    return (declared_image *)image->shape;
}

typedef struct script {
    tuff_device *device;
    tuff_graph *graph;
    atomic_word references; /* its graph's, and one for each graph that is to replay it */
    uint64_t stamp;         /* in the ids of its declared values and numbers */
    uint64_t hold_stamp;    /* see `object.holder` */
    atomic_word heap_stamp; /* the `hold_stamp` under which it last took a hold on the bindless heap */
    atomic_word queues;     /* a bit for each queue that has run its nodes since they were last dropped */
    atomic_word failed;
    atomic_word number_count;
    bool lints; /* TUFF_DEBUG_LINT */
    pool values, passes;
    arena arena;                 /* for the graph's thread; lasts as long as `values` */
    struct generations *earlier; /* the values that had earlier stamps, or null: see record/generations.h */

    ARRAY(struct recorder *) recorders;
    uint32_t next_recorder;
    struct recorder *latest_recorder; /* the one at `next_recorder`, or null */

    /* Of a recording, once it is replayed: every node in order, those of the recordings that it replays too. */
    atomic_word sealed;
    ARRAY(const node *) nodes;
    ARRAY(struct script *) replayed;
    struct script *next_doomed; /* lets nested replays be destroyed with no recursion */

    mutex lock;            /* for the rest */
    hold_list holds;       /* beside those that its recorders have taken for it */
    map lines;             /* see record/lines.h */
    atomic_word has_lines; /* any thread may read it, with no lock */
    tuff_error error;
} script;

script *script_create(tuff_device *device, tuff_graph *graph);
void script_release(script *script);

/* Notes that a run on these queues has used what the script holds. It tells each object when it lets go of it. */
void script_note_queues(script *script, uint32_t queues);

/* Lets go of the nodes, and of all that only they needed. Its passes have ended, and none of its nodes is pending.
 * Bytes that the GPU may still read go to `in_flight`, which may be null. */
void script_drop_nodes(script *script, chunk_stream *in_flight);

/* Ends its passes, values, numbers and error as well. */
void script_clear(script *script, chunk_stream *in_flight);

tuff_result script_flush_bytes(script *script, tuff_error *error);

static inline bool script_failed(const script *script) {
    return atomic_get(&script->failed) != 0;
}

/* Each keeps and reports the error if it is the first, and returns the code of the first. */
tuff_result script_keep_error(script *script, tuff_error *error);
tuff_result script_fail(script *script, tuff_result code, const char *format, ...) PRINTF_LIKE(3);

/* As script_keep_error(), for one that has been reported already. */
tuff_result script_adopt_error(script *script, const tuff_error *error);
tuff_result script_get_error(script *script, tuff_error *error);

/* Keeps an object alive for as long as the nodes. The caller has a reference of its own. */
tuff_result script_hold_object(script *script, object *object, tuff_error *error);

/* Keeps the members of the bindless heap alive for as long as the nodes. Does nothing on a device with no heap. */
tuff_result script_hold_heap(script *script, tuff_error *error);

void *script_take_hold(script *script, uint64_t id, id_kind kind, tuff_error *error);

/* Returns the object of an id if the script is known to hold it. */
static ALWAYS_INLINE void *script_find_held(const script *script, uint64_t id, id_kind kind) {
    object *found = object_slot(&script->device->pools[kind], id);
    // The holder is read first: while this script holds the slot's object, the slot cannot become another's.
    return found && atomic_get(&found->holder) == script->hold_stamp && atomic_get(&found->id) == id && id ? found
                                                                                                           : NULL;
}

/* Returns the object of an id, kept alive for as long as the nodes, or null with the error filled. */
static inline void *script_hold(script *script, uint64_t id, id_kind kind, tuff_error *error) {
    void *found = script_find_held(script, id, kind);
    return LIKELY(found) ? found : script_take_hold(script, id, kind, error);
}

/* Returns the value of an id if it is one of this script's declared images, or buffers. */
static ALWAYS_INLINE value *script_find_declared(const script *script, uint64_t id, id_kind kind) {
    uint64_t index = id ^ id_make(script->stamp, kind == ID_IMAGE ? ID_DECLARED_IMAGE : ID_DECLARED_BUFFER, 0);
    return index < pool_count(&script->values) ? pool_at(&script->values, (uint32_t)index, sizeof(value)) : NULL;
}

/* Returns the value of an image or buffer id if that takes no lock. */
static ALWAYS_INLINE value *script_find_value(const script *script, uint64_t id, id_kind kind) {
    resource *found = script_find_held(script, id, kind);
    return found ? &found->value : script_find_declared(script, id, kind);
}

/* Looks up a value of one kind, or with ID_NONE of any. */
tuff_result script_get_operand(script *script, tuff_value handle, id_kind kind, operand *operand, tuff_error *error);

/* Gives the inference variable of a number. */
tuff_result script_get_number(const script *script, tuff_number number, uint32_t *variable, tuff_error *error);

#endif
