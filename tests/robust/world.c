#include "robust.h"

test_world world;
call calls[MAX_CALLS];
uint32_t call_count;

/* It reads only what a binding that Tuff accepts must have. */
static const char compute_glsl[] =
    "layout(binding = 0) uniform Settings { uint setting; };\n"
    "layout(binding = 1) buffer Dst { uint dst; };\n"
    "layout(binding = 2) uniform sampler2D maps[2];\n"
    "layout(binding = 3, rgba8) uniform writeonly image2D canvas;\n"
    "layout(binding = 4) uniform sampler filtering;\n"
    "layout(binding = 5) uniform texture2D plain;\n"
    "layout(binding = 6) uniform samplerBuffer texels;\n"
    "layout(push_constant) uniform Push { uvec4 pushed; };\n"
    "void main() {\n"
    "    dst = setting + pushed.w;\n"
    "    vec4 color = textureLod(maps[0], vec2(0), 0) + textureLod(maps[1], vec2(0), 0);\n"
    "    color += textureLod(sampler2D(plain, filtering), vec2(0), 0);\n"
    "    imageStore(canvas, ivec2(0), color + texelFetch(texels, 0));\n"
    "}\n";

static tuff_image make_image(tuff_device *device, tuff_image_desc desc) {
    desc.width = desc.height = 4;
    desc.format = desc.format ? desc.format : RGBA8;
    desc.assume_written = true;
    return tuff_create_image(device, &desc);
}

static tuff_buffer make_buffer(tuff_device *device, const char *name, tuff_memory memory) {
    return tuff_create_buffer(
        device, &(tuff_buffer_desc){.name = name, .memory = memory, .data = world.bytes, .data_size = 256});
}

static handles make_handles(tuff_device *device) {
    tuff_program_desc empty = {.shaders = {{.name = "empty.comp", .source = "#version 460\nvoid main() {}"}}};
    return (handles){make_image(device, (tuff_image_desc){0}), make_buffer(device, NULL, TUFF_MEMORY_GPU),
                     tuff_create_sampler(device, &(tuff_sampler_desc){0}), tuff_create_program(device, &empty),
                     tuff_create_query(device, NULL)};
}

static declared declare_values(tuff_graph *graph) {
    return (declared){tuff_declare_image(graph, &(tuff_image_desc){.format = RGBA8, .width = 4, .height = 4}),
                      tuff_declare_buffer(graph, &(tuff_buffer_desc){.size = 256}), tuff_constant(graph, 4)};
}

static void make_bad_handles(void) {
    world.other_device = test_create_device(NULL);
    world.foreign = make_handles(world.other_device);
    world.foreign_recording = tuff_create_recording(world.other_device, NULL);
    world.other_graph = tuff_create_graph(test_device, NULL);
    world.of_other_graph = declare_values(world.other_graph);
    world.stale = make_handles(test_device);
    tuff_destroy_image(test_device, world.stale.image);
    tuff_destroy_buffer(test_device, world.stale.buffer);
    tuff_destroy_sampler(test_device, world.stale.sampler);
    tuff_destroy_program(test_device, world.stale.program);
    tuff_destroy_query(test_device, world.stale.query);
    expect_ok(tuff_wait_idle(test_device));
}

