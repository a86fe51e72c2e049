/* A capture as JSON, one item to a line. docs/inspector.md describes the members. */
#include "inspect/formats.h"

#include "record/cells.h"

static const char *truth(bool value) {
    return value ? "true" : "false";
}

static void write_index(text *out, const char *key, uint32_t index) {
    if (index == NO_INDEX) {
        text_print(out, ",\"%s\":null", key);
    } else {
        text_print(out, ",\"%s\":%u", key, index);
    }
}

static void write_name(text *out, const char *name) {
    text_put(out, "\"name\":");
    text_json_string(out, name);
}

static void write_line(text *out, const char *line) {
    if (line) {
        text_put(out, ",\"line\":");
        text_json_string(out, line);
    }
}

typedef void item_writer(text *out, const capture *capture, uint32_t index);

/* Adds a member that is an array of objects. */
static void write_list(text *out, const capture *capture, const char *key, uint32_t first, uint32_t count,
                       const char *line_break, item_writer *write) {
    text_print(out, ",%s\"%s\":[", line_break, key);
    for (uint32_t i = 0; i < count; i++) {
        text_print(out, "%s%s{", i ? "," : "", line_break);
        write(out, capture, first + i);
        text_put(out, "}");
    }
    text_put(out, "]");
}

static void write_queue(text *out, const capture *capture, uint32_t index) {
    const device_queue *queue = &capture->device->queues[index];
    text_put(out, "\"name\":\"");
    write_queue_name(out, capture->device, index);
    text_print(out, "\",\"family\":%u,\"index\":%u,\"timestamp_bits\":%u", queue->family, queue->index,
               queue->timestamp_bits);
}

static void write_resource(text *out, const capture *capture, uint32_t index) {
    static const char *const kinds[] = {[VALUE_IMAGE] = "image",
                                        [VALUE_BUFFER] = "buffer",
                                        [VALUE_QUERY] = "query",
                                        [VALUE_ACCEL] = "acceleration structure",
                                        [VALUE_ORDER] = "order"};
    static const char *const memories[] = {"gpu", "upload", "readback"};
    const logged_resource *resource = &capture->log->resources.items[index];
    write_name(out, resource->name);
    text_print(out, ",\"kind\":\"%s\",\"declared\":%s", kinds[resource->kind], truth(resource->declared));
    write_line(out, resource->line);
    if (resource->allocated) {
        text_print(out, ",\"allocated\":%" PRIu64, resource->allocated);
    }
    if (resource->kind == VALUE_BUFFER) {
        text_print(out, ",\"size\":%" PRIu64 ",\"memory\":\"%s\"", resource->size, memories[resource->memory]);
    } else if (resource->kind == VALUE_IMAGE) {
        const image_shape *shape = &resource->shape;
        const format_info *format = format_find(shape->format);
        text_print(out, ",\"format\":\"%s\",\"extent\":[%u,%u,%u],\"mips\":%u,\"layers\":%u,\"samples\":%u",
                   format ? format->name : "UNDEFINED", shape->width, shape->height, shape->depth, shape->mips,
                   shape->layers, shape->samples);
    }
}

static void write_pass(text *out, const capture *capture, uint32_t index) {
    const tuff_pass_time *pass = &capture->log->passes.items[index];
    write_name(out, pass->name);
    text_print(out, ",\"ran\":%s", truth(pass->ran));
    if (pass->ran && capture->log->timed) {
        text_print(out, ",\"cpu_ns\":%" PRIu64, pass->cpu_time);
    }
    if (pass->has_gpu_time) {
        text_print(out, ",\"gpu_ns\":%" PRIu64, pass->gpu_time);
    }
}

