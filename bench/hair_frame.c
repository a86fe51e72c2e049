/* The frame of example-hair, without its panel: a real frame that was not written for the benchmark. */
#include "bench.h"
#include "hair.h"

enum {
    WIDTH = 1280,
    HEIGHT = 720
};

typedef struct hair {
    renderer renderer;
    tuff_graph *graph;
    tuff_image screen;
} hair;

static void hair_frame(void *state) {
    hair *self = state;
    hair_draw(&self->renderer, self->graph, &default_settings, 1.0F / 60, self->screen);
    require(tuff_run(self->graph) == TUFF_OK, "a frame failed");
}

/* tests/hair checks the picture. This only makes sure that there is one. */
static void check_hair(void *state) {
    const hair *self = state;
    static uint32_t pixels[HEIGHT][WIDTH];
    require(tuff_read_image(self->renderer.device, self->screen, NULL, pixels, sizeof pixels) == TUFF_OK &&
                pixels[HEIGHT / 2][WIDTH / 2] != pixels[0][0],
            "the hair frame gave no picture");
}

void run_hair(bench *bench, uint32_t n, figures *figures) {
    require(n == 1, "hair has one size");
    subject subject = {0};
    const char *problem = subject_make_bust(&subject, 1);
    require(!problem, problem);
    programs programs = programs_create(&(example){.device = bench->device});
    hair self = {
        .renderer = renderer_create(bench->device, &programs, &subject),
        .graph = tuff_create_graph(bench->device, NULL),
        .screen = tuff_create_image(
            bench->device,
            &(tuff_image_desc){.name = "screen", .format = VK_FORMAT_R8G8B8A8_SRGB, .width = WIDTH, .height = HEIGHT})};
    contender tuff = {hair_frame, check_hair, &self};
    measure(bench, &tuff, 1, false);
    summarize(&tuff, 1, self.graph, 1, figures);
    tuff_destroy_graph(self.graph);
    tuff_destroy_image(bench->device, self.screen);
    renderer_destroy(&self.renderer);
    subject_free(&subject);
}
