/* The wall time from the start of a process to its first finished frame. The compiler is set up once a process, so each
 * start is a new one: this program again, with TUFF_BENCH_FIRST_FRAME set. */
#define _XOPEN_SOURCE 700 // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

#include "grid.h"

#include <ftw.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    STARTS = 5,
    FIRST_FRAME_DRAWS = 400
};

int run_first_frame(const char *cache) {
    tuff_device *device = tuff_create_device(&(tuff_device_desc){.cache_directory = cache}, NULL);
    tuff_graph *graph = tuff_create_graph(device, NULL);
    grid grid;
    grid_open(&grid, device, FIRST_FRAME_DRAWS, USUAL_TEXTURES);
    tuff_image target = grid_make_target(&grid);
    tuff_pass *pass = tuff_begin_render_pass(graph, &(tuff_render_pass_desc){.color = {{target, .clear = true}}});
    grid_draw(&grid, pass, 0, FIRST_FRAME_DRAWS);
    tuff_end_pass(pass);
    require(tuff_run(graph) == TUFF_OK, "the first frame failed");
    if (driver_executes()) {
        grid_check(&grid, target);
    }
    require(tuff_wait_idle(device) == TUFF_OK, "the device is lost");
    printf("%f\n", wall_nanoseconds());
    grid_close(&grid);
    tuff_destroy_device(device);
    return 0;
}

/* The process's own command line also has the dynamic loader that a test driver may have started it with. */
static void start_again(void) {
    static char line[8192];
    char *arguments[64] = {0};
    FILE *file = fopen("/proc/self/cmdline", "rb");
    size_t size = file ? fread(line, 1, sizeof line - 1, file) : 0;
    for (size_t at = 0, count = 0; at < size && count + 1 < COUNT_OF(arguments); at += strlen(line + at) + 1) {
        arguments[count++] = line + at;
    }
    if (file) {
        fclose(file);
    }
    if (arguments[0]) {
        execv("/proc/self/exe", arguments);
    }
    _exit(1);
}

static double time_start(const char *cache) {
    int ends[2], status;
    char text[64] = {0};
    require(pipe(ends) == 0 && setenv("TUFF_BENCH_FIRST_FRAME", cache, 1) == 0, "a process cannot be started");
    double start = wall_nanoseconds();
    pid_t child = fork();
    if (child == 0) {
        dup2(ends[1], STDOUT_FILENO);
        start_again();
    }
    close(ends[1]);
    require(child > 0 && read(ends[0], text, sizeof text - 1) > 0 && waitpid(child, &status, 0) == child && status == 0,
            "the first frame failed");
    close(ends[0]);
    return strtod(text, NULL) - start;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static void run(bool warm, figures *figures) {
    for (uint32_t i = 0; i < STARTS; i++) {
        char cache[] = "/tmp/tuff-bench-XXXXXX";
        require(mkdtemp(cache) != NULL, "a folder for the caches cannot be made");
        double time = time_start(cache);
        time = warm ? time_start(cache) : time;
        figures->tuff_ns = i == 0 || time < figures->tuff_ns ? time : figures->tuff_ns;
        nftw(cache, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    }
}

void run_cold_start(bench *bench, uint32_t n, figures *figures) {
    (void)bench, (void)n;
    run(false, figures);
}

void run_warm_start(bench *bench, uint32_t n, figures *figures) {
    (void)bench, (void)n;
    run(true, figures);
}