/* Says which bytes or subresources some cells are, unless they are all of a resource, or its shape is not known. */
static void write_part(text *out, const logged_resource *resource, uint64_t begin, uint64_t end) {
    static const char *const aspects[] = {"", "color", "depth", "", "stencil", "", "depth-stencil", ""};
    const image_shape *shape = &resource->shape;
    if (resource->kind == VALUE_BUFFER && end <= resource->size && end - begin < resource->size) {
        text_print(out, ",\"bytes\":[%" PRIu64 ",%" PRIu64 "]", begin, end);
    }
    if (resource->kind != VALUE_IMAGE || !shape->mips || !shape->layers || !format_find(shape->format) ||
        end > cell_count(shape) || end - begin == cell_count(shape)) {
        return;
    }
    text_put(out, ",\"subresources\":[");
    while (begin < end) {
        VkImageSubresourceRange range = take_subresources(shape, &begin, end);
        text_print(out, "{\"aspect\":\"%s\",\"mips\":[%u,%u],\"layers\":[%u,%u]}%s", aspects[range.aspectMask & 7],
                   range.baseMipLevel, range.baseMipLevel + range.levelCount, range.baseArrayLayer,
                   range.baseArrayLayer + range.layerCount, begin < end ? "," : "");
    }
    text_put(out, "]");
}

static void write_use(text *out, const capture *capture, uint32_t index) {
    const plan_use *use = &capture->log->uses.items[index];
    const logged_resource *resource = &capture->log->resources.items[use->resource];
    const bool is_skipped_layer = (use->flags & USE_ATTACHMENT) && (use->flags & USE_NO_CONTENT);
    const tuff_access of_contents = is_skipped_layer ? 0 : use->access;
    text_print(out, "\"resource\":%u,\"reads\":%s,\"writes\":%s,\"access\":", use->resource,
               truth((of_contents & ACCESS_READS) && !(use->flags & (USE_OVERWRITES | USE_UNDEFINED))),
               truth(of_contents & ACCESS_WRITES));
    write_accesses(out, use->access);
    if (resource->kind == VALUE_IMAGE && use->layout) {
        text_print(out, ",\"layout\":\"%s\"", layout_word(use_layout(use)));
    }
    write_part(out, resource, use->begin, use->end);
}

static void write_binding(text *out, const capture *capture, uint32_t index) {
    const logged_binding *bound = &capture->log->bindings.items[index];
    const tuff_shader_resource *declared = bound->declared;
    write_name(out, declared->name);
    text_print(out, ",\"set\":%u,\"binding\":%u,\"resource\":%u,\"writes\":%s", declared->set, declared->binding,
               bound->resource, truth(bound->writes));
    if (!capture->log->has_contents || !bound->size) {
        return;
    }
    texel_layout texels;
    const format_info *format = format_find(bound->texel_format);
    text_print(out, ",\"bytes\":[%" PRIu64 ",%" PRIu64 "]", bound->offset, bound->offset + bound->size);
    if (!format) {
        text_put(out, ",\"type\":");
        write_type(out, &declared->type);
    } else if (texel_describe(format, VK_IMAGE_ASPECT_COLOR_BIT, &texels)) {
        text_put(out, ",\"texel\":");
        write_texel_layout(out, &texels);
    }
}

static void write_commands(text *out, const capture *capture, const logged_node *node) {
    write_line(out, node->line);
    if (node->kind == LOGGED_RENDER) {
        text_print(out, ",\"draws\":%u", node->draws);
    }
    if (node->view_mask) {
        text_print(out, ",\"view_mask\":%u", node->view_mask);
    }
    if (node->has_groups) {
        text_print(out, ",\"groups\":[%u,%u,%u]", node->groups[0], node->groups[1], node->groups[2]);
    }
    if (node->conditional) {
        text_put(out, ",\"conditional\":true");
    }
    if (node->indirect) {
        text_put(out, ",\"indirect\":true");
    }
    text_put(out, ",\"programs\":[");
    for (uint32_t i = 0; i < node->program_count; i++) {
        text_put(out, i ? "," : "");
        text_json_string(out, capture->log->programs.items[node->first_program + i]);
    }
    text_put(out, "]");
    write_list(out, capture, "bindings", node->first_binding, node->binding_count, "", write_binding);
}

