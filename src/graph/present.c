/* Acquired images and their presents. An acquired image is a declared value that has its memory from the start. */
#include "graph/present.h"

#include "device/swapchain/swapchain.h"
#include "graph/pending.h"

#include <tuff/transfer.h>

static bool holds_linear_light(VkFormat format) {
    const format_info *info = format_find(format);
    return info->srgb || strstr(info->name, "FLOAT");
}

static tuff_image declare_like(tuff_graph *graph, tuff_image other, VkFormat format, const char *name) {
    return tuff_declare_image(graph,
                              &(tuff_image_desc){.name = name, .similar_to = other, .format = format, .samples = 1});
}

/* A blit keeps the numbers that a shader would see, which changes how a picture looks if only one side holds linear
 * light. A copy between the sRGB and UNORM forms of a format makes up for that. */
static void blit_as_it_looks(tuff_graph *graph, tuff_image src, VkFormat from, tuff_image dst, VkSurfaceFormatKHR to) {
    static const VkFormat forms[2][2] = {{VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_SRGB},
                                         {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB}};
    bool filterable = device_format_features(graph->device, from)->optimalTilingFeatures &
                      VK_FORMAT_FEATURE_SAMPLED_IMAGE_FILTER_LINEAR_BIT;
    VkFilter filter = filterable ? VK_FILTER_LINEAR : VK_FILTER_NEAREST;
    bool linear = holds_linear_light(to.format);
    if (!from || holds_linear_light(from) == linear || to.colorSpace == VK_COLOR_SPACE_HDR10_ST2084_EXT) {
        tuff_blit(graph, src, dst, filter);
        return;
    }
    const VkFormat *form = forms[to.format == forms[1][linear]];
    tuff_image scaled = declare_like(graph, dst, form[!linear], "scaled to present");
    tuff_image converted =
        form[linear] == to.format ? dst : declare_like(graph, dst, form[linear], "converted to present");
    tuff_blit(graph, src, scaled, filter);
    tuff_copy(graph, scaled.value, converted.value);
    if (form[linear] != to.format) {
        tuff_blit(graph, converted, dst, VK_FILTER_NEAREST);
    }
}

static value *declare_screen(tuff_graph *graph, const window *window, VkFormat format, tuff_image *handle) {
    value *screen = graph_add_value(graph, VALUE_IMAGE, window->swapchain->desc.name, &handle->value);
    if (screen) {
        declared_image *declared = (declared_image *)screen->shape;
        // An absent image has the last size that there was, so that what is inferred from it still makes sense.
        declared->shape =
            (image_shape){{MAX(window->info.width, 1), MAX(window->info.height, 1), 1, 1, 1, 1, format, TUFF_IMAGE_2D}};
        declared->stated = declared->shape;
        screen->stated = true;
    }
    return screen;
}

static void make_absent(tuff_graph *graph, const window *window) {
    window->screen->absent = window->canvas->absent = graph->has_absent = true;
}

/* Returns a format that allows storage, and loses none of the screen's bits if the device has such a one. */
static VkFormat canvas_format(tuff_device *device, VkFormat screen) {
    const VkFormatFeatureFlags2 needed = VK_FORMAT_FEATURE_STORAGE_IMAGE_BIT | VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT |
                                         VK_FORMAT_FEATURE_BLIT_SRC_BIT | VK_FORMAT_FEATURE_BLIT_DST_BIT;
    const char *name = format_name(screen);
    if (strstr(name, "FLOAT")) {
        return VK_FORMAT_R16G16B16A16_SFLOAT;
    }
    bool deep = strstr(name, "G10") || strstr(name, "G16");
    return deep && !(needed & ~device_format_features(device, VK_FORMAT_R16G16B16A16_UNORM)->optimalTilingFeatures)
               ? VK_FORMAT_R16G16B16A16_UNORM
               : VK_FORMAT_R8G8B8A8_UNORM;
}

