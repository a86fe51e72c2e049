/* A capture for Graphviz: the flow of data. A resource has a new vertex after each node that writes it, so there are
 * no cycles. */
#include "inspect/formats.h"

typedef struct version {
    uint32_t number;
    uint32_t read_by, written_by; /* the latest such node, plus 1 */
    bool drawn;
} version;

static void write_node(text *out, const capture *capture, uint32_t index) {
    static const char *const colors[] = {"#cfe3ff", "#ffe0b8", "#d3f0cf", "#ecd6ff"};
    const logged_node *node = &capture->log->nodes.items[index];
    text_print(out, "  n%u [label=\"", index);
    text_dot_label(out, node->name);
    text_print(out, "\\n%s, %s", kind_word(node), fate_word(node));
    if (node->order == NO_INDEX) {
        text_put(out, "\", style=\"rounded,dashed\", color=gray50, fontcolor=gray50];\n");
        return;
    }
    if (node->kind < LOGGED_HOST) {
        text_put(out, " on ");
        write_queue_name(out, capture->device, node->queue);
    }
    if (node->has_gpu_time) {
        text_print(out, "\\n%" PRId64 " \xC2\xB5s", (node->gpu_end - node->gpu_begin + 500) / 1000);
    }
    text_print(out, "\", fillcolor=\"%s\"];\n",
               node->kind < LOGGED_HOST ? colors[node->queue % COUNT_OF(colors)] : "#e8e8e8");
}

static void write_version(text *out, const logged_resource *resource, uint32_t index, uint32_t number) {
    text_print(out, "  r%u_%u [shape=ellipse, style=%s, label=\"", index, number,
               resource->declared ? "solid" : "bold");
    text_dot_label(out, resource->name);
    text_put(out, "\"];\n");
}

static void write_reads(text *out, const frame_log *log, uint32_t index, version *versions) {
    const logged_node *node = &log->nodes.items[index];
    for (uint32_t i = node->first_use; i < node->first_use + node->use_count; i++) {
        const plan_use *use = &log->uses.items[i];
        version *current = &versions[use->resource];
        // A write that does not end the earlier contents carries them on.
        bool carries = current->drawn && !(use->flags & (USE_OVERWRITES | USE_UNDEFINED));
        bool reads = (use->access & ACCESS_READS) && !(use->flags & (USE_OVERWRITES | USE_UNDEFINED)) &&
                     !log->resources.items[use->resource].declared;
        if (current->read_by == index + 1 || !(carries || reads || (use->flags & USE_FOLDED && current->drawn))) {
            continue;
        }
        if (!current->drawn) {
            write_version(out, &log->resources.items[use->resource], use->resource, 0);
        }
        current->drawn = true;
        current->read_by = index + 1;
        text_print(out, "  r%u_%u -> n%u%s;\n", use->resource, current->number, index,
                   node->order == NO_INDEX ? " [style=dashed, color=gray50]" : "");
    }
}

static void write_writes(text *out, const frame_log *log, uint32_t index, version *versions) {
    const logged_node *node = &log->nodes.items[index];
    for (uint32_t i = node->first_use; i < node->first_use + node->use_count; i++) {
        const plan_use *use = &log->uses.items[i];
        version *current = &versions[use->resource];
        if (!(use->access & ACCESS_WRITES) || current->written_by == index + 1) {
            continue;
        }
        current->written_by = index + 1;
        write_version(out, &log->resources.items[use->resource], use->resource, index + 1);
        text_print(out, "  n%u -> r%u_%u [%s];\n", index, use->resource, index + 1,
                   node->order == NO_INDEX ? "style=dashed, color=gray50" : "color=\"#c0392b\"");
        // No node that ran sees what a culled one would have written.
        if (node->fate == FATE_RUNS || node->fate == FATE_FOLDED || !current->drawn) {
            current->number = index + 1;
            current->drawn = true;
        }
    }
}

void write_dot(text *out, const capture *capture) {
    const frame_log *log = capture->log;
    version *versions = memory_allocate_zeroed(out->allocator, (log->resources.count + (size_t)1) * sizeof *versions);
    if (!versions) {
        out->failed = true;
        return;
    }
    text_put(out, "digraph frame {\n  label=\"");
    text_dot_label(out, capture->graph_name);
    text_print(out, ", frame %" PRIu64 "\";\n", log->number);
    text_put(out, "  labelloc=t;\n  fontname=\"sans-serif\";\n"
                  "  node [shape=box, style=\"rounded,filled\", fontname=\"sans-serif\", fontsize=11];\n");
    for (uint32_t i = 0; i < log->nodes.count; i++) {
        write_node(out, capture, i);
        write_reads(out, log, i, versions);
        write_writes(out, log, i, versions);
    }
    text_put(out, "}\n");
    memory_release(out->allocator, versions);
}
