/* Random programs of dispatches over whole buffers, which take the short ways from the recorder to the translator. */
#include "support/dice.h"
#include "support/suite.h"

#include <string.h>

enum {
    WORDS = 4,
    CREATED = 3,
    BUFFERS = 12,
    FRAMES = 3,
    STEPS = 40
};

typedef struct buffer {
    tuff_buffer handle;
    uint32_t word; /* what each of its words is to hold */
    bool written;
} buffer;

typedef struct program {
    dice dice;
    tuff_program mix, add;
    buffer buffers[BUFFERS];
} program;

static buffer *pick_written(program *self) {
    buffer *picked = &self->buffers[dice_below(&self->dice, BUFFERS)];
    return picked->written ? picked : &self->buffers[dice_below(&self->dice, CREATED)];
}

static void declare(program *self, buffer *made, const buffer *like) {
    bool inferred = dice_percent(&self->dice, 10);
    *made =
        (buffer){.handle = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = inferred ? 0 : WORDS * 4ull})};
    if (inferred) {
        tuff_match_buffers(test_graph, made->handle, like->handle);
    }
}

static void dispatch(program *self) {
    const buffer *a = pick_written(self), *b = pick_written(self);
    uint32_t place = dice_below(&self->dice, BUFFERS), amount = dice_word(&self->dice);
    buffer *dst = &self->buffers[place];
    if (dst == a || dst == b) {
        return;
    }
    if (place >= CREATED && (!dst->handle.value.id || dice_percent(&self->dice, 50))) {
        declare(self, dst, a);
    }
    bool adds = dst->written && dice_percent(&self->dice, 50);
    tuff_pass *pass = tuff_begin_pass(
        test_graph, &(tuff_pass_desc){.queue = dice_percent(&self->dice, 5) ? TUFF_QUEUE_COMPUTE : TUFF_QUEUE_ANY});
    tuff_bind_program(pass, adds ? self->add : self->mix);
    tuff_bind_buffer(pass, "A", a->handle);
    tuff_bind_buffer(pass, "B", b->handle);
    tuff_bind_buffer(pass, "Dst", dst->handle);
    tuff_push(pass, &amount, sizeof amount);
    tuff_dispatch(pass, WORDS, 1, 1);
    tuff_end_pass(pass);
    dst->word = (adds ? dst->word : 0) + 3 * a->word + 5 * b->word + amount;
    dst->written = true;
}

static void observe(const buffer *seen, uint32_t seed) {
    tuff_bytes bytes = tuff_get(test_graph, seen->handle);
    expect_ok(bytes.result);
    assert_int_equal(bytes.size, WORDS * 4);
    for (uint32_t i = 0; i < WORDS; i++) {
        if (((const uint32_t *)bytes.data)[i] != seen->word) {
            fail_msg("TUFF_TEST_SEED=%u: a word is wrong", seed);
        }
    }
}

static void run_frame(program *self, uint32_t seed) {
    for (uint32_t step = 0; step < STEPS; step++) {
        uint32_t roll = dice_below(&self->dice, 100);
        buffer *chosen = pick_written(self);
        if (roll < 2) {
            observe(chosen, seed);
        } else if (roll < 8 && chosen >= self->buffers + CREATED) {
            tuff_discard(test_graph, chosen->handle.value);
            chosen->written = false;
        } else {
            dispatch(self);
        }
    }
    expect_ok(tuff_run(test_graph));
    memset(self->buffers + CREATED, 0, (BUFFERS - CREATED) * sizeof(buffer));
}

#define SHADER(qualifier, assignment)                               \
    "layout(binding = 0) readonly buffer A { uint a[]; };"          \
    "layout(binding = 1) readonly buffer B { uint b[]; };"          \
    "layout(binding = 2) " qualifier " buffer Dst { uint dst[]; };" \
    "layout(push_constant) uniform Push { uint amount; };"          \
    "void main() { uint i = gl_WorkGroupID.x; dst[i] " assignment " 3 * a[i] + 5 * b[i] + amount; }"

GPU_TEST(dispatches_over_whole_buffers_give_what_call_order_gives) {
    program self = {.mix = test_compute_program(SHADER("writeonly", "=")),
                    .add = test_compute_program(SHADER("", "+="))};
    for (uint32_t i = 0; i < CREATED; i++) {
        self.buffers[i].handle = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = WORDS * 4ull});
    }
    seed_range seeds = test_seeds(60);
    for (uint32_t seed = seeds.first; seed - seeds.first < seeds.count; seed++) {
        self.dice = (dice){seed};
        for (uint32_t i = 0; i < CREATED; i++) {
            self.buffers[i].word = dice_word(&self.dice);
            self.buffers[i].written = true;
            tuff_fill_buffer(test_graph, self.buffers[i].handle, self.buffers[i].word);
        }
        for (uint32_t frame = 0; frame < FRAMES; frame++) {
            run_frame(&self, seed);
        }
        for (uint32_t i = 0; i < CREATED; i++) {
            observe(&self.buffers[i], seed);
        }
    }
}

int main(void) {
    return run_gpu_suite(NULL);
}
