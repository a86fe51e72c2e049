/* Optional: makes errors, warnings and captures name the line of C that each call comes from.
 *
 *     #include <tuff/lines.h> // in place of <tuff/tuff.h>; or compile with -include tuff/lines.h
 *
 *     pass "light" at main.c:41: binding "src" (set 0, binding 0) reads image "hdr", which nothing has written; ...
 *
 * Each function that takes a device, a graph or a pass becomes a macro, which evaluates its arguments once. Files that
 * include this header and files that do not can be mixed. It slows recording, so leave it out of a release build.
 *
 * scripts/lines.py writes this file. */
#ifndef TUFF_LINES_H
#define TUFF_LINES_H

#include <string.h>
#include <tuff/tuff.h>

static inline void tuff_lines_begin(tuff_call *call, const char *file, uint32_t line, tuff_device *device,
                                    tuff_graph *graph, tuff_pass *pass) {
    memset(call, 0, sizeof *call);
    call->file = file;
    call->line = line;
    call->device = device;
    call->graph = graph;
    call->pass = pass;
    tuff_begin_call(call);
}

// clang-format off
static inline uint32_t tuff_lines_of_get_heap_index(const char *file_, uint32_t line_, tuff_device *device, tuff_value value, tuff_heap_kind kind) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); uint32_t result_ = tuff_get_heap_index(device, value, kind); tuff_end_call(&call_); return result_; }
static inline uint32_t tuff_lines_of_get_sampler_index(const char *file_, uint32_t line_, tuff_device *device, tuff_sampler sampler) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); uint32_t result_ = tuff_get_sampler_index(device, sampler); tuff_end_call(&call_); return result_; }
static inline uint32_t tuff_lines_of_declare_heap_index(const char *file_, uint32_t line_, tuff_graph *graph, tuff_value value, tuff_heap_kind kind) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); uint32_t result_ = tuff_declare_heap_index(graph, value, kind); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_add_callback_pass(const char *file_, uint32_t line_, tuff_graph *graph, const tuff_callback_pass_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_add_callback_pass(graph, desc); tuff_end_call(&call_); }
static inline void tuff_lines_of_add_host_pass(const char *file_, uint32_t line_, tuff_graph *graph, const tuff_host_pass_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_add_host_pass(graph, desc); tuff_end_call(&call_); }
static inline VkCommandBuffer tuff_lines_of_get_command_buffer(const char *file_, uint32_t line_, tuff_pass *pass) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); VkCommandBuffer result_ = tuff_get_command_buffer(pass); tuff_end_call(&call_); return result_; }
static inline tuff_native_buffer tuff_lines_of_get_pass_buffer(const char *file_, uint32_t line_, tuff_pass *pass, tuff_buffer buffer) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_native_buffer result_ = tuff_get_pass_buffer(pass, buffer); tuff_end_call(&call_); return result_; }
static inline tuff_native_image tuff_lines_of_get_pass_image(const char *file_, uint32_t line_, tuff_pass *pass, tuff_image image) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_native_image result_ = tuff_get_pass_image(pass, image); tuff_end_call(&call_); return result_; }
static inline tuff_device_stats tuff_lines_of_get_device_stats(const char *file_, uint32_t line_, tuff_device *device) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_device_stats result_ = tuff_get_device_stats(device); tuff_end_call(&call_); return result_; }
static inline uint32_t tuff_lines_of_list_memory_heaps(const char *file_, uint32_t line_, tuff_device *device, tuff_memory_heap_info *heaps, uint32_t capacity) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); uint32_t result_ = tuff_list_memory_heaps(device, heaps, capacity); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_report(const char *file_, uint32_t line_, tuff_device *device, tuff_result code, const char *message) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_result result_ = tuff_report(device, code, message); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_wait_idle(const char *file_, uint32_t line_, tuff_device *device) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_result result_ = tuff_wait_idle(device); tuff_end_call(&call_); return result_; }
static inline tuff_graph *tuff_lines_of_create_graph(const char *file_, uint32_t line_, tuff_device *device, const tuff_graph_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_graph *result_ = tuff_create_graph(device, desc); tuff_end_call(&call_); return result_; }
static inline tuff_image tuff_lines_of_declare_image(const char *file_, uint32_t line_, tuff_graph *graph, const tuff_image_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_image result_ = tuff_declare_image(graph, desc); tuff_end_call(&call_); return result_; }
static inline tuff_buffer tuff_lines_of_declare_buffer(const char *file_, uint32_t line_, tuff_graph *graph, const tuff_buffer_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_buffer result_ = tuff_declare_buffer(graph, desc); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_discard(const char *file_, uint32_t line_, tuff_graph *graph, tuff_value value) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_discard(graph, value); tuff_end_call(&call_); }
static inline tuff_result tuff_lines_of_submit(const char *file_, uint32_t line_, tuff_graph *graph, tuff_value value) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_result result_ = tuff_submit(graph, value); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_submit_values(const char *file_, uint32_t line_, tuff_graph *graph, const tuff_value *values, uint32_t count) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_result result_ = tuff_submit_values(graph, values, count); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_poll(const char *file_, uint32_t line_, tuff_graph *graph, tuff_value value) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_result result_ = tuff_poll(graph, value); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_wait(const char *file_, uint32_t line_, tuff_graph *graph, tuff_value value, uint64_t timeout) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_result result_ = tuff_wait(graph, value, timeout); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_wait_values(const char *file_, uint32_t line_, tuff_graph *graph, const tuff_value *values, uint32_t count, uint64_t timeout) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_result result_ = tuff_wait_values(graph, values, count, timeout); tuff_end_call(&call_); return result_; }
static inline tuff_bytes tuff_lines_of_get(const char *file_, uint32_t line_, tuff_graph *graph, tuff_buffer buffer) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_bytes result_ = tuff_get(graph, buffer); tuff_end_call(&call_); return result_; }
static inline tuff_bytes tuff_lines_of_map(const char *file_, uint32_t line_, tuff_graph *graph, tuff_buffer buffer, tuff_access access) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_bytes result_ = tuff_map(graph, buffer, access); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_unmap(const char *file_, uint32_t line_, tuff_graph *graph, tuff_buffer buffer) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_result result_ = tuff_unmap(graph, buffer); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_run(const char *file_, uint32_t line_, tuff_graph *graph) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_result result_ = tuff_run(graph); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_reset_graph(const char *file_, uint32_t line_, tuff_graph *graph) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_reset_graph(graph); tuff_end_call(&call_); }
static inline tuff_result tuff_lines_of_get_graph_error(const char *file_, uint32_t line_, tuff_graph *graph, tuff_error *error) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_result result_ = tuff_get_graph_error(graph, error); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_fail_graph(const char *file_, uint32_t line_, tuff_graph *graph, tuff_result code, const char *message) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_fail_graph(graph, code, message); tuff_end_call(&call_); }
static inline tuff_graph *tuff_lines_of_create_recording(const char *file_, uint32_t line_, tuff_device *device, const char *name) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_graph *result_ = tuff_create_recording(device, name); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_replay(const char *file_, uint32_t line_, tuff_graph *graph, tuff_graph *recording) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_replay(graph, recording); tuff_end_call(&call_); }
static inline tuff_history_image tuff_lines_of_get_history_image(const char *file_, uint32_t line_, tuff_graph *graph, const tuff_image_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_history_image result_ = tuff_get_history_image(graph, desc); tuff_end_call(&call_); return result_; }
static inline tuff_history_buffer tuff_lines_of_get_history_buffer(const char *file_, uint32_t line_, tuff_graph *graph, const tuff_buffer_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_history_buffer result_ = tuff_get_history_buffer(graph, desc); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_match_images(const char *file_, uint32_t line_, tuff_graph *graph, tuff_image a, tuff_image b, tuff_properties properties) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_match_images(graph, a, b, properties); tuff_end_call(&call_); }
static inline void tuff_lines_of_match_buffers(const char *file_, uint32_t line_, tuff_graph *graph, tuff_buffer a, tuff_buffer b) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_match_buffers(graph, a, b); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_scaled_extent(const char *file_, uint32_t line_, tuff_graph *graph, tuff_image image, tuff_image source, uint32_t numerator, uint32_t denominator) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_set_scaled_extent(graph, image, source, numerator, denominator); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_buffer_size(const char *file_, uint32_t line_, tuff_graph *graph, tuff_buffer buffer, tuff_number size) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_set_buffer_size(graph, buffer, size); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_image_properties(const char *file_, uint32_t line_, tuff_graph *graph, tuff_image image, tuff_properties properties, tuff_number number) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_set_image_properties(graph, image, properties, number); tuff_end_call(&call_); }
static inline tuff_number tuff_lines_of_constant(const char *file_, uint32_t line_, tuff_graph *graph, uint64_t value) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_number result_ = tuff_constant(graph, value); tuff_end_call(&call_); return result_; }
static inline tuff_number tuff_lines_of_size(const char *file_, uint32_t line_, tuff_graph *graph, tuff_buffer buffer) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_number result_ = tuff_size(graph, buffer); tuff_end_call(&call_); return result_; }
static inline tuff_number tuff_lines_of_width(const char *file_, uint32_t line_, tuff_graph *graph, tuff_image image) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_number result_ = tuff_width(graph, image); tuff_end_call(&call_); return result_; }
static inline tuff_number tuff_lines_of_height(const char *file_, uint32_t line_, tuff_graph *graph, tuff_image image) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_number result_ = tuff_height(graph, image); tuff_end_call(&call_); return result_; }
static inline tuff_number tuff_lines_of_depth(const char *file_, uint32_t line_, tuff_graph *graph, tuff_image image) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_number result_ = tuff_depth(graph, image); tuff_end_call(&call_); return result_; }
static inline tuff_number tuff_lines_of_mip_count(const char *file_, uint32_t line_, tuff_graph *graph, tuff_image image) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_number result_ = tuff_mip_count(graph, image); tuff_end_call(&call_); return result_; }
static inline tuff_number tuff_lines_of_layer_count(const char *file_, uint32_t line_, tuff_graph *graph, tuff_image image) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_number result_ = tuff_layer_count(graph, image); tuff_end_call(&call_); return result_; }
static inline tuff_number tuff_lines_of_add(const char *file_, uint32_t line_, tuff_graph *graph, tuff_number a, tuff_number b) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_number result_ = tuff_add(graph, a, b); tuff_end_call(&call_); return result_; }
static inline tuff_number tuff_lines_of_subtract(const char *file_, uint32_t line_, tuff_graph *graph, tuff_number a, tuff_number b) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_number result_ = tuff_subtract(graph, a, b); tuff_end_call(&call_); return result_; }
static inline tuff_number tuff_lines_of_multiply(const char *file_, uint32_t line_, tuff_graph *graph, tuff_number a, tuff_number b) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_number result_ = tuff_multiply(graph, a, b); tuff_end_call(&call_); return result_; }
static inline tuff_number tuff_lines_of_divide(const char *file_, uint32_t line_, tuff_graph *graph, tuff_number a, tuff_number b) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_number result_ = tuff_divide(graph, a, b); tuff_end_call(&call_); return result_; }
static inline tuff_number tuff_lines_of_divide_up(const char *file_, uint32_t line_, tuff_graph *graph, tuff_number a, tuff_number b) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_number result_ = tuff_divide_up(graph, a, b); tuff_end_call(&call_); return result_; }
static inline tuff_number tuff_lines_of_round_up(const char *file_, uint32_t line_, tuff_graph *graph, tuff_number a, tuff_number b) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_number result_ = tuff_round_up(graph, a, b); tuff_end_call(&call_); return result_; }
static inline tuff_number tuff_lines_of_min(const char *file_, uint32_t line_, tuff_graph *graph, tuff_number a, tuff_number b) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_number result_ = tuff_min(graph, a, b); tuff_end_call(&call_); return result_; }
static inline tuff_number tuff_lines_of_max(const char *file_, uint32_t line_, tuff_graph *graph, tuff_number a, tuff_number b) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_number result_ = tuff_max(graph, a, b); tuff_end_call(&call_); return result_; }
static inline uint64_t tuff_lines_of_infer_number(const char *file_, uint32_t line_, tuff_graph *graph, tuff_number number) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); uint64_t result_ = tuff_infer_number(graph, number); tuff_end_call(&call_); return result_; }
static inline uint64_t tuff_lines_of_infer_buffer_size(const char *file_, uint32_t line_, tuff_graph *graph, tuff_buffer buffer) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); uint64_t result_ = tuff_infer_buffer_size(graph, buffer); tuff_end_call(&call_); return result_; }
static inline tuff_image_info tuff_lines_of_infer_image_info(const char *file_, uint32_t line_, tuff_graph *graph, tuff_image image) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_image_info result_ = tuff_infer_image_info(graph, image); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_inspect(const char *file_, uint32_t line_, tuff_graph *graph, const tuff_inspect_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_inspect(graph, desc); tuff_end_call(&call_); }
static inline tuff_frame_times tuff_lines_of_get_frame_times(const char *file_, uint32_t line_, tuff_graph *graph) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_frame_times result_ = tuff_get_frame_times(graph); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_watch_images(const char *file_, uint32_t line_, tuff_graph *graph, uint64_t key) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_watch_images(graph, key); tuff_end_call(&call_); }
static inline tuff_frame_images tuff_lines_of_get_frame_images(const char *file_, uint32_t line_, tuff_graph *graph) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_frame_images result_ = tuff_get_frame_images(graph); tuff_end_call(&call_); return result_; }
static inline tuff_bytes tuff_lines_of_get_capture(const char *file_, uint32_t line_, tuff_graph *graph, tuff_capture_format format) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_bytes result_ = tuff_get_capture(graph, format); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_save_capture(const char *file_, uint32_t line_, tuff_graph *graph, const char *path, tuff_capture_format format) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_result result_ = tuff_save_capture(graph, path, format); tuff_end_call(&call_); return result_; }
static inline tuff_native_queue tuff_lines_of_get_native_queue(const char *file_, uint32_t line_, tuff_device *device, tuff_queue queue) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_native_queue result_ = tuff_get_native_queue(device, queue); tuff_end_call(&call_); return result_; }
static inline tuff_native_buffer tuff_lines_of_get_native_buffer(const char *file_, uint32_t line_, tuff_device *device, tuff_buffer buffer) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_native_buffer result_ = tuff_get_native_buffer(device, buffer); tuff_end_call(&call_); return result_; }
static inline tuff_native_image tuff_lines_of_get_native_image(const char *file_, uint32_t line_, tuff_device *device, tuff_image image) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_native_image result_ = tuff_get_native_image(device, image); tuff_end_call(&call_); return result_; }
static inline VkSampler tuff_lines_of_get_native_sampler(const char *file_, uint32_t line_, tuff_device *device, tuff_sampler sampler) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); VkSampler result_ = tuff_get_native_sampler(device, sampler); tuff_end_call(&call_); return result_; }
static inline uint32_t tuff_lines_of_list_queues(const char *file_, uint32_t line_, tuff_device *device, tuff_native_queue *queues, uint32_t capacity) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); uint32_t result_ = tuff_list_queues(device, queues, capacity); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_lock_queue(const char *file_, uint32_t line_, tuff_device *device, tuff_queue queue) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_result result_ = tuff_lock_queue(device, queue); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_unlock_queue(const char *file_, uint32_t line_, tuff_device *device, tuff_queue queue) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_result result_ = tuff_unlock_queue(device, queue); tuff_end_call(&call_); return result_; }
static inline tuff_image tuff_lines_of_import_image(const char *file_, uint32_t line_, tuff_device *device, VkImage image, const tuff_image_desc *desc, const tuff_import_desc *last) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_image result_ = tuff_import_image(device, image, desc, last); call_.created = result_.value; tuff_end_call(&call_); return result_; }
static inline tuff_buffer tuff_lines_of_import_buffer(const char *file_, uint32_t line_, tuff_device *device, VkBuffer buffer, const tuff_buffer_desc *desc, const tuff_import_desc *last) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_buffer result_ = tuff_import_buffer(device, buffer, desc, last); call_.created = result_.value; tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_reimport(const char *file_, uint32_t line_, tuff_device *device, tuff_value value, const tuff_import_desc *last) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_result result_ = tuff_reimport(device, value, last); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_release(const char *file_, uint32_t line_, tuff_graph *graph, tuff_value value, tuff_access access, tuff_queue queue) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_release(graph, value, access, queue); tuff_end_call(&call_); }
static inline tuff_result tuff_lines_of_set_resting_access(const char *file_, uint32_t line_, tuff_device *device, tuff_image image, tuff_access access) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_result result_ = tuff_set_resting_access(device, image, access); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_add_sync(const char *file_, uint32_t line_, tuff_graph *graph, const tuff_sync_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_add_sync(graph, desc); tuff_end_call(&call_); }
static inline tuff_program tuff_lines_of_create_loaded_program(const char *file_, uint32_t line_, tuff_device *device, tuff_loader load, const void *data, size_t size) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_program result_ = tuff_create_loaded_program(device, load, data, size); tuff_end_call(&call_); return result_; }
static inline size_t tuff_lines_of_get_program_data(const char *file_, uint32_t line_, tuff_device *device, tuff_program program, void *data, size_t capacity) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); size_t result_ = tuff_get_program_data(device, program, data, capacity); tuff_end_call(&call_); return result_; }
static inline tuff_pass *tuff_lines_of_begin_pass(const char *file_, uint32_t line_, tuff_graph *graph, const tuff_pass_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_pass *result_ = tuff_begin_pass(graph, desc); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_end_pass(const char *file_, uint32_t line_, tuff_pass *pass) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, tuff_get_graph_device(tuff_get_pass_graph(pass)), NULL, NULL); tuff_end_pass(pass); tuff_end_call(&call_); }
static inline void tuff_lines_of_bind_program(const char *file_, uint32_t line_, tuff_pass *pass, tuff_program program) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_bind_program(pass, program); tuff_end_call(&call_); }
static inline void tuff_lines_of_bind_image(const char *file_, uint32_t line_, tuff_pass *pass, const char *name, tuff_image image) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_bind_image(pass, name, image); tuff_end_call(&call_); }
static inline void tuff_lines_of_bind_texture(const char *file_, uint32_t line_, tuff_pass *pass, const char *name, tuff_image image, tuff_sampler sampler) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_bind_texture(pass, name, image, sampler); tuff_end_call(&call_); }
static inline void tuff_lines_of_bind_sampler(const char *file_, uint32_t line_, tuff_pass *pass, const char *name, tuff_sampler sampler) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_bind_sampler(pass, name, sampler); tuff_end_call(&call_); }
static inline void tuff_lines_of_bind_buffer(const char *file_, uint32_t line_, tuff_pass *pass, const char *name, tuff_buffer buffer) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_bind_buffer(pass, name, buffer); tuff_end_call(&call_); }
static inline void tuff_lines_of_bind_texel_buffer(const char *file_, uint32_t line_, tuff_pass *pass, const char *name, tuff_buffer buffer, VkFormat format) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_bind_texel_buffer(pass, name, buffer, format); tuff_end_call(&call_); }
static inline void tuff_lines_of_bind_bytes(const char *file_, uint32_t line_, tuff_pass *pass, const char *name, const void *data, size_t size) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_bind_bytes(pass, name, data, size); tuff_end_call(&call_); }
static inline void tuff_lines_of_bind_images(const char *file_, uint32_t line_, tuff_pass *pass, const char *name, const tuff_image *images, uint32_t count, tuff_sampler sampler) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_bind_images(pass, name, images, count, sampler); tuff_end_call(&call_); }
static inline void tuff_lines_of_bind_buffers(const char *file_, uint32_t line_, tuff_pass *pass, const char *name, const tuff_buffer *buffers, uint32_t count) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_bind_buffers(pass, name, buffers, count); tuff_end_call(&call_); }
static inline void tuff_lines_of_bind_image_at(const char *file_, uint32_t line_, tuff_pass *pass, tuff_slot slot, tuff_image image) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_bind_image_at(pass, slot, image); tuff_end_call(&call_); }
static inline void tuff_lines_of_bind_texture_at(const char *file_, uint32_t line_, tuff_pass *pass, tuff_slot slot, tuff_image image, tuff_sampler sampler) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_bind_texture_at(pass, slot, image, sampler); tuff_end_call(&call_); }
static inline void tuff_lines_of_bind_sampler_at(const char *file_, uint32_t line_, tuff_pass *pass, tuff_slot slot, tuff_sampler sampler) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_bind_sampler_at(pass, slot, sampler); tuff_end_call(&call_); }
static inline void tuff_lines_of_bind_buffer_at(const char *file_, uint32_t line_, tuff_pass *pass, tuff_slot slot, tuff_buffer buffer) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_bind_buffer_at(pass, slot, buffer); tuff_end_call(&call_); }
static inline void tuff_lines_of_bind_texel_buffer_at(const char *file_, uint32_t line_, tuff_pass *pass, tuff_slot slot, tuff_buffer buffer, VkFormat format) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_bind_texel_buffer_at(pass, slot, buffer, format); tuff_end_call(&call_); }
static inline void tuff_lines_of_bind_bytes_at(const char *file_, uint32_t line_, tuff_pass *pass, tuff_slot slot, const void *data, size_t size) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_bind_bytes_at(pass, slot, data, size); tuff_end_call(&call_); }
static inline void tuff_lines_of_push(const char *file_, uint32_t line_, tuff_pass *pass, const void *data, size_t size) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_push(pass, data, size); tuff_end_call(&call_); }
static inline void tuff_lines_of_push_at(const char *file_, uint32_t line_, tuff_pass *pass, uint32_t offset, const void *data, size_t size) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_push_at(pass, offset, data, size); tuff_end_call(&call_); }
static inline void tuff_lines_of_push_number(const char *file_, uint32_t line_, tuff_pass *pass, uint32_t offset, tuff_number number) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_push_number(pass, offset, number); tuff_end_call(&call_); }
static inline void tuff_lines_of_push_address(const char *file_, uint32_t line_, tuff_pass *pass, uint32_t offset, tuff_buffer buffer) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_push_address(pass, offset, buffer); tuff_end_call(&call_); }
static inline void tuff_lines_of_patch_number(const char *file_, uint32_t line_, tuff_pass *pass, uint32_t offset, tuff_number number) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_patch_number(pass, offset, number); tuff_end_call(&call_); }
static inline void tuff_lines_of_patch_address(const char *file_, uint32_t line_, tuff_pass *pass, uint32_t offset, tuff_buffer buffer) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_patch_address(pass, offset, buffer); tuff_end_call(&call_); }
static inline void tuff_lines_of_use(const char *file_, uint32_t line_, tuff_pass *pass, tuff_value value, tuff_access access) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_use(pass, value, access); tuff_end_call(&call_); }
static inline void tuff_lines_of_dispatch(const char *file_, uint32_t line_, tuff_pass *pass, uint32_t x, uint32_t y, uint32_t z) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_dispatch(pass, x, y, z); tuff_end_call(&call_); }
static inline void tuff_lines_of_dispatch_base(const char *file_, uint32_t line_, tuff_pass *pass, const uint32_t base[3], const uint32_t groups[3]) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_dispatch_base(pass, base, groups); tuff_end_call(&call_); }
static inline void tuff_lines_of_dispatch_indirect(const char *file_, uint32_t line_, tuff_pass *pass, tuff_buffer command) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_dispatch_indirect(pass, command); tuff_end_call(&call_); }
static inline void tuff_lines_of_dispatch_over(const char *file_, uint32_t line_, tuff_pass *pass, tuff_image image) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_dispatch_over(pass, image); tuff_end_call(&call_); }
static inline void tuff_lines_of_dispatch_threads(const char *file_, uint32_t line_, tuff_pass *pass, uint32_t x, uint32_t y, uint32_t z) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_dispatch_threads(pass, x, y, z); tuff_end_call(&call_); }
static inline void tuff_lines_of_dispatch_numbers(const char *file_, uint32_t line_, tuff_pass *pass, tuff_number x, tuff_number y, tuff_number z) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_dispatch_numbers(pass, x, y, z); tuff_end_call(&call_); }
static inline void tuff_lines_of_begin_condition(const char *file_, uint32_t line_, tuff_pass *pass, tuff_buffer word, bool inverted) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_begin_condition(pass, word, inverted); tuff_end_call(&call_); }
static inline void tuff_lines_of_end_condition(const char *file_, uint32_t line_, tuff_pass *pass) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_end_condition(pass); tuff_end_call(&call_); }
static inline tuff_program tuff_lines_of_create_program(const char *file_, uint32_t line_, tuff_device *device, const tuff_program_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_program result_ = tuff_create_program(device, desc); tuff_end_call(&call_); return result_; }
static inline tuff_program tuff_lines_of_load_program(const char *file_, uint32_t line_, tuff_device *device, const char *first, const char *second) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_program result_ = tuff_load_program(device, first, second); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_destroy_program(const char *file_, uint32_t line_, tuff_device *device, tuff_program program) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_destroy_program(device, program); tuff_end_call(&call_); }
static inline uint32_t tuff_lines_of_reload_programs(const char *file_, uint32_t line_, tuff_device *device) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); uint32_t result_ = tuff_reload_programs(device); tuff_end_call(&call_); return result_; }
static inline size_t tuff_lines_of_get_pipeline_cache(const char *file_, uint32_t line_, tuff_device *device, void *data, size_t capacity) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); size_t result_ = tuff_get_pipeline_cache(device, data, capacity); tuff_end_call(&call_); return result_; }
static inline tuff_query tuff_lines_of_create_query(const char *file_, uint32_t line_, tuff_device *device, const tuff_query_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_query result_ = tuff_create_query(device, desc); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_destroy_query(const char *file_, uint32_t line_, tuff_device *device, tuff_query query) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_destroy_query(device, query); tuff_end_call(&call_); }
static inline void tuff_lines_of_begin_query(const char *file_, uint32_t line_, tuff_pass *pass, tuff_query query) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_begin_query(pass, query); tuff_end_call(&call_); }
static inline void tuff_lines_of_end_query(const char *file_, uint32_t line_, tuff_pass *pass, tuff_query query) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_end_query(pass, query); tuff_end_call(&call_); }
static inline tuff_result tuff_lines_of_get_query(const char *file_, uint32_t line_, tuff_graph *graph, tuff_query query, uint64_t *results, uint32_t count) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_result result_ = tuff_get_query(graph, query, results, count); tuff_end_call(&call_); return result_; }
static inline tuff_accel tuff_lines_of_build_accel(const char *file_, uint32_t line_, tuff_graph *graph, const tuff_accel_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_accel result_ = tuff_build_accel(graph, desc); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_rebuild_accel(const char *file_, uint32_t line_, tuff_graph *graph, tuff_accel accel, const tuff_accel_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_rebuild_accel(graph, accel, desc); tuff_end_call(&call_); }
static inline void tuff_lines_of_update_accel(const char *file_, uint32_t line_, tuff_graph *graph, tuff_accel accel, const tuff_accel_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_update_accel(graph, accel, desc); tuff_end_call(&call_); }
static inline tuff_accel tuff_lines_of_compact_accel(const char *file_, uint32_t line_, tuff_graph *graph, tuff_accel accel) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_accel result_ = tuff_compact_accel(graph, accel); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_destroy_accel(const char *file_, uint32_t line_, tuff_device *device, tuff_accel accel) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_destroy_accel(device, accel); tuff_end_call(&call_); }
static inline uint64_t tuff_lines_of_get_accel_size(const char *file_, uint32_t line_, tuff_device *device, tuff_accel accel) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); uint64_t result_ = tuff_get_accel_size(device, accel); tuff_end_call(&call_); return result_; }
static inline VkDeviceAddress tuff_lines_of_get_accel_address(const char *file_, uint32_t line_, tuff_device *device, tuff_accel accel) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); VkDeviceAddress result_ = tuff_get_accel_address(device, accel); tuff_end_call(&call_); return result_; }
static inline VkAccelerationStructureKHR tuff_lines_of_get_native_accel(const char *file_, uint32_t line_, tuff_device *device, tuff_accel accel) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); VkAccelerationStructureKHR result_ = tuff_get_native_accel(device, accel); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_bind_accel(const char *file_, uint32_t line_, tuff_pass *pass, const char *name, tuff_accel accel) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_bind_accel(pass, name, accel); tuff_end_call(&call_); }
static inline void tuff_lines_of_bind_accel_at(const char *file_, uint32_t line_, tuff_pass *pass, tuff_slot slot, tuff_accel accel) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_bind_accel_at(pass, slot, accel); tuff_end_call(&call_); }
static inline tuff_program tuff_lines_of_create_ray_program(const char *file_, uint32_t line_, tuff_device *device, const tuff_ray_program_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_program result_ = tuff_create_ray_program(device, desc); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_trace_rays(const char *file_, uint32_t line_, tuff_pass *pass, uint32_t width, uint32_t height, uint32_t depth) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_trace_rays(pass, width, height, depth); tuff_end_call(&call_); }
static inline void tuff_lines_of_trace_over(const char *file_, uint32_t line_, tuff_pass *pass, tuff_image image) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_trace_over(pass, image); tuff_end_call(&call_); }
static inline tuff_readback tuff_lines_of_read_back(const char *file_, uint32_t line_, tuff_graph *graph, const char *name, tuff_value value) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_readback result_ = tuff_read_back(graph, name, value); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_discard_downloads(const char *file_, uint32_t line_, tuff_graph *graph) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_discard_downloads(graph); tuff_end_call(&call_); }
static inline const tuff_reflection *tuff_lines_of_reflect_program(const char *file_, uint32_t line_, tuff_device *device, tuff_program program) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); const tuff_reflection *result_ = tuff_reflect_program(device, program); tuff_end_call(&call_); return result_; }
static inline const tuff_compiled_shader *tuff_lines_of_compile_shader(const char *file_, uint32_t line_, tuff_device *device, const tuff_program_desc *desc, tuff_error *error) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); const tuff_compiled_shader *result_ = tuff_compile_shader(device, desc, error); tuff_end_call(&call_); return result_; }
static inline tuff_pass *tuff_lines_of_begin_render_pass(const char *file_, uint32_t line_, tuff_graph *graph, const tuff_render_pass_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_pass *result_ = tuff_begin_render_pass(graph, desc); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_begin_render_parts(const char *file_, uint32_t line_, tuff_graph *graph, const tuff_render_pass_desc *desc, tuff_pass **parts, uint32_t count) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_begin_render_parts(graph, desc, parts, count); tuff_end_call(&call_); }
static inline void tuff_lines_of_next_subpass(const char *file_, uint32_t line_, tuff_pass *pass) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_next_subpass(pass); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_topology(const char *file_, uint32_t line_, tuff_pass *pass, VkPrimitiveTopology topology, bool restart) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_topology(pass, topology, restart); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_patch_size(const char *file_, uint32_t line_, tuff_pass *pass, uint32_t vertices) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_patch_size(pass, vertices); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_raster(const char *file_, uint32_t line_, tuff_pass *pass, const tuff_raster_state *state) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_raster(pass, state); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_depth(const char *file_, uint32_t line_, tuff_pass *pass, const tuff_depth_state *state) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_depth(pass, state); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_multisample(const char *file_, uint32_t line_, tuff_pass *pass, const tuff_multisample_state *state) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_multisample(pass, state); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_stencil(const char *file_, uint32_t line_, tuff_pass *pass, const VkStencilOpState *front, const VkStencilOpState *back) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_stencil(pass, front, back); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_blend(const char *file_, uint32_t line_, tuff_pass *pass, uint32_t attachment, tuff_blend preset) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_blend(pass, attachment, preset); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_blend_state(const char *file_, uint32_t line_, tuff_pass *pass, uint32_t attachment, const VkPipelineColorBlendAttachmentState *state) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_blend_state(pass, attachment, state); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_write_mask(const char *file_, uint32_t line_, tuff_pass *pass, uint32_t attachment, VkColorComponentFlags mask) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_write_mask(pass, attachment, mask); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_blend_constants(const char *file_, uint32_t line_, tuff_pass *pass, const float constants[4]) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_blend_constants(pass, constants); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_logic_op(const char *file_, uint32_t line_, tuff_pass *pass, bool enable, VkLogicOp op) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_logic_op(pass, enable, op); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_viewports(const char *file_, uint32_t line_, tuff_pass *pass, const VkViewport *viewports, uint32_t count) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_viewports(pass, viewports, count); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_scissors(const char *file_, uint32_t line_, tuff_pass *pass, const VkRect2D *scissors, uint32_t count) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_scissors(pass, scissors, count); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_vertex_format(const char *file_, uint32_t line_, tuff_pass *pass, const tuff_vertex_format *format) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_vertex_format(pass, format); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_vertex_layout(const char *file_, uint32_t line_, tuff_pass *pass, const tuff_vertex_layout *layout) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_vertex_layout(pass, layout); tuff_end_call(&call_); }
static inline void tuff_lines_of_bind_vertex_buffer(const char *file_, uint32_t line_, tuff_pass *pass, uint32_t binding, tuff_buffer buffer) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_bind_vertex_buffer(pass, binding, buffer); tuff_end_call(&call_); }
static inline void tuff_lines_of_bind_vertex_bytes(const char *file_, uint32_t line_, tuff_pass *pass, uint32_t binding, const void *data, size_t size) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_bind_vertex_bytes(pass, binding, data, size); tuff_end_call(&call_); }
static inline void tuff_lines_of_bind_index_buffer(const char *file_, uint32_t line_, tuff_pass *pass, tuff_buffer buffer, VkIndexType type) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_bind_index_buffer(pass, buffer, type); tuff_end_call(&call_); }
static inline void tuff_lines_of_bind_index_bytes(const char *file_, uint32_t line_, tuff_pass *pass, const void *data, size_t size, VkIndexType type) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_bind_index_bytes(pass, data, size, type); tuff_end_call(&call_); }
static inline void tuff_lines_of_draw(const char *file_, uint32_t line_, tuff_pass *pass, uint32_t vertex_count, uint32_t instance_count, uint32_t first_vertex, uint32_t first_instance) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_draw(pass, vertex_count, instance_count, first_vertex, first_instance); tuff_end_call(&call_); }
static inline void tuff_lines_of_draw_indexed(const char *file_, uint32_t line_, tuff_pass *pass, uint32_t index_count, uint32_t instance_count, uint32_t first_index, int32_t vertex_offset, uint32_t first_instance) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_draw_indexed(pass, index_count, instance_count, first_index, vertex_offset, first_instance); tuff_end_call(&call_); }
static inline void tuff_lines_of_draw_indirect(const char *file_, uint32_t line_, tuff_pass *pass, const tuff_indirect_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_draw_indirect(pass, desc); tuff_end_call(&call_); }
static inline void tuff_lines_of_draw_indexed_indirect(const char *file_, uint32_t line_, tuff_pass *pass, const tuff_indirect_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_draw_indexed_indirect(pass, desc); tuff_end_call(&call_); }
static inline void tuff_lines_of_draw_fullscreen(const char *file_, uint32_t line_, tuff_pass *pass) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_draw_fullscreen(pass); tuff_end_call(&call_); }
static inline void tuff_lines_of_draw_mesh_tasks(const char *file_, uint32_t line_, tuff_pass *pass, uint32_t x, uint32_t y, uint32_t z) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_draw_mesh_tasks(pass, x, y, z); tuff_end_call(&call_); }
static inline void tuff_lines_of_draw_mesh_tasks_indirect(const char *file_, uint32_t line_, tuff_pass *pass, const tuff_indirect_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_draw_mesh_tasks_indirect(pass, desc); tuff_end_call(&call_); }
static inline void tuff_lines_of_clear_attachment(const char *file_, uint32_t line_, tuff_pass *pass, const VkClearAttachment *clear, const VkClearRect *rect) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_clear_attachment(pass, clear, rect); tuff_end_call(&call_); }
static inline tuff_image tuff_lines_of_create_image(const char *file_, uint32_t line_, tuff_device *device, const tuff_image_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_image result_ = tuff_create_image(device, desc); call_.created = result_.value; tuff_end_call(&call_); return result_; }
static inline tuff_buffer tuff_lines_of_create_buffer(const char *file_, uint32_t line_, tuff_device *device, const tuff_buffer_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_buffer result_ = tuff_create_buffer(device, desc); call_.created = result_.value; tuff_end_call(&call_); return result_; }
static inline tuff_sampler tuff_lines_of_create_sampler(const char *file_, uint32_t line_, tuff_device *device, const tuff_sampler_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_sampler result_ = tuff_create_sampler(device, desc); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_destroy_image(const char *file_, uint32_t line_, tuff_device *device, tuff_image image) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_destroy_image(device, image); tuff_end_call(&call_); }
static inline void tuff_lines_of_destroy_buffer(const char *file_, uint32_t line_, tuff_device *device, tuff_buffer buffer) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_destroy_buffer(device, buffer); tuff_end_call(&call_); }
static inline void tuff_lines_of_destroy_sampler(const char *file_, uint32_t line_, tuff_device *device, tuff_sampler sampler) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_destroy_sampler(device, sampler); tuff_end_call(&call_); }
static inline tuff_sampler tuff_lines_of_get_sampler(const char *file_, uint32_t line_, tuff_device *device, VkFilter filter, VkSamplerAddressMode address) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_sampler result_ = tuff_get_sampler(device, filter, address); tuff_end_call(&call_); return result_; }
static inline tuff_image_info tuff_lines_of_get_image_info(const char *file_, uint32_t line_, tuff_device *device, tuff_image image) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_image_info result_ = tuff_get_image_info(device, image); tuff_end_call(&call_); return result_; }
static inline uint64_t tuff_lines_of_get_buffer_size(const char *file_, uint32_t line_, tuff_device *device, tuff_buffer buffer) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); uint64_t result_ = tuff_get_buffer_size(device, buffer); tuff_end_call(&call_); return result_; }
static inline bool tuff_lines_of_supports_format(const char *file_, uint32_t line_, tuff_device *device, VkFormat format, VkImageUsageFlags usage, uint32_t samples) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); bool result_ = tuff_supports_format(device, format, usage, samples); tuff_end_call(&call_); return result_; }
static inline VkFormat tuff_lines_of_get_depth_format(const char *file_, uint32_t line_, tuff_device *device, bool stencil) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); VkFormat result_ = tuff_get_depth_format(device, stencil); tuff_end_call(&call_); return result_; }
static inline tuff_bytes tuff_lines_of_map_unsynchronized(const char *file_, uint32_t line_, tuff_device *device, tuff_buffer buffer) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_bytes result_ = tuff_map_unsynchronized(device, buffer); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_flush_buffer(const char *file_, uint32_t line_, tuff_device *device, tuff_buffer buffer) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_result result_ = tuff_flush_buffer(device, buffer); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_invalidate_buffer(const char *file_, uint32_t line_, tuff_device *device, tuff_buffer buffer) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_result result_ = tuff_invalidate_buffer(device, buffer); tuff_end_call(&call_); return result_; }
static inline tuff_image tuff_lines_of_create_shared_image(const char *file_, uint32_t line_, tuff_device *device, const tuff_image_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_image result_ = tuff_create_shared_image(device, desc); call_.created = result_.value; tuff_end_call(&call_); return result_; }
static inline tuff_buffer tuff_lines_of_create_shared_buffer(const char *file_, uint32_t line_, tuff_device *device, const tuff_buffer_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_buffer result_ = tuff_create_shared_buffer(device, desc); call_.created = result_.value; tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_export_memory(const char *file_, uint32_t line_, tuff_device *device, tuff_value value, tuff_exported_memory *memory) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_result result_ = tuff_export_memory(device, value, memory); tuff_end_call(&call_); return result_; }
static inline tuff_image tuff_lines_of_import_shared_image(const char *file_, uint32_t line_, tuff_device *device, const tuff_exported_memory *memory, const char *name) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_image result_ = tuff_import_shared_image(device, memory, name); call_.created = result_.value; tuff_end_call(&call_); return result_; }
static inline tuff_buffer tuff_lines_of_import_shared_buffer(const char *file_, uint32_t line_, tuff_device *device, const tuff_exported_memory *memory, const char *name) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_buffer result_ = tuff_import_shared_buffer(device, memory, name); call_.created = result_.value; tuff_end_call(&call_); return result_; }
static inline bool tuff_lines_of_supports_shared_semaphore(const char *file_, uint32_t line_, tuff_device *device, tuff_semaphore_type type) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); bool result_ = tuff_supports_shared_semaphore(device, type); tuff_end_call(&call_); return result_; }
static inline tuff_semaphore tuff_lines_of_create_shared_semaphore(const char *file_, uint32_t line_, tuff_device *device, tuff_semaphore_type type, const char *name) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_semaphore result_ = tuff_create_shared_semaphore(device, type, name); tuff_end_call(&call_); return result_; }
static inline tuff_semaphore tuff_lines_of_import_shared_semaphore(const char *file_, uint32_t line_, tuff_device *device, const tuff_exported_semaphore *semaphore, const char *name) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_semaphore result_ = tuff_import_shared_semaphore(device, semaphore, name); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_export_semaphore(const char *file_, uint32_t line_, tuff_device *device, tuff_semaphore semaphore, tuff_exported_semaphore *exported) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_result result_ = tuff_export_semaphore(device, semaphore, exported); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_destroy_semaphore(const char *file_, uint32_t line_, tuff_device *device, tuff_semaphore semaphore) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_destroy_semaphore(device, semaphore); tuff_end_call(&call_); }
static inline VkSemaphore tuff_lines_of_get_native_semaphore(const char *file_, uint32_t line_, tuff_device *device, tuff_semaphore semaphore) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); VkSemaphore result_ = tuff_get_native_semaphore(device, semaphore); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_release_shared(const char *file_, uint32_t line_, tuff_graph *graph, const tuff_handover_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_result result_ = tuff_release_shared(graph, desc); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_acquire_shared(const char *file_, uint32_t line_, tuff_device *device, const tuff_handover_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_result result_ = tuff_acquire_shared(device, desc); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_start_upload(const char *file_, uint32_t line_, tuff_device *device, tuff_value value) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_result result_ = tuff_start_upload(device, value); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_poll_upload(const char *file_, uint32_t line_, tuff_device *device, tuff_value value) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_result result_ = tuff_poll_upload(device, value); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_wait_upload(const char *file_, uint32_t line_, tuff_device *device, tuff_value value, uint64_t timeout) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_result result_ = tuff_wait_upload(device, value, timeout); tuff_end_call(&call_); return result_; }
static inline tuff_swapchain tuff_lines_of_create_swapchain(const char *file_, uint32_t line_, tuff_device *device, const tuff_swapchain_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_swapchain result_ = tuff_create_swapchain(device, desc); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_destroy_swapchain(const char *file_, uint32_t line_, tuff_device *device, tuff_swapchain swapchain) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_destroy_swapchain(device, swapchain); tuff_end_call(&call_); }
static inline tuff_result tuff_lines_of_resize_swapchain(const char *file_, uint32_t line_, tuff_device *device, tuff_swapchain swapchain, uint32_t width, uint32_t height) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_result result_ = tuff_resize_swapchain(device, swapchain, width, height); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_set_vsync(const char *file_, uint32_t line_, tuff_device *device, tuff_swapchain swapchain, tuff_vsync vsync) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_result result_ = tuff_set_vsync(device, swapchain, vsync); tuff_end_call(&call_); return result_; }
static inline tuff_swapchain_info tuff_lines_of_get_swapchain_info(const char *file_, uint32_t line_, tuff_device *device, tuff_swapchain swapchain) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_swapchain_info result_ = tuff_get_swapchain_info(device, swapchain); tuff_end_call(&call_); return result_; }
static inline tuff_image tuff_lines_of_acquire_next_image(const char *file_, uint32_t line_, tuff_graph *graph, tuff_swapchain swapchain) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_image result_ = tuff_acquire_next_image(graph, swapchain); tuff_end_call(&call_); return result_; }
static inline bool tuff_lines_of_is_absent(const char *file_, uint32_t line_, tuff_graph *graph, tuff_image image) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); bool result_ = tuff_is_absent(graph, image); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_present(const char *file_, uint32_t line_, tuff_graph *graph, tuff_image image) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_present(graph, image); tuff_end_call(&call_); }
static inline void tuff_lines_of_present_image(const char *file_, uint32_t line_, tuff_graph *graph, tuff_swapchain swapchain, tuff_image image) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_present_image(graph, swapchain, image); tuff_end_call(&call_); }
static inline tuff_image tuff_lines_of_upload_image(const char *file_, uint32_t line_, tuff_graph *graph, const tuff_image_desc *desc, const void *data, size_t size) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_image result_ = tuff_upload_image(graph, desc, data, size); tuff_end_call(&call_); return result_; }
static inline tuff_buffer tuff_lines_of_upload_buffer(const char *file_, uint32_t line_, tuff_graph *graph, const char *name, const void *data, size_t size) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_buffer result_ = tuff_upload_buffer(graph, name, data, size); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_update_buffer(const char *file_, uint32_t line_, tuff_graph *graph, tuff_buffer dst, const void *data, size_t size) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_update_buffer(graph, dst, data, size); tuff_end_call(&call_); }
static inline void tuff_lines_of_update_image(const char *file_, uint32_t line_, tuff_graph *graph, tuff_image dst, const tuff_region *region, const void *data, size_t size) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_update_image(graph, dst, region, data, size); tuff_end_call(&call_); }
static inline tuff_buffer tuff_lines_of_download_image(const char *file_, uint32_t line_, tuff_graph *graph, tuff_image src) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_buffer result_ = tuff_download_image(graph, src); tuff_end_call(&call_); return result_; }
static inline tuff_buffer tuff_lines_of_download_buffer(const char *file_, uint32_t line_, tuff_graph *graph, tuff_buffer src) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_buffer result_ = tuff_download_buffer(graph, src); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_copy(const char *file_, uint32_t line_, tuff_graph *graph, tuff_value src, tuff_value dst) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_copy(graph, src, dst); tuff_end_call(&call_); }
static inline void tuff_lines_of_blit(const char *file_, uint32_t line_, tuff_graph *graph, tuff_image src, tuff_image dst, VkFilter filter) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_blit(graph, src, dst, filter); tuff_end_call(&call_); }
static inline void tuff_lines_of_resolve(const char *file_, uint32_t line_, tuff_graph *graph, tuff_image src, tuff_image dst) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_resolve(graph, src, dst); tuff_end_call(&call_); }
static inline void tuff_lines_of_clear_image(const char *file_, uint32_t line_, tuff_graph *graph, tuff_image image, VkClearColorValue color) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_clear_image(graph, image, color); tuff_end_call(&call_); }
static inline void tuff_lines_of_clear_depth(const char *file_, uint32_t line_, tuff_graph *graph, tuff_image image, float depth, uint32_t stencil) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_clear_depth(graph, image, depth, stencil); tuff_end_call(&call_); }
static inline void tuff_lines_of_fill_buffer(const char *file_, uint32_t line_, tuff_graph *graph, tuff_buffer buffer, uint32_t word) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_fill_buffer(graph, buffer, word); tuff_end_call(&call_); }
static inline void tuff_lines_of_generate_mips(const char *file_, uint32_t line_, tuff_graph *graph, tuff_image image) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, graph, NULL); tuff_generate_mips(graph, image); tuff_end_call(&call_); }
static inline void tuff_lines_of_record_copy(const char *file_, uint32_t line_, tuff_pass *pass, const tuff_copy_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_record_copy(pass, desc); tuff_end_call(&call_); }
static inline void tuff_lines_of_record_blit(const char *file_, uint32_t line_, tuff_pass *pass, const tuff_blit_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_record_blit(pass, desc); tuff_end_call(&call_); }
static inline void tuff_lines_of_record_resolve(const char *file_, uint32_t line_, tuff_pass *pass, const tuff_resolve_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_record_resolve(pass, desc); tuff_end_call(&call_); }
static inline void tuff_lines_of_record_clear_image(const char *file_, uint32_t line_, tuff_pass *pass, tuff_image image, VkClearColorValue color) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_record_clear_image(pass, image, color); tuff_end_call(&call_); }
static inline void tuff_lines_of_record_clear_depth(const char *file_, uint32_t line_, tuff_pass *pass, tuff_image image, float depth, uint32_t stencil) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_record_clear_depth(pass, image, depth, stencil); tuff_end_call(&call_); }
static inline void tuff_lines_of_record_fill_buffer(const char *file_, uint32_t line_, tuff_pass *pass, tuff_buffer buffer, uint32_t word) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_record_fill_buffer(pass, buffer, word); tuff_end_call(&call_); }
static inline void tuff_lines_of_record_generate_mips(const char *file_, uint32_t line_, tuff_pass *pass, tuff_image image) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_record_generate_mips(pass, image); tuff_end_call(&call_); }
static inline void tuff_lines_of_record_update_buffer(const char *file_, uint32_t line_, tuff_pass *pass, tuff_buffer dst, const void *data, size_t size) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_record_update_buffer(pass, dst, data, size); tuff_end_call(&call_); }
static inline void tuff_lines_of_record_update_image(const char *file_, uint32_t line_, tuff_pass *pass, tuff_image dst, const tuff_region *region, const void *data, size_t size) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_record_update_image(pass, dst, region, data, size); tuff_end_call(&call_); }
static inline tuff_result tuff_lines_of_write_buffer(const char *file_, uint32_t line_, tuff_device *device, tuff_buffer dst, const void *data, size_t size) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_result result_ = tuff_write_buffer(device, dst, data, size); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_write_image(const char *file_, uint32_t line_, tuff_device *device, tuff_image dst, const tuff_region *region, const void *data, size_t size) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_result result_ = tuff_write_image(device, dst, region, data, size); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_read_buffer(const char *file_, uint32_t line_, tuff_device *device, tuff_buffer src, void *data, size_t size) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_result result_ = tuff_read_buffer(device, src, data, size); tuff_end_call(&call_); return result_; }
static inline tuff_result tuff_lines_of_read_image(const char *file_, uint32_t line_, tuff_device *device, tuff_image src, const tuff_region *region, void *data, size_t size) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_result result_ = tuff_read_image(device, src, region, data, size); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_set_float(const char *file_, uint32_t line_, tuff_pass *pass, const char *name, float value) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_float(pass, name, value); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_int(const char *file_, uint32_t line_, tuff_pass *pass, const char *name, int32_t value) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_int(pass, name, value); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_uint(const char *file_, uint32_t line_, tuff_pass *pass, const char *name, uint32_t value) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_uint(pass, name, value); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_floats(const char *file_, uint32_t line_, tuff_pass *pass, const char *name, const float *values, uint32_t count) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_floats(pass, name, values, count); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_ints(const char *file_, uint32_t line_, tuff_pass *pass, const char *name, const int32_t *values, uint32_t count) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_ints(pass, name, values, count); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_uints(const char *file_, uint32_t line_, tuff_pass *pass, const char *name, const uint32_t *values, uint32_t count) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_uints(pass, name, values, count); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_components(const char *file_, uint32_t line_, tuff_pass *pass, const char *name, tuff_base_type type, uint32_t bits, const void *values, uint32_t count) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_components(pass, name, type, bits, values, count); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_number(const char *file_, uint32_t line_, tuff_pass *pass, const char *name, tuff_number number) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_number(pass, name, number); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_address(const char *file_, uint32_t line_, tuff_pass *pass, const char *name, tuff_buffer buffer) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_address(pass, name, buffer); tuff_end_call(&call_); }
static inline tuff_field tuff_lines_of_find_field(const char *file_, uint32_t line_, tuff_pass *pass, const char *name) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_field result_ = tuff_find_field(pass, name); tuff_end_call(&call_); return result_; }
static inline void tuff_lines_of_set_floats_at(const char *file_, uint32_t line_, tuff_pass *pass, tuff_field field, const float *values, uint32_t count) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_floats_at(pass, field, values, count); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_ints_at(const char *file_, uint32_t line_, tuff_pass *pass, tuff_field field, const int32_t *values, uint32_t count) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_ints_at(pass, field, values, count); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_uints_at(const char *file_, uint32_t line_, tuff_pass *pass, tuff_field field, const uint32_t *values, uint32_t count) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_uints_at(pass, field, values, count); tuff_end_call(&call_); }
static inline void tuff_lines_of_set_components_at(const char *file_, uint32_t line_, tuff_pass *pass, tuff_field field, tuff_base_type type, uint32_t bits, const void *values, uint32_t count) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, NULL, NULL, pass); tuff_set_components_at(pass, field, type, bits, values, count); tuff_end_call(&call_); }
static inline tuff_result tuff_lines_of_warm_program(const char *file_, uint32_t line_, tuff_device *device, tuff_program program, const tuff_warm_desc *desc) { tuff_call call_; tuff_lines_begin(&call_, file_, line_, device, NULL, NULL); tuff_result result_ = tuff_warm_program(device, program, desc); tuff_end_call(&call_); return result_; }

