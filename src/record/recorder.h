/* The state of a pass while it is open. A script has as many recorders as it has had passes open at once.
 *
 * Binding only notes what is bound. The next draw or dispatch checks it against the program, turns it into uses, and
 * writes what has changed to the stream. */
#ifndef TUFF_RECORD_RECORDER_H
#define TUFF_RECORD_RECORDER_H

#include "device/directory.h"
#include "record/render_state.h"
#include "record/script.h"
#include "record/shared_slots.h"
#include "record/warning.h"

/* A query between tuff_begin_query() and tuff_end_query(). */
typedef struct open_query {
    resource *query;
    uint32_t pieces;
    bool counting; /* the node has begun a piece */
} open_query;

/* What tuff_begin_condition() was given, until tuff_end_condition(). */
typedef struct open_condition {
    operand word;
    bool inverted;
} open_condition;

/* What the next command must write to the stream again. The low bits are the descriptor sets. */
enum {
    DIRTY_SETS = (1 << TUFF_MAX_SETS) - 1,
    DIRTY_PUSH = 1 << 8,
    DIRTY_PIPELINE = 1 << 9,
    DIRTY_VIEWPORTS = 1 << 10,
    DIRTY_USES = 1 << 11,
    DIRTY_INDICES = 1 << 12,
    DIRTY_STATE = DIRTY_PUSH | DIRTY_PIPELINE | DIRTY_VIEWPORTS | DIRTY_USES,
    DIRTY_ALL = (1 << 13) - 1,
};

enum {
    RECENT_USES = 1024,
    MAX_ELEMENTS = 1 << 20
};

enum {
    KNOWN_SAMPLERS = 16,
    KNOWN_PROGRAMS = 16
};

/* It stands until the program is reloaded or destroyed, which changes the handle's `build_id`. */
typedef struct known_program {
    uint64_t id, build_id;
    const program_handle *handle;
    const program *build;
} known_program;

/* Takes each command of a callback pass as soon as it is recorded, as a node of its own. */
typedef struct live_sink {
    tuff_result (*take)(struct live_sink *sink, const node *node, tuff_error *error);
    /* Returns the value that the pass declared under this id, even if the handle has ended since, or null. */
    value *(*find)(struct live_sink *sink, uint64_t id);
} live_sink;

typedef struct recorder {
    script *script;
    tuff_pass *pass;
    uint64_t serial;
    const program *program;
    uint32_t dirty;
    bool rendering;
    live_sink *live;
    struct recorder_lint *lint; /* null unless the script lints */

    node node; /* the one being recorded */
    node **tail;
    ARRAY(use) uses;
    arena commands, data;

    ARRAY(binding_slot) sets[TUFF_MAX_SETS];
    uint64_t declared_slots; /* of all the programs that this pass has bound */
    uint32_t program_changes;
    const program *heap_reader; /* one that has read the bindless heap; by choice one whose slots there were bound */
    struct named_values *named; /* what was set by name; only while `named_pass` is this pass */
    uint64_t named_pass;
    tuff_slot last_bytes;
    bool has_last_bytes;
    uint32_t push_end, fresh_push_end; /* of the bytes pushed in this pass, and since the last command */
    uint32_t direct_push;            /* a push of this size from byte 0 can go straight to the stream; 0 if none can */
    const push_command *latest_push; /* if that has happened, it is newer than `push` */
    uint32_t push[TUFF_MAX_PUSH_BYTES / 4];
    ARRAY(late_value) late_pushes;
    ARRAY(use) declared_uses;
    uint32_t applied_uses; /* how many of those a command has followed */
    open_query queries[2];
    uint32_t query_count;
    uint32_t scope_count;     /* of what each node must begin and end: the open queries, and the condition */
    open_condition condition; /* only while recorder_has_condition() */
    ARRAY(resource *) begun_queries;

    hold_list holds; /* that it has taken for the script, which takes no lock */
    directory images, buffers;

    /* Objects that the script holds, by the low bits of their ids: quicker than its own look-up. */
    sampler *known_samplers[KNOWN_SAMPLERS];
    known_program known_programs[KNOWN_PROGRAMS];
    struct known_members *known_members; /* null until a value is set by name */

    warnings warnings;
    shared_slot shared_slots[SHARED_SLOTS];
    chunk_stream bytes;
    uint64_t bytes_alignment; /* that suits any binding */
    atomic_word busy;
    render_state render;
    uint32_t recent_uses[RECENT_USES];
    tuff_error error; /* scratch */
} recorder;

