/* Queries. One that spans several nodes has a piece in each, or one for each view, and its result is their sum. */
#include "record/recorder.h"

#include "record/nodes.h"

#include <tuff/query.h>

static uint32_t pieces_a_node(const recorder *recorder) {
    return recorder->rendering ? MAX(count_bits(recorder->render.target->view_mask), 1) : 1;
}

static bool emit_query(recorder *recorder, command_op op, const open_query *open) {
    query_command *command = recorder_emit(recorder, op, open->pieces - pieces_a_node(recorder), sizeof *command);
    if (command) {
        command->query = open->query;
    }
    return command != NULL;
}

static bool resume(recorder *recorder, open_query *open) {
    const uint32_t count = pieces_a_node(recorder);
    if (open->pieces + count > TUFF_MAX_QUERY_PIECES) {
        return recorder_fail(recorder, TUFF_ERROR_LIMIT, "query \"%s\" spans more than %u subpasses or dispatches",
                             open->query->value.name, TUFF_MAX_QUERY_PIECES / count);
    }
    operand piece = {.value = &open->query->value, .part = {open->pieces, count}};
    open->pieces += count;
    open->counting = true;
    recorder->node.traits |= TRAIT_HAS_QUERIES;
    recorder->node.flags |= NODE_CANNOT_JOIN;
    recorder->node.needs = VK_QUEUE_GRAPHICS_BIT;
    return recorder_add_use(recorder, &piece, ACCESS_ORDER_WRITE, piece.part[0] ? 0 : USE_OVERWRITES, "a query") &&
           emit_query(recorder, COMMAND_BEGIN_QUERY, open);
}

static bool suspend(recorder *recorder, open_query *open) {
    bool counting = open->counting;
    open->counting = false;
    return !counting || emit_query(recorder, COMMAND_END_QUERY, open);
}

bool recorder_resume_queries(recorder *recorder) {
    return (recorder->query_count < 1 || resume(recorder, &recorder->queries[0])) &&
           (recorder->query_count < 2 || resume(recorder, &recorder->queries[1]));
}

bool recorder_suspend_queries(recorder *recorder) {
    return (recorder->query_count < 1 || suspend(recorder, &recorder->queries[0])) &&
           (recorder->query_count < 2 || suspend(recorder, &recorder->queries[1]));
}

static bool may_begin(recorder *recorder, const resource *query) {
    if (recorder->live) {
        return recorder_fail(recorder, TUFF_ERROR_STATE, "query \"%s\" cannot be begun in a callback pass",
                             query->value.name);
    }
    for (uint32_t i = 0; i < recorder->begun_queries.count; i++) {
        if (recorder->begun_queries.items[i] == query) {
            return recorder_fail(recorder, TUFF_ERROR_STATE,
                                 "query \"%s\" is begun twice in one pass; make another query", query->value.name);
        }
    }
    for (uint32_t i = 0; i < recorder->query_count; i++) {
        if (!recorder->queries[i].query->statistics == !query->statistics) {
            return recorder_fail(recorder, TUFF_ERROR_STATE,
                                 "query \"%s\" is begun while \"%s\", of the same kind, is open; end that first",
                                 query->value.name, recorder->queries[i].query->value.name);
        }
    }
    return ARRAY_RESERVE(&recorder->script->device->allocator, &recorder->begun_queries,
                         recorder->begun_queries.count + 1) ||
           recorder_fail_memory(recorder);
}

void tuff_begin_query(tuff_pass *pass, tuff_query query) {
    recorder *recorder = pass_enter(pass);
    operand found;
    if (!recorder || !recorder_get_operand(recorder, query.value, ID_QUERY, "tuff_begin_query()", &found) ||
        !may_begin(recorder, found.value->backing)) {
        return;
    }
    recorder->begun_queries.items[recorder->begun_queries.count++] = found.value->backing;
    open_query *open = &recorder->queries[recorder->query_count++];
    recorder->scope_count++;
    *open = (open_query){.query = found.value->backing};
    if (recorder->rendering) {
        resume(recorder, open);
    }
}

void tuff_end_query(tuff_pass *pass, tuff_query query) {
    recorder *recorder = pass_enter(pass);
    operand found;
    if (!recorder || !recorder_get_operand(recorder, query.value, ID_QUERY, "tuff_end_query()", &found)) {
        return;
    }
    open_query *open =
        &recorder->queries[recorder->query_count == 2 && recorder->queries[1].query == found.value->backing];
    if (!recorder->query_count || open->query != found.value->backing) {
        recorder_fail(recorder, TUFF_ERROR_STATE, "query \"%s\" is ended, but is not open", found.value->name);
        return;
    }
    if (open->pieces) {
        suspend(recorder, open);
    } else {
        // Nothing was dispatched, and the result must still become zero.
        recorder_begin_node(recorder, NODE_COMMANDS);
        if (resume(recorder, open) && suspend(recorder, open)) {
            recorder_end_node(recorder);
        }
    }
    *open = recorder->queries[--recorder->query_count];
    recorder->scope_count--;
}
