/* The ImGui calls of panel.c, whose harness is C. */
#ifndef TUFF_TESTS_INSPECT_TOOLS_PANEL_WINDOW_H
#define TUFF_TESTS_INSPECT_TOOLS_PANEL_WINDOW_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

void window_create_context(void);
void window_destroy_context(void);

/* Around a frame that has one window, which fills the display. */
void window_begin(float width, float height, float mouse_x, float mouse_y, bool is_pressed);
void window_end(void);

/* Where an entry of the inspector's list of images is. */
float window_entry_y(int index);

#ifdef __cplusplus
}
#endif

#endif
