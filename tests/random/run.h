/* One random program while it runs. */
#ifndef TUFF_TESTS_RANDOM_RUN_H
#define TUFF_TESTS_RANDOM_RUN_H

#include "choose.h"

enum {
    MAX_LOGS = 4,
    MAX_LOGGED = 6, /* in one frame */
    MAX_ITEMS = 20,
    MAX_RECORDED = 4
};

typedef enum item_kind {
    ITEM_PASS,
    ITEM_ALONE, /* one step, by the function that adds a pass of its own */
    ITEM_RENDER,
    ITEM_REPLAY,
    ITEM_DISCARD,
    ITEM_RELEASE,
    ITEM_LOG,
    ITEM_KIND_COUNT
} item_kind;

/* One addition to a graph, as plain data, so that a frame can be added again, or with one detail changed. */
typedef struct item {
    item_kind kind;
    tuff_queue queue;
    bool side_effects;
    bool late; /* a callback records it */
    step steps[MAX_STEPS];
    uint32_t step_count;
    render render;
    part part; /* that is discarded, released or logged */
} item;

/* A frame that repeats. Its parts point to places in `chooser.values`, so they follow what is put there. */
typedef struct script {
    value declared[MAX_DECLARED];
    uint32_t declared_count;
    item items[MAX_ITEMS];
    uint32_t item_count;
} script;

/* The words that a part had, by the CPU, at one moment. */
typedef struct snapshot {
    uint32_t size, action;
    word words[MAX_WORDS];
} snapshot;

/* Takes copies in mid-frame, which are checked some frames later, so that checking needs no submit and no wait. */
typedef struct frame_log {
    tuff_buffer buffer;
    snapshot entries[MAX_LOGGED];
    uint32_t count;
} frame_log;

typedef struct program {
    chooser chooser;
    uint32_t seed, action;
    bool verbose;
    bool unoptimized; /* this is the second run of the seed, with every optimization off */
    bool repeats;     /* it has scripts, so a lasting value is only ever replaced with one of its shape */
    tuff_graph *graphs[2], *graph;
    tuff_graph *recording;
    item recorded[MAX_RECORDED];
    uint32_t recorded_count;
    frame_log logs[MAX_LOGS], *log; /* the frames take turns with them */
    uint32_t log_count, frame;
    uint32_t version; /* of the reloadable program */
} program;

/* What the programs must go on reaching, however the generator changes. */
typedef enum sight {
    SAW_KNOWN_WORD,
    SAW_UNFORESEEN_WORD,
    SAW_UNDEFINED_WORD,
    SAW_NODE,
    SAW_CULLED,
    SAW_MERGED,
    SAW_FOLDED,
    SAW_ALIASED,
    SAW_OWNERSHIP_TRANSFER,
    SAW_ADDRESS,
    SAW_HEAP,
    SAW_VIEW,
    SAW_VOLUME,
    SAW_SLICE_DRAW,
    SAW_LAYERED_DRAW,
    SAW_STENCIL_DRAW,
    SAW_MULTISAMPLED_DRAW,
    SAW_RESOLVE,
    SAW_SUBPASS,
    SAW_MULTIVIEW,
    SAW_SKIPPED_LAYER,
    SAW_CONDITION,
    SAW_REPEAT,
    SAW_NEAR_MISS,
    SAW_RELOAD,
    SAW_EXCHANGE,
    SAW_WRITE_AT_REST,
    SAW_WRITE_BY_PEER,
    SIGHT_COUNT
} sight;

/* tally.c. Only the first run of each seed counts. */
void note(const program *p, sight sight, uint64_t count);
void note_item(const program *p, const item *item);
void note_frame(const program *p, tuff_run_stats stats);
uint64_t count_seen(sight sight);

/* Prints the counts, and starts them again. */
void report_tally(uint32_t program_count);

/* describe.c. Each prints only for a verbose program. */
void say(const program *p, const char *format, ...) __attribute__((format(printf, 2, 3)));
void describe(const program *p, const char *name, part part);
void describe_item(const program *p, const item *item);

/* compare.c. The first run of a seed keeps every defined word that it observes, and the second must observe the same.
 */
void begin_comparing(const program *p);
void take_snapshot(const program *p, part part, snapshot *taken);
void compare(const program *p, const snapshot *expected, const uint32_t *words);
void expect_part(const program *p, part part, const uint32_t *words);

/* Each observes a part of one aspect and checks it: through the graph, or at once if it is lasting. */
void get_part(program *p, part part);
void read_now(program *p, part part, const snapshot *expected);

/* values.c */
void choose_shape(chooser *c, value *made, bool lasting);

/* Declares or creates a value of the shape that it has, with new contents or none. */
void open_value(program *p, value *value);
void import_value(program *p, value *made, value_kind kind);
void destroy_value(const value *value);

/* items.c */
bool choose_item(chooser *c, item_kind kind, item *item);
bool item_fits(const item *item);

/* Takes out of an item what cannot be done now, and interprets the rest. Returns false if nothing is left. */
bool interpret_item(program *p, item *item);
void record_item(const program *p, tuff_graph *graph, const item *item);

/* Interprets a copy of the item, and adds it to the program's graph. */
void play_item(program *p, const item *item);

/* actions.c. Does one random thing in a frame: adds an item, observes a value or replaces one. */
void act(program *p);
item_kind choose_item_kind(chooser *c);
void write_mapped(tuff_graph *graph, const step *update);

/* peer.c. A shared value is released to a second device, which checks and writes it, and is acquired again. */
bool can_share(void);
void visit_peer(program *p, value *shared);
void peer_close(void);

/* frames.c */
void begin_frame(program *p, tuff_graph *graph);
void check_log(program *p, frame_log *log);

/* With `lends`, a value may be handed to native code, which clears it. */
void end_frame(program *p, bool lends);
void run_random_frame(program *p);

/* repeats.c. Runs a frame again and again, with changes and disturbances. */
void run_repeated_frames(program *p);

/* changes.c. Changes one detail of a script. */
void change_script(program *p, script *script);

/* disturb.c: what happens to a lasting value at some point of a frame that otherwise repeats. */
typedef enum disturbance_kind {
    DISTURB_NOTHING,
    DISTURB_IN_GRAPH,    /* a pass of the same graph writes it, on any queue */
    DISTURB_OTHER_GRAPH, /* the other graph writes it or reads it, and runs first */
    DISTURB_WRITE,       /* tuff_write_buffer() or tuff_write_image() */
    DISTURB_MAP,         /* the host writes its memory, through the other graph */
    DISTURB_READ,        /* tuff_read_buffer() or tuff_read_image(), which leave it in another layout */
    DISTURB_DESTROY,     /* it is destroyed, and a new one takes its place */
    DISTURB_PEER,        /* it visits the peer, which writes it */
    DISTURB_ACT,         /* any action of a random frame */
    DISTURBANCE_COUNT
} disturbance_kind;

typedef struct disturbance {
    disturbance_kind kind;
    value *value;
    item item;
    snapshot read;
} disturbance;

/* Call before the frame's first item. What happens outside its graph takes effect ahead of all of them. */
void prepare_disturbance(program *p, value *value, disturbance *made);
void disturb(program *p, const disturbance *disturbance);

#endif
