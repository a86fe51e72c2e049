/* The inspector: the time of each pass, hooks for profilers, and captures of whole frames.
 *
 *     tuff_inspect(graph, &(tuff_inspect_desc){.timing = true, .capture = true});
 *     draw_frame(graph);
 *     tuff_run(graph);
 *     tuff_frame_times times = tuff_get_frame_times(graph); // of the latest frame that the GPU has finished
 *     tuff_save_capture(graph, "frame.html", TUFF_CAPTURE_AUTO);
 *
 * With no change to a program, TUFF_CAPTURE=frame.html saves its last frame when its graph or device is destroyed.
 * TUFF_CAPTURE_CONTENTS=1 adds what each pass wrote, and TUFF_CAPTURE_FRAME=N chooses the frame.
 */
#ifndef TUFF_INSPECT_H
#define TUFF_INSPECT_H

#include <tuff/graph.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The "version" of a JSON capture. New members may appear without a change to it. */
#define TUFF_CAPTURE_VERSION 1

/* One render pass, dispatch, transfer or callback, as it is translated to Vulkan; or one host pass, as it runs. */
typedef struct tuff_pass_event {
    const char *name;         /* of its pass; lasts until `after` returns */
    VkCommandBuffer commands; /* null for a host pass */
    VkQueue queue;            /* that `commands` will be submitted to */
    uint32_t queue_family;
    bool in_render_pass; /* `commands` is inside a render pass now, as it is between merged ones */
    uint64_t scratch[4]; /* the hooks' own: zero for `before`, and kept for `after` */
    uint64_t reserved[4];
} tuff_pass_event;

/* Each `before` is followed by its `after` on the same thread, even if the run fails. With a job hook, several threads
 * call them at once. They may record timestamps and markers, and must not call Tuff. Either may be null. */
typedef struct tuff_pass_hooks {
    void (*before)(void *user, tuff_pass_event *event);
    void (*after)(void *user, tuff_pass_event *event);
    void *user;
} tuff_pass_hooks;

typedef struct tuff_inspect_desc {
    bool timing;  /* for tuff_get_frame_times(), and for the times in a capture */
    bool capture; /* for tuff_get_capture() and tuff_save_capture() */
    tuff_pass_hooks hooks;
    VkBool32 contents;        /* as `capture`, and also keeps what each pass wrote */
    uint32_t contents_budget; /* the most bytes of them in a capture; default 64 MiB, and at most 256 MiB */
    uint64_t reserved[7];
} tuff_inspect_desc;

/* Times are in nanoseconds, and are sums over the commands of the pass. */
typedef struct tuff_pass_time {
    const char *name;
    uint64_t gpu_time;
    uint64_t cpu_time; /* to translate it to Vulkan, its callback included; or to run it, if it is a host pass */
    bool ran;          /* else it was culled, or was a clear that became a load op */
    bool has_gpu_time; /* it has commands, on a queue with timestamps */
    uint64_t reserved[2];
} tuff_pass_time;

typedef struct tuff_frame_times {
    uint64_t frame;               /* counts the graph's frames from 1; 0 if there are no times yet */
    const tuff_pass_time *passes; /* in the order in which they were begun; those without work are left out */
    uint32_t pass_count;
    uint64_t gpu_time; /* from the first timestamp to the last */
    uint64_t cpu_time; /* of all the passes */
    uint64_t reserved[4];
} tuff_frame_times;

/* Some layers of one mip and one aspect of an image, as they were after a pass that wrote them. */
typedef struct tuff_frame_image {
    uint64_t key; /* for tuff_watch_images(); the same in each frame that has this pass and this image. Never 0 */
    const char *name, *pass_name;
    VkFormat format;
    VkImageAspectFlags aspect;
    uint32_t width, height, depth; /* of the mip */
    uint32_t mip, layer, layer_count, samples;
    uint32_t channel_count;
    bool has_texels;     /* tuff_get_frame_texel() can read it */
    const char *problem; /* why it cannot, though it was asked for; or null */
    uint64_t reserved[4];
} tuff_frame_image;