static inline bool recorder_has_condition(const recorder *recorder) {
    return recorder->scope_count > recorder->query_count;
}

void recorder_destroy(recorder *recorder);

/* Ends its pass if that is open, and drops all that it has recorded. */
void recorder_clear(recorder *recorder, chunk_stream *in_flight);

/* Each begins a pass, or fails the script and returns null. The render pass takes `part` of `part_count`. */
tuff_pass *pass_begin(script *script, const tuff_pass_desc *desc);
tuff_pass *pass_begin_render(script *script, const tuff_render_pass_desc *desc, uint32_t part, uint32_t part_count);
void pass_end(recorder *recorder);

/* Makes the pass of a callback one of draws to this target, with `state`, which outlasts it. */
bool recorder_start_live_rendering(recorder *recorder, const render_target *target, const draw_state *state);

void pass_fail_ended(const tuff_pass *pass);

/* Returns the recorder of an open pass, or null. */
static inline recorder *pass_enter(tuff_pass *pass) {
    if (UNLIKELY(!pass)) {
        return NULL;
    }
    if (UNLIKELY(!pass->recorder)) {
        pass_fail_ended(pass);
    }
    return pass->recorder;
}

/* As pass_enter(), for a function that belongs in a render pass, or outside one. */
recorder *pass_enter_as(tuff_pass *pass, bool rendering, const char *function);

/* Each fails the script, naming the pass, and returns false. The second takes `recorder->error`, after `what`. */
bool recorder_fail(recorder *recorder, tuff_result code, const char *format, ...) PRINTF_LIKE(3);
bool recorder_fail_with(recorder *recorder, const char *what);
bool recorder_fail_memory(recorder *recorder);

/* Logs a warning that names the pass, if it is the first of its kind. */
void recorder_warn(recorder *recorder, warning_kind kind, const char *format, ...) PRINTF_LIKE(3);

/* Returns the value of a live image or buffer id, which the script then holds. It calls nothing, so that the binds need
 * save no registers. At anything unusual it returns null, with no error, and recorder_find_operand() decides. */
static ALWAYS_INLINE value *recorder_find_value(recorder *recorder, uint64_t id, id_kind kind) {
    const script *script = recorder->script;
    const uint32_t kind_bits = ((1u << ID_KIND_BITS) - 1) << ID_INDEX_BITS;
    if (((uint32_t)id & kind_bits) != (uint32_t)kind << ID_INDEX_BITS) {
        return script_find_declared(script, id, kind);
    }
    object *slot = directory_slot(kind == ID_IMAGE ? &recorder->images : &recorder->buffers, id);
    return holds_try(&recorder->holds, slot, id, script->hold_stamp) ? &((resource *)slot)->value : NULL;
}

/* Looks up a value for `what`, such as "the source of a copy". */
bool recorder_get_operand(recorder *recorder, tuff_value handle, id_kind kind, const char *what, operand *operand);

/* The same, but it leaves the error in `recorder.error`, for the caller to add to and keep. */
tuff_result recorder_find_operand(recorder *recorder, tuff_value handle, id_kind kind, operand *operand);

/* Takes room in the recorder's chunks, and returns it for the caller to fill, or null. */
unsigned char *recorder_take_bytes(recorder *recorder, uint64_t size, uint64_t alignment, operand *bytes);

/* Copies bytes there. Vulkan has no empty ranges, so no bytes become one zero, which is too short to hold anything. */
bool recorder_copy_bytes(recorder *recorder, const void *data, size_t size, uint64_t alignment, operand *bytes);

bool recorder_grow_stream(recorder *recorder, size_t size);