static bool declare_window(tuff_graph *graph, window *window) {
    window->info = swapchain_describe(graph->device, window->swapchain);
    VkFormat format = window->info.format.format;
    window->canvas = window->screen = declare_screen(graph, window, format, &window->screen_handle);
    window->canvas_handle = window->screen_handle;
    if (window->swapchain->desc.storage && !(window->info.usage & VK_IMAGE_USAGE_STORAGE_BIT)) {
        window->canvas = declare_screen(graph, window, canvas_format(graph->device, format), &window->canvas_handle);
    }
    if (!window->screen || !window->canvas) {
        return false;
    }
    if (window->image) {
        window->screen->backing = window->image;
        window->screen->state = &window->image->state;
    } else {
        make_absent(graph, window);
    }
    return true;
}

static void release_window(tuff_graph *graph, const window *window) {
    if (window->image) {
        swapchain_give_back(window->swapchain, graph);
        object_release(graph->device, &window->image->object);
    }
    object_release(graph->device, (object *)window->swapchain);
}

static tuff_result open_window(tuff_graph *graph, tuff_swapchain handle, window *window) {
    if (!ARRAY_RESERVE(&graph->device->allocator, &graph->windows, graph->windows.count + 1)) {
        return FAIL_MEMORY(&graph->error);
    }
    window->swapchain = object_acquire(graph->device, handle.id, ID_SWAPCHAIN);
    if (!window->swapchain) {
        fail_handle(&graph->error, handle.id, ID_SWAPCHAIN);
        return TUFF_ERROR_HANDLE;
    }
    return swapchain_borrow(graph->device, window->swapchain, graph, graph->executor.frames_in_flight, &window->image,
                            &graph->error);
}

/* Returns null if the graph has an error. */
static window *acquire(tuff_graph *graph, tuff_swapchain handle, const char *function) {
    if (!graph_enter_whole(graph, function)) {
        return NULL;
    }
    for (window *window = graph->windows.items; window && window < graph->windows.items + graph->windows.count;
         window++) {
        if (handle.id && atomic_get(&window->swapchain->object.id) == handle.id) {
            return window;
        }
    }
    window opened = {0};
    tuff_result result = open_window(graph, handle, &opened);
    if (result != TUFF_OK || !declare_window(graph, &opened)) {
        graph_check(graph, result);
        release_window(graph, &opened);
        return NULL;
    }
    graph->windows.items[graph->windows.count] = opened;
    return &graph->windows.items[graph->windows.count++];
}

tuff_image tuff_acquire_next_image(tuff_graph *graph, tuff_swapchain swapchain) {
    const window *window = acquire(graph, swapchain, __func__);
    return window ? window->canvas_handle : (tuff_image){FAILED_VALUE};
}

bool tuff_is_absent(tuff_graph *graph, tuff_image image) {
    operand found;
    if (!graph_enter_whole(graph, __func__) || !graph_get_operand(graph, image.value, ID_IMAGE, __func__, &found)) {
        return false;
    }
    graph_notice_closed_windows(graph);
    return found.value->absent;
}

void tuff_present(tuff_graph *graph, tuff_image image) {
    operand found;
    if (!graph_enter_whole(graph, __func__) || !graph_get_operand(graph, image.value, ID_IMAGE, __func__, &found)) {
        return;
    }
    for (uint32_t i = 0; i < graph->windows.count; i++) {
        if (graph->windows.items[i].canvas == found.value) {
            graph->windows.items[i].presents = true;
            return;
        }
    }
    script_fail(graph->script, TUFF_ERROR_ARGUMENT,
                "tuff_present(): image \"%s\" is not from tuff_acquire_next_image(); use tuff_present_image()",
                found.value->name);
}