#undef tuff_get_heap_index
#define tuff_get_heap_index(...) tuff_lines_of_get_heap_index(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_sampler_index
#define tuff_get_sampler_index(...) tuff_lines_of_get_sampler_index(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_declare_heap_index
#define tuff_declare_heap_index(...) tuff_lines_of_declare_heap_index(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_add_callback_pass
#define tuff_add_callback_pass(...) tuff_lines_of_add_callback_pass(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_add_host_pass
#define tuff_add_host_pass(...) tuff_lines_of_add_host_pass(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_command_buffer
#define tuff_get_command_buffer(...) tuff_lines_of_get_command_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_pass_buffer
#define tuff_get_pass_buffer(...) tuff_lines_of_get_pass_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_pass_image
#define tuff_get_pass_image(...) tuff_lines_of_get_pass_image(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_device_stats
#define tuff_get_device_stats(...) tuff_lines_of_get_device_stats(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_list_memory_heaps
#define tuff_list_memory_heaps(...) tuff_lines_of_list_memory_heaps(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_report
#define tuff_report(...) tuff_lines_of_report(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_wait_idle
#define tuff_wait_idle(...) tuff_lines_of_wait_idle(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_create_graph
#define tuff_create_graph(...) tuff_lines_of_create_graph(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_declare_image
#define tuff_declare_image(...) tuff_lines_of_declare_image(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_declare_buffer
#define tuff_declare_buffer(...) tuff_lines_of_declare_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_discard
#define tuff_discard(...) tuff_lines_of_discard(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_submit
#define tuff_submit(...) tuff_lines_of_submit(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_submit_values
#define tuff_submit_values(...) tuff_lines_of_submit_values(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_poll
#define tuff_poll(...) tuff_lines_of_poll(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_wait
#define tuff_wait(...) tuff_lines_of_wait(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_wait_values
#define tuff_wait_values(...) tuff_lines_of_wait_values(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get
#define tuff_get(...) tuff_lines_of_get(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_map
#define tuff_map(...) tuff_lines_of_map(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_unmap
#define tuff_unmap(...) tuff_lines_of_unmap(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_run
#define tuff_run(...) tuff_lines_of_run(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_reset_graph
#define tuff_reset_graph(...) tuff_lines_of_reset_graph(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_graph_error
#define tuff_get_graph_error(...) tuff_lines_of_get_graph_error(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_fail_graph
#define tuff_fail_graph(...) tuff_lines_of_fail_graph(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_create_recording
#define tuff_create_recording(...) tuff_lines_of_create_recording(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_replay
#define tuff_replay(...) tuff_lines_of_replay(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_history_image
#define tuff_get_history_image(...) tuff_lines_of_get_history_image(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_history_buffer
#define tuff_get_history_buffer(...) tuff_lines_of_get_history_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_match_images
#define tuff_match_images(...) tuff_lines_of_match_images(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_match_buffers
#define tuff_match_buffers(...) tuff_lines_of_match_buffers(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_scaled_extent
#define tuff_set_scaled_extent(...) tuff_lines_of_set_scaled_extent(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_buffer_size
#define tuff_set_buffer_size(...) tuff_lines_of_set_buffer_size(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_image_properties
#define tuff_set_image_properties(...) tuff_lines_of_set_image_properties(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_constant
#define tuff_constant(...) tuff_lines_of_constant(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_size
#define tuff_size(...) tuff_lines_of_size(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_width
#define tuff_width(...) tuff_lines_of_width(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_height
#define tuff_height(...) tuff_lines_of_height(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_depth
#define tuff_depth(...) tuff_lines_of_depth(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_mip_count
#define tuff_mip_count(...) tuff_lines_of_mip_count(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_layer_count
#define tuff_layer_count(...) tuff_lines_of_layer_count(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_add
#define tuff_add(...) tuff_lines_of_add(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_subtract
#define tuff_subtract(...) tuff_lines_of_subtract(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_multiply
#define tuff_multiply(...) tuff_lines_of_multiply(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_divide
#define tuff_divide(...) tuff_lines_of_divide(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_divide_up
#define tuff_divide_up(...) tuff_lines_of_divide_up(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_round_up
#define tuff_round_up(...) tuff_lines_of_round_up(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_min
#define tuff_min(...) tuff_lines_of_min(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_max
#define tuff_max(...) tuff_lines_of_max(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_infer_number
#define tuff_infer_number(...) tuff_lines_of_infer_number(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_infer_buffer_size
#define tuff_infer_buffer_size(...) tuff_lines_of_infer_buffer_size(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_infer_image_info
#define tuff_infer_image_info(...) tuff_lines_of_infer_image_info(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_inspect
#define tuff_inspect(...) tuff_lines_of_inspect(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_frame_times
#define tuff_get_frame_times(...) tuff_lines_of_get_frame_times(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_watch_images
#define tuff_watch_images(...) tuff_lines_of_watch_images(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_frame_images
#define tuff_get_frame_images(...) tuff_lines_of_get_frame_images(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_capture
#define tuff_get_capture(...) tuff_lines_of_get_capture(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_save_capture
#define tuff_save_capture(...) tuff_lines_of_save_capture(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_native_queue
#define tuff_get_native_queue(...) tuff_lines_of_get_native_queue(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_native_buffer
#define tuff_get_native_buffer(...) tuff_lines_of_get_native_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_native_image
#define tuff_get_native_image(...) tuff_lines_of_get_native_image(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_native_sampler
#define tuff_get_native_sampler(...) tuff_lines_of_get_native_sampler(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_list_queues
#define tuff_list_queues(...) tuff_lines_of_list_queues(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_lock_queue
#define tuff_lock_queue(...) tuff_lines_of_lock_queue(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_unlock_queue
#define tuff_unlock_queue(...) tuff_lines_of_unlock_queue(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_import_image
#define tuff_import_image(...) tuff_lines_of_import_image(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_import_buffer
#define tuff_import_buffer(...) tuff_lines_of_import_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_reimport
#define tuff_reimport(...) tuff_lines_of_reimport(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_release
#define tuff_release(...) tuff_lines_of_release(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_resting_access
#define tuff_set_resting_access(...) tuff_lines_of_set_resting_access(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_add_sync
#define tuff_add_sync(...) tuff_lines_of_add_sync(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_create_loaded_program
#define tuff_create_loaded_program(...) tuff_lines_of_create_loaded_program(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_program_data
#define tuff_get_program_data(...) tuff_lines_of_get_program_data(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_begin_pass
#define tuff_begin_pass(...) tuff_lines_of_begin_pass(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_end_pass
#define tuff_end_pass(...) tuff_lines_of_end_pass(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_bind_program
#define tuff_bind_program(...) tuff_lines_of_bind_program(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_bind_image
#define tuff_bind_image(...) tuff_lines_of_bind_image(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_bind_texture
#define tuff_bind_texture(...) tuff_lines_of_bind_texture(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_bind_sampler
#define tuff_bind_sampler(...) tuff_lines_of_bind_sampler(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_bind_buffer
#define tuff_bind_buffer(...) tuff_lines_of_bind_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_bind_texel_buffer
#define tuff_bind_texel_buffer(...) tuff_lines_of_bind_texel_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_bind_bytes
#define tuff_bind_bytes(...) tuff_lines_of_bind_bytes(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_bind_images
#define tuff_bind_images(...) tuff_lines_of_bind_images(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_bind_buffers
#define tuff_bind_buffers(...) tuff_lines_of_bind_buffers(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_bind_image_at
#define tuff_bind_image_at(...) tuff_lines_of_bind_image_at(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_bind_texture_at
#define tuff_bind_texture_at(...) tuff_lines_of_bind_texture_at(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_bind_sampler_at
#define tuff_bind_sampler_at(...) tuff_lines_of_bind_sampler_at(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_bind_buffer_at
#define tuff_bind_buffer_at(...) tuff_lines_of_bind_buffer_at(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_bind_texel_buffer_at
#define tuff_bind_texel_buffer_at(...) tuff_lines_of_bind_texel_buffer_at(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_bind_bytes_at
#define tuff_bind_bytes_at(...) tuff_lines_of_bind_bytes_at(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_push
#define tuff_push(...) tuff_lines_of_push(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_push_at
#define tuff_push_at(...) tuff_lines_of_push_at(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_push_number
#define tuff_push_number(...) tuff_lines_of_push_number(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_push_address
#define tuff_push_address(...) tuff_lines_of_push_address(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_patch_number
#define tuff_patch_number(...) tuff_lines_of_patch_number(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_patch_address
#define tuff_patch_address(...) tuff_lines_of_patch_address(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_use
#define tuff_use(...) tuff_lines_of_use(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_dispatch
#define tuff_dispatch(...) tuff_lines_of_dispatch(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_dispatch_base
#define tuff_dispatch_base(...) tuff_lines_of_dispatch_base(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_dispatch_indirect
#define tuff_dispatch_indirect(...) tuff_lines_of_dispatch_indirect(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_dispatch_over
#define tuff_dispatch_over(...) tuff_lines_of_dispatch_over(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_dispatch_threads
#define tuff_dispatch_threads(...) tuff_lines_of_dispatch_threads(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_dispatch_numbers
#define tuff_dispatch_numbers(...) tuff_lines_of_dispatch_numbers(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_begin_condition
#define tuff_begin_condition(...) tuff_lines_of_begin_condition(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_end_condition
#define tuff_end_condition(...) tuff_lines_of_end_condition(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_create_program
#define tuff_create_program(...) tuff_lines_of_create_program(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_load_program
#define tuff_load_program(...) tuff_lines_of_load_program(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_destroy_program
#define tuff_destroy_program(...) tuff_lines_of_destroy_program(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_reload_programs
#define tuff_reload_programs(...) tuff_lines_of_reload_programs(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_pipeline_cache
#define tuff_get_pipeline_cache(...) tuff_lines_of_get_pipeline_cache(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_create_query
#define tuff_create_query(...) tuff_lines_of_create_query(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_destroy_query
#define tuff_destroy_query(...) tuff_lines_of_destroy_query(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_begin_query
#define tuff_begin_query(...) tuff_lines_of_begin_query(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_end_query
#define tuff_end_query(...) tuff_lines_of_end_query(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_query
#define tuff_get_query(...) tuff_lines_of_get_query(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_build_accel
#define tuff_build_accel(...) tuff_lines_of_build_accel(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_rebuild_accel
#define tuff_rebuild_accel(...) tuff_lines_of_rebuild_accel(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_update_accel
#define tuff_update_accel(...) tuff_lines_of_update_accel(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_compact_accel
#define tuff_compact_accel(...) tuff_lines_of_compact_accel(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_destroy_accel
#define tuff_destroy_accel(...) tuff_lines_of_destroy_accel(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_accel_size
#define tuff_get_accel_size(...) tuff_lines_of_get_accel_size(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_accel_address
#define tuff_get_accel_address(...) tuff_lines_of_get_accel_address(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_native_accel
#define tuff_get_native_accel(...) tuff_lines_of_get_native_accel(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_bind_accel
#define tuff_bind_accel(...) tuff_lines_of_bind_accel(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_bind_accel_at
#define tuff_bind_accel_at(...) tuff_lines_of_bind_accel_at(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_create_ray_program
#define tuff_create_ray_program(...) tuff_lines_of_create_ray_program(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_trace_rays
#define tuff_trace_rays(...) tuff_lines_of_trace_rays(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_trace_over
#define tuff_trace_over(...) tuff_lines_of_trace_over(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_read_back
#define tuff_read_back(...) tuff_lines_of_read_back(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_discard_downloads
#define tuff_discard_downloads(...) tuff_lines_of_discard_downloads(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_reflect_program
#define tuff_reflect_program(...) tuff_lines_of_reflect_program(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_compile_shader
#define tuff_compile_shader(...) tuff_lines_of_compile_shader(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_begin_render_pass
#define tuff_begin_render_pass(...) tuff_lines_of_begin_render_pass(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_begin_render_parts
#define tuff_begin_render_parts(...) tuff_lines_of_begin_render_parts(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_next_subpass
#define tuff_next_subpass(...) tuff_lines_of_next_subpass(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_topology
#define tuff_set_topology(...) tuff_lines_of_set_topology(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_patch_size
#define tuff_set_patch_size(...) tuff_lines_of_set_patch_size(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_raster
#define tuff_set_raster(...) tuff_lines_of_set_raster(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_depth
#define tuff_set_depth(...) tuff_lines_of_set_depth(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_multisample
#define tuff_set_multisample(...) tuff_lines_of_set_multisample(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_stencil
#define tuff_set_stencil(...) tuff_lines_of_set_stencil(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_blend
#define tuff_set_blend(...) tuff_lines_of_set_blend(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_blend_state
#define tuff_set_blend_state(...) tuff_lines_of_set_blend_state(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_write_mask
#define tuff_set_write_mask(...) tuff_lines_of_set_write_mask(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_blend_constants
#define tuff_set_blend_constants(...) tuff_lines_of_set_blend_constants(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_logic_op
#define tuff_set_logic_op(...) tuff_lines_of_set_logic_op(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_viewports
#define tuff_set_viewports(...) tuff_lines_of_set_viewports(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_scissors
#define tuff_set_scissors(...) tuff_lines_of_set_scissors(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_vertex_format
#define tuff_set_vertex_format(...) tuff_lines_of_set_vertex_format(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_vertex_layout
#define tuff_set_vertex_layout(...) tuff_lines_of_set_vertex_layout(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_bind_vertex_buffer
#define tuff_bind_vertex_buffer(...) tuff_lines_of_bind_vertex_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_bind_vertex_bytes
#define tuff_bind_vertex_bytes(...) tuff_lines_of_bind_vertex_bytes(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_bind_index_buffer
#define tuff_bind_index_buffer(...) tuff_lines_of_bind_index_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_bind_index_bytes
#define tuff_bind_index_bytes(...) tuff_lines_of_bind_index_bytes(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_draw
#define tuff_draw(...) tuff_lines_of_draw(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_draw_indexed
#define tuff_draw_indexed(...) tuff_lines_of_draw_indexed(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_draw_indirect
#define tuff_draw_indirect(...) tuff_lines_of_draw_indirect(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_draw_indexed_indirect
#define tuff_draw_indexed_indirect(...) tuff_lines_of_draw_indexed_indirect(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_draw_fullscreen
#define tuff_draw_fullscreen(...) tuff_lines_of_draw_fullscreen(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_draw_mesh_tasks
#define tuff_draw_mesh_tasks(...) tuff_lines_of_draw_mesh_tasks(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_draw_mesh_tasks_indirect
#define tuff_draw_mesh_tasks_indirect(...) tuff_lines_of_draw_mesh_tasks_indirect(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_clear_attachment
#define tuff_clear_attachment(...) tuff_lines_of_clear_attachment(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_create_image
#define tuff_create_image(...) tuff_lines_of_create_image(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_create_buffer
#define tuff_create_buffer(...) tuff_lines_of_create_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_create_sampler
#define tuff_create_sampler(...) tuff_lines_of_create_sampler(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_destroy_image
#define tuff_destroy_image(...) tuff_lines_of_destroy_image(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_destroy_buffer
#define tuff_destroy_buffer(...) tuff_lines_of_destroy_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_destroy_sampler
#define tuff_destroy_sampler(...) tuff_lines_of_destroy_sampler(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_sampler
#define tuff_get_sampler(...) tuff_lines_of_get_sampler(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_image_info
#define tuff_get_image_info(...) tuff_lines_of_get_image_info(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_buffer_size
#define tuff_get_buffer_size(...) tuff_lines_of_get_buffer_size(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_supports_format
#define tuff_supports_format(...) tuff_lines_of_supports_format(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_depth_format
#define tuff_get_depth_format(...) tuff_lines_of_get_depth_format(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_map_unsynchronized
#define tuff_map_unsynchronized(...) tuff_lines_of_map_unsynchronized(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_flush_buffer
#define tuff_flush_buffer(...) tuff_lines_of_flush_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_invalidate_buffer
#define tuff_invalidate_buffer(...) tuff_lines_of_invalidate_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_create_shared_image
#define tuff_create_shared_image(...) tuff_lines_of_create_shared_image(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_create_shared_buffer
#define tuff_create_shared_buffer(...) tuff_lines_of_create_shared_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_export_memory
#define tuff_export_memory(...) tuff_lines_of_export_memory(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_import_shared_image
#define tuff_import_shared_image(...) tuff_lines_of_import_shared_image(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_import_shared_buffer
#define tuff_import_shared_buffer(...) tuff_lines_of_import_shared_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_supports_shared_semaphore
#define tuff_supports_shared_semaphore(...) tuff_lines_of_supports_shared_semaphore(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_create_shared_semaphore
#define tuff_create_shared_semaphore(...) tuff_lines_of_create_shared_semaphore(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_import_shared_semaphore
#define tuff_import_shared_semaphore(...) tuff_lines_of_import_shared_semaphore(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_export_semaphore
#define tuff_export_semaphore(...) tuff_lines_of_export_semaphore(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_destroy_semaphore
#define tuff_destroy_semaphore(...) tuff_lines_of_destroy_semaphore(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_native_semaphore
#define tuff_get_native_semaphore(...) tuff_lines_of_get_native_semaphore(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_release_shared
#define tuff_release_shared(...) tuff_lines_of_release_shared(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_acquire_shared
#define tuff_acquire_shared(...) tuff_lines_of_acquire_shared(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_start_upload
#define tuff_start_upload(...) tuff_lines_of_start_upload(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_poll_upload
#define tuff_poll_upload(...) tuff_lines_of_poll_upload(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_wait_upload
#define tuff_wait_upload(...) tuff_lines_of_wait_upload(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_create_swapchain
#define tuff_create_swapchain(...) tuff_lines_of_create_swapchain(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_destroy_swapchain
#define tuff_destroy_swapchain(...) tuff_lines_of_destroy_swapchain(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_resize_swapchain
#define tuff_resize_swapchain(...) tuff_lines_of_resize_swapchain(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_vsync
#define tuff_set_vsync(...) tuff_lines_of_set_vsync(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_get_swapchain_info
#define tuff_get_swapchain_info(...) tuff_lines_of_get_swapchain_info(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_acquire_next_image
#define tuff_acquire_next_image(...) tuff_lines_of_acquire_next_image(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_is_absent
#define tuff_is_absent(...) tuff_lines_of_is_absent(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_present
#define tuff_present(...) tuff_lines_of_present(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_present_image
#define tuff_present_image(...) tuff_lines_of_present_image(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_upload_image
#define tuff_upload_image(...) tuff_lines_of_upload_image(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_upload_buffer
#define tuff_upload_buffer(...) tuff_lines_of_upload_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_update_buffer
#define tuff_update_buffer(...) tuff_lines_of_update_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_update_image
#define tuff_update_image(...) tuff_lines_of_update_image(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_download_image
#define tuff_download_image(...) tuff_lines_of_download_image(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_download_buffer
#define tuff_download_buffer(...) tuff_lines_of_download_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_copy
#define tuff_copy(...) tuff_lines_of_copy(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_blit
#define tuff_blit(...) tuff_lines_of_blit(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_resolve
#define tuff_resolve(...) tuff_lines_of_resolve(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_clear_image
#define tuff_clear_image(...) tuff_lines_of_clear_image(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_clear_depth
#define tuff_clear_depth(...) tuff_lines_of_clear_depth(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_fill_buffer
#define tuff_fill_buffer(...) tuff_lines_of_fill_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_generate_mips
#define tuff_generate_mips(...) tuff_lines_of_generate_mips(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_record_copy
#define tuff_record_copy(...) tuff_lines_of_record_copy(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_record_blit
#define tuff_record_blit(...) tuff_lines_of_record_blit(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_record_resolve
#define tuff_record_resolve(...) tuff_lines_of_record_resolve(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_record_clear_image
#define tuff_record_clear_image(...) tuff_lines_of_record_clear_image(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_record_clear_depth
#define tuff_record_clear_depth(...) tuff_lines_of_record_clear_depth(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_record_fill_buffer
#define tuff_record_fill_buffer(...) tuff_lines_of_record_fill_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_record_generate_mips
#define tuff_record_generate_mips(...) tuff_lines_of_record_generate_mips(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_record_update_buffer
#define tuff_record_update_buffer(...) tuff_lines_of_record_update_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_record_update_image
#define tuff_record_update_image(...) tuff_lines_of_record_update_image(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_write_buffer
#define tuff_write_buffer(...) tuff_lines_of_write_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_write_image
#define tuff_write_image(...) tuff_lines_of_write_image(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_read_buffer
#define tuff_read_buffer(...) tuff_lines_of_read_buffer(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_read_image
#define tuff_read_image(...) tuff_lines_of_read_image(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_float
#define tuff_set_float(...) tuff_lines_of_set_float(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_int
#define tuff_set_int(...) tuff_lines_of_set_int(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_uint
#define tuff_set_uint(...) tuff_lines_of_set_uint(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_floats
#define tuff_set_floats(...) tuff_lines_of_set_floats(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_ints
#define tuff_set_ints(...) tuff_lines_of_set_ints(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_uints
#define tuff_set_uints(...) tuff_lines_of_set_uints(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_components
#define tuff_set_components(...) tuff_lines_of_set_components(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_number
#define tuff_set_number(...) tuff_lines_of_set_number(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_address
#define tuff_set_address(...) tuff_lines_of_set_address(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_find_field
#define tuff_find_field(...) tuff_lines_of_find_field(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_floats_at
#define tuff_set_floats_at(...) tuff_lines_of_set_floats_at(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_ints_at
#define tuff_set_ints_at(...) tuff_lines_of_set_ints_at(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_uints_at
#define tuff_set_uints_at(...) tuff_lines_of_set_uints_at(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_set_components_at
#define tuff_set_components_at(...) tuff_lines_of_set_components_at(__FILE__, __LINE__, __VA_ARGS__)
#undef tuff_warm_program
#define tuff_warm_program(...) tuff_lines_of_warm_program(__FILE__, __LINE__, __VA_ARGS__)
// clang-format on

#endif
