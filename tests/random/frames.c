/* The start and the end of a frame, and a frame of random actions. */
#include "run.h"

void check_log(program *p, frame_log *log) {
    if (!log->count) {
        return;
    }
    tuff_bytes bytes = tuff_get(p->graph, log->buffer);
    expect_ok(bytes.result);
    for (uint32_t i = 0; i < log->count; i++) {
        compare(p, &log->entries[i], (const uint32_t *)bytes.data + MAX_WORDS * i);
    }
    log->count = 0;
}

void begin_frame(program *p, tuff_graph *graph) {
    say(p, "frame %u, on graph %d\n", p->frame, graph == p->graphs[1]);
    p->graph = graph;
    p->log = &p->logs[p->frame++ % p->log_count];
    check_log(p, p->log);
}

static void clear_natively(program *p, part part, tuff_queue queue) {
    step clear = {.kind = STEP_CLEAR, .dst = part, .key = dice_word(&p->chooser.dice)};
    describe(p, "native clear", part);
    native_clear(part, clear.key, queue);
    interpret_step(&clear);
}

static part choose_loan(chooser *c) {
    part lent = choose_part(c, 1 << BUFFER | 1 << COLOR_IMAGE);
    if (!lent.value || !lent.value->native || lent.value->resting || lent.value->memory != TUFF_MEMORY_GPU) {
        return (part){0};
    }
    lent.view = NO_FORMAT;
    return lent;
}

void end_frame(program *p, bool lends) {
    chooser *c = &p->chooser;
    part lent = lends ? choose_loan(c) : (part){0};
    tuff_queue queue = TUFF_QUEUE_GRAPHICS + below(c, 2);
    if (lent.value) {
        tuff_release(p->graph, part_handle(lent), TUFF_ACCESS_TRANSFER_WRITE, queue);
    }
    expect_ok(tuff_run(p->graph));
    note_frame(p, tuff_get_run_stats(p->graph));
    if (lent.value) {
        clear_natively(p, lent, queue);
    }
    for (value *value = c->values; value != c->values + c->lasting_count; value++) {
        // Only a frame that wrote it has put its last native clear behind a barrier.
        if (value->resting == TUFF_ACCESS_TRANSFER_WRITE && value->written_in_frame && percent(c, 70)) {
            clear_natively(p, (part){value, 0, 1, below(c, value->layers), 1}, TUFF_QUEUE_GRAPHICS);
        }
        value->written_in_frame = false;
    }
    c->value_count = c->lasting_count;
    c->last_render = (render){0};
    c->last_cleared = (part){0};
}

void run_random_frame(program *p) {
    chooser *c = &p->chooser;
    begin_frame(p, p->graphs[percent(c, 25)]);
    for (uint32_t count = 2 + below(c, MAX_DECLARED - 1); count > 0; count--) {
        choose_shape(c, &c->values[c->value_count], false);
        open_value(p, &c->values[c->value_count++]);
    }
    for (uint32_t count = 4 + below(c, 20); count > 0; count--) {
        act(p);
    }
    end_frame(p, true);
    part part = percent(c, 20) ? choose_part(c, ANY_KIND | READABLE) : (struct part){0};
    if (part.value && is_transferable(part)) {
        snapshot expected;
        take_snapshot(p, part, &expected);
        read_now(p, part, &expected);
    }
}
