/* The map of spans, against a sorted array of where they begin. */
#include "plan/spans.h"
#include "support/dice.h"
#include "support/harness.h"

enum {
    STEPS = 300
};

typedef struct model {
    uint64_t begins[2 * STEPS + 1];
    uint32_t marks[2 * STEPS + 1];
    uint32_t count;
} model;

/* Returns the place of the span that then begins at the cell. */
static uint32_t model_cut(model *model, uint64_t cell) {
    uint32_t place = 0;
    while (place < model->count && model->begins[place] < cell) {
        place++;
    }
    if (place < model->count && model->begins[place] == cell) {
        return place;
    }
    for (uint32_t i = model->count++; i >= place; i--) {
        model->begins[i] = i == place ? cell : model->begins[i - 1];
        model->marks[i] = model->marks[i - 1];
    }
    return place;
}

static void model_join(model *model, uint32_t first, uint32_t end) {
    for (uint32_t i = end; i < model->count; i++) {
        model->begins[first + 1 + i - end] = model->begins[i];
        model->marks[first + 1 + i - end] = model->marks[i];
    }
    model->count -= end - first - 1;
}

/* A boundary that there is, one near it at any scale, or any cell. */
static uint64_t pick_cell(dice *dice, const model *model, uint64_t extent) {
    uint64_t known = model->begins[dice_below(dice, model->count)], noise = dice_word(dice);
    noise = noise << 32 | dice_word(dice);
    noise >>= dice_below(dice, 64);
    uint32_t kind = dice_below(dice, 4);
    return (kind == 0 ? known : kind == 1 ? known + noise : kind == 2 ? known - noise : noise) % extent;
}

static void assert_same(const span_map *map, const model *model) {
    const span *s = &map->first;
    for (uint32_t i = 0; i < model->count; i++, s = s->next) {
        assert_non_null(s);
        assert_int_equal(s->begin, model->begins[i]);
        assert_int_equal(s->state.cull.contents, model->marks[i]);
    }
    assert_null(s);
}

static void take_step(dice *dice, span_map *map, span_pool *pool, model *model, uint64_t extent) {
    uint64_t a = pick_cell(dice, model, extent), b = pick_cell(dice, model, extent);
    uint64_t begin = MIN(a, b), end = MAX(a, b) + 1;
    span *first = spans_open(map, pool, begin, end, extent);
    uint32_t place = model_cut(model, begin), end_place = end < extent ? model_cut(model, end) : model->count;
    assert_non_null(first);
    assert_int_equal(first->begin, begin);
    first->state.cull.contents = model->marks[place] = dice_word(dice);
    if (dice_percent(dice, end_place - place > 8 ? 2 : 30)) {
        spans_join(map, first, end);
        model_join(model, place, end_place);
    }
}

TEST(spans_are_cut_found_and_joined_at_any_cells) {
    static const uint64_t extents[] = {5, 17, 300, 70000, 1ull << 32, 1ull << 62, UINT64_MAX};
    static const tuff_allocator allocator = {0};
    span_pool pool = {.arena = {.allocator = &allocator}};
    seed_range seeds = test_seeds(300);
    uint32_t most = 0;
    for (uint32_t seed = seeds.first; seed - seeds.first < seeds.count; seed++) {
        dice dice = {seed};
        uint64_t extent = DICE_PICK(&dice, extents);
        model model = {.count = 1};
        span_map map;
        spans_init(&map, (span_state){0});
        for (uint32_t step = 0; step < STEPS; step++) {
            take_step(&dice, &map, &pool, &model, extent);
            assert_same(&map, &model);
            most = MAX(most, model.count);
        }
        arena_reset(&pool.arena);
    }
    arena_release(&pool.arena);
    assert_true(seeds.count < 300 || most > 200);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(spans_are_cut_found_and_joined_at_any_cells)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
