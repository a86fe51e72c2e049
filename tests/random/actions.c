/* What a program can do within a frame. */
#include "run.h"

#include <stdio.h>
#include <string.h>

step_kind choose_kind(chooser *c) {
    static const step_kind kinds[] = {STEP_DISPATCH, STEP_DISPATCH, STEP_DISPATCH, STEP_DISPATCH,
                                      STEP_DISPATCH, STEP_COPY,     STEP_COPY,     STEP_COPY,
                                      STEP_BLIT,     STEP_CLEAR,    STEP_CLEAR,    STEP_UPDATE};
    return DICE_PICK(&c->dice, kinds);
}

tuff_pass_desc choose_pass(chooser *c) {
    tuff_queue queue = below(c, 4);
    return (tuff_pass_desc){.queue = queue, .side_effects = percent(c, 10)};
}

static void add_pass(program *p) {
    chooser *c = &p->chooser;
    step steps[MAX_DRAWS];
    uint32_t count = 0;
    // A declared use holds for the rest of its pass, so a step that needs one comes last.
    for (uint32_t tries = percent(c, 60) ? 1 : MAX_DRAWS; tries > 0; tries--) {
        if (choose_step(c, choose_kind(c), tries == 1, &steps[count])) {
            describe_step(p, &steps[count]);
            interpret_step(&steps[count++]);
        }
    }
    tuff_pass_desc desc = choose_pass(c);
    record_steps(p->graph, &desc, steps, count, false);
}

static void add_callback_pass(program *p) {
    chooser *c = &p->chooser;
    step step;
    if (choose_step(c, percent(c, 25) ? STEP_NATIVE_FILL : choose_kind(c), false, &step)) {
        tuff_pass_desc desc = choose_pass(c);
        // The queue of a callback is settled before its commands are known, so it must be one that can run them.
        bool any_queue =
            step.kind == STEP_DISPATCH || (step.dst.value->kind == BUFFER && step.src_route != ROUTE_TEXTURE);
        desc.queue = any_queue ? desc.queue : TUFF_QUEUE_GRAPHICS;
        describe_step(p, &step);
        interpret_step(&step);
        record_steps(p->graph, &desc, &step, 1, true);
    }
}

static void add_alone(program *p) {
    chooser *c = &p->chooser;
    step step;
    if (choose_step(c, percent(c, 20) ? STEP_HOST : choose_kind(c), true, &step)) {
        describe_step(p, &step);
        interpret_step(&step);
        record_alone(p->graph, &step);
    }
}

static void add_render_pass(program *p) {
    chooser *c = &p->chooser;
    render render;
    bool late = percent(c, 12);
    if (choose_render(c, !late, &render)) {
        if (p->verbose) {
            printf("    load %d, store %d, depth load %d, read-only %d, area %u, late %d\n", render.load, render.store,
                   render.depth_load, render.depth_read_only, render.area.extent.width, late);
        }
        describe(p, "colour", render.color);
        describe(p, "depth", render.depth);
        for (uint32_t i = 0; i < render.draw_count; i++) {
            describe_step(p, &render.draws[i]);
        }
        interpret_render(&render);
        record_render(p->graph, &render, percent(c, 10), late);
    }
}

static void replay(program *p) {
    if (p->recording) {
        for (uint32_t i = 0; i < p->recorded_count; i++) {
            describe_step(p, &p->recorded_steps[i]);
            interpret_step(&p->recorded_steps[i]);
        }
        if (p->recorded_render.color.value) {
            describe(p, "colour", p->recorded_render.color);
            interpret_render(&p->recorded_render);
        }
        tuff_replay(p->graph, p->recording);
    }
}

static void discard(program *p) {
    part part = choose_part(&p->chooser, ANY_KIND);
    if (part.value && !part.value->in_recording && !part.value->resting) {
        describe(p, "part", part);
        interpret_discard(part);
        tuff_discard(p->graph, part_handle(part));
    }
}

