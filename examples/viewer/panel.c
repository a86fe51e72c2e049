/* The panel and the mouse. */
#include "ui.h"
#include "viewer.h"

static void move_camera(const example *app, orbit *orbit) {
    const example_input *input = &app->input;
    if (input->left) {
        orbit->yaw -= 0.005f * input->dx;
        orbit->pitch = glm_clamp(orbit->pitch + 0.005f * input->dy, -1.5f, 1.5f);
    }
    if (input->right) { // The target follows the pointer.
        float pixel = 2 * orbit->distance * tanf(FIELD_OF_VIEW / 2) / (float)app->height;
        float lean = sinf(orbit->pitch);
        vec3s right = {{cosf(orbit->yaw), 0, -sinf(orbit->yaw)}};
        vec3s up = {{lean * right.z, cosf(orbit->pitch), -lean * right.x}};
        orbit->target = glms_vec3_muladds(right, -pixel * input->dx, orbit->target);
        orbit->target = glms_vec3_muladds(up, pixel * input->dy, orbit->target);
    }
    orbit->distance = glm_clamp(orbit->distance * powf(0.9f, input->wheel), 0.02f, 60);
}

void viewer_panel(example *app, viewer *viewer, settings *settings, tuff_image sky_picture) {
    move_camera(app, &settings->orbit);
    if (ui_begin_at("Viewer", -10, 10)) {
        for (int i = 0; i < EFFECT_COUNT; i++) {
            ui_checkbox(viewer_effect_names[i], &settings->effects[i]);
        }
        ui_slider("exposure", &settings->exposure, -4, 4);
        ui_slider("bloom share", &settings->bloom, 0, 0.3f);
        ui_slider("sky blur", &settings->sky_blur, 0, 1);
        bool changed = ui_slider("sky yaw", &settings->sky_yaw, -GLM_PIf, GLM_PIf);
        if (!sky_picture.value.id) {
            changed |= ui_slider("sun height", &settings->sun_height, 0.03f, 1.5f);
            changed |= ui_slider("clouds", &settings->clouds, 0, 1);
        }
        if (changed) {
            viewer_light(viewer, app->graph, settings, sky_picture);
        }
        // What depends on timing would make each headless picture differ from the last.
        if (!app->headless && settings->effects[EFFECT_AUTO_EXPOSURE] && viewer->exposure_seen > 0) {
            ui_text("automatic exposure: %+.1f stops", log2f(viewer->exposure_seen));
        }
        if (ui_section("Passes and images", !app->headless)) {
            ui_inspector(app->graph);
        }
    }
    ui_end();
}
