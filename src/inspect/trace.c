/* A capture in the Trace Event format: one process with a track for each queue, and one with a track for each thread.
 * The two clocks are not calibrated: the first timestamp is put at the frame's first submit. */
#include "inspect/formats.h"

enum {
    GPU_PROCESS = 1,
    CPU_PROCESS,
    FIRST_QUEUE_TRACK = 10,
    FIRST_THREAD_TRACK = 100,
    MOST_THREADS = 128
};

typedef struct thread_list {
    uint64_t ids[MOST_THREADS];
    uint32_t count;
} thread_list;

static void begin_metadata(text *out, const char *what, uint32_t process, uint32_t track) {
    text_print(out, ",\n{\"ph\":\"M\",\"name\":\"%s\",\"pid\":%u,\"tid\":%u,\"args\":{\"name\":", what, process, track);
}

static uint32_t thread_track(text *out, thread_list *threads, uint64_t id) {
    uint32_t index = 0;
    while (index < threads->count && index + 1 < MOST_THREADS && threads->ids[index] != id) {
        index++;
    }
    if (index == threads->count) {
        threads->ids[threads->count++] = id;
        begin_metadata(out, "thread_name", CPU_PROCESS, FIRST_THREAD_TRACK + index);
        text_print(out, "\"thread %u\"}}", index);
    }
    return FIRST_THREAD_TRACK + index;
}

/* Microseconds are written from whole numbers, since a locale may have another decimal point. */
static void write_slice(text *out, const logged_node *node, uint32_t process, uint32_t track, uint64_t begin,
                        uint64_t duration) {
    text_put(out, ",\n{\"ph\":\"X\",\"name\":");
    text_json_string(out, node->name);
    text_print(out, ",\"cat\":\"%s\",\"pid\":%u,\"tid\":%u,\"ts\":%" PRIu64 ".%03u,\"dur\":%" PRIu64 ".%03u",
               kind_word(node), process, track, begin / 1000, (unsigned)(begin % 1000), duration / 1000,
               (unsigned)(duration % 1000));
    text_print(out, ",\"args\":{\"order\":%u,\"submit\":%u,\"fate\":\"%s\"}}", node->order, node->submit,
               fate_word(node));
}

void write_trace(text *out, const capture *capture) {
    const frame_log *log = capture->log;
    text_put(out, "{\"displayTimeUnit\":\"ns\",\"otherData\":{\"graph\":");
    text_json_string(out, capture->graph_name);
    text_print(out, ",\"frame\":%" PRIu64 "},\"traceEvents\":[\n", log->number);
    text_print(out, "{\"ph\":\"M\",\"name\":\"process_name\",\"pid\":%d,\"tid\":0,\"args\":{\"name\":\"CPU\"}}",
               CPU_PROCESS);
    begin_metadata(out, "process_name", GPU_PROCESS, 0);
    text_json_string(out, capture->device->info.properties.deviceName);
    text_put(out, "}}");
    for (uint32_t i = 0; i < capture->device->queue_count; i++) {
        begin_metadata(out, "thread_name", GPU_PROCESS, FIRST_QUEUE_TRACK + i);
        text_put(out, "\"");
        write_queue_name(out, capture->device, i);
        text_put(out, "\"}}");
    }
    thread_list threads = {.count = 0};
    for (uint32_t i = 0; i < log->nodes.count; i++) {
        const logged_node *node = &log->nodes.items[i];
        if (node->probe.cpu_end) {
            write_slice(out, node, CPU_PROCESS, thread_track(out, &threads, node->probe.thread),
                        node->probe.cpu_begin - log->cpu_begin, node->probe.cpu_end - node->probe.cpu_begin);
        }
        if (node->has_gpu_time) {
            write_slice(out, node, GPU_PROCESS, FIRST_QUEUE_TRACK + node->queue,
                        log->first_submitted - log->cpu_begin + (uint64_t)node->gpu_begin,
                        (uint64_t)(node->gpu_end - node->gpu_begin));
        }
    }
    text_put(out, "\n]}\n");
}
