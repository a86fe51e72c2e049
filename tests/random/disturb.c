/* Writes to a lasting value that frames have only been reading, from every side, and its destruction. */
#include "run.h"

static tuff_graph *other_graph(const program *p) {
    return p->graphs[p->graph == p->graphs[0]];
}

static bool choose_writer(chooser *c, value *target, item *writer) {
    c->target = target;
    bool found = false;
    for (uint32_t tries = 0; tries < 4 && !found; tries++) {
        found = choose_item(c, below(c, ITEM_RENDER + 1), writer);
    }
    c->target = NULL;
    return found;
}

/* A copy out of the value, on any queue, leaves it in another layout or with another owner. */
static bool choose_reader(chooser *c, value *source, item *reader) {
    for (uint32_t tries = 0; tries < 12; tries++) {
        if (choose_item(c, ITEM_PASS, reader) && reader->steps[0].src.value == source) {
            return true;
        }
    }
    return false;
}

static bool prepare_update(program *p, disturbance *made) {
    chooser *c = &p->chooser;
    if (made->kind == DISTURB_MAP && made->value->memory == TUFF_MEMORY_GPU) {
        made->kind = DISTURB_WRITE;
    }
    c->target = made->value;
    made->item = (item){.kind = ITEM_ALONE, .step_count = 1};
    bool found = choose_step(c, STEP_UPDATE, false, made->item.steps);
    c->target = NULL;
    return found && interpret_item(p, &made->item);
}

static bool prepare(program *p, disturbance *made) {
    chooser *c = &p->chooser;
    part whole = whole_part(made->value);
    switch (made->kind) {
    case DISTURB_OTHER_GRAPH:
        return ((percent(c, 30) && choose_reader(c, made->value, &made->item)) ||
                choose_writer(c, made->value, &made->item)) &&
               interpret_item(p, &made->item);
    case DISTURB_WRITE:
    case DISTURB_MAP:
        return prepare_update(p, made);
    case DISTURB_READ:
        if (!is_transferable(whole) || !count_words(whole, UNFORESEEN)) {
            return false;
        }
        take_snapshot(p, whole, &made->read);
        return true;
    case DISTURB_DESTROY:
        return !made->value->in_recording && !made->value->native;
    default:
        return true;
    }
}

void prepare_disturbance(program *p, value *value, disturbance *made) {
    static const disturbance_kind kinds[] = {DISTURB_IN_GRAPH,    DISTURB_IN_GRAPH,    DISTURB_IN_GRAPH,
                                             DISTURB_OTHER_GRAPH, DISTURB_OTHER_GRAPH, DISTURB_OTHER_GRAPH,
                                             DISTURB_WRITE,       DISTURB_MAP,         DISTURB_READ,
                                             DISTURB_DESTROY,     DISTURB_ACT};
    chooser *c = &p->chooser;
    made->kind = DICE_PICK(&c->dice, kinds);
    made->value = value;
    if (value->shared && percent(c, 60)) {
        made->kind = DISTURB_PEER;
    }
    c->lasting_only = true;
    if (!prepare(p, made)) {
        made->kind = DISTURB_NOTHING;
    }
    c->lasting_only = false;
    bool writes = made->kind >= DISTURB_IN_GRAPH && made->kind <= DISTURB_MAP;
    note(p, SAW_WRITE_AT_REST, writes && value->constant);
}

static void write_now(const step *update) {
    uint32_t words[MAX_WORDS], count = box_size(update->dst, update->box);
    for (uint32_t i = 0; i < count; i++) {
        words[i] = pattern_word(part_format(update->dst), update->key, i);
    }
    tuff_value handle = part_handle(update->dst);
    tuff_region region = region_of(update->box);
    expect_ok(update->dst.value->kind == BUFFER
                  ? tuff_write_buffer(test_device, (tuff_buffer){handle}, words, 4 * count)
                  : tuff_write_image(test_device, (tuff_image){handle}, &region, words, 4 * count));
}

void disturb(program *p, const disturbance *disturbance) {
    static const char *const names[DISTURBANCE_COUNT] = {NULL,
                                                         "a write in this graph",
                                                         "the other graph",
                                                         "a blocking write",
                                                         "a write by the host",
                                                         "a blocking read",
                                                         "destruction",
                                                         "the peer",
                                                         "any action"};
    value *value = disturbance->value;
    item writer;
    if (disturbance->kind != DISTURB_NOTHING) {
        say(p, "  disturbance of value %d: %s\n", (int)(value - p->chooser.values), names[disturbance->kind]);
    }
    switch (disturbance->kind) {
    case DISTURB_IN_GRAPH:
        if (choose_writer(&p->chooser, value, &writer)) {
            play_item(p, &writer);
        }
        break;
    case DISTURB_OTHER_GRAPH:
        record_item(p, other_graph(p), &disturbance->item);
        expect_ok(tuff_run(other_graph(p)));
        break;
    case DISTURB_WRITE:
        write_now(disturbance->item.steps);
        break;
    case DISTURB_MAP:
        write_mapped(other_graph(p), disturbance->item.steps);
        break;
    case DISTURB_READ:
        read_now(p, whole_part(value), &disturbance->read);
        break;
    case DISTURB_DESTROY:
        destroy_value(value);
        open_value(p, value);
        break;
    case DISTURB_PEER:
        visit_peer(p, value);
        break;
    case DISTURB_ACT:
        act(p);
        break;
    default:
        break;
    }
}
