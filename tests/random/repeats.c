/* Frames that repeat, as a game's do. Tuff may reuse their plans, and leave out of them the lasting values that they
 * only read. Neither may show when a detail changes, or when such a value is written after all. */
#include "run.h"

/* The two frames of a program: the second is the first with one detail changed. */
static script scripts[2];

static void add_item(program *p, script *script, const item *item) {
    script->items[script->item_count++] = *item;
    play_item(p, item);
}

/* Logs some of what the frame has written, since the next frame will write over it. */
static void add_logs(program *p, script *script) {
    uint32_t count = script->item_count;
    for (uint32_t tries = 0; count && tries < MAX_LOGGED && script->item_count < MAX_ITEMS; tries++) {
        const item *writer = &script->items[below(&p->chooser, count)];
        item log = {.kind = ITEM_LOG, .part = writer->steps[0].dst};
        if (writer->kind == ITEM_RENDER) {
            const render *render = &writer->render;
            log.part = render->resolve.value ? render->resolve : render->color;
        }
        if (log.part.sliced) {
            log.part = (part){log.part.value, log.part.first, 1, 0, 1};
        }
        if (item_fits(&log) && percent(&p->chooser, 70)) {
            add_item(p, script, &log);
        }
    }
}

static void run_first_frame(program *p, script *script) {
    chooser *c = &p->chooser;
    begin_frame(p, p->graphs[0]);
    script->item_count = 0;
    script->declared_count = 1 + below(c, 5);
    for (uint32_t i = 0; i < script->declared_count; i++) {
        choose_shape(c, &script->declared[i], false);
        c->values[c->value_count] = script->declared[i];
        open_value(p, &c->values[c->value_count++]);
    }
    c->spares_constants = true;
    item clear = {.kind = ITEM_ALONE, .step_count = 1};
    if (percent(c, 50) && choose_step(c, STEP_CLEAR, false, clear.steps)) {
        add_item(p, script, &clear);
    }
    for (uint32_t count = 3 + below(c, 8); count > 0; count--) {
        item item;
        if (choose_item(c, choose_item_kind(c), &item)) {
            add_item(p, script, &item);
        }
    }
    c->spares_constants = false;
    add_logs(p, script);
    end_frame(p, false);
}

/* Gives an item other bytes, clear values and numbers of draws, and the same uses. */
static void refresh(chooser *c, item *item) {
    render *render = &item->render;
    for (uint32_t i = 0; i < item->step_count; i++) {
        item->steps[i].key = dice_word(&c->dice);
    }
    if (render->draw_count && percent(c, 40)) {
        render->draws[render->draw_count] = render->draws[below(c, render->draw_count)];
        render->draw_count++;
    }
    for (uint32_t i = 0; i < render->draw_count; i++) {
        render->draws[i].key = dice_word(&c->dice);
    }
    render->key = dice_word(&c->dice);
    render->subpass.key = dice_word(&c->dice);
}

static bool item_reads(const item *item, const value *value) {
    bool reads = item->part.value == value || item->render.depth.value == value;
    for (uint32_t i = 0; i < item->step_count; i++) {
        reads |= item->steps[i].src.value == value;
    }
    for (uint32_t i = 0; i < item->render.draw_count; i++) {
        reads |= item->render.draws[i].src.value == value || item->render.draws[i].vertices.value == value;
    }
    return reads;
}

/* Returns a lasting value, and if it can one that the script reads and never writes. */
static value *choose_disturbed(chooser *c, const script *script) {
    value *value = NULL;
    for (uint32_t tries = 0; tries < 8; tries++) {
        value = &c->values[below(c, c->lasting_count)];
        for (uint32_t i = 0; i < script->item_count && (value->constant || tries >= 5); i++) {
            if (item_reads(&script->items[i], value)) {
                return value;
            }
        }
    }
    return value;
}

static void run_again(program *p, const script *script, bool disturbed) {
    chooser *c = &p->chooser;
    begin_frame(p, p->graphs[percent(c, 5)]);
    disturbance disturbance = {.kind = DISTURB_NOTHING};
    if (disturbed) {
        prepare_disturbance(p, choose_disturbed(c, script), &disturbance);
    }
    // It comes before the first item, after the last, or among them.
    uint32_t moment = percent(c, 25) ? 0 : below(c, script->item_count + 1);
    bool same_bytes = percent(c, 25);
    for (uint32_t i = 0; i < script->declared_count; i++) {
        c->values[c->value_count] = script->declared[i];
        open_value(p, &c->values[c->value_count++]);
    }
    for (uint32_t i = 0; i <= script->item_count; i++) {
        if (i == moment) {
            disturb(p, &disturbance);
        }
        if (i < script->item_count) {
            item item = script->items[i];
            if (!same_bytes) {
                refresh(c, &item);
            }
            play_item(p, &item);
        }
    }
    end_frame(p, disturbed && percent(c, 30));
    note(p, SAW_REPEAT, 1);
}

static bool have_one_shape(const value *a, const value *b) {
    return a->kind == b->kind && a->format == b->format && a->size == b->size && a->side == b->side &&
           a->mips == b->mips && a->layers == b->layers && a->slices == b->slices && a->samples == b->samples;
}

/* Has the first value trade places with its twin, as history images do. A recording has the handles themselves. */
static void exchange_twins(program *p, uint32_t first) {
    value *a = &p->chooser.values[first], *b = a + 1;
    if (have_one_shape(a, b) && !a->in_recording && !b->in_recording) {
        say(p, "values %u and %u trade places\n", first, first + 1);
        value kept = *a;
        *a = *b;
        *b = kept;
        b->constant = a->constant;
        a->constant = kept.constant;
        note(p, SAW_EXCHANGE, 1);
    }
}

void run_repeated_frames(program *p) {
    chooser *c = &p->chooser;
    bool alternates = percent(c, 25), exchanges = percent(c, 40);
    run_first_frame(p, &scripts[0]);
    scripts[1] = scripts[0];
    change_script(p, &scripts[1]);
    uint32_t current = 0, calm = 1;
    for (uint32_t frames = 6 + below(c, 8); frames > 0; frames--) {
        // The first frame meets other states than later ones, so a plan needs three to be reused.
        uint32_t event = calm >= 3 || percent(c, 15) ? below(c, 100) : 100;
        if (event < 25) {
            current = !current;
        } else if (event < 35) {
            scripts[1] = scripts[0];
            change_script(p, &scripts[1]);
            current = 1;
        } else if (event < 40) {
            run_random_frame(p);
        } else if (event < 70 && c->themes.reloads) {
            p->version = !p->version;
            say(p, "the program is reloaded as version %u\n", p->version);
            set_program_version(p->version);
            note(p, SAW_RELOAD, 1);
        }
        bool disturbed = event >= (c->themes.reloads ? 70 : 40) && event < 90;
        calm = event < 90 ? 1 : calm + 1;
        current ^= alternates;
        for (uint32_t first = 0; exchanges && first + 1 < c->lasting_count; first += 2) {
            exchange_twins(p, first);
        }
        say(p, "script %u\n", current);
        run_again(p, &scripts[current], disturbed);
    }
    set_program_version(0);
}
