/* Dear ImGui's draw data as a render pass. The application keeps its own ImGui context and platform back end.
 *
 *     tuff_imgui *ui = tuff_create_imgui(device); // after ImGui::CreateContext()
 *     ImGui::NewFrame();
 *     ImGui::Image((ImTextureID)tuff_get_imgui_texture(ui, shadow_map, tuff_sampler{}), ImVec2(256, 256));
 *     ImGui::Render();
 *     tuff_draw_imgui(ui, graph, screen, ImGui::GetDrawData());
 *
 * Images of sRGB and floating-point colour formats are taken to hold linear light, and all others to hold what the
 * display shows, as ImGui's colours do. Each is converted to suit the target. One thread at a time may use a renderer.
 */
#ifndef TUFF_IMGUI_H
#define TUFF_IMGUI_H

#include <tuff/graph.h>

#ifdef __cplusplus
extern "C" {
#endif

struct ImDrawData;
typedef struct tuff_imgui tuff_imgui;

/* Makes the renderer of the current ImGui context, which the caller owns and destroys before the device and the
 * context. It needs TUFF_FEATURE_COMPILER. On failure it reports the error and returns null, which is safe to pass. */
TUFF_API tuff_imgui *tuff_create_imgui(tuff_device *device);

/* Destroys the renderer. Passes that it has added still run. */
TUFF_API void tuff_destroy_imgui(tuff_imgui *imgui);

/* Builds and uploads the font atlas again, after fonts were added. On failure the old atlas stays. */
TUFF_API tuff_result tuff_update_imgui_fonts(tuff_imgui *imgui);

/* Returns an ImTextureID that lasts until the next tuff_draw_imgui(), for any 2D image that a `sampler2D` can read: a
 * declared one, a mip or a layer too. One with a single channel shows as grey. `sampler` may be null. */
TUFF_API uintptr_t tuff_get_imgui_texture(tuff_imgui *imgui, tuff_image image, tuff_sampler sampler);

/* Puts the live inspector in the current ImGui window: the passes of `graph` with their times, and any image as it was
 * after any pass. Call it in each frame that is to show it, on the graph that tuff_draw_imgui() will get. It shows the
 * latest frame that the GPU has finished, and costs nothing once it is no longer called. */
TUFF_API void tuff_show_imgui_inspector(tuff_imgui *imgui, tuff_graph *graph);

/* Adds a pass that draws over `target`, whose format must be known by now. Null `data` is the current context's. Draw
 * callbacks are called during this call. An error becomes the graph's. */
TUFF_API void tuff_draw_imgui(tuff_imgui *imgui, tuff_graph *graph, tuff_image target, const struct ImDrawData *data);

#ifdef __cplusplus
}
#endif

#endif
