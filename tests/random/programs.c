/* Random programs through the public API, frame by frame. */
#include "run.h"

#include <stdio.h>

static program *current;

static void clear_natively(program *p, part part, tuff_queue queue) {
    step clear = {.kind = STEP_CLEAR, .dst = part, .key = dice_word(&p->chooser.dice)};
    describe(p, "native clear", part);
    native_clear(part, clear.key, queue);
    interpret_step(&clear);
}

static void count_frame(tuff_run_stats stats) {
    seen.nodes += stats.nodes;
    seen.culled += stats.culled;
    seen.merged += stats.merged;
    seen.folded += stats.folded_clears;
    seen.transfers += stats.ownership_transfers;
    seen.aliased += stats.transient_bytes < stats.unaliased_bytes;
}

static void end_frame(program *p) {
    chooser *c = &p->chooser;
    part lent = choose_part(c, 1 << BUFFER | 1 << COLOR_IMAGE);
    lent = lent.value && lent.value->native && !lent.value->resting && !lent.value->mappable ? lent : (part){0};
    tuff_queue queue = TUFF_QUEUE_GRAPHICS + below(c, 2);
    if (lent.value) {
        tuff_release(p->graph, part_handle(lent), TUFF_ACCESS_TRANSFER_WRITE, queue);
    }
    expect_ok(tuff_run(p->graph));
    count_frame(tuff_get_run_stats(p->graph));
    if (lent.value) {
        clear_natively(p, lent, queue);
    }
    for (value *value = c->values; value != c->values + c->lasting_count; value++) {
        // Only a frame that wrote it has put its last native clear behind a barrier.
        if (value->resting == TUFF_ACCESS_TRANSFER_WRITE && value->written_in_frame && percent(c, 70)) {
            clear_natively(p, (part){value, 0, 1, below(c, value->layers), 1}, TUFF_QUEUE_GRAPHICS);
        }
        value->written_in_frame = false;
    }
    c->value_count = c->lasting_count;
    c->last_render = (render){0};
}

static void read_now(program *p, part part) {
    uint32_t words[MAX_WORDS];
    size_t size = 4 * part_size(part);
    describe(p, "read", part);
    expect_ok(part.value->kind == BUFFER
                  ? tuff_read_buffer(test_device, (tuff_buffer){part_handle(part)}, words, size)
                  : tuff_read_image(test_device, (tuff_image){part_handle(part)}, NULL, words, size));
    expect_part(p, part, words);
}

static void run_frame(program *p) {
    chooser *c = &p->chooser;
    p->graph = p->graphs[percent(c, 25)];
    if (p->verbose) {
        printf("frame, on graph %d\n", p->graph == p->graphs[1]);
    }
    for (uint32_t count = 2 + below(c, 7); count > 0; count--) {
        make_value(p, &c->values[c->value_count++], false);
    }
    for (uint32_t count = 4 + below(c, 20); count > 0; count--) {
        act(p);
    }
    end_frame(p);
    part part = percent(c, 20) ? choose_part(c, ANY_KIND | READABLE) : (struct part){0};
    if (part.value) {
        read_now(p, part);
    }
}

static void make_recording(program *p) {
    chooser *c = &p->chooser;
    for (value *value = c->values; value != c->values + c->lasting_count; value++) {
        value->in_recording = count_defined(whole_part(value)) == value->size && percent(c, 80);
    }
    c->for_recording = true;
    p->recording = tuff_create_recording(test_device, "recording");
    for (uint32_t tries = 0; tries < MAX_DRAWS; tries++) {
        step *step = &p->recorded_steps[p->recorded_count];
        if (choose_step(c, choose_kind(c), true, step)) {
            tuff_pass_desc desc = choose_pass(c);
            record_steps(p->recording, &desc, step, 1, false);
            p->recorded_count++;
        }
    }
    if (choose_render(c, true, &p->recorded_render)) {
        record_render(p->recording, &p->recorded_render, false, false);
    }
    c->for_recording = false;
}

