/* The inspector gives the time of each pass, hooks for profilers, and captures of whole frames.
 *
 *     tuff_inspect(graph, &(tuff_inspect_desc){.timing = true, .capture = true});
 *     draw_frame(graph);
 *     tuff_run(graph);
 *     tuff_frame_times times = tuff_get_frame_times(graph); // of the latest frame that the GPU has finished
 *     tuff_save_capture(graph, "frame.html", TUFF_CAPTURE_AUTO);
 *
 * You can also capture without changing the program. TUFF_CAPTURE=frame.html in the environment saves the last frame
 * when its graph or device is destroyed. TUFF_CAPTURE_CONTENTS=1 adds what each pass wrote, and TUFF_CAPTURE_FRAME=N
 * chooses the frame.
 */
#ifndef TUFF_INSPECT_H
#define TUFF_INSPECT_H

#include <tuff/graph.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The "version" of a JSON capture. Later captures may have new members and the same version. */
#define TUFF_CAPTURE_VERSION 1

/* Describes one render pass, dispatch, transfer or callback while it is translated to Vulkan, or one host pass while it
 * runs. */
typedef struct tuff_pass_event {
    const char *name;         /* the name of the pass; valid until `after` returns */
    VkCommandBuffer commands; /* null for a host pass */
    VkQueue queue;            /* the queue that `commands` will be submitted to */
    uint32_t queue_family;
    bool in_render_pass; /* `commands` is inside a render pass now, which happens between merged passes */
    uint64_t scratch[4]; /* for the hooks to use: zero when `before` is called, and kept for `after` */
    uint64_t reserved[4];
} tuff_pass_event;

/* Each call of `before` is followed by a call of `after` on the same thread, even if the run fails. With a job hook,
 * several threads call them at once. They may record timestamps and markers, and must not call Tuff. Either may be
 * null. */
typedef struct tuff_pass_hooks {
    void (*before)(void *user, tuff_pass_event *event);
    void (*after)(void *user, tuff_pass_event *event);
    void *user;
} tuff_pass_hooks;

typedef struct tuff_inspect_desc {
    bool timing;  /* for tuff_get_frame_times(), and for the times in a capture */
    bool capture; /* for tuff_get_capture() and tuff_save_capture() */
    tuff_pass_hooks hooks;
    VkBool32 contents;        /* like `capture`, and also keeps what each pass wrote */
    uint32_t contents_budget; /* the most bytes of contents in a capture. Default: 64 MiB. At most 256 MiB */
    uint64_t reserved[7];
} tuff_inspect_desc;

/* Times are in nanoseconds, and are sums over the commands of the pass. */
typedef struct tuff_pass_time {
    const char *name;
    uint64_t gpu_time;
    uint64_t cpu_time; /* spent translating it to Vulkan, including its callback, or running a host pass */
    bool ran;          /* false if it was culled, or was a clear that became a load op */
    bool has_gpu_time; /* it has commands, on a queue with timestamps */
    uint64_t reserved[2];
} tuff_pass_time;

typedef struct tuff_frame_times {
    uint64_t frame;               /* counts the graph's frames from 1; 0 if there are no times yet */
    const tuff_pass_time *passes; /* in the order in which they were begun; those without work are left out */
    uint32_t pass_count;
    uint64_t gpu_time; /* from the frame's first timestamp to its last */
    uint64_t cpu_time; /* the sum over all the passes */
    uint64_t reserved[4];
} tuff_frame_times;

/* What one pass wrote to an image: some layers of one mip and one aspect, as they were after the pass. */
typedef struct tuff_frame_image {
    uint64_t key; /* for tuff_watch_images(); never 0, and the same in each frame for this pass and image */
    const char *name, *pass_name;
    VkFormat format;
    VkImageAspectFlags aspect;
    uint32_t width, height, depth; /* of the mip */
    uint32_t mip, layer, layer_count, samples;
    uint32_t channel_count;
    bool has_texels;     /* tuff_get_frame_texel() can read it */
    const char *problem; /* why texels that were asked for are missing, or null */
    uint64_t reserved[4];
} tuff_frame_image;