void tuff_present_image(tuff_graph *graph, tuff_swapchain swapchain, tuff_image image) {
    window *window = acquire(graph, swapchain, __func__);
    operand found;
    if (!window || !graph_get_operand(graph, image.value, ID_IMAGE, __func__, &found)) {
        return;
    }
    window->presents = true;
    if (found.value == window->canvas) {
        return;
    }
    if (!value_is_known(found.value)) {
        graph_take_suggestions(graph);
    }
    const VkFormat viewed = tuff_infer_image_info(graph, image).format;
    const format_info *format = format_find(viewed);
    if (format && (format->aspects != VK_IMAGE_ASPECT_COLOR_BIT || format->numeric != NUMERIC_FLOAT)) {
        script_fail(
            graph->script, TUFF_ERROR_FORMAT,
            "tuff_present_image(): image \"%s\" has the format %s, which holds no colours; convert it in a shader",
            found.value->name, format->name);
        return;
    }
    image = tuff_layer(tuff_mip(image, 0), 0);
    if (found.value->shape->samples > 1) {
        tuff_image resolved = declare_like(graph, image, VK_FORMAT_UNDEFINED, "resolved to present");
        tuff_resolve(graph, image, resolved);
        image = resolved;
    }
    blit_as_it_looks(graph, image, viewed, window->canvas_handle,
                     (VkSurfaceFormatKHR){window->canvas->shape->format, window->info.format.colorSpace});
}

/* Its swapchain was destroyed, and the graph has yet to act on that. */
static bool is_newly_closed(const window *window) {
    return atomic_get(&window->swapchain->closed) && !window->screen->absent;
}

/* The pending nodes are walked from their start, where the taints that later nodes have left do not hold yet. None of
 * those nodes depends on them, so they are set aside for the walk. */
static void drop_newly_absent(tuff_graph *graph) {
    const pool *values = &graph->script->values;
    for (uint32_t i = 0; i < pool_count(values); i++) {
        value *declared = pool_at(values, i, sizeof *declared);
        declared->was_tainted = declared->tainted;
        declared->tainted = false;
    }
    graph_drop_absent(graph);
    for (uint32_t i = 0; i < pool_count(values); i++) {
        value *declared = pool_at(values, i, sizeof *declared);
        declared->tainted |= declared->was_tainted;
    }
}

void graph_notice_closed_windows(tuff_graph *graph) {
    for (uint32_t i = 0; i < graph->windows.count; i++) {
        if (is_newly_closed(&graph->windows.items[i])) {
            make_absent(graph, &graph->windows.items[i]);
            drop_newly_absent(graph);
        }
    }
}

tuff_result graph_check_windows(tuff_graph *graph) {
    for (uint32_t i = 0; i < graph->windows.count; i++) {
        if (is_newly_closed(&graph->windows.items[i])) {
            return FAIL(&graph->error, TUFF_ERROR_HANDLE,
                        "swapchain \"%s\" was destroyed in the middle of a run that has its image",
                        graph->windows.items[i].screen->name);
        }
    }
    return TUFF_OK;
}

void graph_add_presents(tuff_graph *graph) {
    for (uint32_t i = 0; i < graph->windows.count; i++) {
        const window *window = &graph->windows.items[i];
        const device_queue *queue = &graph->device->queues[window->swapchain->queue];
        const use present = {.operand = {.value = window->screen},
                             .access = TUFF_ACCESS_PRESENT,
                             .label = "tuff_present()",
                             .flags = USE_RELEASE};
        if (window->presents && window->canvas != window->screen) {
            blit_as_it_looks(graph, window->canvas_handle, window->canvas->shape->format, window->screen_handle,
                             window->info.format);
        }
        if (window->presents && !script_failed(graph->script)) {
            graph_add_sync_node(graph, "present", tuff_queue_at(queue->family, queue->index), &present, NODE_FINAL_ROOT,
                                TRAIT_IS_PRESENT);
        }
    }
}

void graph_present(tuff_graph *graph) {
    for (uint32_t i = 0; i < graph->windows.count; i++) {
        const window *window = &graph->windows.items[i];
        if (window->presents && !window->screen->absent && !window->screen->tainted) {
            graph_check(graph, swapchain_present(graph->device, window->swapchain, &graph->error));
        }
    }
}

void graph_release_windows(tuff_graph *graph) {
    for (uint32_t i = 0; i < graph->windows.count; i++) {
        release_window(graph, &graph->windows.items[i]);
    }
    graph->windows.count = 0;
}
