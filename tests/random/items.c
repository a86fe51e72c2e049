/* Choosing an item, interpreting it, and adding it to a graph. */
#include "run.h"

static bool choose_pass(chooser *c, item *item) {
    if (!c->for_recording && percent(c, 18)) {
        item->late = true;
        item->step_count = choose_step(c, percent(c, 25) ? STEP_NATIVE_FILL : choose_kind(c), false, item->steps);
        return item->step_count;
    }
    // A declared use holds for the rest of its pass, so a step that needs one comes last.
    for (uint32_t left = percent(c, 60) ? 1 : MAX_STEPS - 1; left > 0; left--) {
        if (choose_step(c, choose_kind(c), left == 1, &item->steps[item->step_count])) {
            c->just_written = item->steps[item->step_count++].dst;
        }
    }
    c->just_written = (part){0};
    return item->step_count;
}

bool choose_item(chooser *c, item_kind kind, item *item) {
    *item = (struct item){.kind = kind, .queue = below(c, 4)};
    item->side_effects = percent(c, 10);
    switch (kind) {
    case ITEM_PASS:
        return choose_pass(c, item);
    case ITEM_ALONE:
        item->step_count = choose_step(c, percent(c, 20) ? STEP_HOST : choose_kind(c), true, item->steps);
        return item->step_count;
    case ITEM_RENDER:
        item->late = !c->for_recording && percent(c, 12);
        return choose_render(c, item->late, &item->render);
    case ITEM_REPLAY:
        return true;
    case ITEM_DISCARD:
        item->part = choose_part(c, ANY_KIND | WRITABLE);
        return item_fits(item);
    default:
        item->part = choose_part(c, ANY_KIND | ONE_SAMPLE | ONE_ASPECT | READABLE);
        return item_fits(item);
    }
}

bool item_fits(const item *item) {
    bool fits = true;
    for (uint32_t i = 0; i < item->step_count; i++) {
        fits = fits && step_fits(&item->steps[i]);
    }
    switch (item->kind) {
    case ITEM_RENDER:
        fits = render_fits(&item->render);
        for (uint32_t i = 0; i < item->render.draw_count; i++) {
            fits = fits && draw_fits(&item->render, &item->render.draws[i]);
        }
        return fits;
    case ITEM_DISCARD:
        return part_fits(item->part) && may_lose_contents(item->part);
    case ITEM_RELEASE:
        return part_fits(item->part) && item->part.value->native && !item->part.value->resting && !item->part.view;
    case ITEM_LOG:
        return part_fits(item->part) && is_transferable(item->part);
    default:
        return fits;
    }
}

/* With its bindings exchanged, the reloaded program writes what it used to read, from the same calls. */
static void follow_reload(step *step, uint32_t version) {
    if (step->reloadable && version) {
        part src = step->src;
        step->src = step->dst;
        step->dst = src;
        step->count = step->count < src.count ? step->count : src.count;
        step->version = version;
    }
}

static bool interpret_steps(const program *p, item *item) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < item->step_count; i++) {
        step step = item->steps[i];
        follow_reload(&step, p->version);
        if (step_has_input(&step)) {
            interpret_step(&step);
            item->steps[kept++] = step;
        }
    }
    item->step_count = kept;
    return kept;
}

static bool interpret_draws(render *render) {
    if (!render_has_input(render)) {
        return false;
    }
    uint32_t kept = 0;
    for (uint32_t i = 0; i < render->draw_count; i++) {
        if (step_has_input(&render->draws[i])) {
            render->draws[kept++] = render->draws[i];
        }
    }
    render->draw_count = kept;
    interpret_render(render);
    return true;
}

/* The values of a recording are never discarded, so all of it can always be done. */
static void interpret_recording(const program *p) {
    for (const item *item = p->recorded; item < p->recorded + p->recorded_count; item++) {
        describe_item(p, item);
        for (uint32_t i = 0; i < item->step_count; i++) {
            interpret_step(&item->steps[i]);
        }
        if (item->kind == ITEM_RENDER) {
            interpret_render(&item->render);
        }
    }
}

static bool interpret(program *p, item *item) {
    switch (item->kind) {
    case ITEM_RENDER:
        return interpret_draws(&item->render);
    case ITEM_REPLAY:
        interpret_recording(p);
        return p->recording;
    case ITEM_DISCARD:
        interpret_discard(item->part);
        return true;
    case ITEM_RELEASE:
        return count_words(item->part, UNFORESEEN);
    case ITEM_LOG:
        if (p->log->count == MAX_LOGGED || !count_words(item->part, UNFORESEEN)) {
            return false;
        }
        take_snapshot(p, item->part, &p->log->entries[p->log->count++]);
        return true;
    default:
        return interpret_steps(p, item);
    }
}

bool interpret_item(program *p, item *item) {
    p->action++;
    if (!item_fits(item) || !interpret(p, item)) {
        return false;
    }
    describe_item(p, item);
    note_item(p, item);
    return true;
}

/* The queue of a callback is chosen before its commands are known, so it must be one that can run them. */
static tuff_queue queue_of(const item *item) {
    const step *step = &item->steps[0];
    bool has_image = step->dst.value->kind != BUFFER || (step->src.value && step->src.value->kind != BUFFER);
    return item->late && step->kind != STEP_DISPATCH && has_image ? TUFF_QUEUE_GRAPHICS : item->queue;
}

void record_item(const program *p, tuff_graph *graph, const item *item) {
    static const tuff_access releases[] = {[TUFF_QUEUE_ANY] = TUFF_ACCESS_FRAGMENT_READ,
                                           [TUFF_QUEUE_GRAPHICS] = TUFF_ACCESS_FRAGMENT_READ,
                                           [TUFF_QUEUE_COMPUTE] = TUFF_ACCESS_COMPUTE_READ,
                                           [TUFF_QUEUE_TRANSFER] = TUFF_ACCESS_COPY_READ};
    switch (item->kind) {
    case ITEM_PASS:
        record_steps(graph, &(tuff_pass_desc){.queue = queue_of(item), .side_effects = item->side_effects}, item->steps,
                     item->step_count, item->late);
        break;
    case ITEM_ALONE:
        record_alone(graph, item->steps);
        break;
    case ITEM_RENDER:
        record_render(graph, &item->render, item->side_effects, item->late);
        break;
    case ITEM_REPLAY:
        tuff_replay(graph, p->recording);
        break;
    case ITEM_DISCARD:
        tuff_discard(graph, part_handle(item->part));
        break;
    case ITEM_RELEASE:
        tuff_release(graph, part_handle(item->part), releases[item->queue], item->queue);
        break;
    default:
        tuff_copy(graph, part_handle(item->part),
                  tuff_range(p->log->buffer, 4 * MAX_WORDS * (p->log->count - 1), 4 * part_size(item->part)).value);
    }
}

void play_item(program *p, const item *item) {
    struct item played = *item;
    if (interpret_item(p, &played)) {
        record_item(p, p->graph, &played);
    }
}
