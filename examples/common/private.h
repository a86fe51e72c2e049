/* What the files of the examples' plumbing share. */
#ifndef EXAMPLE_PRIVATE_H
#define EXAMPLE_PRIVATE_H

#include "example.h"

#include <tuff/glfw.h>

#ifdef __cplusplus
extern "C" {
#endif

enum {
    EXIT_USAGE = 2,
    EXIT_SKIPPED = 77
};

typedef struct example_settings {
    bool headless, no_ui;
    uint32_t frames; /* 0: until the window is closed */
    uint32_t width, height;
    const char *out;
} example_settings;

/* Ends the program for --help, or for a bad option. */
example_settings read_options(int argc, char **argv, const example_desc *desc);

bool ui_open(const example *app, bool hidden);
void ui_close(void);

/* Returns whether the mouse is the panel's. `scale` is the pixels to one of the window's units. */
bool ui_begin_frame(const example *app, float scale);
void ui_end_frame(const example *app);

/* Written by Embed.cmake. It ends with a null name. */
extern const example_file example_files[];

#ifdef __cplusplus
}
#endif

#endif
