/* Transfers that are a pass of their own. */
#include "graph/graph.h"

static tuff_pass *begin(tuff_graph *graph, const char *name, const char *function) {
    return graph_enter(graph, function) ? pass_begin(graph->script, &(tuff_pass_desc){.name = name}) : NULL;
}

void tuff_copy(tuff_graph *graph, tuff_value src, tuff_value dst) {
    tuff_pass *pass = begin(graph, "copy", __func__);
    tuff_record_copy(pass, &(tuff_copy_desc){.src = src, .dst = dst});
    tuff_end_pass(pass);
}

void tuff_blit(tuff_graph *graph, tuff_image src, tuff_image dst, VkFilter filter) {
    tuff_pass *pass = begin(graph, "blit", __func__);
    tuff_record_blit(pass, &(tuff_blit_desc){.src = src, .dst = dst, .filter = filter});
    tuff_end_pass(pass);
}

void tuff_resolve(tuff_graph *graph, tuff_image src, tuff_image dst) {
    tuff_pass *pass = begin(graph, "resolve", __func__);
    tuff_record_resolve(pass, &(tuff_resolve_desc){.src = src, .dst = dst});
    tuff_end_pass(pass);
}

void tuff_clear_image(tuff_graph *graph, tuff_image image, VkClearColorValue color) {
    tuff_pass *pass = begin(graph, "clear", __func__);
    tuff_record_clear_image(pass, image, color);
    tuff_end_pass(pass);
}

void tuff_clear_depth(tuff_graph *graph, tuff_image image, float depth, uint32_t stencil) {
    tuff_pass *pass = begin(graph, "clear", __func__);
    tuff_record_clear_depth(pass, image, depth, stencil);
    tuff_end_pass(pass);
}

void tuff_fill_buffer(tuff_graph *graph, tuff_buffer buffer, uint32_t word) {
    tuff_pass *pass = begin(graph, "fill", __func__);
    tuff_record_fill_buffer(pass, buffer, word);
    tuff_end_pass(pass);
}

void tuff_generate_mips(tuff_graph *graph, tuff_image image) {
    tuff_pass *pass = begin(graph, "generate mips", __func__);
    tuff_record_generate_mips(pass, image);
    tuff_end_pass(pass);
}

static tuff_buffer download(tuff_graph *graph, tuff_value src, id_kind kind, const char *function) {
    operand found;
    if (!graph_enter_whole(graph, function)) {
        return (tuff_buffer){FAILED_VALUE};
    }
    if (id_is_empty(src.id)) {
        return (tuff_buffer){{.id = EMPTY_BUFFER}};
    }
    if (!graph_get_operand(graph, src, kind, function, &found)) {
        return (tuff_buffer){FAILED_VALUE};
    }
    tuff_buffer dst =
        tuff_declare_buffer(graph, &(tuff_buffer_desc){.name = found.value->name, .memory = TUFF_MEMORY_READBACK});
    tuff_pass *pass = begin(graph, "download", function);
    tuff_record_copy(pass, &(tuff_copy_desc){.src = src, .dst = dst.value});
    tuff_end_pass(pass);
    return dst;
}

tuff_buffer tuff_download_image(tuff_graph *graph, tuff_image src) {
    return download(graph, src.value, ID_IMAGE, __func__);
}

tuff_buffer tuff_download_buffer(tuff_graph *graph, tuff_buffer src) {
    return download(graph, src.value, ID_BUFFER, __func__);
}
