/* What a program can do within a frame. */
#include "run.h"

item_kind choose_item_kind(chooser *c) {
    static const uint32_t weights[ITEM_KIND_COUNT] = {
        [ITEM_PASS] = 36,   [ITEM_ALONE] = 14,  [ITEM_RENDER] = 28, [ITEM_REPLAY] = 3,
        [ITEM_DISCARD] = 3, [ITEM_RELEASE] = 4, [ITEM_LOG] = 12};
    if (c->last_cleared.value && percent(c, 50)) {
        return ITEM_RENDER;
    }
    item_kind kind = 0;
    for (uint32_t roll = below(c, 100); roll >= weights[kind]; kind++) {
        roll -= weights[kind];
    }
    return kind;
}

static void write_pattern(uint32_t *words, const step *update) {
    for (uint32_t i = 0; i < update->dst.count; i++) {
        words[i] = pattern_word(FORMAT_UINT, update->key, i);
    }
}

void write_mapped(tuff_graph *graph, const step *update) {
    tuff_buffer buffer = {part_handle(update->dst)};
    tuff_bytes bytes = tuff_map(graph, buffer, TUFF_ACCESS_HOST_WRITE);
    expect_ok(bytes.result);
    write_pattern(bytes.data, update);
    expect_ok(tuff_unmap(graph, buffer));
}

static void map_part(program *p, part part) {
    step update = {.kind = STEP_UPDATE, .dst = part, .key = dice_word(&p->chooser.dice)};
    if (percent(&p->chooser, 50)) {
        write_mapped(p->graph, &update);
    } else {
        tuff_buffer buffer = {part_handle(part)};
        tuff_bytes bytes = tuff_map(p->graph, buffer, TUFF_ACCESS_HOST_RW);
        expect_ok(bytes.result);
        expect_part(p, part, bytes.data);
        write_pattern(bytes.data, &update);
        expect_ok(tuff_unmap(p->graph, buffer));
    }
    interpret_step(&update);
}

static void observe(program *p) {
    part part = choose_part(&p->chooser, ANY_KIND | ONE_ASPECT | READABLE);
    uint32_t way = below(&p->chooser, 6);
    if (!part.value) {
        return;
    }
    say(p, "  %u: observation, way %u\n", ++p->action, way);
    describe(p, "part", part);
    if (part.value->memory != TUFF_MEMORY_GPU && way < 3) {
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
    chooser *c = &p->chooser;
    value *value = &c->values[below(c, c->value_count)];
    if (value->in_recording || value->native) {
        return;
    }
    say(p, "  %u: replacement\n", ++p->action);
    describe(p, "value", whole_part(value));
    if (value->lasting) {
        destroy_value(value);
    } else if (percent(c, 60)) {
        tuff_discard(p->graph, value->handle);
    }
    if (!p->repeats) {
        choose_shape(c, value, value->lasting);
    }
    open_value(p, value);
    c->last_render = (render){0};
}

void act(program *p) {
    chooser *c = &p->chooser;
    uint32_t roll = below(c, 100);
    item item;
    if (roll < 6) {
        observe(p);
    } else if (roll < 11) {
        replace_value(p);
    } else if (roll < 21 && c->values[roll % c->lasting_count].shared) {
        visit_peer(p, &c->values[roll % c->lasting_count]);
    } else if (choose_item(c, choose_item_kind(c), &item)) {
        play_item(p, &item);
    }
}
