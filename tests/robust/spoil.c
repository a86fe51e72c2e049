#include "robust.h"

spoiler spoiling = {.argument = UINT32_MAX};

/* Returns which of `count` bad arguments to give, or -1 for the good one. */
static int choose(uint32_t count) {
    return spoiling.seen++ == spoiling.argument && spoiling.variant < count ? (int)spoiling.variant : -1;
}

static void note(const char *how, tuff_result expected) {
    spoiling.how = how;
    spoiling.expected = expected;
}

void expect_refusal(void) {
    spoiling.expected = spoiling.how ? spoiling.expected : TUFF_ERROR_HANDLE;
}

uint64_t spoil_integer(uint64_t good, tuff_result code, const uint64_t *bad, uint32_t count, const char *how) {
    int chosen = choose(count);
    if (chosen < 0) {
        return good;
    }
    note(how, code);
    return bad[chosen];
}

tuff_device *spoil_device(void) {
    return spoil_integer(0, HARMLESS, (uint64_t[]){1}, 1, "a null device") ? NULL : test_device;
}

tuff_graph *spoil_graph(void) {
    return spoil_integer(0, HARMLESS, (uint64_t[]){1}, 1, "a null graph") ? NULL : test_graph;
}

tuff_pass *spoil_pass(void) {
    switch (choose(2)) {
    case 0:
        note("a null pass", HARMLESS);
        return NULL;
    case 1:
        note("an ended pass", TUFF_ERROR_STATE);
        return world.ended_pass;
    default:
        return world.pass;
    }
}

tuff_graph *recording(tuff_graph *good) {
    switch (choose(4)) {
    case 0:
        note("a null recording", TUFF_ERROR_ARGUMENT);
        return NULL;
    case 1:
        note("a recording of another device", TUFF_ERROR_HANDLE);
        return world.foreign_recording;
    case 2:
        note("a graph that is no recording", TUFF_ERROR_ARGUMENT);
        return world.other_graph;
    case 3:
        note("the graph itself", TUFF_ERROR_ARGUMENT);
        return test_graph;
    default:
        return good;
    }
}

#define MADE_UP_ID 0x0123456789ABCDEFull

static uint64_t spoil_id(uint64_t good, uint64_t stale, uint64_t foreign, uint32_t rules) {
    const char *const hows[] = {"a stale handle", "a foreign handle", "a handle of another kind", "a made-up handle",
                                "a null handle"};
    const uint64_t ids[] = {stale, foreign, world.src.value.id, MADE_UP_ID, 0};
    int chosen = choose(COUNT(ids) - (rules & MAY_BE_NULL));
    if (chosen < 0) {
        return good;
    }
    note(hows[chosen], TUFF_ERROR_HANDLE);
    return ids[chosen];
}

tuff_sampler spoil_sampler(tuff_sampler good, uint32_t rules) {
    return (tuff_sampler){spoil_id(good.id, world.stale.sampler.id, world.foreign.sampler.id, rules)};
}

tuff_program spoil_program(tuff_program good, uint32_t rules) {
    return (tuff_program){spoil_id(good.id, world.stale.program.id, world.foreign.program.id, rules)};
}

tuff_query spoil_query(tuff_query good, uint32_t rules) {
    return (tuff_query){{spoil_id(good.value.id, world.stale.query.value.id, world.foreign.query.value.id, rules)}};
}

tuff_number spoil_number(tuff_number good, uint32_t rules) {
    return (tuff_number){spoil_id(good.id, world.of_last_frame.number.id, world.of_other_graph.number.id, rules)};
}

tuff_value spoil_value(tuff_value good, bool is_image, uint32_t rules) {
#define OF(owner) (is_image ? (owner).image.value : (owner).buffer.value)
    tuff_value beyond =
        is_image ? tuff_mip((tuff_image){good}, 9).value : tuff_range((tuff_buffer){good}, 512, 256).value;
    tuff_value empty =
        is_image ? tuff_layers((tuff_image){good}, 0, 0).value : tuff_range((tuff_buffer){good}, 0, 0).value;
    const struct {
        const char *how;
        tuff_value value;
        tuff_result code;
        uint32_t unless;
    } all[] = {
        {"a null value", {0}, TUFF_ERROR_HANDLE, MAY_BE_NULL},
        {"a destroyed value", OF(world.stale), TUFF_ERROR_HANDLE},
        {"a value of another device", OF(world.foreign), TUFF_ERROR_HANDLE},
        {"a value of another graph", OF(world.of_other_graph), TUFF_ERROR_HANDLE},
        {"a value of the last frame", OF(world.of_last_frame), TUFF_ERROR_HANDLE},
        {"a value of the other kind", is_image ? world.src.value : world.picture.value, TUFF_ERROR_HANDLE, ANY_KIND},
        {"a sampler as a value", {world.sampler.id}, TUFF_ERROR_HANDLE},
        {"a made-up value", {MADE_UP_ID}, TUFF_ERROR_HANDLE},
        {"a part out of bounds", beyond, TUFF_ERROR_RANGE, WHOLE},
        {"an empty part", empty, HARMLESS, WHOLE},
    };
#undef OF
    int left = choose(COUNT(all));
    for (uint32_t i = 0; left >= 0 && i < COUNT(all); i++) {
        if (!(all[i].unless & rules) && left-- == 0) {
            note(all[i].how, all[i].code);
            return all[i].value;
        }
    }
    return good;
}
