#include "kit.h"

const char add_glsl[] = "layout(local_size_x = 64) in;\n"
                        "layout(binding = 0) readonly buffer Src { uint src[]; };\n"
                        "layout(binding = 1) writeonly buffer Dst { uint dst[]; };\n"
                        "layout(push_constant) uniform Push { uint amount; };\n"
                        "void main() {\n"
                        "    uint i = gl_GlobalInvocationID.x;\n"
                        "    if (i < dst.length()) dst[i] = src[i] + amount;\n"
                        "}\n";

const char digit_glsl[] = "layout(local_size_x = 64) in;\n"
                          "layout(binding = 0) buffer Data { uint data[]; };\n"
                          "layout(push_constant) uniform Push { uint digit; };\n"
                          "void main() {\n"
                          "    uint i = gl_GlobalInvocationID.x;\n"
                          "    if (i < data.length()) data[i] = data[i] * 10 + digit;\n"
                          "}\n";

const char echo_glsl[] = "layout(binding = 1) writeonly buffer Dst { uint dst[]; };\n"
                         "layout(push_constant) uniform Push { uint words[8]; };\n"
                         "void main() {\n"
                         "    for (int i = 0; i < 8; i++) if (i < dst.length()) dst[i] = words[i];\n"
                         "}\n";

const char add_image_glsl[] =
    "layout(local_size_x = 8, local_size_y = 8) in;\n"
    "layout(binding = 0) uniform usampler2D src;\n"
    "layout(binding = 1, r32ui) uniform writeonly uimage2D dst;\n"
    "layout(push_constant) uniform Push { uint amount; };\n"
    "void main() {\n"
    "    ivec2 at = ivec2(gl_GlobalInvocationID.xy);\n"
    "    if (all(lessThan(at, imageSize(dst)))) imageStore(dst, at, texelFetch(src, at, 0) + amount);\n"
    "}\n";

tuff_program cached_program(const char *glsl) {
    static struct {
        const char *glsl;
        tuff_program program;
    } cache[128];
    uint32_t i = 0;
    while (cache[i].glsl && cache[i].glsl != glsl) {
        i++;
    }
    assert_true(i + 1 < COUNT(cache));
    if (!cache[i].glsl) {
        cache[i].program = test_compute_program(glsl);
        cache[i].glsl = glsl;
    }
    return cache[i].program;
}

tuff_buffer create_buffer_with(const char *name, const void *data, size_t size) {
    return create_buffer(.name = name, .data = data, .data_size = size);
}

const uint32_t *counting(void) {
    static uint32_t words[COUNTING_WORDS];
    for (uint32_t i = 1; !words[COUNTING_WORDS - 1]; i++) {
        words[i] = i;
    }
    return words;
}

tuff_image counting_image(const char *name, uint32_t width, uint32_t height) {
    tuff_image_desc desc = {.name = name, .format = R32, .width = width, .height = height};
    return tuff_upload_image(test_graph, &desc, counting(), (size_t)width * height * 4);
}

tuff_pass *begin_compute(const char *name, const char *glsl) {
    tuff_program program = cached_program(glsl);
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = name});
    tuff_bind_program(pass, program);
    return pass;
}

void dispatch_and_end(tuff_pass *pass) {
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
}

tuff_buffer add(tuff_buffer src, uint32_t amount) {
    tuff_buffer dst = declare_buffer(.name = "sum", .similar_to = src);
    add_into(test_graph, TUFF_QUEUE_ANY, src, dst, amount);
    return dst;
}

void add_into(tuff_graph *graph, tuff_queue queue, tuff_buffer src, tuff_buffer dst, uint32_t amount) {
    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.name = "add", .queue = queue});
    tuff_bind_program(pass, cached_program(add_glsl));
    tuff_bind_buffer(pass, "Src", src);
    tuff_bind_buffer(pass, "Dst", dst);
    tuff_push(pass, &amount, sizeof amount);
    dispatch_and_end(pass);
}

void append_digit(tuff_graph *graph, tuff_queue queue, tuff_buffer buffer, uint32_t digit) {
    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.name = "append", .queue = queue});
    tuff_bind_program(pass, cached_program(digit_glsl));
    tuff_bind_buffer(pass, "Data", buffer);
    tuff_push(pass, &digit, sizeof digit);
    dispatch_and_end(pass);
}

void add_to_image(tuff_graph *graph, tuff_queue queue, tuff_image src, tuff_image dst, uint32_t amount) {
    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.name = "add to image", .queue = queue});
    tuff_bind_program(pass, cached_program(add_image_glsl));
    tuff_bind_image(pass, "src", src);
    tuff_bind_image(pass, "dst", dst);
    tuff_push(pass, &amount, sizeof amount);
    tuff_dispatch_over(pass, dst);
    tuff_end_pass(pass);
}

void clear_to(tuff_image image, uint32_t word) {
    tuff_clear_image(test_graph, image, (VkClearColorValue){.uint32 = {word, word, word, word}});
}

uint64_t vulkan_calls(const char *name) {
    const test_layer *layer = test_layer_get();
    assert_non_null(layer);
    uint64_t calls = layer->calls(name);
    assert_true(calls != UINT64_MAX);
    return calls;
}

const VkPhysicalDeviceLimits *device_limits(void) {
    return &tuff_get_device_info(test_device)->properties.limits;
}
