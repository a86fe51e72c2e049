/* What the drivers of real cards say in their own logs about Tuff's images and pipelines. RADV prints the layout of
 * each image, with a line for DCC if it has that compression, and each prolog or epilog that it compiles. Turnip warns
 * when it turns its compression, UBWC, off. */
#include "kit.h"

#include <stdio.h>
#include <string.h>
#include <tuff/warm.h>
#include <unistd.h>

#define TARGET_USAGE (VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_SAMPLED_BIT)
#define FULL_HD .width = 1920, .height = 1080

static FILE *log_file;
static int real_stderr;

static void begin_log(void) {
    log_file = tmpfile();
    assert_non_null(log_file);
    real_stderr = dup(STDERR_FILENO);
    dup2(fileno(log_file), STDERR_FILENO);
}

/* Returns what was written to the standard error since begin_log(), and passes it on. */
static const char *end_log(void) {
    static char text[1 << 16];
    dup2(real_stderr, STDERR_FILENO);
    close(real_stderr);
    rewind(log_file);
    text[fread(text, 1, sizeof text - 1, log_file)] = 0;
    (void)fclose(log_file);
    (void)fputs(text, stderr);
    return text;
}

static unsigned count_text(const char *text, const char *part) {
    unsigned count = 0;
    for (text = strstr(text, part); text; text = strstr(text + 1, part)) {
        count++;
    }
    return count;
}

static bool is_adreno(void) {
    return strstr(tuff_get_device_info(test_device)->properties.deviceName, "Adreno") != NULL;
}

/* Whether every image in the log is compressed. */
static bool all_compressed(const char *log) {
    if (is_adreno()) {
        return !strstr(log, "Disabling UBWC");
    }
    assert_true(count_text(log, "width=1920") > 0);
    return count_text(log, "DCC:") == count_text(log, "width=1920");
}

static bool created_is_compressed(tuff_image_desc desc) {
    begin_log();
    tuff_destroy_image(test_device, tuff_create_image(test_device, &desc));
    return all_compressed(end_log());
}

/* Draws to a view of a declared image, submits that, and samples the image afterwards. */
static bool is_compressed_through_a_submit(tuff_image_desc desc, VkFormat viewed) {
    tuff_image small = create_image(.format = RGBA8, .width = 1);
    begin_log();
    tuff_image image = tuff_declare_image(test_graph, &desc);
    cover(tuff_view_as(image, viewed), WRITES_COLOR(1));
    tuff_result submitted = tuff_submit(test_graph, image.value);
    tuff_pass *pass =
        begin_covering(small, "layout(binding = 0) uniform sampler2D image; layout(location = 0) out vec4 color;"
                              "void main() { color = texelFetch(image, ivec2(0), 0); }");
    tuff_bind_image(pass, "image", image);
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
    tuff_result ran = tuff_run(test_graph);
    const char *log = end_log();
    expect_ok(submitted);
    expect_ok(ran);
    return all_compressed(log);
}

GPU_TEST(declared_target_with_a_stated_usage_stays_compressed_through_a_submit) {
    const VkFormat half = VK_FORMAT_R16G16B16A16_SFLOAT;
    assert_true(
        is_compressed_through_a_submit((tuff_image_desc){.format = RGBA8, FULL_HD, .usage = TARGET_USAGE}, RGBA8));
    assert_true(
        is_compressed_through_a_submit((tuff_image_desc){.format = RGBA8, FULL_HD, .usage = TARGET_USAGE}, SRGB8));
    assert_true(
        is_compressed_through_a_submit((tuff_image_desc){.format = half, FULL_HD, .usage = TARGET_USAGE}, half));
}

/* Before the Radeon RX 5000 series, storage usage rules DCC out. */
GPU_TEST(target_with_no_stated_usage_is_compressed_where_storage_images_are) {
    const char *name = tuff_get_device_info(test_device)->properties.deviceName;
    bool expected = !strstr(name, "RENOIR") && !strstr(name, "POLARIS");
    assert_int_equal(is_compressed_through_a_submit((tuff_image_desc){.format = RGBA8, FULL_HD}, RGBA8), expected);
    assert_int_equal(created_is_compressed((tuff_image_desc){.format = RGBA8, FULL_HD}), expected);
}

GPU_TEST(view_formats_keep_the_compression_that_a_mutable_format_loses) {
    tuff_image_desc desc = {.format = RGBA8, FULL_HD, .usage = TARGET_USAGE, .mutable_format = true};
    if (!is_adreno()) {
        assert_false(created_is_compressed(desc));
    }
    desc.view_formats[0] = SRGB8;
    assert_true(created_is_compressed(desc));
}

GPU_TEST(frame_after_warming_compiles_nothing) {
    const VkFormat format = VK_FORMAT_R16G16_SFLOAT;
    tuff_image target = create_image(.format = format, .width = 1);
    tuff_program program =
        test_graphics_program("layout(location = 0) in vec4 at; void main() { gl_Position = at; }", WRITES_COLOR(0.5));
    const tuff_vertex_layout layout = {
        &(VkVertexInputBindingDescription){.stride = 4}, 1,
        &(VkVertexInputAttributeDescription){.format = VK_FORMAT_A2B10G10R10_SNORM_PACK32}, 1};
    const tuff_warm_desc warm = {.color = {format}, .blend = {TUFF_BLEND_ALPHA}, .vertex_layout = &layout};
    expect_ok(tuff_warm_program(test_device, program, &warm));
    uint64_t pipelines = tuff_get_device_stats(test_device).pipelines_made;

    tuff_pass *pass = tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.color = {{target, .clear = true}}});
    tuff_bind_program(pass, program);
    tuff_set_blend(pass, 0, TUFF_BLEND_ALPHA);
    tuff_set_vertex_layout(pass, &layout);
    tuff_bind_vertex_bytes(pass, 0, (const uint32_t[3]){0}, 12);
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_end_pass(pass);
    begin_log();
    tuff_result ran = tuff_run(test_graph);
    const char *log = end_log();
    expect_ok(ran);
    assert_null(strstr(log, "epilog"));
    assert_null(strstr(log, "prolog"));
    assert_int_equal(tuff_get_device_stats(test_device).pipelines_made, pipelines);
}
