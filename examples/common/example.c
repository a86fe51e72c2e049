/* The life of an example: opening, frames and closing. */
#include "private.h"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <tuff/texture.h>

#define FIXED_STEP (1.0f / 60)
#define LONGEST_STEP 0.1

/* A program has one example. */
static struct {
    example app;
    example_desc desc;
    example_settings settings;
    tuff_image target; /* of a headless run */
    bool has_ui, in_frame;
    double clock;
    float wheel;
    atomic_bool failed;
} the;

void example_fail(example *app, const char *format, ...) {
    (void)app;
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "example-%s: ", the.desc.name);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    the.failed = true;
}

static void log_message(void *user, const tuff_log_message *message) {
    if (message->level == TUFF_LOG_ERROR || message->from_validation) {
        example_fail(user, "%s", message->text);
    } else if (message->level == TUFF_LOG_WARNING) {
        fprintf(stderr, "example-%s: warning: %s\n", the.desc.name, message->text);
    }
}

void example_reload_programs(example *app) {
    bool failed = the.failed;
    tuff_reload_programs(app->device);
    the.failed = failed;
}

static void open_device(example *app) {
    tuff_device_desc desc = the.desc.device;
    desc.name = the.desc.name;
    desc.log = (tuff_log_hook){log_message, app};
    desc.required_features |= TUFF_FEATURE_COMPILER | (app->headless ? 0 : TUFF_FEATURE_SWAPCHAIN);
    tuff_error error;
    app->device = tuff_create_device(&desc, &error);
    if (app->device) {
        return;
    }
    // The features are to blame if some adapter would do without them.
    tuff_adapter_info adapters[16];
    desc.required_features = 0;
    uint32_t count = error.code == TUFF_ERROR_NO_DEVICE ? tuff_list_adapters(&desc, adapters, 16, NULL) : 0;
    int status = EXIT_FAILURE;
    for (uint32_t i = 0; i < count && i < 16; i++) {
        status = adapters[i].chosen ? EXIT_SKIPPED : status;
    }
    example_close(app);
    exit(status);
}

static void on_scroll(GLFWwindow *window, double x, double y) {
    (void)window, (void)x;
    the.wheel += (float)y;
}

static void open_window(example *app) {
    const tuff_window_desc desc = {.title = the.desc.name,
                                   .width = the.settings.width,
                                   .height = the.settings.height,
                                   .device = app->device,
                                   .swapchain = {.storage = the.desc.storage}};
    tuff_error error;
    app->window = tuff_open_window(&desc, &error);
    if (app->window) {
        glfwSetScrollCallback(tuff_get_glfw_window(app->window), on_scroll);
        // So that a click which is shorter than a frame still counts.
        glfwSetInputMode(tuff_get_glfw_window(app->window), GLFW_STICKY_MOUSE_BUTTONS, GLFW_TRUE);
    } else {
        example_fail(app, "%s; to draw with no window, run with --headless --out FILE.png",
                     the.failed ? "no window" : error.message);
    }
}

static void open_target(example *app) {
    the.target = tuff_create_image(
        app->device, &(tuff_image_desc){.name = "screen",
                                        .format = the.desc.storage ? VK_FORMAT_R8G8B8A8_UNORM : VK_FORMAT_R8G8B8A8_SRGB,
                                        .width = the.settings.width,
                                        .height = the.settings.height});
}

static void choose_headless(example *app) {
    app->headless = the.settings.headless;
    if (!app->headless && !glfwInit()) {
        if (!the.desc.headless_without_display) {
            example_fail(app, "there is no display; to draw with no window, run with --headless --out FILE.png");
            exit(EXIT_FAILURE);
        }
        fprintf(stderr, "example-%s: there is no display, so this runs as with --headless%s\n", the.desc.name,
                the.settings.out ? "" : "; add --out FILE.png to see the picture");
        app->headless = true;
    }
    if (!the.settings.frames && (app->headless || the.settings.out)) {
        the.settings.frames = the.desc.frames ? the.desc.frames : 2;
    }
}

