/* The frame of example-viewer, without its panel. The camera turns, so that the draws differ from frame to frame. */
#include "bench.h"
#include "viewer.h"

enum {
    WIDTH = 1280,
    HEIGHT = 720
};

typedef struct show {
    viewer viewer;
    scene scene;
    settings settings;
    tuff_graph *graph;
    tuff_image screen;
} show;

static void viewer_frame(void *state) {
    show *self = state;
    self->settings.orbit.yaw += 0.01F;
    viewer_draw(&self->viewer, self->graph, &self->scene, &self->settings, 1.0F / 60, self->screen);
    require(tuff_run(self->graph) == TUFF_OK, "a frame failed");
}

/* tests/viewer checks the picture. This only makes sure that there is one. */
static void check_viewer(void *state) {
    const show *self = state;
    static uint32_t pixels[HEIGHT][WIDTH];
    require(tuff_read_image(self->viewer.device, self->screen, NULL, pixels, sizeof pixels) == TUFF_OK &&
                pixels[HEIGHT / 2][WIDTH / 2] != pixels[0][0],
            "the viewer gave no picture");
}

void run_viewer(bench *bench, uint32_t n, figures *figures) {
    require(n == 1, "viewer has one size");
    const tuff_image_desc screen = {
        .name = "screen", .format = VK_FORMAT_R8G8B8A8_SRGB, .width = WIDTH, .height = HEIGHT};
    show self = {.viewer = viewer_create(&(example){.device = bench->device}, 1024),
                 .settings = viewer_defaults,
                 .graph = tuff_create_graph(bench->device, NULL),
                 .screen = tuff_create_image(bench->device, &screen)};
    const char *problem = scene_make_temple(&self.scene, bench->device);
    require(!problem, problem);
    self.settings.orbit = self.scene.home;
    const vec3s sun = {{-0.57F, 0.17F, -0.8F}};
    viewer_light(&self.viewer, self.graph, &self.settings, (tuff_image){0});
    if (!driver_executes()) {
        self.viewer.sky.sun_direction = sun; // The cascades decide which parts are drawn.
    }
    contender tuff = {viewer_frame, check_viewer, &self};
    measure(bench, &tuff, 1, false);
    summarize(&tuff, 1, self.graph, 1, figures);
    tuff_destroy_graph(self.graph);
    tuff_destroy_image(bench->device, self.screen);
    scene_destroy(&self.scene);
}
