/* What `draws` and its variants draw. Draw i covers pixel i % 4096 of the target, and its colour says which uniform
 * range, texture and program it had. */
#ifndef TUFF_BENCH_GRID_H
#define TUFF_BENCH_GRID_H

#include "bench.h"

enum {
    TARGET_SIDE = 64,
    TARGET_PIXELS = TARGET_SIDE * TARGET_SIDE,
    UNIFORM_RANGE = 256,
    PROGRAMS = 4,
    DRAWS_A_PROGRAM = 100,
    USUAL_TEXTURES = 64
};

typedef struct grid {
    tuff_device *device;
    uint32_t draw_count, texture_count;
    tuff_program programs[PROGRAMS];
    tuff_buffer uniforms;
    tuff_image *textures;
    tuff_sampler sampler;
} grid;

void grid_open(grid *grid, tuff_device *device, uint32_t draw_count, uint32_t texture_count);
void grid_close(grid *grid);

/* Both stages of one of the programs. */
tuff_program_desc grid_program(uint32_t index);

tuff_image grid_make_target(const grid *grid);

/* Records draws from `first` up to `end`, by slot or by name. */
void grid_draw(const grid *grid, tuff_pass *pass, uint32_t first, uint32_t end);
void grid_draw_by_name(const grid *grid, tuff_pass *pass);

/* Checks a target that has had every draw, then spoils it, so that the next check needs another frame. */
void grid_check(const grid *grid, tuff_image target);

static inline void grid_place(uint32_t draw, float place[4]) {
    place[0] = (float)(draw % TARGET_SIDE);
    place[1] = (float)(draw / TARGET_SIDE % TARGET_SIDE);
    place[2] = place[3] = 2.0F / TARGET_SIDE;
}

#endif
