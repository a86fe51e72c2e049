/* What the workloads of tuff-bench share. */
#ifndef TUFF_BENCH_BENCH_H
#define TUFF_BENCH_BENCH_H

#include <tuff/tuff.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

typedef struct bench {
    tuff_device *device;
    bool check_only;   /* a few frames, with no interest in their time */
    bool own_cost;     /* the test layer drops every vkCmd call of the timed frames, and there is no baseline */
    bool instructions; /* callgrind counts a few steady frames, and nothing is timed */
    bool baseline;
    uint32_t frames; /* 0: as many as fit the time allowed */
    _Atomic uint64_t heap_calls;
    _Atomic uint32_t messages;
} bench;

/* A figure below 0 does not apply. */
typedef struct figures {
    double tuff_ns, vulkan_ns; /* for each of the workload's units */
    double ratio;              /* the median, over the frames, of Tuff's time to the baseline's */
    double heap_calls, objects_made, barrier_calls, transient_bytes, speedup;
    uint32_t units; /* draws or passes in a frame */
    uint32_t contenders;
} figures;

/* One way to do a workload's frame. */
typedef struct contender {
    void (*frame)(void *state);
    void (*check)(void *state); /* of the output of the latest frame; ends the program if that is wrong */
    void *state;
    double median_ns;                /* filled in by measure() */
    double median_ratio;             /* the same: of the first contender's time to this one's, frame by frame */
    double heap_calls, objects_made; /* the same: by Tuff, a frame */
} contender;

/* Runs the contenders in turn, frame by frame, and waits for the GPU outside the timed part. */
void measure(bench *bench, contender *contenders, uint32_t count, bool wall_time);

/* Fills in the figures of Tuff, the first contender, and of the fastest of the others. */
void summarize(const contender *contenders, uint32_t count, const tuff_graph *graph, uint32_t units, figures *figures);

/* The drivers of real cards execute nothing here, so no output can be checked on them. */
bool driver_executes(void);

double wall_nanoseconds(void);
_Noreturn void die(const char *what);

static inline void require(bool condition, const char *what) {
    if (!condition) {
        die(what);
    }
}

/* Returns zeroed memory, or ends the program. */
void *allocate(size_t count, size_t size);

/* Returns a number below `sides`. The same `dice` give the same numbers on every machine. */
static inline uint32_t roll(uint32_t *dice, uint32_t sides) {
    *dice = *dice * 1664525 + 1013904223;
    return (uint32_t)((uint64_t)*dice * sides >> 32);
}

/* Returns the half float of a whole number up to 2,048. */
static inline uint16_t half_of(uint32_t number) {
    uint32_t exponent = 0;
    while (number >> (exponent + 1)) {
        exponent++;
    }
    return (uint16_t)(number ? (exponent + 15) << 10 | (number << 10 >> exponent & 0x3FF) : 0);
}

tuff_program compute_program(tuff_device *device, const char *source, tuff_descriptor_mode mode);

/* The whole of a process that startup.c has started. */
int run_first_frame(const char *cache);

typedef void workload(bench *bench, uint32_t n, figures *figures);
workload run_scene, run_scene_bindless, run_post, run_post_changing, run_hair, run_viewer, run_rays;
workload run_draws, run_names, run_textures, run_replay, run_threads, run_thread_parts;
workload run_chain, run_wide, run_alias, run_shapes, run_unique, run_unique_pushed;
workload run_layers, run_ranges, run_small_uploads, run_large_upload, run_cold_start, run_warm_start;

#endif