typedef struct tuff_frame_images {
    uint64_t frame;                 /* 0 if there is none yet */
    const tuff_frame_image *images; /* in the order in which they were written */
    uint32_t image_count;
    uint64_t reserved[4];
} tuff_frame_images;

/* `layer` counts from the first one of the tuff_frame_image. */
typedef struct tuff_texel_place {
    uint32_t x, y, z, layer, sample;
} tuff_texel_place;

/* Says which line of the application a call of Tuff comes from. tuff/lines.h puts one around each call, and a binding
 * for another language can do the same. Give the one of `device`, `graph` and `pass` that the call takes; but
 * give the device for tuff_end_pass(), after which another thread may end the graph. */
typedef struct tuff_call {
    const char *file;
    uint32_t line;
    tuff_device *device;
    tuff_graph *graph;
    tuff_pass *pass;
    tuff_value created; /* set it before tuff_end_call(), if the call created an image or a buffer */
    uint64_t reserved[12];
} tuff_call;

typedef enum tuff_capture_format {
    TUFF_CAPTURE_AUTO = 0,  /* by the end of the file's name; JSON where there is no file */
    TUFF_CAPTURE_JSON = 1,  /* .json */
    TUFF_CAPTURE_DOT = 2,   /* .dot or .gv, for Graphviz */
    TUFF_CAPTURE_TRACE = 3, /* .trace.json, for Perfetto and chrome://tracing */
    TUFF_CAPTURE_HTML = 4,  /* .html or .htm: one page that needs nothing else */
    TUFF_CAPTURE_FORMAT_MAX_ENUM = 0x7FFFFFFF
} tuff_capture_format;

/* Says what is inspected. A null `desc` is nothing. A frame that has been inspected so far keeps its `timing` and
 * `capture` to its end. The hooks are kept until the next call. */
TUFF_API void tuff_inspect(tuff_graph *graph, const tuff_inspect_desc *desc);

/* Returns the times of the latest timed frame that has ended, and that the GPU has finished. It never waits. They last
 * until the graph next ends a frame or is inspected in any way. */
TUFF_API tuff_frame_times tuff_get_frame_times(tuff_graph *graph);

/* Has this frame and the next timed and their images listed, whatever tuff_inspect() was told, and keeps the texels of
 * the image with this `key`, which may be 0. Call it in each frame for as long as that is wanted. */
TUFF_API void tuff_watch_images(tuff_graph *graph, uint64_t key);

/* Returns the images of the latest frame that was watched or captured with its contents, and that the GPU has finished.
 * It never waits. They last until the graph next runs anything or is inspected in any other way. */
TUFF_API tuff_frame_images tuff_get_frame_images(tuff_graph *graph);

/* Gives a texel of one of the images that tuff_get_frame_images() last returned, with 0 for a channel that it lacks.
 * An sRGB format gives the stored values, unless the image is multisampled or compressed. It returns false if the image
 * has no texels or the place is outside it, which is no error. */
TUFF_API bool tuff_get_frame_texel(tuff_graph *graph, uint32_t image, tuff_texel_place place, double channels[4]);

/* Returns, as UTF-8 text with a zero after it, the latest captured frame that has ended and that ran something. If that
 * was timed, it waits for the GPU to finish it. The text lasts until the graph's next capture is asked for. A failure
 * goes to tuff_get_last_error(), and does the graph no harm. */
TUFF_API tuff_bytes tuff_get_capture(tuff_graph *graph, tuff_capture_format format);

/* As tuff_get_capture(), and writes the text to a file, whole or not at all. */
TUFF_API tuff_result tuff_save_capture(tuff_graph *graph, const char *path, tuff_capture_format format);

/* These go around one call of Tuff, on its thread, and `call` must not move between them. Errors, warnings and captures
 * then name its line. The call must not destroy its graph or device. Each does nothing with null or without a file. */
TUFF_API void tuff_begin_call(tuff_call *call);
TUFF_API void tuff_end_call(tuff_call *call);

#ifdef __cplusplus
}
#endif

#endif
