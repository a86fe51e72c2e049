/* A compute shader that writes straight into the swapchain image. Drag to pan, and turn the wheel to zoom.
 * The program comes from a pipeline file, and is reloaded when that or its shader is saved. */
#include "example.h"

#include <math.h>
#include <tuff/pipeline_file.h>

/* Below this, neighbouring texels have the same 32-bit coordinates. */
#define SMALLEST_TEXEL 1e-7f

typedef struct view {
    float center[2];
    float texel_size;
    uint32_t most_steps;
} view;

static void steer(view *view, const example *app) {
    const example_input *input = &app->input;
    const float moved[2] = {input->dx, input->dy};
    const float from_center[2] = {input->x - 0.5f * (float)app->width, input->y - 0.5f * (float)app->height};
    float zoomed = fminf(fmaxf(view->texel_size * powf(0.8f, input->wheel), SMALLEST_TEXEL), 1);
    for (int axis = 0; axis < 2; axis++) {
        view->center[axis] -= input->left ? moved[axis] * view->texel_size : 0;
        // The point under the mouse stays where it is.
        view->center[axis] += from_center[axis] * (view->texel_size - zoomed);
    }
    view->texel_size = zoomed;
}

int main(int argc, char **argv) {
    view view = {.center = {-0.6f, 0}, .most_steps = 200};
    const char *path = NULL;
    const example_desc desc = {
        .name = "mandelbrot",
        .about = "Drag to pan, and turn the wheel to zoom.",
        .storage = true,
        .options = {{"--steps", "the most iterations for a pixel", .count = &view.most_steps},
                    {"--pipeline", "another pipeline file to draw with", .text = &path}},
    };
    example *app = example_open(argc, argv, &desc);
    path = path ? path : example_path_beside(argv[0], "mandelbrot/mandelbrot.comp.pipeline.ron");
    tuff_program program = tuff_load_pipeline_file(app->device, path, NULL);
    view.texel_size = 2.5f / (float)app->height;

    while (example_frame(app)) {
        example_reload_programs(app);
        steer(&view, app);
        tuff_pass *pass = tuff_begin_pass(app->graph, &(tuff_pass_desc){.name = "mandelbrot"});
        tuff_bind_program(pass, program);
        tuff_bind_bytes(pass, "View", &view, sizeof view);
        tuff_bind_image(pass, "screen", app->screen);
        tuff_dispatch_over(pass, app->screen);
        tuff_end_pass(pass);
    }
    return example_close(app);
}
