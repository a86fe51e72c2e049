/* The ImGui calls of imgui.c, whose harness is C. Colours are 0xAABBGGRR. */
#ifndef TUFF_TESTS_WINDOW_IMGUI_SCENES_H
#define TUFF_TESTS_WINDOW_IMGUI_SCENES_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

void scene_create_context(void);
void scene_destroy_context(void);
void scene_begin(float side, float scale);
void scene_end(void);
void scene_clip(float left, float top, float right, float bottom);
void scene_unclip(void);
void scene_fill(float left, float top, float right, float bottom, uint32_t color);
void scene_image(uintptr_t id, float left, float top, float right, float bottom);
void scene_text(const char *text);
void scene_count_callback(int *count);

#ifdef __cplusplus
}
#endif

#endif
