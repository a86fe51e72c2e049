/* Random programs through the public API. Each runs twice: as it is, and with every optimization off. */
#include "run.h"

#include <stdio.h>

#ifdef TUFF_DEBUG_NO_PLAN_REUSE
#define ALL_OFF (TUFF_DEBUG_NO_OPTIMIZE | TUFF_DEBUG_NO_PLAN_REUSE)
#else
#define ALL_OFF TUFF_DEBUG_NO_OPTIMIZE
#endif

enum {
    RANDOM_PROGRAMS = 120,
    REPEATING_PROGRAMS = 40
};

static program *current;

static void choose_themes(chooser *c, bool repeats) {
    themes *themes = &c->themes;
    themes->heap = percent(c, 40) && tuff_has_features(test_device, TUFF_FEATURE_BINDLESS);
    themes->addresses = percent(c, 60) && tuff_has_features(test_device, TUFF_FEATURE_DEVICE_ADDRESS);
    themes->formats = percent(c, 45);
    themes->volumes = percent(c, 25);
    themes->samples = percent(c, 25);
    themes->stencil = percent(c, 30);
    themes->subpasses = percent(c, 25);
    themes->views = percent(c, 30);
    themes->sharing = percent(c, 25) && can_share();
    themes->conditions = percent(c, 35) && tuff_has_features(test_device, TUFF_FEATURE_CONDITIONAL_RENDERING);
    themes->reloads = repeats && percent(c, 20);
}

static void make_graphs(program *p) {
    chooser *c = &p->chooser;
    for (uint32_t i = 0; i < 2; i++) {
        tuff_debug_flags debug = dice_word(&c->dice);
        debug &= dice_word(&c->dice) & (TUFF_DEBUG_NO_OPTIMIZE | TUFF_DEBUG_SERIALIZE | TUFF_DEBUG_POISON);
        tuff_graph_desc desc = {.debug = percent(c, 25) ? debug : 0};
        desc.debug = p->unoptimized ? ALL_OFF : desc.debug;
        desc.frames_in_flight = 1 + below(c, 3);
        say(p, "graph %u: debug %#x, %u frames in flight\n", i, desc.debug, desc.frames_in_flight);
        p->graphs[i] = tuff_create_graph(test_device, &desc);
    }
    p->log_count = p->repeats ? 1 + below(c, MAX_LOGS) : MAX_LOGS;
    for (uint32_t i = 0; i < p->log_count; i++) {
        p->logs[i].buffer = tuff_create_buffer(
            test_device,
            &(tuff_buffer_desc){.name = "log", .size = 4 * MAX_WORDS * MAX_LOGGED, .memory = TUFF_MEMORY_READBACK});
    }
}

/* For frames that repeat, some values are constant, and some come in pairs of one shape. */
static void make_lasting_values(program *p) {
    chooser *c = &p->chooser;
    for (uint32_t count = p->repeats ? 4 + below(c, 5) : 2 + below(c, 4); c->value_count < count; c->value_count++) {
        value *made = &c->values[c->value_count];
        if (p->repeats && c->value_count % 2 && percent(c, 40)) {
            *made = made[-1];
        } else {
            choose_shape(c, made, true);
        }
        made->constant = p->repeats && percent(c, 50);
        made->filled |= made->constant;
        open_value(p, made);
    }
    for (value_kind kind = BUFFER; kind <= COLOR_IMAGE; kind++) {
        if (percent(c, 30)) {
            import_value(p, &c->values[c->value_count++], kind);
        }
    }
    c->lasting_count = c->value_count;
}

static void make_recording(program *p) {
    chooser *c = &p->chooser;
    for (value *value = c->values; value != c->values + c->lasting_count; value++) {
        value->in_recording = count_words(whole_part(value), KNOWN) == value->size && percent(c, 80);
    }
    c->for_recording = c->lasting_only = c->spares_constants = true;
    p->recording = tuff_create_recording(test_device, "recording");
    for (uint32_t left = MAX_RECORDED; left > 0; left--) {
        item *item = &p->recorded[p->recorded_count];
        if (choose_item(c, left == 1 ? ITEM_RENDER : ITEM_PASS, item)) {
            record_item(p, p->recording, item);
            p->recorded_count++;
        }
    }
    c->for_recording = c->lasting_only = c->spares_constants = false;
}

static void check_final_values(program *p) {
    chooser *c = &p->chooser;
    p->action++;
    for (uint32_t i = 0; i < p->log_count; i++) {
        check_log(p, &p->logs[(p->frame + i) % p->log_count]);
    }
    for (value *value = c->values; value != c->values + c->lasting_count; value++) {
        part aspects[2];
        for (uint32_t i = split_aspects(whole_part(value), aspects); i-- > 0;) {
            if (count_words(aspects[i], UNFORESEEN)) {
                describe(p, "final", aspects[i]);
                get_part(p, aspects[i]);
            }
        }
    }
}

static void end_program(program *p) {
    chooser *c = &p->chooser;
    native_finish();
    for (value *value = c->values; value != c->values + c->lasting_count; value++) {
        destroy_value(value);
    }
    for (uint32_t i = 0; i < p->log_count; i++) {
        tuff_destroy_buffer(test_device, p->logs[i].buffer);
    }
    tuff_destroy_graph(p->recording);
    tuff_destroy_graph(p->graphs[0]);
    tuff_destroy_graph(p->graphs[1]);
    expect_ok(tuff_wait_idle(test_device));
    test_expect_no_validation();
}

