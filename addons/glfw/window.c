#include <tuff/glfw.h>
#include <tuff/interop.h>

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <stdio.h>
#include <stdlib.h>

#define MINIMIZED_WAIT_SECONDS 0.05

struct tuff_window {
    GLFWwindow *glfw;
    tuff_device *device;
    tuff_swapchain swapchain;
    bool owns_device;
};

static void describe_glfw_failure(tuff_error *error, tuff_result code, const char *what) {
    const char *reason = NULL;
    glfwGetError(&reason);
    *error = (tuff_error){.code = code};
    (void)snprintf(error->message, sizeof error->message, "%s (%s)", what, reason ? reason : "GLFW gives no reason");
}

static VkExtent2D visible_size(GLFWwindow *window) {
    int width = 0, height = 0;
    // On X11 a minimized window keeps its size.
    if (!glfwGetWindowAttrib(window, GLFW_ICONIFIED)) {
        glfwGetFramebufferSize(window, &width, &height);
    }
    return (VkExtent2D){(uint32_t)width, (uint32_t)height};
}

tuff_swapchain tuff_create_glfw_swapchain(tuff_device *device, GLFWwindow *window, const tuff_swapchain_desc *desc) {
    tuff_swapchain_desc full = desc ? *desc : (tuff_swapchain_desc){0};
    if (!device || !window) {
        tuff_report(device, TUFF_ERROR_ARGUMENT, "tuff_create_glfw_swapchain: the window is null");
        return (tuff_swapchain){0};
    }
    if (glfwCreateWindowSurface(tuff_get_native_device(device).instance, window, NULL, &full.surface) != VK_SUCCESS) {
        tuff_error error;
        describe_glfw_failure(&error, TUFF_ERROR_UNSUPPORTED, "the Vulkan driver cannot draw to this window");
        tuff_report(device, error.code, error.message);
        return (tuff_swapchain){0};
    }
    VkExtent2D size = visible_size(window);
    full.owns_surface = full.is_window = true;
    full.width = size.width;
    full.height = size.height;
    return tuff_create_swapchain(device, &full);
}

static bool open_glfw_window(tuff_window *window, const tuff_window_desc *desc, tuff_error *error) {
    if (!glfwInit()) {
        describe_glfw_failure(error, TUFF_ERROR_UNSUPPORTED, "there is no display to open a window on");
        return false;
    }
    glfwWindowHint(GLFW_CLIENT_API, GLFW_NO_API);
    window->glfw = glfwCreateWindow(desc->width ? (int)desc->width : 1280, desc->height ? (int)desc->height : 720,
                                    desc->title ? desc->title : "Tuff", NULL, NULL);
    if (!window->glfw) {
        describe_glfw_failure(error, TUFF_ERROR_ARGUMENT, "the window cannot be opened");
    }
    return window->glfw != NULL;
}

static bool open_device(tuff_window *window, const tuff_window_desc *desc, tuff_error *error) {
    tuff_device_desc device_desc = desc->device_desc ? *desc->device_desc : (tuff_device_desc){0};
    device_desc.name = device_desc.name ? device_desc.name : desc->title;
    device_desc.required_features |= TUFF_FEATURE_SWAPCHAIN;
    window->owns_device = !desc->device;
    window->device = desc->device ? desc->device : tuff_create_device(&device_desc, error);
    return window->device != NULL;
}

static bool open_swapchain(tuff_window *window, const tuff_window_desc *desc, tuff_error *error) {
    tuff_swapchain_desc swapchain_desc = desc->swapchain;
    swapchain_desc.name = swapchain_desc.name ? swapchain_desc.name : desc->title;
    window->swapchain = tuff_create_glfw_swapchain(window->device, window->glfw, &swapchain_desc);
    if (!window->swapchain.id) {
        tuff_get_last_error(window->device, error);
        return false;
    }
    // On X11 this also waits for the server to take in the swapchain, without which SwiftShader cannot destroy it.
    tuff_update_window(window);
    return true;
}

tuff_window *tuff_open_window(const tuff_window_desc *desc, tuff_error *error) {
    const tuff_window_desc defaults = {0};
    tuff_error unwanted;
    desc = desc ? desc : &defaults;
    error = error ? error : &unwanted;
    *error = (tuff_error){0};
    tuff_window *window = calloc(1, sizeof *window);
    if (!window) {
        *error = (tuff_error){.code = TUFF_ERROR_HOST_MEMORY, .message = "out of host memory"};
        return NULL;
    }
    if (open_glfw_window(window, desc, error) && open_device(window, desc, error) &&
        open_swapchain(window, desc, error)) {
        return window;
    }
    tuff_close_window(window);
    return NULL;
}

void tuff_close_window(tuff_window *window) {
    if (!window) {
        return;
    }
    tuff_destroy_swapchain(window->device, window->swapchain);
    if (window->owns_device) {
        tuff_destroy_device(window->device);
    }
    if (window->glfw) {
        glfwDestroyWindow(window->glfw);
    }
    free(window);
}

bool tuff_update_window(tuff_window *window) {
    if (!window) {
        return false;
    }
    VkExtent2D size = visible_size(window->glfw);
    tuff_resize_swapchain(window->device, window->swapchain, size.width, size.height);
    return !glfwWindowShouldClose(window->glfw);
}

bool tuff_poll_window(tuff_window *window) {
    if (window) {
        VkExtent2D size = visible_size(window->glfw);
        if (size.width && size.height) {
            glfwPollEvents();
        } else {
            glfwWaitEventsTimeout(MINIMIZED_WAIT_SECONDS);
        }
    }
    return tuff_update_window(window);
}

tuff_device *tuff_get_window_device(const tuff_window *window) {
    return window ? window->device : NULL;
}

tuff_swapchain tuff_get_window_swapchain(const tuff_window *window) {
    return window ? window->swapchain : (tuff_swapchain){0};
}

GLFWwindow *tuff_get_glfw_window(const tuff_window *window) {
    return window ? window->glfw : NULL;
}
