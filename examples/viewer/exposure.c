/* Automatic exposure. It never leaves the GPU, except for the number that the panel shows. */
#include "viewer.h"

#include <string.h>

enum {
    BINS = 128 /* as in exposure.glsl */
};

tuff_buffer adapt_exposure(const frame *frame, tuff_image color, float step) {
    tuff_graph *graph = frame->graph;
    tuff_buffer histogram = tuff_declare_buffer(graph, &(tuff_buffer_desc){.name = "histogram", .size = BINS * 4});
    tuff_fill_buffer(graph, histogram, 0);
    tuff_pass *pass = begin_program(graph, "histogram", TUFF_QUEUE_ANY, frame->programs->histogram);
    tuff_bind_image(pass, "color", color);
    tuff_bind_buffer(pass, "Histogram", histogram);
    tuff_dispatch_threads(pass, 128, 72, 1);
    tuff_end_pass(pass);

    tuff_history_buffer exposure = tuff_get_history_buffer(graph, &(tuff_buffer_desc){.name = "exposure", .size = 4});
    pass = begin_program(graph, "adapt exposure", TUFF_QUEUE_ANY, frame->programs->adapt);
    tuff_bind_buffer(pass, "Histogram", histogram);
    tuff_bind_buffer(pass, "Previous", exposure.previous);
    tuff_bind_buffer(pass, "Current", exposure.current);
    tuff_set_float(pass, "kept", exposure.valid ? expf(-2 * step) : 0);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);

    tuff_readback seen = tuff_read_back(graph, "exposure", exposure.current.value);
    if (seen.result == TUFF_OK) {
        memcpy(&frame->viewer->exposure_seen, seen.data, sizeof(float));
    }
    return exposure.current;
}