static void release(program *p) {
    static const tuff_access accesses[] = {TUFF_ACCESS_COPY_READ, TUFF_ACCESS_COMPUTE_READ, TUFF_ACCESS_FRAGMENT_READ};
    part part = choose_part(&p->chooser, ANY_KIND | READABLE);
    uint32_t which = below(&p->chooser, 3);
    if (part.value && part.value->native && !part.value->resting) {
        describe(p, "part", part);
        tuff_release(p->graph, part_handle(part), accesses[which], TUFF_QUEUE_TRANSFER - which);
    }
}

static void log_part(program *p) {
    part part = choose_part(&p->chooser, ANY_KIND | READABLE);
    if (part.value && p->log_count < MAX_LOGGED) {
        describe(p, "part", part);
        take_snapshot(p, part, &p->logged[p->log_count]);
        tuff_copy(p->graph, part_handle(part),
                  tuff_range(p->log, 4 * MAX_WORDS * p->log_count++, 4 * part_size(part)).value);
    }
}

void get_part(program *p, part part) {
    tuff_value handle = part_handle(part);
    tuff_bytes bytes =
        tuff_get(p->graph, part.value->kind == BUFFER ? (tuff_buffer){handle}
                                                      : tuff_download_image(p->graph, (tuff_image){handle}));
    expect_ok(bytes.result);
    assert_int_equal(bytes.size, 4 * part_size(part));
    expect_part(p, part, bytes.data);
}

static void map_part(program *p, part part) {
    step update = {.kind = STEP_UPDATE, .dst = part, .key = dice_word(&p->chooser.dice)};
    bool reads = percent(&p->chooser, 50);
    tuff_buffer buffer = {part_handle(part)};
    tuff_bytes bytes = tuff_map(p->graph, buffer, reads ? TUFF_ACCESS_HOST_RW : TUFF_ACCESS_HOST_WRITE);
    expect_ok(bytes.result);
    if (reads) {
        expect_part(p, part, bytes.data);
    }
    interpret_step(&update);
    memcpy(bytes.data, part.value->words + part.first, 4 * part.count);
    expect_ok(tuff_unmap(p->graph, buffer));
}

static void observe(program *p) {
    part part = choose_part(&p->chooser, ANY_KIND | READABLE);
    uint32_t way = below(&p->chooser, 6);
    describe(p, "part", part);
    if (!part.value) {
        return;
    }
    if (part.value->mappable && way < 3) {
        map_part(p, part);
    } else if (way == 3) {
        expect_ok(tuff_submit(p->graph, part_handle(part)));
    } else if (way == 4) {
        expect_ok(tuff_wait(p->graph, part_handle(part), TUFF_FOREVER));
    } else {
        get_part(p, part);
    }
}

static void replace_value(program *p) {
    value *value = &p->chooser.values[below(&p->chooser, p->chooser.value_count)];
    if (!value->in_recording && !value->native) {
        describe(p, "value", whole_part(value));
        if (value->lasting) {
            destroy_value(value);
        } else if (percent(&p->chooser, 60)) {
            tuff_discard(p->graph, value->handle);
        }
        make_value(p, value, value->lasting);
        p->chooser.last_render = (render){0};
    }
}

#define ACTION(function, weight) {#function, function, weight}

void act(program *p) {
    static const struct {
        const char *name;
        void (*run)(program *p);
        uint32_t weight;
    } actions[] = {ACTION(add_pass, 28),         ACTION(add_alone, 13), ACTION(add_render_pass, 22),
                   ACTION(add_callback_pass, 6), ACTION(replay, 3),     ACTION(discard, 3),
                   ACTION(release, 4),           ACTION(log_part, 10),  ACTION(observe, 6),
                   ACTION(replace_value, 5)};
    uint32_t i = 0;
    for (uint32_t roll = below(&p->chooser, 100); roll >= actions[i].weight; i++) {
        roll -= actions[i].weight;
    }
    p->action++;
    if (p->verbose) {
        printf("  %u: %s\n", p->action, actions[i].name);
    }
    actions[i].run(p);
}
