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

void panel_update(example *app, settings *settings) {
    move_camera(&app->input, settings);
    if (ui_begin_at("Hair", -10, 10)) {
        for (int i = 0; i < EFFECT_COUNT; i++) {
            ui_checkbox(effect_names[i], &settings->effects[i]);
        }
        ui_slider("wind", &settings->wind, 0, 3);
        ui_slider("exposure", &settings->exposure, 0.25f, 3);
        ui_color("color", settings->hair_color);
        // Times would make each headless picture differ from the last.
        if (ui_section("Passes and images", !app->headless)) {
            ui_inspector(app->graph);
        }
    }
    ui_end();
}
