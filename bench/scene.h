/* The scene of the drawing workloads. Draw i covers pixel i % 4096 of the target, and its colour says which uniform
 * range, texture and program it had. */
#ifndef TUFF_BENCH_SCENE_H
#define TUFF_BENCH_SCENE_H

#include "bench.h"

enum {
    TARGET_SIDE = 64,
    TARGET_PIXELS = TARGET_SIDE * TARGET_SIDE,
    UNIFORM_RANGE = 256,
    PROGRAMS = 4,
    DRAWS_A_PROGRAM = 100,
    USUAL_TEXTURES = 64
};

typedef struct scene {
    tuff_device *device;
    uint32_t draw_count, texture_count;
    tuff_program programs[PROGRAMS];
    tuff_buffer uniforms;
    tuff_image *textures;
    tuff_sampler sampler;
} scene;

void scene_open(scene *scene, tuff_device *device, uint32_t draw_count, uint32_t texture_count);
void scene_close(scene *scene);

/* Both stages of one of the programs. */
tuff_program_desc scene_program(uint32_t index);

tuff_image scene_make_target(const scene *scene);

/* Records draws from `first` up to `end`, by slot or by name. */
void scene_draw(const scene *scene, tuff_pass *pass, uint32_t first, uint32_t end);
void scene_draw_by_name(const scene *scene, tuff_pass *pass);

/* Checks a target that has had every draw, then spoils it, so that the next check needs another frame. */
void scene_check(const scene *scene, tuff_image target);

static inline void scene_place(uint32_t draw, float place[4]) {
    place[0] = (float)(draw % TARGET_SIDE);
    place[1] = (float)(draw / TARGET_SIDE % TARGET_SIDE);
    place[2] = place[3] = 2.0F / TARGET_SIDE;
}

#endif
