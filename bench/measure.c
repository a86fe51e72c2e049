#include "bench.h"
#include "layer/control.h"

#include <time.h>

#ifdef HAVE_CALLGRIND
#include <valgrind/callgrind.h>
#endif

enum {
    WARM_UP_FRAMES = 6,
    COUNTED_FRAMES = 4,
    LEAST_FRAMES = 12, /* the time that lavapipe takes to reset a pool goes through a cycle of this many */
    MOST_FRAMES = 301,
    MOST_CONTENDERS = 3
};
#define TIME_ALLOWED 1e9

void die(const char *what) {
    fprintf(stderr, "tuff-bench: %s\n", what);
    exit(1);
}

void *allocate(size_t count, size_t size) {
    void *block = calloc(count, size);
    require(block != NULL, "out of memory");
    return block;
}

bool driver_executes(void) {
    return !getenv("TUFF_TEST_NO_VALUES");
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

/* The median of some times, or with `others` of each over that of the same frame. */
static double median(const double *times, const double *others, uint32_t frames) {
    double sorted[MOST_FRAMES] = {0};
    for (uint32_t i = 0; i < frames; i++) {
        sorted[i] = others ? times[i] / others[i] : times[i];
    }
    qsort(sorted, frames, sizeof *sorted, compare);
    return frames % 2 || !frames ? sorted[frames / 2] : (sorted[frames / 2 - 1] + sorted[frames / 2]) / 2;
}

static double timed_frame(const contender *contender, clockid_t clock) {
    double start = read_clock(clock);
    contender->frame(contender->state);
    return read_clock(clock) - start;
}

static void wait_for_gpu(const bench *bench) {
    require(vkDeviceWaitIdle(tuff_get_native_device(bench->device).device) == VK_SUCCESS &&
                tuff_wait_idle(bench->device) == TUFF_OK,
            "the device is lost");
}

static void run_untimed(const bench *bench, const contender *contenders, uint32_t count, uint32_t frames, bool check) {
    for (uint32_t frame = 0; frame < frames * count; frame++) {
        const contender *next = &contenders[frame % count];
        next->frame(next->state);
        wait_for_gpu(bench);
        if (check && driver_executes()) {
            next->check(next->state);
        }
    }
}

static uint32_t run_timed(const bench *bench, contender *contenders, uint32_t count, clockid_t clock,
                          double times[][MOST_FRAMES]) {
    uint32_t frames = 0, most = bench->check_only                              ? 1
                                : bench->frames && bench->frames < MOST_FRAMES ? bench->frames
                                                                               : MOST_FRAMES;
    for (double start = wall_nanoseconds();
         frames < most && (bench->frames || frames < LEAST_FRAMES || wall_nanoseconds() - start < TIME_ALLOWED);
         frames++) {
        for (uint32_t i = 0; i < count; i++) {
            uint64_t heap_calls = bench->heap_calls, objects = tuff_get_device_stats(bench->device).vulkan_objects_made;
            times[i][frames] = timed_frame(&contenders[i], clock);
            contenders[i].heap_calls += (double)(bench->heap_calls - heap_calls);
            contenders[i].objects_made += (double)(tuff_get_device_stats(bench->device).vulkan_objects_made - objects);
            wait_for_gpu(bench);
        }
    }
    return frames;
}

/* Has callgrind write one file for each contender, with this thread's work in its frames and nothing else. All that
 * comes before runs without instrumentation, which is several times as fast. scripts/instructions.py reads the files.
 */
static void count_instructions(const bench *bench, const contender *contenders, uint32_t count) {
#ifdef HAVE_CALLGRIND
    require(RUNNING_ON_VALGRIND, "--instructions needs callgrind: use ./dev bench --instructions");
    uint32_t frames = bench->frames ? bench->frames : COUNTED_FRAMES;
    CALLGRIND_START_INSTRUMENTATION;
    for (const contender *next = contenders; next < contenders + count; next++) {
        for (uint32_t frame = 0; frame < frames; frame++) {
            CALLGRIND_TOGGLE_COLLECT;
            next->frame(next->state);
            CALLGRIND_TOGGLE_COLLECT;
            wait_for_gpu(bench);
        }
        char label[64];
        (void)snprintf(label, sizeof label, "%u frames", frames);
        CALLGRIND_DUMP_STATS_AT(label);
    }
    CALLGRIND_STOP_INSTRUMENTATION;
#else
    (void)bench, (void)contenders, (void)count;
    die("--instructions needs valgrind's headers when tuff-bench is built: use ./dev bench --instructions");
#endif
}

void measure(bench *bench, contender *contenders, uint32_t count, bool wall_time) {
    double times[MOST_CONTENDERS][MOST_FRAMES];
    require(count <= MOST_CONTENDERS, "too many contenders");
    run_untimed(bench, contenders, count, 1, true);
    if (bench->own_cost) {
        test_layer_get()->drop_commands(true);
    }
    run_untimed(bench, contenders, count, bench->check_only ? 2 : WARM_UP_FRAMES, false);
    if (bench->instructions) {
        count_instructions(bench, contenders, count);
        return;
    }
    uint32_t frames = run_timed(bench, contenders, count, wall_time ? CLOCK_MONOTONIC : CLOCK_THREAD_CPUTIME_ID, times);
    if (bench->own_cost) {
        test_layer_get()->drop_commands(false);
    } else {
        run_untimed(bench, contenders, count, 1, true);
    }
    for (uint32_t i = 0; i < count; i++) {
        contenders[i].median_ratio = median(times[0], times[i], frames);
        contenders[i].median_ns = median(times[i], NULL, frames);
        contenders[i].heap_calls /= frames;
        contenders[i].objects_made /= frames;
    }
}

void summarize(const contender *contenders, uint32_t count, const tuff_graph *graph, uint32_t units, figures *figures) {
    tuff_run_stats stats = tuff_get_run_stats(graph);
    figures->tuff_ns = contenders[0].median_ns / units;
    figures->units = units;
    figures->contenders = count;
    figures->heap_calls = contenders[0].heap_calls;
    figures->objects_made = contenders[0].objects_made;
    figures->barrier_calls = (double)stats.barrier_calls;
    figures->transient_bytes = (double)stats.transient_bytes;
    for (uint32_t i = 1; i < count; i++) {
        double each = contenders[i].median_ns / units;
        if (i == 1 || each < figures->vulkan_ns) {
            figures->vulkan_ns = each;
            figures->ratio = contenders[i].median_ratio;
        }
    }
}

tuff_program compute_program(tuff_device *device, const char *source, tuff_descriptor_mode mode) {
    tuff_program program = tuff_create_program(
        device, &(tuff_program_desc){.shaders = {{.stage = VK_SHADER_STAGE_COMPUTE_BIT, .source = source}},
                                     .descriptors = {mode}});
    require(program.id != 0, "a program does not build");
    return program;
}
