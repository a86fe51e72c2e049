/* Image barriers: layouts and owners. Each is a write of its own cells, and orders no others. */
#include "model.h"

static bool same_transfer(const plan_image_barrier *a, const plan_image_barrier *b) {
    return a->resource == b->resource && a->begin == b->begin && a->end == b->end && a->old_layout == b->old_layout &&
           a->new_layout == b->new_layout && a->src_family == b->src_family && a->dst_family == b->dst_family;
}

static void change_cell(checker *checker, const plan_image_barrier *barrier, uint32_t family, cell *cell) {
    uint32_t value = value_of(checker, barrier->resource);
    bool exclusive = flags_of(checker, value) & RESOURCE_EXCLUSIVE,
         transfer = barrier->src_family != barrier->dst_family;
    if (transfer && family != barrier->src_family) {
        REQUIRE(checker, family == barrier->dst_family && cell->release && same_transfer(cell->release, barrier),
                "an acquire of value %u matches no release", value);
        cell->release = NULL;
        cell->family = family;
        return;
    }
    REQUIRE(checker, !cell->release, "value %u is released, and not acquired", value);
    REQUIRE(checker, !transfer || exclusive, "value %u is shared, yet changes owner", value);
    if (barrier->old_layout == VK_IMAGE_LAYOUT_UNDEFINED) {
        cell->contents = UNWRITTEN;
    } else {
        REQUIRE(checker, barrier->old_layout == cell->layout,
                "a barrier takes value %u from layout %d, but it is in %d", value, barrier->old_layout, cell->layout);
        REQUIRE(checker, !exclusive || cell->family == family, "family %u does not own value %u", family, value);
        REQUIRE(checker, transfer || barrier->new_layout != cell->layout, "a barrier of value %u changes nothing",
                value);
    }
    cell->layout = barrier->new_layout;
    cell->family = transfer ? NO_INDEX : family;
    cell->release = transfer ? barrier : NULL;
    memset(cell->native, 0, sizeof cell->native);
}

static event transition_event(const checker *checker, const plan_group *group, uint32_t value, const scopes *reach) {
    return (event){.atoms = reach->visible,
                   .stages = reach->second,
                   .time = (uint16_t)checker->trace.count,
                   .queue = group->queue,
                   .kind = EVENT_TRANSITION,
                   .value = (uint8_t)value,
                   .node = BY_BARRIER};
}

void check_image_barriers(checker *checker, const plan_group *group) {
    const plan_image_barrier *first = checker->plan->image_barriers.items;
    for (uint32_t i = group->first_image_barrier; i < group->first_image_barrier + group->image_barrier_count; i++) {
        const plan_image_barrier *barrier = &first[i];
        uint32_t value = value_of(checker, barrier->resource);
        REQUIRE(checker, masks_are_valid(&barrier->masks, checker->queues[group->queue].flags),
                "image barrier %u has masks that Vulkan forbids", i);
        for (uint32_t j = group->first_image_barrier; j < i; j++) {
            REQUIRE(checker,
                    first[j].resource != barrier->resource || first[j].end <= barrier->begin ||
                        barrier->end <= first[j].begin,
                    "image barriers %u and %u of one call overlap", j, i);
        }
        make_resident(checker, value);
        scopes reach = scopes_of(&barrier->masks);
        event transition = transition_event(checker, group, value, &reach);
        for (uint64_t j = barrier->begin; j < barrier->end; j++) {
            cell *cell = &checker->values[value].cells[j];
            change_cell(checker, barrier, checker->queues[group->queue].family, cell);
            check_event(checker, &cell->history, &transition, &reach);
        }
    }
}

void apply_image_barriers(checker *checker, const plan_group *group) {
    for (uint32_t i = 0; i < group->image_barrier_count; i++) {
        const plan_image_barrier *barrier = &checker->plan->image_barriers.items[group->first_image_barrier + i];
        uint32_t value = value_of(checker, barrier->resource);
        scopes reach = scopes_of(&barrier->masks);
        if (barrier->src_family != barrier->dst_family && checker->queues[group->queue].family == barrier->src_family) {
            reach = (scopes){0}; // The second half of a release has no effect.
        }
        for (uint64_t j = barrier->begin; j < barrier->end; j++) {
            history *history = &checker->values[value].cells[j].history;
            history->count = 1;
            history->events[0] = transition_event(checker, group, value, &reach);
        }
    }
}
