/* tuff-bench: what Tuff costs on the calling thread, beside hand-written Vulkan. See docs/performance.md. */
#include "bench.h"
#include "layer/control.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

static const struct row {
    const char *name, *unit;
    workload *run;
    uint32_t check_n;
    uint32_t n[4];
    bool has_own_cost;
    bool wall_time; /* it has work on other threads or in other processes, whose instructions would not be counted */
    tuff_features needs;
} rows[] = {
    {"scene", "draw", run_scene, 70, {2000, 20000}, true},
    {"scene-bindless",
     "draw",
     run_scene_bindless,
     70,
     {2000, 20000},
     true,
     .needs = TUFF_FEATURE_BINDLESS | TUFF_FEATURE_DEVICE_ADDRESS},
    {"post", "pass", run_post, 5, {100, 1000}, true},
    {"post-changing", "pass", run_post_changing, 10, {100, 1000}, true},
#ifdef HAVE_HAIR
    {"hair", "frame", run_hair, 0, {1}},
#endif
#ifdef HAVE_VIEWER
    {"viewer", "frame", run_viewer, 0, {1}},
#endif
    {"rays", "pass", run_rays, 10, {10, 10000}, .needs = TUFF_FEATURE_RAY_QUERIES},
    {"draws", "draw", run_draws, 300, {10000}, true},
    {"chain", "pass", run_chain, 20, {100, 1000, 10000, 100000}, true},
    {"wide", "pass", run_wide, 64, {64}},
    {"alias", "pass", run_alias, 1, {32}},
    {"threads", "draw", run_threads, 150, {10000}, .wall_time = true},
    {"thread-parts", "draw", run_thread_parts, 150, {10000}, .wall_time = true},
    {"names", "draw", run_names, 100, {10000}, true},
    {"textures", "draw", run_textures, 100, {1000, 10000}, true},
    {"replay", "draw", run_replay, 100, {1000, 10000}, true},
    {"unique", "pass", run_unique, 20, {1000, 4000}},
    {"unique-pushed", "pass", run_unique_pushed, 20, {1000, 4000}},
    {"shapes", "pass", run_shapes, 20, {1000, 10000}, true},
    {"layers", "layer", run_layers, 70, {256, 2048}, true},
    {"ranges", "range", run_ranges, 70, {1000, 10000}, true},
    {"small-uploads", "4 KiB", run_small_uploads, 100, {8192, 65536}},
    {"large-upload", "4 KiB", run_large_upload, 100, {8192, 65536}},
    {"cold-start", "start", run_cold_start, 0, {1}, .wall_time = true},
    {"warm-start", "start", run_warm_start, 0, {1}, .wall_time = true},
};

static void *count_allocation(void *user, size_t size) {
    ((bench *)user)->heap_calls++;
    return malloc(size);
}

static void count_release(void *user, void *block) {
    ((bench *)user)->heap_calls++;
    free(block);
}

static void count_message(void *user, const tuff_log_message *message) {
    if (message->level != TUFF_LOG_INFO) {
        ((bench *)user)->messages++;
        fprintf(stderr, "%s\n", message->text);
    }
}

static void print_cell(const char *format, int width, double figure) {
    if (figure < 0) {
        printf("%*s", width, "");
    } else {
        printf(format, width, figure);
    }
}

static void print_row(const struct row *row, uint32_t n, const figures *got) {
    printf("%-14s %7u  %-6s", row->name, n, row->unit);
    print_cell("%*.1f", 14, got->tuff_ns);
    print_cell("%*.1f", 11, got->vulkan_ns);
    print_cell("%*.2f", 7, got->ratio);
    print_cell("%*.0f", 7, got->heap_calls);
    print_cell("%*.0f", 9, got->objects_made);
    print_cell("%*.0f", 10, got->barrier_calls);
    print_cell("%*.2f", 9, got->transient_bytes / (1 << 20));
    print_cell("%*.2f", 10, got->speedup);
    printf("\n");
}

static void print_json(const bench *bench, const struct row *row, uint32_t n, const figures *got) {
    const struct {
        const char *key;
        double figure;
    } fields[] = {
        {bench->own_cost ? "own_ns" : "tuff_ns", got->tuff_ns},
        {"vulkan_ns", got->vulkan_ns},
        {"ratio", got->ratio},
        {"heap_calls", got->heap_calls},
        {"objects_made", got->objects_made},
        {"barrier_calls", got->barrier_calls},
        {"transient_bytes", got->transient_bytes},
        {"speedup", got->speedup},
    };
    printf("{\"workload\": \"%s\", \"n\": %u", row->name, n);
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        if (fields[i].figure >= 0) {
            printf(", \"%s\": %.10g", fields[i].key, (double)(uint64_t)(fields[i].figure * 100 + 0.5) / 100);
        }
    }
    printf("}\n");
}

