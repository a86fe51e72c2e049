/* The short way to check and record the uses of a plain node. It serves a read, a write, or the two in one stage, of a
 * buffer in one span whose records have one access each. */
#include "plan/sweep.h"

/* Whether a record still needs a barrier, to judge by one row of its queue's coverage. */
static ALWAYS_INLINE bool is_open(const sweep *sweep, const record *earlier, const coverage_row *row) {
    return earlier->position >= row->before[earlier->column] && earlier->queue == sweep->queue &&
           earlier->position > sweep->own->clock[sweep->queue];
}

static ALWAYS_INLINE void check_after_write(sweep *sweep, const record *write, tuff_access access) {
    if (is_open(sweep, write, &sweep->own->visible[lowest_bit(access)])) {
        sweep->needed.src |= write->access;
        sweep->needed.flushed |= write->access;
        sweep->needed.dst |= access;
        sweep->needed.visible |= access;
    }
}

static ALWAYS_INLINE void check_after_read(sweep *sweep, const record *read, tuff_access access) {
    if (is_open(sweep, read, &sweep->own->ordered[access_table[lowest_bit(access)].stage])) {
        sweep->needed.src |= read->access;
        sweep->needed.dst |= access;
    }
}

static ALWAYS_INLINE bool is_single_write(const record *earlier) {
    return earlier->column >= STAGE_COUNT && earlier->column != NO_COLUMN;
}

static ALWAYS_INLINE void add_record(sweep *sweep, span *only, record *kept, uint32_t node, tuff_access access,
                                     uint32_t column) {
    arena *arena = &sweep->planner->spans.arena;
    record *added = only->state.sync.records = (record *)(void *)arena->cursor;
    arena->cursor += sizeof *added;
    arena->room -= sizeof *added;
    *added = (record){.next = kept,
                      .position = sweep->position,
                      .access = access,
                      .node = node,
                      .kind = RECORD_ACCESS,
                      .queue = sweep->queue,
                      .column = (uint8_t)column};
}

/* Each gives false for a use that needs the general way, having done nothing that it would not.
 *
 * A write comes after all of a list, and takes its place. It stands for a read in its own stage. */
static ALWAYS_INLINE bool take_write(sweep *sweep, span *only, uint32_t node, tuff_access write, tuff_access read) {
    if (UNLIKELY(write & (write - 1)) || (read && (read != write >> 1 || !(write & TUFF_ACCESS_SHADER_WRITE)))) {
        return false;
    }
    for (const record *earlier = only->state.sync.records; earlier; earlier = earlier->next) {
        if (earlier->column < STAGE_COUNT) {
            check_after_read(sweep, earlier, write);
            continue;
        }
        if (UNLIKELY(earlier->column == NO_COLUMN)) {
            return false;
        }
        check_after_write(sweep, earlier, write);
        if (read) {
            check_after_write(sweep, earlier, read);
        }
    }
    only->state.sync.written = true;
    add_record(sweep, only, NULL, node, write, write_column(write));
    return true;
}

/* A read comes after one write, and takes the place of the same read since. */
static ALWAYS_INLINE bool take_read(sweep *sweep, span *only, uint32_t node, tuff_access read) {
    record *write = only->state.sync.records;
    if (write && write->access == read && write->column != NO_COLUMN && write->queue == sweep->queue) {
        write = write->next;
    }
    if (UNLIKELY((read & (read - 1)) || !write || write->next || !is_single_write(write))) {
        return false;
    }
    check_after_write(sweep, write, read);
    add_record(sweep, only, write, node, read, access_table[lowest_bit(read)].stage);
    return true;
}

static NOINLINE void take_generally(sweep *sweep, uint32_t node, const plan_use *use, const plan_use *end) {
    for (; use != end; use++) {
        sweep_check_use(sweep, node, use);
        sweep_record_use(sweep, node, use);
    }
}

void sweep_take_plain_uses(sweep *sweep, uint32_t node, const plan_use *use, const plan_use *end) {
    if (UNLIKELY(sweep->planner->spans.arena.room < (size_t)(end - use) * sizeof(record))) {
        take_generally(sweep, node, use, end);
        return;
    }
    for (; use != end; use++) {
        span *only = &sweep->planner->maps.items[use->resource].first;
        tuff_access access = use->access, write = access & ACCESS_WRITES;
        if (UNLIKELY(only->next || (access & ~sweep->possible)) ||
            !(write ? take_write(sweep, only, node, write, access ^ write) : take_read(sweep, only, node, access))) {
            take_generally(sweep, node, use, end);
            return;
        }
    }
}
