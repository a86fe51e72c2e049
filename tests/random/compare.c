/* Compares what Tuff gives with what the CPU has, and with what it gave before the optimizations were turned off. */
#include "run.h"

static struct {
    uint32_t words[1 << 16];
    uint32_t count, next;
} first_run;

void begin_comparing(const program *p) {
    first_run.next = 0;
    if (!p->unoptimized) {
        first_run.count = 0;
    }
}

void take_snapshot(const program *p, part part, snapshot *taken) {
    taken->size = part_size(part);
    taken->action = p->action;
    for (uint32_t i = 0; i < taken->size; i++) {
        taken->words[i] = *part_word(part, i);
    }
}

/* Returns what the first run observed in the place of this word. */
static uint32_t match_with_first_run(const program *p, uint32_t observed) {
    if (!p->unoptimized) {
        assert_true(first_run.count < sizeof first_run.words / sizeof *first_run.words);
        first_run.words[first_run.count++] = observed;
    }
    assert_true(first_run.next < first_run.count);
    return first_run.words[first_run.next++];
}

void compare(const program *p, const snapshot *expected, const uint32_t *words) {
    static const sight sights[] = {
        [UNDEFINED] = SAW_UNDEFINED_WORD, [UNFORESEEN] = SAW_UNFORESEEN_WORD, [KNOWN] = SAW_KNOWN_WORD};
    if (!test_checks_values()) {
        return;
    }
    uint32_t wrong = 0;
    for (uint32_t i = 0; i < expected->size; i++) {
        word word = expected->words[i];
        note(p, sights[word.certainty], 1);
        if (word.certainty == UNDEFINED) {
            continue;
        }
        uint32_t optimized = match_with_first_run(p, words[i]);
        if (word.certainty == KNOWN && words[i] != word.bits && wrong++ < 8) {
            print_error("word %u is %#x, but call order gives %#x\n", i, words[i], word.bits);
        } else if (words[i] != optimized && wrong++ < 8) {
            print_error("word %u is %#x with every optimization off, but was %#x before\n", i, words[i], optimized);
        }
    }
    if (wrong) {
        fail_msg("%u of the %u words of action %u are wrong", wrong, expected->size, expected->action);
    }
}

void expect_part(const program *p, part part, const uint32_t *words) {
    snapshot expected;
    take_snapshot(p, part, &expected);
    compare(p, &expected, words);
}

/* Samples cannot be downloaded, so a dispatch reads them into a buffer. */
static void get_samples(program *p, part samples) {
    value buffer = {.kind = BUFFER, .format = FORMAT_UINT, .layers = 1, .samples = 1, .size = part_size(samples)};
    step dispatch = {.src = samples, .dst = whole_part(&buffer), .src_route = ROUTE_TEXTURE, .count = buffer.size};
    if (step_fits(&dispatch)) {
        buffer.handle = tuff_declare_buffer(p->graph, &(tuff_buffer_desc){.size = 4 * buffer.size}).value;
        interpret_step(&dispatch);
        record_alone(p->graph, &dispatch);
        tuff_bytes bytes = tuff_get(p->graph, (tuff_buffer){buffer.handle});
        expect_ok(bytes.result);
        expect_part(p, dispatch.dst, bytes.data);
    }
}

void get_part(program *p, part part) {
    if (part.value->samples > 1) {
        get_samples(p, part);
        return;
    }
    tuff_value handle = part_handle(part);
    tuff_bytes bytes =
        tuff_get(p->graph, part.value->kind == BUFFER ? (tuff_buffer){handle}
                                                      : tuff_download_image(p->graph, (tuff_image){handle}));
    expect_ok(bytes.result);
    if (part_format(part) != FORMAT_STENCIL) {
        assert_int_equal(bytes.size, 4 * part_size(part));
        expect_part(p, part, bytes.data);
        return;
    }
    uint32_t words[MAX_WORDS] = {0};
    assert_int_equal(bytes.size, part_size(part));
    for (size_t i = 0; i < bytes.size; i++) {
        words[i] = ((const uint8_t *)bytes.data)[i];
    }
    expect_part(p, part, words);
}

void read_now(program *p, part part, const snapshot *expected) {
    uint32_t words[MAX_WORDS];
    size_t size = 4 * part_size(part);
    describe(p, "read", part);
    expect_ok(part.value->kind == BUFFER
                  ? tuff_read_buffer(test_device, (tuff_buffer){part_handle(part)}, words, size)
                  : tuff_read_image(test_device, (tuff_image){part_handle(part)}, NULL, words, size));
    compare(p, expected, words);
}