static void run_row(bench *bench, const struct row *row, uint32_t n, bool json) {
    if (!tuff_has_features(bench->device, row->needs)) {
        fprintf(stderr, "tuff-bench: %s is left out, since this device lacks a feature that it needs\n", row->name);
        return;
    }
    figures got = {-1, -1, -1, -1, -1, -1, -1, -1};
    row->run(bench, n, &got);
    require(bench->messages == 0, "there were errors or validation messages");
    if (bench->instructions) {
        printf("%s\t%u\t%s\t%u\t%u\n", row->name, n, row->unit, got.units, got.contenders);
    } else if (json) {
        print_json(bench, row, n, &got);
    } else {
        print_row(row, n, &got);
    }
    fflush(stdout);
}

static int print_usage(FILE *to) {
    fprintf(to, "usage: tuff-bench [WORKLOAD [N]] [--json] [--own-cost] [--no-baseline] [--frames COUNT] [--check]\n"
                "  --instructions  for ./dev bench --instructions, which runs this under callgrind\n"
                "  --own-cost  drop every vkCmd call; needs the test layer, as in ./dev on --layer DRIVER\n"
                "  --check     run each workload small, for its output check alone\nworkloads:");
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        fprintf(to, " %s", rows[i].name);
    }
    fprintf(to, "\n");
    return to == stdout ? 0 : 2;
}

static uint32_t parse_count(const char *text) {
    char *end;
    unsigned long count = strtoul(text, &end, 10);
    return *end || count > 1000000 ? 0 : (uint32_t)count;
}

typedef struct options {
    const struct row *row;
    uint32_t n;
    bool json;
} options;

static bool parse_argument(bench *bench, options *options, char **argument[]) {
    const char *text = **argument;
    const struct {
        const char *name;
        bool *flag;
    } flags[] = {{"--json", &options->json},
                 {"--own-cost", &bench->own_cost},
                 {"--check", &bench->check_only},
                 {"--instructions", &bench->instructions}};
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        if (!strcmp(text, flags[i].name)) {
            *flags[i].flag = true;
            return true;
        }
    }
    if (!strcmp(text, "--no-baseline")) {
        bench->baseline = false;
        return true;
    }
    if (!strcmp(text, "--frames")) {
        return (*argument)[1] && (bench->frames = parse_count(*++*argument)) != 0;
    }
    if (options->row) {
        return !options->n && (options->n = parse_count(text)) != 0;
    }
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        options->row = strcmp(text, rows[i].name) ? options->row : &rows[i];
    }
    return options->row != NULL;
}

static bool is_wanted(const bench *bench, const options *options, const struct row *row) {
    if (bench->instructions && row->wall_time) {
        return false;
    }
    return options->row ? row == options->row : !bench->own_cost || row->has_own_cost;
}

static void run_rows(bench *bench, const options *options) {
    for (const struct row *row = rows; row < rows + COUNT_OF(rows); row++) {
        if (!is_wanted(bench, options, row)) {
            continue;
        }
        uint32_t only = options->n ? options->n : bench->check_only ? row->check_n : 0;
        if (only) {
            run_row(bench, row, only, options->json);
        }
        for (size_t i = 0; !only && !bench->check_only && i < COUNT_OF(row->n) && row->n[i]; i++) {
            run_row(bench, row, row->n[i], options->json);
        }
    }
}

int main(int argc, char **argv) {
    static bench bench = {.baseline = true};
    options options = {0};
    const char *first_frame_cache = getenv("TUFF_BENCH_FIRST_FRAME");
    if (first_frame_cache) {
        return run_first_frame(first_frame_cache);
    }
    for (char **argument = argv + 1; argument < argv + argc; argument++) {
        if (!strcmp(*argument, "--help") || !parse_argument(&bench, &options, &argument)) {
            return print_usage(strcmp(*argument, "--help") ? stderr : stdout);
        }
    }
#ifdef __GLIBC__
    // Handing the top of the heap back and forth between frames can reverse a ranking.
    mallopt(M_TRIM_THRESHOLD, 1 << 30);
    mallopt(M_TOP_PAD, 64 << 20);
#endif
    require(!bench.own_cost || test_layer_get(), "--own-cost needs the test layer: ./dev on --layer DRIVER");
    bench.baseline &= !bench.own_cost;
    bench.device = tuff_create_device(&(tuff_device_desc){.name = "tuff-bench",
                                                          .log = {count_message, &bench},
                                                          .allocator = {count_allocation, count_release, &bench}},
                                      NULL);
    require(bench.device != NULL, "there is no device");
    if (!options.json && !bench.instructions) {
        printf("%s%s%s\n%-14s %7s  %-6s%14s%11s%7s%7s%9s%10s%9s%10s\n",
               tuff_get_device_info(bench.device)->properties.deviceName,
               driver_executes() ? "" : ", which executes nothing: no output is checked",
               bench.own_cost ? ", with vkCmd calls dropped" : "", "workload", "n", "each", "Tuff ns", "Vulkan ns",
               "ratio", "heap", "objects", "barriers", "MiB", "speed-up");
    }
    run_rows(&bench, &options);
    tuff_destroy_device(bench.device);
    return bench.messages != 0;
}
