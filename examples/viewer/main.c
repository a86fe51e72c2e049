/* A glTF viewer. Start reading at viewer_draw() in frame.c. */
#include "viewer.h"

#include <stdlib.h>
#include <string.h>
#include <tuff/texture.h>

static bool turn_off(example *app, settings *settings, const char *list) {
    while (*list) {
        size_t length = strcspn(list, ",");
        int i = 0;
        while (i < EFFECT_COUNT &&
               (strlen(viewer_effect_names[i]) != length || strncmp(viewer_effect_names[i], list, length) != 0)) {
            i++;
        }
        if (i == EFFECT_COUNT) {
            example_fail(app, "\"%.*s\" is not an effect; see --help", (int)length, list);
            return false;
        }
        settings->effects[i] = false;
        list += length + (list[length] == ',');
    }
    return true;
}

static bool aim_camera(example *app, orbit *orbit, const char *text) {
    float numbers[3] = {0};
    bool good = true;
    for (int i = 0; i < 3 && good; i++) {
        char *end;
        numbers[i] = strtof(text, &end);
        good = end != text && *end == (i < 2 ? ',' : '\0') && isfinite(numbers[i]);
        text = end + 1;
    }
    if (!good || fabsf(numbers[1]) > 89 || numbers[2] < 0.1f || numbers[2] > 100) {
        example_fail(app, "--camera needs a yaw, a pitch from -89 to 89 and a zoom from 0.1 to 100, as in 30,15,1");
        return false;
    }
    orbit->yaw = glm_rad(numbers[0]);
    orbit->pitch = glm_rad(numbers[1]);
    orbit->distance /= numbers[2];
    return true;
}

static bool open_scene(example *app, scene *scene, const char *path) {
    const char *problem = path ? scene_load_gltf(scene, app->device, path) : scene_make_temple(scene, app->device);
    if (problem) {
        example_fail(app, "cannot show \"%s\": %s", path ? path : "the temple", problem);
    }
    return !problem;
}

static bool open_sky(example *app, tuff_image *picture, const char *path) {
    *picture = tuff_load_texture(app->device, path, NULL);
    if (!picture->value.id) {
        return false; // The log hook has printed the cause.
    }
    tuff_image_info info = tuff_get_image_info(app->device, *picture);
    bool is_cube = info.layers == 6 && info.width == info.height;
    bool is_flat = info.type != TUFF_IMAGE_1D && info.type != TUFF_IMAGE_3D;
    if (!is_flat || (info.layers > 1 && !is_cube) || tuff_get_format_info(info.format).integer) {
        example_fail(app, "cannot use \"%s\" as a sky: it is not one panorama or one cube of colours", path);
        return false;
    }
    return true;
}

/* The backdrop needs about as many texels on a side as the screen has rows. */
static uint32_t choose_sky_size(const example *app) {
    uint32_t size = 32;
    while (size < app->height && size < 1024) {
        size *= 2;
    }
    return size;
}

int main(int argc, char **argv) {
    const char *model = NULL, *sky = NULL, *camera = NULL, *without = "";
    const example_desc desc = {
        .name = "viewer",
        .about = "A glTF viewer. Drag to turn the camera, drag with the right button to move it, and scroll to zoom.",
        .width = 1280,
        .height = 720,
        .frames = 8,
        .ui = true,
        .progress = true,
        .options = {{"--model", "a .gltf or .glb file to show", .text = &model},
                    {"--sky", "a panorama or a cube to light it with, such as an .hdr or .ktx2 file", .text = &sky},
                    {"--camera", "the yaw and pitch in degrees, and the zoom, as in 30,15,1", .text = &camera},
                    {"--without", "any of shadows,occlusion,antialiasing,bloom,auto-exposure,tone-curve,floor",
                     .text = &without}},
        .graph = {.name = "viewer"},
    };
    example *app = example_open(argc, argv, &desc);
    settings settings = viewer_defaults;
    scene scene = {0};
    tuff_image picture = {0};
    bool ready = turn_off(app, &settings, without) && open_scene(app, &scene, model);
    settings.orbit = scene.home;
    if (ready && (!camera || aim_camera(app, &settings.orbit, camera)) && (!sky || open_sky(app, &picture, sky))) {
        settings.sky_blur = sky ? 0.15f : 0;
        if (model && !sky) { // The temple looks best against the light, but a model is there to be seen.
            settings.sky_yaw = 1.2f;
            settings.sun_height = 0.45f;
        }
        viewer viewer = viewer_create(app, choose_sky_size(app));
        viewer_light(&viewer, app->graph, &settings, picture);
        while (example_frame(app)) {
            viewer_panel(app, &viewer, &settings, picture);
            viewer_draw(&viewer, app->graph, &scene, &settings, app->step, app->screen);
        }
    }
    scene_destroy(&scene);
    return example_close(app);
}