void open_world(void) {
    world = (test_world){0};
    make_bad_handles();
    world.picture = make_image(test_device, (tuff_image_desc){.name = "picture"});
    world.canvas = make_image(test_device, (tuff_image_desc){.name = "canvas"});
    world.target = make_image(test_device, (tuff_image_desc){.name = "target"});
    world.scratch_image = make_image(test_device, (tuff_image_desc){.name = "scratch", .mips = 2});
    world.samples = make_image(test_device, (tuff_image_desc){.name = "samples", .samples = 4});
    world.depth = make_image(test_device, (tuff_image_desc){.name = "depth", .format = VK_FORMAT_D32_SFLOAT_S8_UINT});
    world.src = make_buffer(test_device, "src", TUFF_MEMORY_GPU);
    world.dst = make_buffer(test_device, "dst", TUFF_MEMORY_GPU);
    world.zeros = make_buffer(test_device, "zeros", TUFF_MEMORY_GPU);
    world.scratch_buffer = make_buffer(test_device, "scratch", TUFF_MEMORY_GPU);
    world.mappable = make_buffer(test_device, "mappable", TUFF_MEMORY_READBACK);
    world.sampler = tuff_create_sampler(test_device, &(tuff_sampler_desc){0});
    world.query = tuff_create_query(test_device, NULL);
    world.compute = test_compute_program(compute_glsl);
    world.graphics = test_graphics_program(
        "layout(location = 0) in vec2 p; void main() { gl_Position = vec4(p, 0, 1); gl_PointSize = 1; }",
        "layout(location = 0) out vec4 color; void main() { color = vec4(1); }");
    world.recording = tuff_create_recording(test_device, NULL);
    tuff_fill_buffer(world.recording, world.dst, 1);
    tuff_error error;
    expect_ok(end_frame(&error));
}

void close_world(void) {
    tuff_destroy_device(world.other_device);
}

tuff_result end_frame(tuff_error *error) {
    declared ending = tuff_get_graph_error(test_graph, NULL) ? world.of_last_frame : declare_values(test_graph);
    tuff_result early = tuff_get_last_error(test_device, error), ran = tuff_run(test_graph);
    tuff_result late = tuff_get_last_error(test_device, early ? NULL : error);
    world.of_last_frame = ending;
    assert_true(ran == late || ran == early || (early && !late));
    return early ? early : late;
}

tuff_pass *begin_ready_pass(call_place place) {
    if (place == IN_RENDER) {
        tuff_pass *pass = tuff_begin_render_pass(
            test_graph, &(tuff_render_pass_desc){.name = "render", .color = {{world.target}}, .depth = {world.depth}});
        tuff_bind_program(pass, world.graphics);
        tuff_bind_vertex_buffer(pass, 0, world.zeros);
        tuff_bind_index_buffer(pass, world.zeros, VK_INDEX_TYPE_UINT16);
        return pass;
    }
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = "compute"});
    tuff_bind_program(pass, world.compute);
    tuff_bind_buffer(pass, "Dst", world.dst);
    tuff_bind_images(pass, "maps", (tuff_image[]){world.picture, world.picture}, 2, world.sampler);
    tuff_bind_image(pass, "canvas", world.canvas);
    tuff_bind_sampler(pass, "filtering", world.sampler);
    tuff_bind_image(pass, "plain", world.picture);
    tuff_bind_texel_buffer(pass, "texels", world.src, RGBA8);
    tuff_bind_bytes(pass, "Settings", world.bytes, 16);
    return pass;
}

static void call_back(tuff_pass *pass, void *chosen) {
    world.pass = pass;
    ((const call *)chosen)->make();
}

void make_call(const call *chosen) {
    world.ended_pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.name = "ended"});
    tuff_end_pass(world.ended_pass);
    if (chosen->place == IN_CALLBACK) {
        const tuff_use_desc uses[] = {{world.dst.value, TUFF_ACCESS_COMPUTE_RW},
                                      {world.canvas.value, TUFF_ACCESS_COMPUTE_RW}};
        tuff_add_callback_pass(
            test_graph, &(tuff_callback_pass_desc){.uses = uses, .use_count = 2, .record = call_back, .data = chosen});
        return;
    }
    tuff_pass *pass = world.pass = chosen->place == ALONE ? NULL : begin_ready_pass(chosen->place);
    chosen->make();
    if (chosen->place == IN_RENDER) {
        tuff_draw_indexed(pass, 3, 1, 0, 0, 0);
    } else {
        tuff_dispatch(pass, 1, 1, 1);
    }
    tuff_end_pass(pass);
}
