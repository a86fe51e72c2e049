/* What the examples that draw share: options, a window or an off-screen target, time, input and embedded files.
 *
 *     example *app = example_open(argc, argv, &(example_desc){.name = "clear"});
 *     while (example_frame(app)) {
 *         tuff_clear_image(app->graph, app->screen, blue);
 *     }
 *     return example_close(app);
 *
 * Every example takes --headless, --frames N, --size WxH, --out FILE.png and --help; one with a panel takes --no-ui.
 * The exit status is 1 after an error or a validation message, 2 for a bad option, and 77 for a missing feature.
 */
#ifndef EXAMPLE_H
#define EXAMPLE_H

#include <tuff/tuff.h>

#ifdef __cplusplus
extern "C" {
#endif

/* An option of the example's own. Set the one pointer that is to get its value. */
typedef struct example_option {
    const char *name; /* such as "--model" */
    const char *help;
    bool *flag;
    uint32_t *count;
    const char **text;
} example_option;

typedef struct example_desc {
    const char *name;
    const char *about;      /* a line for --help */
    uint32_t width, height; /* default 960 by 540 */
    uint32_t frames;        /* that a headless run draws by default. Default 2, which a panel needs to settle */
    bool ui;                /* draws the widgets of ui.h over each frame */
    bool storage;           /* `screen` is UNORM and can be a storage image; otherwise it is sRGB */
    bool progress;          /* a headless run counts its frames on stderr */
    bool headless_without_display;
    example_option options[8];
    tuff_device_desc device; /* `required_features` that are missing end the program with status 77 */
    tuff_graph_desc graph;
} example_desc;

/* The mouse, in pixels of `screen`. It is still in a headless run, and while it is over a panel. */
typedef struct example_input {
    float x, y;
    float dx, dy, wheel; /* since the last frame */
    bool left, right;
} example_input;

typedef struct example {
    tuff_device *device;
    tuff_graph *graph;
    struct tuff_window *window; /* null in a headless run */
    bool headless;

    /* Of the frame that example_frame() began. */
    tuff_image screen; /* write all of it */
    uint32_t width, height;
    uint32_t frame; /* from 0 */
    bool last;      /* of the number that was asked for */
    double time;    /* in seconds. With --headless or --frames, a frame is 1/60 s */
    float step;     /* since the last frame; at most 0.1 s */
    example_input input;
} example;

/* Reads the options and makes the device, the graph and the window. It ends the program if it cannot. */
example *example_open(int argc, char **argv, const example_desc *desc);

/* Ends the frame before (the panel, presentation, tuff_run) and begins the next. Returns false when the program is to
 * end. It skips the frames of a minimized window, so `screen` is never absent. */
bool example_frame(example *app);

/* Destroys everything, and returns the exit status. */
int example_close(example *app);

/* Prints a message, and makes the exit status 1. */
void example_fail(example *app, const char *format, ...);

/* As tuff_reload_programs(), but a shader that no longer builds does not end the example. */
void example_reload_programs(example *app);

/* Returns the path of a file in the folder of the program, given argv[0]. It lasts until the next call. */
const char *example_path_beside(const char *program, const char *name);

/* A file that tuff_add_drawing_example() embedded, under its name without the folder. A zero byte follows the data. */
typedef struct example_file {
    const char *name;
    const unsigned char *data;
    size_t size;
} example_file;

/* Each makes a program whose shaders' `path` and includes name embedded files. `second` may be null. */
tuff_program example_program(example *app, const char *first, const char *second);
tuff_program example_create_program(example *app, const tuff_program_desc *desc);

/* For other descriptions: each gives a shader, or finds includes, among the embedded files. */
tuff_shader_desc example_shader(const char *name);
tuff_include_hook example_includes(void);

#ifdef __cplusplus
}
#endif

#endif
