/* The histories of cells, and of the memory that declared values share. */
#include "model.h"

static uint8_t releases_before(const script *script, int node) {
    uint8_t count = 0;
    for (int i = 0; i < node && i < (int)script->call_count; i++) {
        count += script->calls[i].node.use_count && (script->calls[i].uses[0].flags & USE_RELEASE);
    }
    return count;
}

event access_event(const checker *checker, tuff_access access, uint32_t queue, uint32_t value, int node) {
    event made = {.atoms = atoms_of(access, checker->queues[queue].flags),
                  .time = (uint16_t)checker->trace.count,
                  .queue = (uint8_t)queue,
                  .value = (uint8_t)value,
                  .releases = releases_before(checker->script, node),
                  .of_buffer = !(flags_of(checker, value) & RESOURCE_IMAGE),
                  .node = (int16_t)node};
    made.stages = stages_of(write_atoms(made.atoms));
    if (flags_of(checker, value) & RESOURCE_ORDER) {
        made.kind = EVENT_ORDER;
        made.stages = access & ACCESS_ORDER_WRITE ? 1 : 0;
    }
    return made;
}

static bool same_event(const event *a, const event *b) {
    return a->atoms == b->atoms && a->stages == b->stages && a->time == b->time && a->queue == b->queue &&
           a->kind == b->kind && (a->kind != EVENT_PRESENTED || a->value == b->value);
}

static void judge(checker *checker, const conflict *pair) {
    // The cells of one use mostly have the same history.
    for (uint32_t i = checker->conflict_count; i-- > 0 && checker->conflict_count - i <= 24;) {
        const conflict *known = &checker->conflicts[i];
        if (!same_event(&known->later, &pair->later)) {
            break;
        }
        if (same_event(&known->earlier, &pair->earlier) && !memcmp(&known->barrier, &pair->barrier, sizeof(scopes))) {
            return;
        }
    }
    const char *lack = trace_judge(&checker->trace, pair, NO_INDEX);
    REQUIRE(checker, !lack, "hazard on value %u: node %d (queue %u) after node %d (value %u, queue %u, time %u): %s",
            pair->later.value, pair->later.node, pair->later.queue, pair->earlier.node, pair->earlier.value,
            pair->earlier.queue, pair->earlier.time, lack);
    REQUIRE(checker, checker->conflict_count < MAX_CONFLICTS, "the checker has no room for more conflicts");
    checker->conflicts[MIN(checker->conflict_count, MAX_CONFLICTS - 1)] = *pair;
    checker->conflict_count += checker->conflict_count < MAX_CONFLICTS;
    checker->all_conflicts++;
}

void check_event(checker *checker, const history *history, const event *later, const scopes *barrier) {
    bool writes = later->stages || later->kind == EVENT_TRANSITION;
    for (const event *earlier = history->events; earlier != history->events + history->count; earlier++) {
        if (earlier->node == BY_NATIVE_CODE && later->node == BY_LATER_WORK) {
            continue; // Native code orders its own work.
        }
        if (later->kind == EVENT_ORDER && earlier->kind == EVENT_ACCESS && !earlier->stages &&
            earlier->time >= checker->run_start && earlier->node > later->node) {
            continue; // A read that follows a release in call order need not keep that order.
        }
        if (writes || earlier->stages || earlier->kind == EVENT_TRANSITION || earlier->kind == EVENT_PRESENTED) {
            conflict pair = {.earlier = *earlier, .later = *later, .barrier = barrier ? *barrier : (scopes){0}};
            pair.earlier.atoms = writes || earlier->kind != EVENT_ACCESS ? earlier->atoms : write_atoms(earlier->atoms);
            judge(checker, &pair);
        }
    }
}

