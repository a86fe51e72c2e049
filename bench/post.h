/* What the contenders of `post` and `post-changing` share. Each pass makes an image from the two before it, in whole
 * numbers that a half float holds exactly. A pass that is left out hands its input on, as a switched-off effect does.
 */
#ifndef TUFF_BENCH_POST_H
#define TUFF_BENCH_POST_H

#include "bench.h"

enum {
    POST_SIDE = 256
};

#define POST_FORMAT VK_FORMAT_R16G16B16A16_SFLOAT

/* One contender's chain of effects. Those that it leaves out depend on the frame alone, and so are the same for all. */
typedef struct post {
    tuff_device *device;
    uint32_t pass_count;
    bool changing;
    bool *left_out; /* for each pass of the latest frame. Never the last one, which draws to `target` */
    uint32_t frame;
    tuff_image sources[2]; /* the two images before the first pass */
    tuff_image target;
    tuff_sampler sampler;
} post;

extern const char post_fragment_source[];

void post_open(post *self, tuff_device *device, uint32_t pass_count, bool changing);
void post_close(post *self);
void post_begin_frame(post *self);

/* Checks that the target has the picture of the latest frame. */
void post_check(const post *self);

/* The 16 bytes that a pass pushes. */
static inline void post_constants(const post *self, uint32_t pass, uint32_t constants[4]) {
    constants[0] = pass;
    constants[1] = self->frame;
    constants[2] = pass + self->frame;
    constants[3] = 1;
}

/* The hand-written contender, in post_by_hand.c. */
contender open_post_by_hand(tuff_device *device, uint32_t pass_count, bool changing);
void close_post_by_hand(const contender *by_hand);

#endif
