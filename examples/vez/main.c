/* A V-EZ program in C. Only save() names anything of Tuff's, so it does not share the other examples' plumbing. */
#include "quad.h"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tuff/texture.h>
#include <tuff/vez.h>

enum {
    LARGEST_SIDE = 16384
};

typedef struct options {
    bool headless;
    uint32_t frames; /* 0: until the window is closed */
    uint32_t width, height;
    const char *out;
} options;

typedef struct context {
    VkInstance instance;
    VkDevice device;
    VkQueue queue;
    VkCommandBuffer commands;
    GLFWwindow *window; /* null in a headless run */
    VkSurfaceKHR surface;
    VezSwapchain swapchain;
} context;

static void fail(const char *message) {
    fprintf(stderr, "example-vez: %s\n", message);
    exit(EXIT_FAILURE);
}

void check(const char *call, VkResult result) {
    if (result != VK_SUCCESS) {
        fprintf(stderr, "example-vez: %s gave VkResult %d\n", call, result);
        exit(EXIT_FAILURE);
    }
}

/* Reads a number from 1 to `most` that ends at `end`, and returns what follows it, or null. */
static const char *read_count(const char *text, char end, uint32_t most, uint32_t *count) {
    char *rest = NULL;
    unsigned long long number = text && *text >= '1' && *text <= '9' ? strtoull(text, &rest, 10) : 0;
    *count = (uint32_t)number;
    return rest && *rest == end && number <= most ? rest + 1 : NULL;
}

static options read_options(char **argv) {
    options chosen = {.width = 960, .height = 540};
    for (char **word = argv + 1; *word; word++) {
        const char *name = *word;
        bool valid = false;
        if (strcmp(name, "--headless") == 0) {
            valid = chosen.headless = true;
        } else if (strcmp(name, "--frames") == 0) {
            valid = read_count(*++word, '\0', UINT32_MAX, &chosen.frames);
        } else if (strcmp(name, "--size") == 0) {
            valid =
                read_count(read_count(*++word, 'x', LARGEST_SIDE, &chosen.width), '\0', LARGEST_SIDE, &chosen.height);
        } else if (strcmp(name, "--out") == 0) {
            valid = (chosen.out = *++word) != NULL;
        }
        if (!valid) {
            bool asked = strcmp(name, "--help") == 0;
            fputs("usage: example-vez [--headless] [--frames N] [--size WxH] [--out FILE.png]\n",
                  asked ? stdout : stderr);
            exit(asked ? EXIT_SUCCESS : 2);
        }
    }
    chosen.frames = chosen.headless && !chosen.frames ? 1 : chosen.frames;
    return chosen;
}

static void open_window(context *app, const options *chosen) {
    if (!glfwInit()) {
        fail("there is no display; try --headless");
    }
    glfwWindowHint(GLFW_CLIENT_API, GLFW_NO_API);
    app->window = glfwCreateWindow((int)chosen->width, (int)chosen->height, "vez", NULL, NULL);
    if (!app->window) {
        fail("cannot open a window");
    }
    CHECK(glfwCreateWindowSurface(app->instance, app->window, NULL, &app->surface));
    CHECK(vezCreateSwapchain(app->device, &(VezSwapchainCreateInfo){.surface = app->surface}, &app->swapchain));
    CHECK(vezSwapchainSetVSync(app->swapchain, VK_TRUE));
}

static context open_context(const options *chosen) {
    context app = {0};
    VkPhysicalDevice adapter = VK_NULL_HANDLE;
    CHECK(vezCreateInstance(&(VezInstanceCreateInfo){0}, &app.instance));
    if (vezEnumeratePhysicalDevices(app.instance, &(uint32_t){1}, &adapter) < VK_SUCCESS || !adapter) {
        fail("there is no Vulkan device");
    }
    CHECK(vezCreateDevice(adapter, &(VezDeviceCreateInfo){0}, &app.device));
    vezGetDeviceGraphicsQueue(app.device, 0, &app.queue);
    CHECK(vezAllocateCommandBuffers(
        app.device, &(VezCommandBufferAllocateInfo){.queue = app.queue, .commandBufferCount = 1}, &app.commands));
    if (!chosen->headless) {
        open_window(&app, chosen);
    }
    return app;
}

static void close_context(const context *app) {
    vezDestroyDevice(app->device);
    if (app->window) {
        vkDestroySurfaceKHR(app->instance, app->surface, NULL);
    }
    vezDestroyInstance(app->instance);
    glfwTerminate();
}

static void end_and_submit(const context *app) {
    CHECK(vezEndCommandBuffer());
    CHECK(vezQueueSubmit(app->queue, 1, &(VezSubmitInfo){.commandBufferCount = 1, .pCommandBuffers = &app->commands},
                         NULL));
}

/* V-EZ has no files. Its objects are Tuff's, so an add-on of Tuff's can take them. */
static bool save(const context *app, VkImage image, const char *path) {
    tuff_graph *graph = tuff_create_graph(tuff_get_vez_device(app->device), NULL);
    tuff_result result = tuff_save_image_as(graph, tuff_get_vez_image(app->device, image), path,
                                            &(tuff_save_desc){.format = TUFF_SAVE_PNG});
    tuff_destroy_graph(graph);
    return result == TUFF_OK;
}

int main(int argc, char **argv) {
    (void)argc;
    const options chosen = read_options(argv);
    const context app = open_context(&chosen);
    const quad scene = create_quad(app.device);

    VkImageView view;
    VkImage picture = create_image(app.device, chosen.width, chosen.height,
                                   VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT, &view);
    const VezFramebufferCreateInfo target = {
        .attachmentCount = 1, .pAttachments = &view, .width = chosen.width, .height = chosen.height, .layers = 1};
    VezFramebuffer framebuffer;
    CHECK(vezCreateFramebuffer(app.device, &target, &framebuffer));

    for (uint32_t frame = 0;
         (!chosen.frames || frame < chosen.frames) && !(app.window && glfwWindowShouldClose(app.window)); frame++) {
        CHECK(vezBeginCommandBuffer(app.commands, 0));
        draw_quad(&scene, framebuffer, (float)chosen.width / (float)chosen.height, (float)frame / 120);
        end_and_submit(&app);
        if (app.window) {
            CHECK(vezQueuePresent(
                app.queue, &(VezPresentInfo){.swapchainCount = 1, .pSwapchains = &app.swapchain, .pImages = &picture}));
            glfwPollEvents();
        }
        CHECK(vezQueueWaitIdle(app.queue));
    }

    bool saved = !chosen.out || save(&app, picture, chosen.out);
    close_context(&app);
    if (!saved) {
        fail("cannot write the picture");
    }
    return EXIT_SUCCESS;
}