static void write_advice(text *out, const capture *capture, uint32_t index) {
    const logged_advice *advice = &capture->log->advice.items[index];
    text_put(out, "\"text\":");
    text_json_string(out, advice->text);
    write_index(out, "node", advice->node);
    write_index(out, "resource", advice->resource);
}

static void write_node(text *out, const capture *capture, uint32_t index) {
    const logged_node *node = &capture->log->nodes.items[index];
    write_name(out, node->name);
    write_index(out, "pass", node->pass);
    text_print(out, ",\"kind\":\"%s\",\"fate\":\"%s\"", kind_word(node), fate_word(node));
    if (node->order != NO_INDEX) {
        text_print(out, ",\"order\":%u,\"submit\":%u", node->order, node->submit);
        write_index(out, "queue", node->kind >= LOGGED_HOST ? NO_INDEX : node->queue);
    }
    if (node->into != NO_INDEX) {
        write_index(out, "into", node->into);
    }
    if (node->probe.cpu_end) {
        text_print(out, ",\"cpu\":[%" PRIu64 ",%" PRIu64 "]", node->probe.cpu_begin - capture->log->cpu_begin,
                   node->probe.cpu_end - capture->log->cpu_begin);
    }
    if (node->has_gpu_time) {
        text_print(out, ",\"gpu\":[%" PRId64 ",%" PRId64 "]", node->gpu_begin, node->gpu_end);
    }
    write_commands(out, capture, node);
    write_list(out, capture, "uses", node->first_use, node->use_count, "", write_use);
}

static void write_masks(text *out, const barrier_masks *masks) {
    text_put(out, "\"src_stages\":");
    write_stages(out, masks->src_stages);
    text_put(out, ",\"src_access\":");
    write_access_mask(out, masks->src_access);
    text_put(out, ",\"dst_stages\":");
    write_stages(out, masks->dst_stages);
    text_put(out, ",\"dst_access\":");
    write_access_mask(out, masks->dst_access);
}

static void write_layouts(text *out, VkImageLayout from, VkImageLayout to) {
    text_print(out, ",\"old_layout\":\"%s\",\"new_layout\":\"%s\"", layout_word(from), layout_word(to));
}

static void write_image_barrier(text *out, const capture *capture, uint32_t index) {
    const plan_image_barrier *barrier = &capture->log->images.items[index];
    write_masks(out, &barrier->masks);
    write_index(out, "resource", barrier->resource);
    write_layouts(out, barrier->old_layout, barrier->new_layout);
    if (barrier->src_family != barrier->dst_family) {
        text_print(out, ",\"src_family\":%u,\"dst_family\":%u", barrier->src_family, barrier->dst_family);
    }
    write_part(out, &capture->log->resources.items[barrier->resource], barrier->begin, barrier->end);
}

static void write_reason(text *out, const capture *capture, uint32_t index) {
    static const char *const kinds[] = {[REASON_BARRIER] = "hazard",
                                        [REASON_TRANSITION] = "transition",
                                        [REASON_RELEASE] = "release",
                                        [REASON_ACQUIRE] = "acquire",
                                        [REASON_WAIT] = "wait"};
    const plan_reason *reason = &capture->log->reasons.items[index];
    text_print(out, "\"kind\":\"%s\",\"resource\":%u", kinds[reason->kind], reason->resource);
    write_index(out, "earlier", reason->earlier_node);
    text_print(out, ",\"earlier_writes\":%s,\"earlier_access\":", truth(reason->earlier_access & ACCESS_WRITES));
    write_accesses(out, reason->earlier_access);
    write_index(out, "later", reason->later_node);
    text_print(out, ",\"later_writes\":%s,\"later_access\":", truth(reason->later_access & ACCESS_WRITES));
    write_accesses(out, reason->later_access);
    if (capture->log->resources.items[reason->resource].kind == VALUE_IMAGE && reason->new_layout) {
        write_layouts(out, reason->old_layout, reason->new_layout);
    }
}

