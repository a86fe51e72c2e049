/* Eight render passes, or one in eight parts, filled and translated by one thread and by two. */
#include "grid.h"
#include "partner.h"

enum {
    PASSES = 8
};

static void run_two_jobs(void *user, partner_job *job, void *context, uint32_t count) {
    require(count == 2, "the job hook is asked for more than its threads");
    partner_start(user, job, context, 1);
    job(context, 0);
    partner_wait(user);
}

typedef struct team {
    const grid *grid;
    tuff_graph *graph;
    partner *partner; /* null: one thread */
    bool in_parts;
    tuff_image targets[PASSES];
    tuff_pass *passes[PASSES];
} team;

static void fill_half(void *context, uint32_t half) {
    team *self = context;
    uint32_t draws = self->grid->draw_count;
    for (uint32_t i = half * PASSES / 2; i < (half + 1) * PASSES / 2; i++) {
        grid_draw(self->grid, self->passes[i], self->in_parts ? i * draws / PASSES : 0,
                  self->in_parts ? (i + 1) * draws / PASSES : draws);
        tuff_end_pass(self->passes[i]);
    }
}

static void take_seat(void *context, uint32_t index) {
    (void)context;
    stay_on_core(index);
}

static void draw_frame(void *state) {
    team *self = state;
    for (uint32_t i = 0; i < (self->in_parts ? 1 : PASSES); i++) {
        tuff_render_pass_desc desc = {.name = "draws", .color = {{self->targets[i], .clear = true}}};
        tuff_begin_render_parts(self->graph, &desc, &self->passes[i], self->in_parts ? PASSES : 1);
    }
    if (self->partner) {
        run_two_jobs(self->partner, fill_half, self, 2);
    } else {
        fill_half(self, 0);
        fill_half(self, 1);
    }
    require(tuff_run(self->graph) == TUFF_OK, "a frame failed");
}

static void check_frame(void *state) {
    const team *self = state;
    for (uint32_t i = 0; i < (self->in_parts ? 1 : PASSES); i++) {
        grid_check(self->grid, self->targets[i]);
    }
}

static void run(bench *bench, uint32_t n, bool in_parts, figures *figures) {
    grid grid;
    grid_open(&grid, bench->device, in_parts ? n * PASSES : n, n < USUAL_TEXTURES ? n : USUAL_TEXTURES);
    partner other;
    partner_open(&other);
    team teams[2] = {
        {.graph = tuff_create_graph(bench->device,
                                    &(tuff_graph_desc){.jobs = {.run = run_two_jobs, .user = &other, .threads = 2}}),
         .partner = &other},
        {.graph = tuff_create_graph(bench->device, NULL)},
    };
    contender contenders[2];
    for (uint32_t i = 0; i < 2; i++) {
        teams[i].grid = &grid;
        teams[i].in_parts = in_parts;
        for (uint32_t j = 0; j < PASSES; j++) {
            teams[i].targets[j] = grid_make_target(&grid);
        }
        contenders[i] = (contender){draw_frame, check_frame, &teams[i]};
    }
    run_two_jobs(&other, take_seat, NULL, 2);
    measure(bench, contenders, 2, true);
    leave_core();
    summarize(contenders, 1, teams[0].graph, n * PASSES, figures);
    figures->speedup = 1 / contenders[1].median_ratio;

    partner_close(&other);
    for (uint32_t i = 0; i < 2; i++) {
        tuff_destroy_graph(teams[i].graph);
        for (uint32_t j = 0; j < PASSES; j++) {
            tuff_destroy_image(bench->device, teams[i].targets[j]);
        }
    }
    grid_close(&grid);
}

void run_threads(bench *bench, uint32_t n, figures *figures) {
    run(bench, n, false, figures);
}

void run_thread_parts(bench *bench, uint32_t n, figures *figures) {
    run(bench, n, true, figures);
}
