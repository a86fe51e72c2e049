/* A whole frame: simulated hair on a lit figure. Start reading at hair_draw() in frame.c. */
#include "hair.h"

#include <stdio.h>
#include <string.h>

enum {
    MOST_DENSITY = 400
};

/* Returns the index of the first `length` bytes of `name` among the names, or fails and returns -1. */
static int find_name(example *app, const char *name, size_t length, const char *const *names, int count) {
    char known[256] = "";
    for (int i = 0; i < count; i++) {
        if (strlen(names[i]) == length && !strncmp(names[i], name, length)) {
            return i;
        }
        (void)snprintf(known + strlen(known), sizeof known - strlen(known), "%s%s", i ? ", " : "", names[i]);
    }
    example_fail(app, "\"%.*s\" is not one of: %s", (int)length, name, known);
    return -1;
}

static bool choose_settings(example *app, settings *settings, const char *without, const char *view) {
    settings->view = find_name(app, view, strlen(view), view_names, VIEW_COUNT);
    while (*without) {
        size_t length = strcspn(without, ",");
        int effect = find_name(app, without, length, effect_names, EFFECT_COUNT);
        if (effect < 0) {
            return false;
        }
        settings->effects[effect] = false;
        without += length + (without[length] == ',');
    }
    return settings->view >= 0;
}

static bool make_subject(example *app, subject *subject, const char *model, uint32_t percent) {
    if (percent < 1 || percent > MOST_DENSITY) {
        example_fail(app, "--density needs a percentage from 1 to %d", MOST_DENSITY);
        return false;
    }
    if (!tuff_get_device_info(app->device)->vulkan_features.fragmentStoresAndAtomics) {
        example_fail(app, "the hair needs fragmentStoresAndAtomics, which this device lacks");
        return false;
    }
    float density = (float)percent / 100;
    const char *problem = model ? subject_load_model(subject, model, density) : subject_make_bust(subject, density);
    if (problem) {
        example_fail(app, "cannot use \"%s\": %s", model ? model : "the bust", problem);
    }
    return !problem;
}

int main(int argc, char **argv) {
    const char *model = NULL, *without = "", *view = "final";
    uint32_t density = 100, skipped = 0;
    const example_desc desc = {
        .name = "hair",
        .about = "Simulated hair on a lit figure. Drag to turn the camera, and scroll to zoom.",
        .width = 1280,
        .height = 720,
        .frames = 3,
        .ui = true,
        .progress = true,
        .options = {{"--model", "grow fur on a glTF or OBJ file", .text = &model},
                    {"--density", "the number of strands, as a percentage of the usual", .count = &density},
                    {"--without", "effects to turn off, as in shadows,occlusion", .text = &without},
                    {"--view", "an intermediate image to show, such as normals", .text = &view},
                    {"--skip", "simulate this many frames before the first one is drawn", .count = &skipped}},
        .graph = {.name = "hair"},
    };
    example *app = example_open(argc, argv, &desc);
    settings settings = default_settings;
    subject subject = {0};
    if (choose_settings(app, &settings, without, view) && make_subject(app, &subject, model, density)) {
        programs programs = programs_create(app);
        renderer renderer = renderer_create(app->device, &programs, &subject);
        for (tuff_result result = TUFF_OK; skipped && result == TUFF_OK; skipped--) {
            hair_step(&renderer, app->graph, &settings, 1.0f / 60);
            result = tuff_run(app->graph);
        }
        while (example_frame(app)) {
            panel_update(app, &settings);
            hair_draw(&renderer, app->graph, &settings, app->step, app->screen);
        }
        renderer_destroy(&renderer);
    }
    subject_free(&subject);
    return example_close(app);
}