example *example_open(int argc, char **argv, const example_desc *desc) {
    example *app = &the.app;
    the.desc = *desc;
    the.settings = read_options(argc, argv, desc);
    choose_headless(app);
    open_device(app);
    app->graph = tuff_create_graph(app->device, &desc->graph);
    app->width = the.settings.width;
    app->height = the.settings.height;
    if (app->headless) {
        open_target(app);
    } else {
        open_window(app);
    }
    the.has_ui = desc->ui && !the.failed;
    if ((the.has_ui && !ui_open(app, the.settings.no_ui)) || the.failed) {
        example_close(app);
        exit(EXIT_FAILURE);
    }
    return app;
}

static void end_frame(example *app) {
    if (the.has_ui) {
        ui_end_frame(app);
    }
    if (app->last && the.settings.out && !the.failed) {
        const tuff_save_desc opaque = {.format = TUFF_SAVE_PNG, .channels = 3};
        if (tuff_save_image_as(app->graph, app->screen, the.settings.out, &opaque) != TUFF_OK) {
            the.failed = true;
        }
    }
    if (app->window) {
        tuff_present(app->graph, app->screen);
    }
    if (tuff_run(app->graph) < TUFF_OK) {
        the.failed = true;
    }
    if (app->headless && the.desc.progress) {
        fprintf(stderr, "\rframe %u of %u%s", app->frame + 1, the.settings.frames, app->last ? "\n" : "");
    }
    the.in_frame = false;
}

/* Gives false if the window was closed first. */
static bool acquire_screen(example *app) {
    GLFWwindow *window = tuff_get_glfw_window(app->window);
    while (!the.failed && tuff_poll_window(app->window) && glfwGetKey(window, GLFW_KEY_ESCAPE) != GLFW_PRESS) {
        app->screen = tuff_acquire_next_image(app->graph, tuff_get_window_swapchain(app->window));
        if (!the.failed && !tuff_is_absent(app->graph, app->screen)) {
            tuff_image_info info = tuff_infer_image_info(app->graph, app->screen);
            app->width = info.width;
            app->height = info.height;
            return true;
        }
        tuff_reset_graph(app->graph);
    }
    return false;
}

/* Returns the pixels to one of the window's units. */
static float read_input(example *app) {
    GLFWwindow *window = tuff_get_glfw_window(app->window);
    int width, height;
    double x, y;
    glfwGetWindowSize(window, &width, &height);
    glfwGetCursorPos(window, &x, &y);
    int pixels = 0;
    glfwGetFramebufferSize(window, &pixels, &height);
    float scale = width && pixels ? (float)pixels / (float)width : 1;
    example_input now = {.x = (float)x * scale,
                         .y = (float)y * scale,
                         .wheel = the.wheel,
                         .left = glfwGetMouseButton(window, GLFW_MOUSE_BUTTON_LEFT) == GLFW_PRESS,
                         .right = glfwGetMouseButton(window, GLFW_MOUSE_BUTTON_RIGHT) == GLFW_PRESS};
    now.dx = app->frame ? now.x - app->input.x : 0;
    now.dy = app->frame ? now.y - app->input.y : 0;
    app->input = now;
    the.wheel = 0;
    return scale;
}

static void advance_time(example *app) {
    app->step = FIXED_STEP;
    if (!the.settings.frames) {
        double now = glfwGetTime(), step = now - the.clock;
        app->step = app->frame ? (float)(step < LONGEST_STEP ? step : LONGEST_STEP) : FIXED_STEP;
        the.clock = now;
    }
    app->time += app->frame ? app->step : 0;
    app->last = app->frame + 1 == the.settings.frames;
}

bool example_frame(example *app) {
    if (the.in_frame) {
        end_frame(app);
        app->frame++;
    }
    app->screen = the.target;
    if (the.failed || app->last || (app->window && !acquire_screen(app))) {
        return false;
    }
    advance_time(app);
    float scale = app->window ? read_input(app) : 1;
    if (the.has_ui && ui_begin_frame(app, scale)) {
        app->input = (example_input){.x = app->input.x, .y = app->input.y};
    }
    the.in_frame = true;
    return true;
}

int example_close(example *app) {
    if (the.has_ui) {
        ui_close();
    }
    tuff_close_window(app->window);
    tuff_destroy_device(app->device);
    glfwTerminate();
    return the.failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
