/* The ring of logs, from the opening of a frame to its text. */
#include "inspect/inspector.h"

#include "inspect/formats.h"

inspector *inspector_create(tuff_device *device, const executor *executor) {
    inspector *made = memory_allocate_zeroed(&device->allocator, sizeof *made);
    if (made) {
        made->device = device;
        made->executor = executor;
        made->output.allocator = &device->allocator;
        made->tools.taker.device = device;
    }
    return made;
}

void inspector_destroy(inspector *inspector) {
    const tuff_allocator *allocator = &inspector->device->allocator;
    inspector_release_tools(inspector);
    while (inspector->logs) {
        frame_log *log = inspector->logs;
        inspector->logs = log->next;
        frame_destroy(inspector->device, log);
    }
    ARRAY_RELEASE(allocator, &inspector->pending);
    ARRAY_RELEASE(allocator, &inspector->needed);
    ARRAY_RELEASE(allocator, &inspector->planned);
    ARRAY_RELEASE(allocator, &inspector->resources);
    ARRAY_RELEASE(allocator, &inspector->placements);
    ARRAY_RELEASE(allocator, &inspector->probes);
    ARRAY_RELEASE(allocator, &inspector->output.bytes);
    map_release(&inspector->known_resources, allocator);
    memory_release(allocator, inspector);
}

void inspector_poll(inspector *inspector) {
    tuff_error error;
    for (frame_log *log = inspector->logs; log; log = log->next) {
        if (!log->waiting) {
            continue;
        }
        if (device_wait(inspector->device, log->positions, 0, &error) != TUFF_OK) {
            return;
        }
        log->waiting = false;
        if (log->timed && !log->failed) {
            frame_read_times(inspector->device, log);
            inspector->timed = log;
        }
        if (log->lists_images && !log->failed) {
            log->received = snapshots_receive(inspector->device, &log->contents, &error) == TUFF_OK;
            inspector->tools.pictured = log->received ? log : NULL;
            inspector->tools.images.count = 0;
        }
    }
}

static bool is_wanted(const inspector *inspector, const frame_log *log) {
    return log->waiting || log == inspector->timed || log == inspector->captured || log == inspector->work ||
           log == inspector->tools.pictured;
}

/* Takes the oldest free log out of the ring. The ring is filled to the length that the slowest GPU could need before
 * any log is used again, so that how fast the GPU happens to be never decides whether a frame allocates. */
static frame_log *take_free_log(inspector *inspector) {
    enum {
        LONGEST_FILLED_RING = 8
    };
    uint32_t count = 0;
    frame_log **oldest = NULL;
    for (frame_log **link = &inspector->logs; *link; link = &(*link)->next, count++) {
        if (!is_wanted(inspector, *link)) {
            // Contents are large, so they do not wait for their log's turn.
            frame_reset(inspector->device, *link);
            oldest = oldest ? oldest : link;
        }
    }
    if (!oldest || count <= MIN(inspector->executor->frames_in_flight, LONGEST_FILLED_RING)) {
        return NULL;
    }
    frame_log *log = *oldest;
    *oldest = log->next;
    return log;
}

bool inspector_open_frame(inspector *inspector) {
    const inspector_tools *tools = &inspector->tools;
    uint64_t number = inspector->executor->clock.frame + 1;
    bool is_work = inspector->keeps_work && number >= tools->environment.frame;
    bool watched = number <= tools->last_watched_frame;
    bool timed = inspector->settings.timing || is_work || watched;
    bool captured = inspector->settings.capture || inspector->settings.contents || is_work;
    if (inspector->open || !(timed || captured)) {
        return true;
    }
    inspector_poll(inspector);
    frame_log *log = take_free_log(inspector), **last = &inspector->logs;
    log = log ? log : memory_allocate_zeroed(&inspector->device->allocator, sizeof *log);
    if (!log) {
        return false;
    }
    while (*last) {
        last = &(*last)->next;
    }
    *last = inspector->open = log;
    log->next = NULL;
    log->names.allocator = log->contents.names.allocator = &inspector->device->allocator;
    log->number = number;
    log->has_contents = inspector->settings.contents || (captured && tools->environment.contents);
    log->lists_images = log->has_contents || watched;
    log->received = false;
    log->timed = timed;
    log->captured = captured;
    log->cpu_begin = os_nanoseconds();
    inspector->pending.count = 0;
    inspector->last_pass = NULL;
    map_clear(&inspector->known_resources);
    map_clear(&inspector->tools.key_counts);
    return true;
}

void inspector_end_frame(inspector *inspector, const tuff_run_stats *stats, bool failed) {
    frame_log *log = inspector->open;
    inspector->open = NULL;
    if (!log || !log->ran) {
        return;
    }
    log->stats = *stats;
    log->failed = failed;
    log->waiting = log->timed || log->lists_images;
    if (log->captured) {
        advise_on_usage(inspector, log);
    }
    memcpy(log->positions, inspector->executor->positions, sizeof log->positions);
    inspector->captured = log->captured && !failed ? log : inspector->captured;
    if (inspector->keeps_work && log->number >= inspector->tools.environment.frame && !failed &&
        (log->work_position || !inspector->work || !inspector->work->work_position)) {
        inspector->work = log;
    }
}

tuff_result inspector_write(inspector *inspector, frame_log *log, const char *graph_name, tuff_capture_format format,
                            tuff_error *error) {
    static void (*const writers[])(text *, const capture *) = {[TUFF_CAPTURE_JSON] = write_json,
                                                               [TUFF_CAPTURE_DOT] = write_dot,
                                                               [TUFF_CAPTURE_TRACE] = write_trace,
                                                               [TUFF_CAPTURE_HTML] = write_html};
    // The frame that lost the device is the one most worth seeing, so it is written without its GPU times.
    if (log->waiting && device_wait(inspector->device, log->positions, TUFF_FOREVER, error) == TUFF_OK) {
        inspector_poll(inspector);
    }
    text *out = &inspector->output;
    out->bytes.count = 0;
    out->failed = false;
    writers[format](out, &(capture){.log = log,
                                    .device = inspector->device,
                                    .graph_name = graph_name,
                                    .contents_budget = inspector_contents_budget(inspector)});
    return out->failed ? FAIL_MEMORY(error) : TUFF_OK;
}
