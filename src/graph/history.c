/* Histories: two created values that change places in each frame. */
#include "graph/graph.h"

#include "graph/pending.h"

#include <tuff/history.h>

static bool check_description(tuff_graph *graph, bool is_given, bool has_data, const char *function) {
    if (graph_enter_whole(graph, function) && (!is_given || has_data)) {
        script_fail(graph->script, TUFF_ERROR_ARGUMENT,
                    "%s() needs a description with no `data`: a history starts as zeros", function);
    }
    return is_given && graph && !graph->is_recording && !script_failed(graph->script);
}

static void fail_unknown(tuff_graph *graph, const recurring *history, const char *property) {
    script_fail(graph->script, TUFF_ERROR_INFERENCE,
                "cannot infer the %s of history \"%s\"; state it, or give a `similar_to` whose %s is known at the call",
                property, history->name, property);
}

static bool is_asked_again(const tuff_graph *graph, const recurring *history) {
    return history->is_used && history->frame == graph->executor.clock.frame;
}

/* Makes way for two new values. */
static bool empty_history(tuff_graph *graph, recurring *history) {
    if (is_asked_again(graph, history)) {
        script_fail(graph->script, TUFF_ERROR_ARGUMENT,
                    "history \"%s\" has two different descriptions in one frame; give each its own name",
                    history->name);
        return false;
    }
    recurring_empty_slot(graph, &history->slots[0]);
    recurring_empty_slot(graph, &history->slots[1]);
    history->is_used = false;
    return true;
}

static void clear_to_zeros(tuff_graph *graph, const recurring *history, tuff_value cleared) {
    if (history->kind == RECURRING_BUFFER) {
        tuff_fill_buffer(graph, (tuff_buffer){cleared}, 0);
    } else if (tuff_get_format_info(history->image.format).aspects & VK_IMAGE_ASPECT_COLOR_BIT) {
        tuff_clear_image(graph, (tuff_image){cleared}, (VkClearColorValue){0});
    } else {
        tuff_clear_depth(graph, (tuff_image){cleared}, 0, 0);
    }
}

/* The discard lets the next frame see, from the value's state, whether this one has written it. */
static void begin_frame(tuff_graph *graph, recurring *history) {
    uint64_t frame = graph->executor.clock.frame;
    if (is_asked_again(graph, history)) {
        return;
    }
    const recurring_slot last = history->slots[0];
    history->valid = history->is_used && history->frame + 1 == frame && recurring_was_written(graph, &last, NULL);
    history->slots[0] = history->slots[1];
    history->slots[1] = last;
    history->frame = frame;
    history->is_used = true;
    if (!history->valid) {
        clear_to_zeros(graph, history, last.value);
    }
    recurring_begin_write(graph, &history->slots[0]);
    tuff_discard(graph, history->slots[0].value);
}

static uint32_t first_given(uint32_t stated, uint32_t similar) {
    return stated ? stated : similar;
}

/* Returns the description with what it takes from `similar_to`, and with no pointer. */
static tuff_image_desc complete_image(tuff_graph *graph, const tuff_image_desc *desc) {
    tuff_image_info like = {0};
    if (value_given(desc->similar_to.value)) {
        graph_take_suggestions(graph);
        like = tuff_infer_image_info(graph, desc->similar_to);
    }
    tuff_image_desc full = *desc;
    full.name = NULL;
    full.similar_to = (tuff_image){0};
    full.format = desc->format ? desc->format : like.format;
    full.type = desc->type ? desc->type : like.type;
    full.width = first_given(desc->width, like.width);
    full.height = first_given(desc->height, like.height);
    full.depth = first_given(desc->depth, like.depth);
    full.mips = first_given(desc->mips, like.mips);
    full.layers = first_given(desc->layers, like.layers);
    full.samples = first_given(desc->samples, like.samples);
    if (desc->usage) {
        full.usage |= VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    }
    return full;
}

/* A property that is left out is the same as a 1, and the type follows from the depth. */
static bool is_same_image(const tuff_image_desc *a, const tuff_image_desc *b) {
    bool same_type = a->type == b->type || (MAX(a->type, b->type) <= TUFF_IMAGE_3D && !MIN(a->type, b->type));
    return same_type && a->format == b->format && a->width == b->width && MAX(a->height, 1) == MAX(b->height, 1) &&
           MAX(a->depth, 1) == MAX(b->depth, 1) && MAX(a->mips, 1) == MAX(b->mips, 1) &&
           MAX(a->layers, 1) == MAX(b->layers, 1) && MAX(a->samples, 1) == MAX(b->samples, 1) && a->usage == b->usage &&
           a->flags == b->flags && a->resting_access == b->resting_access && a->mutable_format == b->mutable_format &&
           a->concurrent == b->concurrent && memcmp(a->view_formats, b->view_formats, sizeof a->view_formats) == 0;
}