typedef struct tuff_frame_images {
    uint64_t frame;                 /* 0 if there is none yet */
    const tuff_frame_image *images; /* in the order in which they were written */
    uint32_t image_count;
    uint64_t reserved[4];
} tuff_frame_images;

/* The position of a texel. `layer` counts from the first layer of the tuff_frame_image. */
typedef struct tuff_texel_place {
    uint32_t x, y, z, layer, sample;
} tuff_texel_place;

/* Says which line of the application made a call to Tuff. tuff/lines.h puts one around each call, and a binding for
 * another language can do the same. Set whichever of `device`, `graph` and `pass` the call takes. For tuff_end_pass(),
 * set `device` instead, because another thread may end the graph as soon as the pass has ended. */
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
    TUFF_CAPTURE_AUTO = 0,  /* chosen by the file's extension; JSON if there is no file */
    TUFF_CAPTURE_JSON = 1,  /* .json */
    TUFF_CAPTURE_DOT = 2,   /* .dot or .gv, for Graphviz */
    TUFF_CAPTURE_TRACE = 3, /* .trace.json, for Perfetto and chrome://tracing */
    TUFF_CAPTURE_HTML = 4,  /* .html or .htm: one page that needs nothing else */
    TUFF_CAPTURE_FORMAT_MAX_ENUM = 0x7FFFFFFF
} tuff_capture_format;

/* Says what to inspect. A null `desc` turns inspection off. If `timing` or `capture` was already on in this frame, it
 * stays on until the frame ends. The hooks are kept until the next call. */
TUFF_API void tuff_inspect(tuff_graph *graph, const tuff_inspect_desc *desc);

/* Returns the times of the latest timed frame that has ended and that the GPU has finished. It never waits. The result
 * is valid until the graph ends another frame, or until you call another function of the inspector on it. */
TUFF_API tuff_frame_times tuff_get_frame_times(tuff_graph *graph);

/* Times this frame and the next, and lists their images, whatever tuff_inspect() was told. It also keeps the texels of
 * the image with this `key`, or of none if `key` is 0. Call it in each frame for as long as you want this. */
TUFF_API void tuff_watch_images(tuff_graph *graph, uint64_t key);

/* Returns the images of the latest frame that the GPU has finished, among those that were watched or captured with
 * contents. It never waits. The result is valid until the graph runs anything, or until you inspect it in any other
 * way. */
TUFF_API tuff_frame_images tuff_get_frame_images(tuff_graph *graph);

/* Reads a texel of one of the images that tuff_get_frame_images() last returned. A channel that the image lacks is 0.
 * An sRGB format gives the stored values, unless the image is multisampled or compressed. It returns false if the
 * image's texels were not kept, or if the place is outside the image. That is not an error. */
TUFF_API bool tuff_get_frame_texel(tuff_graph *graph, uint32_t image, tuff_texel_place place, double channels[4]);

/* Returns the latest captured frame that has ended and that ran something, as UTF-8 text with a zero byte after it. If
 * the frame was timed, it waits for the GPU to finish it. The text is valid until you ask the graph for another
 * capture. A failure goes to tuff_get_last_error(), and does not give the graph an error. */
TUFF_API tuff_bytes tuff_get_capture(tuff_graph *graph, tuff_capture_format format);

/* Like tuff_get_capture(), but writes the text to a file. The file is written completely or not at all. */
TUFF_API tuff_result tuff_save_capture(tuff_graph *graph, const char *path, tuff_capture_format format);

/* Put these around one call to Tuff, on the same thread. Errors, warnings and captures then name its line. `call` must
 * stay at the same address between the two, and the call must not destroy its graph or device. Each does nothing if
 * `call` or its `file` is null. */
TUFF_API void tuff_begin_call(tuff_call *call);
TUFF_API void tuff_end_call(tuff_call *call);

#ifdef __cplusplus
}
#endif

#endif
