/* Usage: test-inspect-frames (small|large|observed|unchanged)...
 * The first three save a frame as NAME.json, .dot, .trace.json and .html. The last knows nothing of the inspector. */
#include "scene.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool failed;

static void log_message(void *user, const tuff_log_message *message) {
    (void)user;
    if (message->level != TUFF_LOG_INFO) {
        fprintf(stderr, "%s\n", message->text);
        failed |= message->from_validation || message->level == TUFF_LOG_ERROR;
    }
}

static tuff_buffer declare_word(tuff_graph *graph, const char *name) {
    return tuff_declare_buffer(graph, &(tuff_buffer_desc){.name = name, .size = 4});
}

static void record_chain(tuff_graph *graph, const scene *scene, uint32_t length) {
    tuff_buffer src = tuff_range(scene->counter, 256, 4);
    for (uint32_t i = 0; i < length; i++) {
        char name[32];
        (void)snprintf(name, sizeof name, "sum %u", i);
        tuff_buffer dst = i + 1 < length ? declare_word(graph, name) : tuff_range(scene->counter, 0, 4);
        (void)snprintf(name, sizeof name, "step %u", i);
        scene_increment(graph, scene, &(tuff_pass_desc){.name = name}, src, dst);
        src = dst;
    }
}

static tuff_result double_on_host(const tuff_bytes *buffers, void *data) {
    (void)data;
    *(uint32_t *)buffers[0].data *= 2;
    return TUFF_OK;
}

/* A readback that leaves passes pending, a host pass, and then the end of the frame. */
static void record_observed(tuff_graph *graph, const scene *scene) {
    tuff_buffer zero = tuff_range(scene->counter, 256, 4), early = declare_word(graph, "early");
    tuff_buffer late =
        tuff_declare_buffer(graph, &(tuff_buffer_desc){.name = "late", .size = 4, .memory = TUFF_MEMORY_READBACK});
    scene_increment(graph, scene, &(tuff_pass_desc){.name = "deferred"}, zero, late);
    scene_increment(graph, scene, &(tuff_pass_desc){.name = "never"}, zero, declare_word(graph, "unread"));
    scene_increment(graph, scene, &(tuff_pass_desc){.name = "first"}, zero, early);
    tuff_get(graph, early);
    const tuff_use_desc use = {late.value, TUFF_ACCESS_HOST_RW};
    tuff_add_host_pass(graph,
                       &(tuff_host_pass_desc){.name = "double", .uses = &use, .use_count = 1, .run = double_on_host});
    scene_increment(graph, scene, &(tuff_pass_desc){.name = "last"}, late, tuff_range(scene->counter, 0, 4));
}

static void save_frame(tuff_device *device, const scene *scene, const char *name) {
    static const char *const endings[] = {"json", "dot", "trace.json", "html"};
    tuff_graph *graph = tuff_create_graph(device, &(tuff_graph_desc){.name = HOSTILE_NAME});
    tuff_inspect(graph, &(tuff_inspect_desc){.timing = true, .capture = true});
    if (!strcmp(name, "large")) {
        record_chain(graph, scene, 1000);
    } else if (!strcmp(name, "observed")) {
        record_observed(graph, scene);
    } else {
        scene_record(graph, scene);
    }
    tuff_run(graph);
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
        char path[64];
        (void)snprintf(path, sizeof path, "%s.%s", name, endings[i]);
        tuff_save_capture(graph, path, TUFF_CAPTURE_AUTO);
    }
}

/* Its last real frame is the third of "main". All that comes later reads back, is empty or is the device's own. */
static void run_unchanged(tuff_device *device, const scene *scene) {
    tuff_graph *setup = tuff_create_graph(device, &(tuff_graph_desc){.name = "setup"});
    tuff_graph *graph = tuff_create_graph(device, &(tuff_graph_desc){.name = "main"});
    record_chain(setup, scene, 2);
    tuff_run(setup);
    for (int frame = 0; frame < 3; frame++) {
        scene_record(graph, scene);
        tuff_run(graph);
    }
    tuff_get(graph, tuff_download_image(graph, scene->target));
    tuff_run(graph);
    tuff_run(graph);
    tuff_write_buffer(device, scene->counter, &(uint32_t){1}, 4);
    tuff_destroy_graph(graph);
}

int main(int argc, char **argv) {
    tuff_device *device = tuff_create_device(&(tuff_device_desc){.log = {.write = log_message}}, NULL);
    scene scene = scene_create(device);
    for (int i = 1; device && i < argc; i++) {
        if (!strcmp(argv[i], "unchanged")) {
            run_unchanged(device, &scene);
        } else {
            save_frame(device, &scene, argv[i]);
        }
    }
    tuff_destroy_device(device);
    return failed || !device ? EXIT_FAILURE : EXIT_SUCCESS;
}