/* As recorder_emit(), for a caller that has made sure of the room. `size` is a multiple of 8. */
static ALWAYS_INLINE void *recorder_take_room(recorder *recorder, command_op op, uint32_t detail, size_t size) {
    command *added = (command *)(void *)recorder->commands.cursor;
    recorder->commands.cursor += size;
    recorder->commands.room -= size;
    *added = (command){.op = (uint16_t)op, .detail = (uint16_t)detail, .size = (uint32_t)size};
    return added;
}

/* Adds a command of `size` bytes to the node, or returns null. There is always room to end or to jump after it. */
static ALWAYS_INLINE void *recorder_emit(recorder *recorder, command_op op, uint32_t detail, size_t size) {
    size = (size + 7) & ~(size_t)7;
    bool fits = LIKELY(recorder->commands.room >= size + sizeof(jump_command)) || recorder_grow_stream(recorder, size);
    return fits ? recorder_take_room(recorder, op, detail, size) : NULL;
}

static ALWAYS_INLINE void fill_use(use *added, const operand *operand, tuff_access access, uint32_t flags,
                                   const char *label) {
    copy_operand(&added->operand, operand);
    added->access = access;
    added->label = label;
    added->flags = flags;
}

static inline bool recorder_add_use(recorder *recorder, const operand *operand, tuff_access access, uint32_t flags,
                                    const char *label) {
    use *added = ARRAY_PUSH(&recorder->script->device->allocator, &recorder->uses);
    if (UNLIKELY(!added)) {
        return recorder_fail_memory(recorder);
    }
    fill_use(added, operand, access, flags, label);
    return true;
}

/* Extends a use of a buffer by a range that begins within it or just after it. */
static ALWAYS_INLINE bool use_extend(use *use, const operand *range) {
    uint64_t *part = use->operand.part, distance = range->part[0] - part[0];
    if (!part[1] || !range->part[1] || distance > part[1]) {
        return false;
    }
    part[1] = MAX(part[1], distance + range->part[1]);
    return true;
}

/* Returns the latest use that had this hint, if it is of the same value in the same way. */
static ALWAYS_INLINE use *recorder_recent_use(const recorder *recorder, const value *used, tuff_access access,
                                              uint32_t flags, uint32_t hint) {
    uint32_t recent = recorder->recent_uses[hint % RECENT_USES];
    if (recent >= recorder->uses.count) {
        return NULL;
    }
    use *last = &recorder->uses.items[recent];
    return last->operand.value == used && last->access == access && last->flags == flags ? last : NULL;
}

static ALWAYS_INLINE bool same_part(const operand *a, const operand *b) {
    return a->part[0] == b->part[0] && a->part[1] == b->part[1];
}

/* As recorder_add_use(), but a use that repeats or continues a recent one with the same hint only extends that. */
static ALWAYS_INLINE bool recorder_note_use(recorder *recorder, const operand *operand, tuff_access access,
                                            uint32_t flags, const char *label, uint32_t hint, bool is_buffer) {
    use *last = recorder_recent_use(recorder, operand->value, access, flags, hint);
    if (last && (same_part(&last->operand, operand) || (is_buffer && use_extend(last, operand)))) {
        return true;
    }
    recorder->recent_uses[hint % RECENT_USES] = recorder->uses.count;
    return recorder_add_use(recorder, operand, access, flags, label);
}

/* Starts a node with no use and no command, whose commands must set all of their state. */
static inline void recorder_begin_node(recorder *recorder, node_kind kind) {
    recorder->node = (node){
        .pass = recorder->pass, .commands = (const command *)(void *)recorder->commands.cursor, .kind = (uint8_t)kind};
    recorder->uses.count = 0;
    recorder->dirty = DIRTY_ALL;
    recorder->direct_push = 0;
}

/* Binds the program for the rest of the node. `state` is null unless it draws. */
static ALWAYS_INLINE bool recorder_emit_program(recorder *recorder, command_op op, const draw_state *state) {
    program_command *command = recorder_emit(recorder, op, 0, sizeof *command);
    if (UNLIKELY(!command)) {
        return false;
    }
    command->program = recorder->program;
    command->state = state;
    command->earlier = recorder->node.last_program;
    recorder->node.last_program = command;
    return true;
}

/* Adds the node to the pass, or gives it to the live sink. */
bool recorder_end_node(recorder *recorder);

#endif