void add_event(checker *checker, history *history, const event *added) {
    uint32_t kept = 0;
    bool known = added->kind == EVENT_ACCESS && !added->atoms;
    for (uint32_t i = 0; i < history->count; i++) {
        event *old = &history->events[i];
        // A release waits only for the reads before it in call order, so one after it cannot stand for those.
        bool same_side = (old->time < checker->run_start ? 0 : old->releases) ==
                         (added->time < checker->run_start ? 0 : added->releases);
        bool alike = same_side && old->queue == added->queue && old->kind == added->kind &&
                     old->of_buffer == added->of_buffer && old->under_image == added->under_image,
             gone = false;
        bool same = alike && old->atoms == added->atoms && old->stages == added->stages;
        if (same) {
            known |= old->time >= added->time;
            gone = old->time < added->time;
        } else if (alike && added->kind == EVENT_ACCESS && old->time <= added->time && (old->atoms & added->atoms)) {
            old->atoms &= ~added->atoms;
            old->stages = stages_of(write_atoms(old->atoms));
            gone = !old->atoms;
        }
        history->events[kept] = *old;
        kept += !gone;
    }
    REQUIRE(checker, kept < MAX_EVENTS, "the checker has no room for more events");
    if (!known && kept < MAX_EVENTS) {
        history->events[kept++] = *added;
    }
    history->count = kept;
}

static void add_history(checker *checker, history *to, const history *from, bool for_image) {
    for (uint32_t i = 0; i < from->count; i++) {
        if (!for_image || !from->events[i].under_image) {
            add_event(checker, to, &from->events[i]);
        }
    }
}

static void copy_history(history *to, const history *from) {
    to->count = from->count;
    memcpy(to->events, from->events, from->count * sizeof(event));
}

static history *unit_history(checker *checker, uint32_t block, uint32_t index) {
    unit *found = checker->units;
    while (found != checker->units + checker->unit_count && (found->block != block || found->index != index)) {
        found++;
    }
    if (found == checker->units + checker->unit_count) {
        REQUIRE(checker, checker->unit_count < MAX_UNITS - 1, "the checker has no room for more memory");
        checker->unit_count += checker->unit_count < MAX_UNITS - 1;
        found->block = block;
        found->index = index;
        found->history.count = 0;
    }
    return &found->history;
}

/* Where in its memory a cell of an image lies is not known, so each byte gets the history of every cell. An image
 * barrier orders no access of one buffer against another, so those that an image found there stay for the next buffer.
 */
void evict(checker *checker, uint32_t value) {
    const script_value *made = &checker->script->values[value];
    value_model *model = &checker->values[value];
    history all;
    all.count = 0;
    for (cell *cell = model->cells; cell != model->cells + made->cells; cell++) {
        add_history(checker, &all, &cell->history, false);
        cell->contents = LOST;
        cell->layout = VK_IMAGE_LAYOUT_UNDEFINED;
        cell->family = NO_INDEX;
    }
    for (uint32_t i = 0; (made->flags & RESOURCE_IMAGE) && i < made->units; i++) {
        const history *before = unit_history(checker, model->block, model->first_unit + i);
        for (uint32_t j = 0; j < before->count; j++) {
            event hidden = before->events[j];
            hidden.under_image = true;
            if (hidden.of_buffer) {
                add_event(checker, &all, &hidden);
            }
        }
    }
    for (uint32_t i = 0; i < made->units; i++) {
        copy_history(unit_history(checker, model->block, model->first_unit + i), &all);
    }
    model->resident = false;
}

void make_resident(checker *checker, uint32_t value) {
    const script *script = checker->script;
    value_model *model = &checker->values[value];
    if (model->resident || (flags_of(checker, value) & RESOURCE_LASTING)) {
        return;
    }
    REQUIRE(checker, model->placed, "value %u is used, but has no memory", value);
    for (uint32_t i = FIRST_VALUE; i < script->value_count; i++) {
        const value_model *other = &checker->values[i];
        if (other->resident && other->block == model->block &&
            other->first_unit < model->first_unit + script->values[value].units &&
            model->first_unit < other->first_unit + script->values[i].units) {
            evict(checker, i);
        }
    }
    history all;
    all.count = 0;
    for (uint32_t i = 0; i < script->values[value].units; i++) {
        add_history(checker, &all, unit_history(checker, model->block, model->first_unit + i),
                    flags_of(checker, value) & RESOURCE_IMAGE);
    }
    for (uint32_t i = 0; i < script->values[value].cells; i++) {
        copy_history(&model->cells[i].history, &all);
    }
    model->resident = true;
}
