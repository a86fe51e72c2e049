/* Two windows on one device, drawn by one graph. The second shows the middle of the first one's picture, enlarged. */
#include "example.h"

#include <tuff/glfw.h>

enum {
    SIDE = 256
};

static tuff_image draw_rings(example *app, tuff_program program) {
    tuff_image rings = tuff_declare_image(
        app->graph,
        &(tuff_image_desc){.name = "rings", .format = VK_FORMAT_R8G8B8A8_SRGB, .width = SIDE, .height = SIDE});
    tuff_pass *pass = tuff_begin_render_pass(app->graph, &(tuff_render_pass_desc){.name = "rings", .color = {{rings}}});
    tuff_bind_program(pass, program);
    tuff_push(pass, &(float){(float)app->time}, sizeof(float));
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
    return rings;
}

static tuff_image cut_out_middle(tuff_graph *graph, tuff_image image) {
    tuff_image middle = tuff_declare_image(
        graph, &(tuff_image_desc){.name = "middle", .similar_to = image, .width = SIDE / 4, .height = SIDE / 4});
    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.name = "cut out"});
    tuff_record_copy(pass, &(tuff_copy_desc){.src = image.value,
                                             .dst = middle.value,
                                             .region.box = {3 * SIDE / 8, 3 * SIDE / 8, 0, SIDE / 4, SIDE / 4}});
    tuff_end_pass(pass);
    return middle;
}

int main(int argc, char **argv) {
    example *app = example_open(argc, argv, &(example_desc){.name = "windows", .width = 480, .height = 480});
    tuff_program program = example_program(app, "rings.frag", NULL);
    tuff_window *second = NULL;
    if (!app->headless) {
        // Only one window waits for the display, or each frame would wait twice.
        const tuff_window_desc desc = {
            .title = "close-up", .width = 240, .height = 240, .device = app->device, .swapchain.vsync = TUFF_VSYNC_OFF};
        tuff_error error;
        second = tuff_open_window(&desc, &error);
        if (!second) {
            example_fail(app, "%s", error.message);
        }
    }

    while (example_frame(app)) {
        tuff_image rings = draw_rings(app, program);
        tuff_blit(app->graph, rings, app->screen, VK_FILTER_LINEAR);
        if (tuff_update_window(second)) {
            tuff_present_image(app->graph, tuff_get_window_swapchain(second), cut_out_middle(app->graph, rings));
        } else {
            tuff_close_window(second);
            second = NULL;
        }
    }
    tuff_close_window(second);
    return example_close(app);
}
