/* Draws Dear ImGui's draw data in a render pass. The application keeps its own ImGui context and platform back end.
 *
 *     tuff_imgui *ui = tuff_create_imgui(device); // after ImGui::CreateContext()
 *     ImGui::NewFrame();
 *     ImGui::Image((ImTextureID)tuff_get_imgui_texture(ui, shadow_map, tuff_sampler{}), ImVec2(256, 256));
 *     ImGui::Render();
 *     tuff_draw_imgui(ui, graph, screen, ImGui::GetDrawData());
 *
 * Tuff assumes that images with sRGB and floating-point colour formats hold linear light. It assumes that all others
 * hold the values to display, as ImGui's colours do. Each is converted to suit the target. One thread at a time may use
 * a renderer.
 */
#ifndef TUFF_IMGUI_H
#define TUFF_IMGUI_H

#include <tuff/graph.h>

#ifdef __cplusplus
extern "C" {
#endif

struct ImDrawData;
typedef struct tuff_imgui tuff_imgui;

/* Makes a renderer for the current ImGui context. The caller owns it, and must destroy it before the device and the
 * context. It needs TUFF_FEATURE_COMPILER. On failure it reports the error and returns null, which is safe to pass to
 * the other functions. */
TUFF_API tuff_imgui *tuff_create_imgui(tuff_device *device);

/* Destroys the renderer. Passes that it has added still run. */
TUFF_API void tuff_destroy_imgui(tuff_imgui *imgui);

/* Builds and uploads the font atlas again, after fonts were added. On failure the old atlas stays. */
TUFF_API tuff_result tuff_update_imgui_fonts(tuff_imgui *imgui);

/* Returns an ImTextureID that is valid until the next tuff_draw_imgui(). It takes any 2D image that a `sampler2D` can
 * read, including a declared image, a mip or a layer. An image with one channel is shown as grey. `sampler` may be
 * null. */
TUFF_API uintptr_t tuff_get_imgui_texture(tuff_imgui *imgui, tuff_image image, tuff_sampler sampler);

/* Puts the live inspector in the current ImGui window. It shows the passes of `graph` with their times, and any image
 * as it was after any pass, for the latest frame that the GPU has finished. Call it in each frame in which you want to
 * see it, with the graph that you will pass to tuff_draw_imgui(). It costs nothing once you stop calling it. */
TUFF_API void tuff_show_imgui_inspector(tuff_imgui *imgui, tuff_graph *graph);

/* Adds a pass that draws over `target`, whose format must already be known. If `data` is null, it draws the current
 * context's data. Draw callbacks are called during this call. If it fails, the graph gets the error. */
TUFF_API void tuff_draw_imgui(tuff_imgui *imgui, tuff_graph *graph, tuff_image target, const struct ImDrawData *data);

#ifdef __cplusplus
}
#endif

#endif
