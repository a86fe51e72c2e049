/* The Dear ImGui widgets that the examples use, for C. Call them between example_frame() calls, if `ui` is set.
 *
 *     if (ui_begin("Settings")) {
 *         ui_checkbox("wireframe", &wireframe);
 *     }
 *     ui_end();
 *
 * A widget returns whether the user changed or pressed it. With --no-ui, ui_begin() returns false.
 */
#ifndef EXAMPLE_UI_H
#define EXAMPLE_UI_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

struct tuff_graph;

/* A panel that fits its widgets, at the top left; or at `x`, `y`, where a negative one counts from the far edge. */
bool ui_begin(const char *title);
bool ui_begin_at(const char *title, float x, float y);
void ui_end(void);

/* A heading that folds. Labels need be unique only between ui_push_id() and ui_pop_id(). */
bool ui_section(const char *label, bool open_at_first);
void ui_push_id(int id);
void ui_pop_id(void);

void ui_text(const char *format, ...);
bool ui_checkbox(const char *label, bool *value);
bool ui_slider(const char *label, float *value, float least, float most);
bool ui_sliders(const char *label, float *values, int count, float least, float most);
bool ui_color(const char *label, float rgb[3]);
bool ui_choice(const char *label, int *chosen, const char *const *items, int count);

/* The passes of the running frame with their times, and any of its images. */
void ui_inspector(struct tuff_graph *graph);

#ifdef __cplusplus
}
#endif

#endif
