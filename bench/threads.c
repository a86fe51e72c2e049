/* Eight render passes, or one in eight parts, filled and translated by one thread and by two. */
#include "scene.h"

#include <pthread.h>

enum {
    PASSES = 8
};

/* A second thread that runs job 1 while the caller runs job 0. */
typedef struct partner {
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    void (*job)(void *context, uint32_t index);
    void *context;
    bool leaving;
} partner;

static void *serve(void *state) {
    partner *self = state;
    pthread_mutex_lock(&self->lock);
    while (!self->leaving) {
        if (!self->job) {
            pthread_cond_wait(&self->changed, &self->lock);
            continue;
        }
        pthread_mutex_unlock(&self->lock);
        self->job(self->context, 1);
        pthread_mutex_lock(&self->lock);
        self->job = NULL;
        pthread_cond_broadcast(&self->changed);
    }
    pthread_mutex_unlock(&self->lock);
    return NULL;
}

static void run_two_jobs(void *user, void (*job)(void *context, uint32_t index), void *context, uint32_t count) {
    partner *other = user;
    require(count == 2, "the job hook is asked for more than its threads");
    pthread_mutex_lock(&other->lock);
    other->job = job;
    other->context = context;
    pthread_cond_broadcast(&other->changed);
    pthread_mutex_unlock(&other->lock);
    job(context, 0);
    pthread_mutex_lock(&other->lock);
    while (other->job) {
        pthread_cond_wait(&other->changed, &other->lock);
    }
    pthread_mutex_unlock(&other->lock);
}

typedef struct team {
    const scene *scene;
    tuff_graph *graph;
    partner *partner; /* null: one thread */
    bool in_parts;
    tuff_image targets[PASSES];
    tuff_pass *passes[PASSES];
} team;

static void fill_half(void *context, uint32_t half) {
    team *self = context;
    uint32_t draws = self->scene->draw_count;
    for (uint32_t i = half * PASSES / 2; i < (half + 1) * PASSES / 2; i++) {
        scene_draw(self->scene, self->passes[i], self->in_parts ? i * draws / PASSES : 0,
                   self->in_parts ? (i + 1) * draws / PASSES : draws);
        tuff_end_pass(self->passes[i]);
    }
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
        scene_check(self->scene, self->targets[i]);
    }
}

static void run(bench *bench, uint32_t n, bool in_parts, figures *figures) {
    scene scene;
    scene_open(&scene, bench->device, in_parts ? n * PASSES : n, n < USUAL_TEXTURES ? n : USUAL_TEXTURES);
    partner other = {.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    require(pthread_create(&other.thread, NULL, serve, &other) == 0, "a thread cannot be started");
    team teams[2] = {
        {.graph = tuff_create_graph(bench->device,
                                    &(tuff_graph_desc){.jobs = {.run = run_two_jobs, .user = &other, .threads = 2}}),
         .partner = &other},
        {.graph = tuff_create_graph(bench->device, NULL)},
    };
    contender contenders[2];
    for (uint32_t i = 0; i < 2; i++) {
        teams[i].scene = &scene;
        teams[i].in_parts = in_parts;
        for (uint32_t j = 0; j < PASSES; j++) {
            teams[i].targets[j] = scene_make_target(&scene);
        }
        contenders[i] = (contender){draw_frame, check_frame, &teams[i]};
    }
    measure(bench, contenders, 2, true);
    summarize(contenders, 1, teams[0].graph, n * PASSES, figures);
    figures->speedup = contenders[1].median_ns / contenders[0].median_ns;

    pthread_mutex_lock(&other.lock);
    other.leaving = true;
    pthread_cond_broadcast(&other.changed);
    pthread_mutex_unlock(&other.lock);
    pthread_join(other.thread, NULL);
    for (uint32_t i = 0; i < 2; i++) {
        tuff_destroy_graph(teams[i].graph);
        for (uint32_t j = 0; j < PASSES; j++) {
            tuff_destroy_image(bench->device, teams[i].targets[j]);
        }
    }
    scene_close(&scene);
}

void run_threads(bench *bench, uint32_t n, figures *figures) {
    run(bench, n, false, figures);
}

void run_thread_parts(bench *bench, uint32_t n, figures *figures) {
    run(bench, n, true, figures);
}
