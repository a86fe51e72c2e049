/* A way round a fault in SwiftShader. Leave it out if you copy the viewer for real GPUs.
 *
 * SwiftShader filters across the edges of a cube by a border of texels around each face, and samples a compressed image
 * from a decoded copy. It brings both up to date before a draw or a blit, but not before a dispatch, which then reads
 * whatever that memory held. The viewer's own cubes are safe, since their mips are made by blits. */
#include "viewer.h"

void prepare_for_compute(const viewer *viewer, tuff_graph *graph, tuff_image image) {
    if (!viewer->programs.touch.id) {
        return;
    }
    tuff_image pixel =
        tuff_declare_image(graph, &(tuff_image_desc){.name = "touched", .format = HDR_FORMAT, .width = 1, .height = 1});
    tuff_pass *pass = tuff_begin_render_pass(
        graph, &(tuff_render_pass_desc){.name = "touch", .color = {{pixel, .load = TUFF_LOAD_DONT_CARE}}});
    tuff_bind_program(pass, viewer->programs.touch);
    tuff_bind_image(pass, "image", image);
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
    tuff_submit(graph, pixel.value); // Nothing needs the pixel, so only this makes the draw run, and run first.
}