static void write_barrier(text *out, const capture *capture, uint32_t index) {
    const logged_barrier *barrier = &capture->log->barriers.items[index];
    text_print(out, "\"queue\":%u,\"submit\":%u,\"before\":%u,\"call\":%s,\"for_host\":%s,\"waits_for_swapchain\":%s",
               barrier->queue, barrier->submit, barrier->before,
               truth(barrier->masks.src_stages || barrier->image_count), truth(barrier->for_host),
               truth(barrier->waits_for_swapchain));
    text_put(out, ",\"waits_for_queues\":[");
    for (uint32_t queues = barrier->waited_queues; queues; queues &= queues - 1) {
        text_print(out, "%u%s", lowest_bit(queues), queues & (queues - 1) ? "," : "");
    }
    text_put(out, "],");
    write_masks(out, &barrier->masks);
    write_list(out, capture, "images", barrier->first_image, barrier->image_count, "", write_image_barrier);
    write_list(out, capture, "reasons", barrier->first_reason, barrier->reason_count, "", write_reason);
}

static void write_placement(text *out, const capture *capture, uint32_t index) {
    const logged_placement *placed = &capture->log->placements.items[index];
    text_print(out, "\"resource\":%u,\"block\":%u,\"offset\":%" PRIu64 ",\"size\":%" PRIu64 ",\"first\":%u,\"last\":%u",
               placed->resource, placed->block, placed->offset, placed->bytes, placed->first,
               placed->kept ? capture->log->ran - 1 : placed->last);
}

static void write_stats(text *out, const tuff_run_stats *stats) {
    // clang-format off
#define STAT(name) {#name, stats->name}
    const struct { const char *name; uint64_t count; } rows[] = {
        STAT(nodes), STAT(culled), STAT(merged), STAT(folded_clears), STAT(barrier_calls), STAT(image_barriers),
        STAT(submits), STAT(queue_waits), STAT(ownership_transfers), STAT(queues_used), STAT(transient_bytes),
        STAT(unaliased_bytes),
    };
#undef STAT
    // clang-format on
    text_put(out, ",\n\"stats\":{");
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        text_print(out, "%s\"%s\":%" PRIu64, i ? "," : "", rows[i].name, rows[i].count);
    }
    text_put(out, "}");
}

void write_json(text *out, const capture *capture) {
    const frame_log *log = capture->log;
    text_print(out, "{\"format\":\"tuff-capture\",\"version\":%d,\"graph\":", TUFF_CAPTURE_VERSION);
    text_json_string(out, capture->graph_name);
    text_put(out, ",\"device\":");
    text_json_string(out, capture->device->info.properties.deviceName);
    text_print(out, ",\"frame\":%" PRIu64 ",\"timed\":%s,\"gpu_ns\":%" PRIu64 ",\"cpu_ns\":%" PRIu64, log->number,
               truth(log->timed), log->gpu_time, log->cpu_time);
    text_print(out, ",\"lavapipe\":%s", truth(capture->device->properties.v12.driverID == VK_DRIVER_ID_MESA_LLVMPIPE));
    write_stats(out, &log->stats);
    write_list(out, capture, "queues", 0, capture->device->queue_count, "\n", write_queue);
    write_list(out, capture, "resources", 0, log->resources.count, "\n", write_resource);
    write_list(out, capture, "passes", 0, log->passes.count, "\n", write_pass);
    write_list(out, capture, "nodes", 0, log->nodes.count, "\n", write_node);
    write_list(out, capture, "barriers", 0, log->barriers.count, "\n", write_barrier);
    write_list(out, capture, "memory", 0, log->placements.count, "\n", write_placement);
    write_list(out, capture, "advice", 0, log->advice.count, "\n", write_advice);
    if (log->has_contents) {
        write_contents(out, capture);
    }
    text_put(out, "}\n");
}
