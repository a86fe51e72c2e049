#include "bench.h"
#include "layer/control.h"
#include "partner.h"

#include <time.h>

enum {
    WARM_UP_FRAMES = 6,
    LEAST_FRAMES = 9,
    MOST_FRAMES = 301,
    MOST_CONTENDERS = 3
};
#define TIME_ALLOWED 3e9

void die(const char *what) {
    fprintf(stderr, "tuff-bench: %s\n", what);
    exit(1);
}

static double read_clock(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

double wall_nanoseconds(void) {
    return read_clock(CLOCK_MONOTONIC);
}

static int compare(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* A driver's commands live in the heap of the thread that recorded them, and cost more the more that heap is broken up.
 * So each contender has a thread of its own, and so a heap that the others do not use while it runs. */
typedef struct lane {
    contender *contender;
    partner thread;
    clockid_t clock;
    double times[MOST_FRAMES];
} lane;

static void untimed_frame(void *context, uint32_t frame) {
    const contender *contender = ((lane *)context)->contender;
    (void)frame;
    contender->frame(contender->state);
}

/* A profiler can count the timed frames alone by this name. */
static void timed_frame(void *context, uint32_t frame) {
    lane *self = context;
    double start = read_clock(self->clock);
    self->contender->frame(self->contender->state);
    self->times[frame] = read_clock(self->clock) - start;
}

static void run_frame(const bench *bench, lane *lane, partner_job *job, uint32_t frame) {
    partner_start(&lane->thread, job, lane, frame);
    partner_wait(&lane->thread);
    require(vkDeviceWaitIdle(tuff_get_native_device(bench->device).device) == VK_SUCCESS, "the device is lost");
}

static void collect(const bench *bench) {
    require(tuff_wait_idle(bench->device) == TUFF_OK, "the device is lost");
}

static void run_untimed(const bench *bench, lane *lanes, uint32_t count, uint32_t frames, bool check) {
    for (uint32_t frame = 0; frame < frames * count; frame++) {
        lane *next = &lanes[frame % count];
        run_frame(bench, next, untimed_frame, 0);
        collect(bench);
        if (check) {
            next->contender->check(next->contender->state);
        }
    }
}

static uint32_t run_timed(const bench *bench, lane *lanes, uint32_t count) {
    uint32_t frames = 0, most = bench->check_only                              ? 1
                                : bench->frames && bench->frames < MOST_FRAMES ? bench->frames
                                                                               : MOST_FRAMES;
    for (double start = wall_nanoseconds();
         frames < most && (bench->frames || frames < LEAST_FRAMES || wall_nanoseconds() - start < TIME_ALLOWED);
         frames++) {
        for (lane *next = lanes; next != lanes + count; next++) {
            uint64_t heap_calls = bench->heap_calls, objects = tuff_get_device_stats(bench->device).vulkan_objects_made;
            run_frame(bench, next, timed_frame, frames);
            next->contender->heap_calls += (double)(bench->heap_calls - heap_calls);
            next->contender->objects_made +=
                (double)(tuff_get_device_stats(bench->device).vulkan_objects_made - objects);
            collect(bench);
        }
    }
    return frames;
}

void measure(bench *bench, contender *contenders, uint32_t count, bool wall_time) {
    static lane lanes[MOST_CONTENDERS];
    require(count <= MOST_CONTENDERS, "too many contenders");
    for (uint32_t i = 0; i < count; i++) {
        lanes[i].contender = &contenders[i];
        lanes[i].clock = wall_time ? CLOCK_MONOTONIC : CLOCK_THREAD_CPUTIME_ID;
        partner_open(&lanes[i].thread);
    }
    run_untimed(bench, lanes, count, 1, true);
    if (bench->own_cost) {
        test_layer_get()->drop_commands(true);
    }
    run_untimed(bench, lanes, count, bench->check_only ? 2 : WARM_UP_FRAMES, false);
    uint32_t frames = run_timed(bench, lanes, count);
    if (bench->own_cost) {
        test_layer_get()->drop_commands(false);
    } else if (!bench->check_only) {
        run_untimed(bench, lanes, count, 1, true);
    }
    for (uint32_t i = 0; i < count; i++) {
        partner_close(&lanes[i].thread);
        qsort(lanes[i].times, frames, sizeof *lanes->times, compare);
        contenders[i].median_ns = lanes[i].times[frames / 2];
        contenders[i].heap_calls /= frames;
        contenders[i].objects_made /= frames;
    }
}

void summarize(const contender *contenders, uint32_t count, const tuff_graph *graph, uint32_t units, figures *figures) {
    tuff_run_stats stats = tuff_get_run_stats(graph);
    figures->tuff_ns = contenders[0].median_ns / units;
    figures->heap_calls = contenders[0].heap_calls;
    figures->objects_made = contenders[0].objects_made;
    figures->barrier_calls = (double)stats.barrier_calls;
    figures->transient_bytes = (double)stats.transient_bytes;
    for (uint32_t i = 1; i < count; i++) {
        double each = contenders[i].median_ns / units;
        figures->vulkan_ns = i == 1 || each < figures->vulkan_ns ? each : figures->vulkan_ns;
    }
}

tuff_program compute_program(tuff_device *device, const char *source, tuff_descriptor_mode mode) {
    tuff_program program = tuff_create_program(
        device, &(tuff_program_desc){.shaders = {{.stage = VK_SHADER_STAGE_COMPUTE_BIT, .source = source}},
                                     .descriptors = {mode}});
    require(program.id != 0, "a program does not build");
    return program;
}
