/* The panel and the mouse. */
#include "hair.h"
#include "ui.h"

static void move_camera(const example_input *input, settings *settings) {
    if (input->left) {
        settings->yaw -= 0.005f * input->dx;
        settings->pitch = glm_clamp(settings->pitch + 0.005f * input->dy, -1.2f, 1.2f);
    }
    settings->distance = glm_clamp(settings->distance * powf(0.92f, input->wheel), 8, 30);
}

static void show_times(tuff_graph *graph) {
    tuff_frame_times times = tuff_get_frame_times(graph);
    tuff_run_stats stats = tuff_get_run_stats(graph);
    ui_text("%.2f ms, %u barriers, %u culled", (double)times.gpu_time / 1e6, (unsigned)stats.barrier_calls,
            (unsigned)stats.culled);
    for (uint32_t i = 0; i < times.pass_count; i++) {
        const tuff_pass_time *pass = &times.passes[i];
        if (pass->ran) {
            ui_text("%-16s %7.2f %6.3f", pass->name, (double)pass->gpu_time / 1e6, (double)pass->cpu_time / 1e6);
        }
    }
}

void panel_update(example *app, settings *settings) {
    move_camera(&app->input, settings);
    if (ui_begin_at("Hair", -10, 10)) {
        for (int i = 0; i < EFFECT_COUNT; i++) {
            ui_checkbox(effect_names[i], &settings->effects[i]);
        }
        ui_choice("view", &settings->view, view_names, VIEW_COUNT);
        ui_slider("wind", &settings->wind, 0, 3);
        ui_slider("exposure", &settings->exposure, 0.25f, 3);
        ui_color("color", settings->hair_color);
        // Times would make each headless picture differ from the last.
        if (ui_section("GPU and CPU ms", !app->headless)) {
            show_times(app->graph);
        }
    }
    ui_end();
}