static bool make_images(tuff_graph *graph, recurring *history, tuff_image_desc full) {
    if (!empty_history(graph, history)) {
        return false;
    }
    history->image = full;
    full.name = history->name;
    for (uint32_t i = 0; i < 2; i++) {
        history->slots[i].value = tuff_create_image(graph->device, &full).value;
        if (!recurring_check_made(graph, history->slots[i].value)) {
            return false;
        }
    }
    return true;
}

/* Whether a description takes its size from what needs a swapchain image that is not there. */
static bool follows_absent(tuff_graph *graph, tuff_value similar_to) {
    operand source;
    return graph->has_absent && value_given(similar_to) &&
           graph_get_operand(graph, similar_to, ID_NONE, "a history", &source) &&
           (source.value->absent || source.value->tainted || !value_is_known(source.value));
}

tuff_history_image tuff_get_history_image(tuff_graph *graph, const tuff_image_desc *desc) {
    const tuff_history_image failed = {.current = {FAILED_VALUE}, .previous = {FAILED_VALUE}};
    if (!check_description(graph, desc != NULL, desc && desc->data, __func__) || !desc) {
        return failed;
    }
    recurring *history = recurring_get(graph, RECURRING_IMAGE, desc->name, __func__);
    const tuff_image_desc full = complete_image(graph, desc);
    if (!history || script_failed(graph->script)) {
        return failed;
    }
    if ((!full.format || !full.width) && follows_absent(graph, desc->similar_to.value)) {
        return (tuff_history_image){tuff_declare_image(graph, desc), tuff_declare_image(graph, desc), false, {0}};
    }
    if (!full.format || !full.width) {
        fail_unknown(graph, history, full.format ? "width" : "format");
        return failed;
    }
    if ((history->is_used && is_same_image(&history->image, &full)) || make_images(graph, history, full)) {
        begin_frame(graph, history);
    }
    if (script_failed(graph->script)) {
        return failed;
    }
    return (tuff_history_image){{history->slots[0].value}, {history->slots[1].value}, history->valid, {0}};
}

/* A fill writes whole words, so the buffers have room for the last one. */
static bool make_buffers(tuff_graph *graph, recurring *history, tuff_buffer_desc full) {
    if (!empty_history(graph, history)) {
        return false;
    }
    history->buffer = full;
    full.name = history->name;
    full.size = align_up(full.size, 4);
    for (uint32_t i = 0; i < 2; i++) {
        history->slots[i].value = tuff_create_buffer(graph->device, &full).value;
        if (!recurring_check_made(graph, history->slots[i].value)) {
            return false;
        }
    }
    return true;
}

static tuff_buffer slot_buffer(const recurring *history, uint32_t slot) {
    tuff_buffer whole = {history->slots[slot].value};
    return history->buffer.size % 4 ? tuff_range(whole, 0, history->buffer.size) : whole;
}

tuff_history_buffer tuff_get_history_buffer(tuff_graph *graph, const tuff_buffer_desc *desc) {
    const tuff_history_buffer failed = {.current = {FAILED_VALUE}, .previous = {FAILED_VALUE}};
    if (!check_description(graph, desc != NULL, desc && desc->data, __func__) || !desc) {
        return failed;
    }
    recurring *history = recurring_get(graph, RECURRING_BUFFER, desc->name, __func__);
    tuff_buffer_desc full = {.size = desc->size,
                             .memory = desc->memory,
                             .usage = desc->usage ? desc->usage | VK_BUFFER_USAGE_TRANSFER_DST_BIT : 0,
                             .dedicated = desc->dedicated,
                             .assume_written = desc->assume_written};
    if (history && !full.size && value_given(desc->similar_to.value)) {
        graph_take_suggestions(graph);
        full.size = tuff_infer_buffer_size(graph, desc->similar_to);
    }
    if (!history || script_failed(graph->script)) {
        return failed;
    }
    if (!full.size && (desc->similar_to.value.id == EMPTY_BUFFER || follows_absent(graph, desc->similar_to.value))) {
        return (tuff_history_buffer){tuff_declare_buffer(graph, desc), tuff_declare_buffer(graph, desc), false, {0}};
    }
    if (!full.size) {
        fail_unknown(graph, history, "size");
        return failed;
    }
    const tuff_buffer_desc *made = &history->buffer;
    bool fits = history->is_used && made->size == full.size && made->memory == full.memory && made->usage == full.usage;
    if (fits || make_buffers(graph, history, full)) {
        begin_frame(graph, history);
    }
    if (script_failed(graph->script)) {
        return failed;
    }
    return (tuff_history_buffer){slot_buffer(history, 0), slot_buffer(history, 1), history->valid, {0}};
}
