/* One value written part by part. */
#include "bench.h"

enum {
    RANGE_BYTES = 256,
    PAGE_BYTES = 4096
};

/* Part i of the value is to hold the word i + `frame`, throughout. */
typedef struct parts {
    tuff_device *device;
    tuff_graph *graph;
    tuff_buffer result;
    uint32_t n, part_bytes, frame;
    uint32_t *pages; /* for uploads, which keep `frame` at 0 */
} parts;

static void check_parts(void *state) {
    const parts *self = state;
    size_t size = (size_t)self->n * self->part_bytes;
    uint32_t *words = malloc(size);
    require(words && tuff_read_buffer(self->device, self->result, words, size) == TUFF_OK, "the result cannot be read");
    for (size_t i = 0; i < size / 4; i++) {
        require(words[i] == i * 4 / self->part_bytes + self->frame, "a part has the wrong contents");
    }
    free(words);
    tuff_fill_buffer(self->graph, self->result, UINT32_MAX);
    require(tuff_run(self->graph) == TUFF_OK, "the result cannot be cleared");
}

/* The parts are written in a scattered order, which is the hard one for a map of ranges. */
static uint32_t scatter(uint32_t i, uint32_t n) {
    return (uint32_t)((uint64_t)i * 1000003 % n);
}

static void layers_frame(void *state) {
    parts *self = state;
    tuff_image image = tuff_declare_image(
        self->graph,
        &(tuff_image_desc){.name = "layers", .format = VK_FORMAT_R32_UINT, .width = 8, .height = 8, .layers = self->n});
    self->frame++;
    for (uint32_t i = 0; i < self->n; i++) {
        uint32_t layer = scatter(i, self->n);
        tuff_clear_image(self->graph, tuff_layer(image, layer), (VkClearColorValue){.uint32 = {layer + self->frame}});
    }
    tuff_copy(self->graph, image.value, self->result.value);
    require(tuff_run(self->graph) == TUFF_OK, "a frame failed");
}

static void ranges_frame(void *state) {
    parts *self = state;
    tuff_buffer buffer =
        tuff_declare_buffer(self->graph, &(tuff_buffer_desc){.name = "ranges", .similar_to = self->result});
    self->frame++;
    for (uint32_t i = 0; i < self->n; i++) {
        uint32_t range = scatter(i, self->n);
        tuff_fill_buffer(self->graph, tuff_range(buffer, (uint64_t)range * RANGE_BYTES, RANGE_BYTES),
                         range + self->frame);
    }
    tuff_copy(self->graph, buffer.value, self->result.value);
    require(tuff_run(self->graph) == TUFF_OK, "a frame failed");
}

static void small_uploads_frame(void *state) {
    const parts *self = state;
    for (size_t at = 0; at < (size_t)self->n * PAGE_BYTES; at += PAGE_BYTES) {
        tuff_update_buffer(self->graph, tuff_range(self->result, at, PAGE_BYTES), self->pages + at / 4, PAGE_BYTES);
    }
    require(tuff_run(self->graph) == TUFF_OK, "a frame failed");
}

static void large_upload_frame(void *state) {
    const parts *self = state;
    tuff_update_buffer(self->graph, self->result, self->pages, (size_t)self->n * PAGE_BYTES);
    require(tuff_run(self->graph) == TUFF_OK, "a frame failed");
}

static void run(bench *bench, uint32_t n, uint32_t part_bytes, void (*frame)(void *), figures *figures) {
    size_t size = (size_t)n * part_bytes;
    parts self = {.device = bench->device,
                  .graph = tuff_create_graph(bench->device, NULL),
                  .n = n,
                  .part_bytes = part_bytes,
                  .result = tuff_create_buffer(bench->device, &(tuff_buffer_desc){.name = "result", .size = size}),
                  .pages = malloc(size)};
    require(self.pages != NULL, "out of memory");
    for (size_t i = 0; i < size / 4; i++) {
        self.pages[i] = (uint32_t)(i * 4 / part_bytes);
    }
    contender tuff = {frame, check_parts, &self};
    measure(bench, &tuff, 1, false);
    frame(&self);
    summarize(&tuff, 1, self.graph, n, figures);
    tuff_destroy_graph(self.graph);
    tuff_destroy_buffer(bench->device, self.result);
    free(self.pages);
}

void run_layers(bench *bench, uint32_t n, figures *figures) {
    run(bench, n, RANGE_BYTES, layers_frame, figures);
}

void run_ranges(bench *bench, uint32_t n, figures *figures) {
    run(bench, n, RANGE_BYTES, ranges_frame, figures);
}

void run_small_uploads(bench *bench, uint32_t n, figures *figures) {
    run(bench, n, PAGE_BYTES, small_uploads_frame, figures);
}

void run_large_upload(bench *bench, uint32_t n, figures *figures) {
    run(bench, n, PAGE_BYTES, large_upload_frame, figures);
}
