// A program of the guide runs until its window is closed. The tests compile it with two of Tuff's functions renamed to
// these, which save frame number GUIDE_FRAMES as picture.png, and end it after one more with its window minimized.
#include <stdlib.h>
#include <tuff/glfw.h>
#include <tuff/texture.h>
#include <tuff/tuff.h>

bool guide_poll_window(tuff_window *window);
void guide_present(tuff_graph *graph, tuff_image screen);

static long frames_presented;

static long frames_wanted(void) {
    const char *text = getenv("GUIDE_FRAMES");
    return text ? strtol(text, NULL, 10) : 1;
}

bool guide_poll_window(tuff_window *window) {
    bool is_open = tuff_poll_window(window);
    if (frames_presented == frames_wanted()) {
        tuff_resize_swapchain(tuff_get_window_device(window), tuff_get_window_swapchain(window), 0, 0);
    }
    return is_open && frames_presented <= frames_wanted();
}

void guide_present(tuff_graph *graph, tuff_image screen) {
    frames_presented++;
    if (frames_presented == frames_wanted()) {
        tuff_save_image(graph, screen, "picture.png");
    }
    tuff_present(graph, screen);
}