static void run_program(program *p) {
    chooser *c = &p->chooser;
    current = p;
    begin_comparing(p);
    choose_themes(c, p->repeats);
    make_graphs(p);
    make_lasting_values(p);
    if (percent(c, p->repeats ? 20 : 40)) {
        make_recording(p);
    }
    if (p->repeats) {
        run_repeated_frames(p);
    } else {
        for (uint32_t frames = 1 + below(c, 4); frames > 0; frames--) {
            run_random_frame(p);
        }
    }
    check_final_values(p);
    end_program(p);
    current = NULL;
}

/* Unless seeds are asked for, each driver gets its own, so that together they run more programs. */
static seed_range choose_seeds(uint32_t usual_count) {
    static const char *const drivers[] = {"modern", "discrete", "system", "swiftshader", "radeon", "nvidia"};
    seed_range seeds = test_seeds(usual_count);
    for (uint32_t i = 0; i < sizeof drivers / sizeof *drivers && !getenv("TUFF_TEST_SEED"); i++) {
        if (test_driver_is(drivers[i])) {
            seeds.first = i * seeds.count;
        }
    }
    return seeds;
}

static void run_seeds(seed_range seeds, bool repeats) {
    static program p;
    native_open();
    for (uint32_t seed = seeds.first; seed - seeds.first < seeds.count; seed++) {
        // A fault may need the programs before it, so the last of a short range is described too.
        bool verbose = seeds.count <= 10 && seed == seeds.first + seeds.count - 1;
        for (uint32_t run = 0; run < (test_checks_values() ? 2 : 1); run++) {
            p = (program){.chooser.dice = {(uint64_t)repeats << 32 | seed},
                          .seed = seed,
                          .verbose = verbose && run == 0,
                          .unoptimized = run == 1,
                          .repeats = repeats};
            run_program(&p);
        }
    }
    native_close();
    peer_close();
}

static void expect_seen(const sight *sights, size_t count, uint64_t least) {
    for (size_t i = 0; i < count; i++) {
        if (count_seen(sights[i]) < least) {
            fail_msg("sight %d came %llu times", sights[i], (unsigned long long)count_seen(sights[i]));
        }
    }
    assert_true(count_seen(SAW_KNOWN_WORD) >= 3 * (count_seen(SAW_UNDEFINED_WORD) + count_seen(SAW_UNFORESEEN_WORD)));
}

TEST(random_programs_give_what_call_order_gives) {
    static const sight sights[] = {
        SAW_CULLED,  SAW_MERGED,  SAW_FOLDED,       SAW_ALIASED,           SAW_VIEW,     SAW_VOLUME, SAW_SLICE_DRAW,
        SAW_RESOLVE, SAW_SUBPASS, SAW_STENCIL_DRAW, SAW_MULTISAMPLED_DRAW, SAW_MULTIVIEW};
    seed_range seeds = choose_seeds(RANDOM_PROGRAMS);
    run_seeds(seeds, false);
    if (seeds.count >= RANDOM_PROGRAMS) {
        expect_seen(sights, sizeof sights / sizeof *sights, 5);
        assert_true(count_seen(SAW_LAYERED_DRAW) > 10 || !can_draw_layers());
        assert_true(count_seen(SAW_SKIPPED_LAYER) > 5 || test_driver_is("system"));
        assert_true(count_seen(SAW_CONDITION) > 10 ||
                    !tuff_has_features(test_device, TUFF_FEATURE_CONDITIONAL_RENDERING));
        assert_true(count_seen(SAW_ADDRESS) > 10 || !tuff_has_features(test_device, TUFF_FEATURE_DEVICE_ADDRESS));
        assert_true(count_seen(SAW_HEAP) > 10 || !tuff_has_features(test_device, TUFF_FEATURE_BINDLESS));
        assert_true(count_seen(SAW_OWNERSHIP_TRANSFER) > 10 || !test_driver_is("discrete"));
        assert_true(count_seen(SAW_WRITE_BY_PEER) >= 5 || !can_share());
    }
    report_tally(seeds.count);
}

TEST(repeated_frames_give_what_call_order_gives) {
    static const sight sights[] = {SAW_FOLDED, SAW_REPEAT, SAW_NEAR_MISS, SAW_RELOAD, SAW_EXCHANGE, SAW_WRITE_AT_REST};
    seed_range seeds = choose_seeds(REPEATING_PROGRAMS);
    run_seeds(seeds, true);
    if (seeds.count >= REPEATING_PROGRAMS) {
        expect_seen(sights, sizeof sights / sizeof *sights, 1);
    }
    report_tally(seeds.count);
}

static int name_the_seed(void **state) {
    if (current) {
        fprintf(stderr, "The program of TUFF_TEST_FILTER='%s_*' TUFF_TEST_SEED=%u failed%s, at or before action %u.\n",
                current->repeats ? "repeated" : "random", current->seed,
                current->unoptimized ? " with every optimization off" : "", current->action);
        current = NULL;
        native_close();
        peer_close();
        set_program_version(0);
        report_tally(0);
    }
    return test_tear_down(state);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(random_programs_give_what_call_order_gives, test_set_up, name_the_seed),
        cmocka_unit_test_setup_teardown(repeated_frames_give_what_call_order_gives, test_set_up, name_the_seed)};
    return run_gpu_tests(tests, NULL);
}