static void begin_program(program *p) {
    chooser *c = &p->chooser;
    c->heap = percent(c, 50) && tuff_has_features(test_device, TUFF_FEATURE_BINDLESS);
    c->addresses = percent(c, 50) && tuff_has_features(test_device, TUFF_FEATURE_DEVICE_ADDRESS);
    for (uint32_t i = 0; i < 2; i++) {
        tuff_debug_flags debug = dice_word(&c->dice);
        debug &= dice_word(&c->dice) & (TUFF_DEBUG_NO_OPTIMIZE | TUFF_DEBUG_SERIALIZE | TUFF_DEBUG_POISON);
        tuff_graph_desc desc = {.debug = percent(c, 25) ? debug : 0};
        desc.frames_in_flight = 1 + below(c, 3);
        if (p->verbose) {
            printf("graph %u: debug %#x, %u frames in flight\n", i, desc.debug, desc.frames_in_flight);
        }
        p->graphs[i] = tuff_create_graph(test_device, &desc);
    }
    p->log = tuff_create_buffer(
        test_device,
        &(tuff_buffer_desc){.name = "log", .size = 4 * MAX_WORDS * MAX_LOGGED, .memory = TUFF_MEMORY_READBACK});
    for (uint32_t count = 2 + below(c, 4); count > 0; count--) {
        make_value(p, &c->values[c->value_count++], true);
    }
    for (value_kind kind = BUFFER; kind <= COLOR_IMAGE; kind++) {
        if (percent(c, 30)) {
            import_value(p, &c->values[c->value_count++], kind);
        }
    }
    c->lasting_count = c->value_count;
    if (percent(c, 40)) {
        make_recording(p);
    }
}

static void end_program(program *p) {
    chooser *c = &p->chooser;
    for (value *value = c->values; value != c->values + c->lasting_count; value++) {
        if (count_defined(whole_part(value))) {
            describe(p, "final", whole_part(value));
            get_part(p, whole_part(value));
        }
    }
    tuff_bytes log = tuff_get(p->graph, p->log);
    expect_ok(log.result);
    for (uint32_t i = 0; i < p->log_count; i++) {
        compare(&p->logged[i], (const uint32_t *)log.data + MAX_WORDS * i);
    }
    native_finish();
    for (value *value = c->values; value != c->values + c->lasting_count; value++) {
        destroy_value(value);
    }
    tuff_destroy_buffer(test_device, p->log);
    tuff_destroy_graph(p->recording);
    tuff_destroy_graph(p->graphs[0]);
    tuff_destroy_graph(p->graphs[1]);
    expect_ok(tuff_wait_idle(test_device));
    test_expect_no_validation();
}

TEST(random_programs_give_what_call_order_gives) {
    static program p;
    seed_range seeds = test_seeds(500);
    native_open();
    for (uint32_t seed = seeds.first; seed - seeds.first < seeds.count; seed++) {
        // A fault may need the programs before it, so the last of a short range is described too.
        p = (program){.chooser.dice = {seed},
                      .seed = seed,
                      .verbose = seeds.count <= 10 && seed == seeds.first + seeds.count - 1};
        current = &p;
        begin_program(&p);
        for (uint32_t frames = 1 + below(&p.chooser, 4); frames > 0; frames--) {
            run_frame(&p);
        }
        end_program(&p);
        current = NULL;
    }
    native_close();
    printf("%u programs, %llu nodes, %llu words compared, %llu undefined\n", seeds.count,
           (unsigned long long)seen.nodes, (unsigned long long)seen.words, (unsigned long long)seen.undefined);

    // The generator must go on reaching each optimization, and on making results that can be compared.
    if (seeds.count >= 500) {
        assert_true(seen.words > 4 * seen.undefined);
        assert_true(seen.culled > 50 && seen.merged > 50 && seen.folded > 10 && seen.aliased > 50);
        assert_true(seen.routes[ROUTE_ADDRESS] > 50 || !tuff_has_features(test_device, TUFF_FEATURE_DEVICE_ADDRESS));
        assert_true((seen.routes[ROUTE_HEAP_TEXTURE] > 50 && seen.routes[ROUTE_HEAP_BUFFER] > 50) ||
                    !tuff_has_features(test_device, TUFF_FEATURE_BINDLESS));
        assert_true(seen.transfers > 50 || !test_driver_is("discrete"));
    }
}

static int name_the_seed(void **state) {
    if (current) {
        fprintf(stderr, "The program of TUFF_TEST_SEED=%u failed, at or before action %u.\n", current->seed,
                current->action);
        native_close();
    }
    return test_tear_down(state);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(random_programs_give_what_call_order_gives, test_set_up, name_the_seed)};
    return run_gpu_tests(tests, NULL);
}
