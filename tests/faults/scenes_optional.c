/* The scenes that need a feature. */
#include "world.h"

tuff_result scene_heap(world *world) {
    static const char glsl[] =
        "#version 460\n#include <tuff/heap.glsl>\n"
        "TUFF_HEAP_BUFFER readonly buffer Words { uint word; } words[];"
        "layout(binding = 0) writeonly buffer Dst { uint dst; };"
        "layout(push_constant) uniform Indices { uint image, with, created, declared; };"
        "void main() { dst = packUnorm4x8(textureLod(tuff_sampler2D(image, with), vec2(0.5), 0)) +"
        "                    words[created].word + words[declared].word; }";
    TRY(need_graph(world));
    TRY(need_program(world, 0, compiled(VK_SHADER_STAGE_COMPUTE_BIT, glsl), NULL));
    TRY(need_buffer(world, 0, &(tuff_buffer_desc){.data = &(uint32_t){20}, .data_size = 4}));
    tuff_sampler sampler = tuff_get_sampler(world->device, VK_FILTER_NEAREST, VK_SAMPLER_ADDRESS_MODE_REPEAT);
    TRY(made(world, sampler.id));
    uint32_t indices[4] = {tuff_get_heap_index(world->device, world->kept_image.value, TUFF_HEAP_SAMPLED_IMAGE),
                           tuff_get_sampler_index(world->device, sampler),
                           tuff_get_heap_index(world->device, world->buffers[0].value, TUFF_HEAP_BUFFER)};
    TRY(made(world, indices[0] != TUFF_NO_INDEX && indices[1] != TUFF_NO_INDEX && indices[2] != TUFF_NO_INDEX));
    tuff_buffer declared = tuff_upload_buffer(world->graph, "declared", &(uint32_t){3}, 4);
    indices[3] = tuff_declare_heap_index(world->graph, declared.value, TUFF_HEAP_BUFFER);

    tuff_buffer sum = tuff_declare_buffer(world->graph, &(tuff_buffer_desc){.name = "sum", .size = 4});
    tuff_pass *pass = tuff_begin_pass(world->graph, NULL);
    tuff_bind_program(pass, world->programs[0]);
    tuff_bind_buffer(pass, "Dst", sum);
    tuff_push(pass, indices, sizeof indices);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    TRY(check_words(world, sum, KEPT_TEXEL + 23, 0));
    return tuff_run(world->graph);
}

#define RAY_GLSL "#version 460\n#extension GL_EXT_ray_tracing : require\n"

static tuff_result need_tracer(world *world) {
    static const char generation[] =
        RAY_GLSL "layout(binding = 0) uniform accelerationStructureEXT scene;"
                 "layout(binding = 1) writeonly buffer Dst { uint dst; };"
                 "layout(location = 0) rayPayloadEXT uint payload;"
                 "void main() { payload = 0;"
                 "traceRayEXT(scene, 0, 0xFF, 0, 1, 0, vec3(0), 0, vec3(0, 0, 1), 100, 0); dst = payload; }";
    static const char hit[] = RAY_GLSL "layout(location = 0) rayPayloadInEXT uint payload;"
                                       "void main() { payload = uint(round(gl_HitTEXT)); }";
    static const char miss[] = RAY_GLSL "void main() {}";
    if (!world->programs[0].id) {
        tuff_shader_desc misses = compiled(VK_SHADER_STAGE_MISS_BIT_KHR, miss);
        tuff_hit_group group = {.closest_hit = compiled(VK_SHADER_STAGE_CLOSEST_HIT_BIT_KHR, hit)};
        world->programs[0] = tuff_create_ray_program(
            world->device, &(tuff_ray_program_desc){.generation = compiled(VK_SHADER_STAGE_RAYGEN_BIT_KHR, generation),
                                                    .misses = &misses,
                                                    .miss_count = 1,
                                                    .hit_groups = &group,
                                                    .hit_group_count = 1});
    }
    return made(world, world->programs[0].id);
}

tuff_result scene_rays(world *world) {
    static const float triangle[] = {-1, -1, 5, 3, -1, 5, -1, 3, 5};
    TRY(need_graph(world));
    TRY(need_tracer(world));
    // A structure whose build was in a frame that failed is empty, so each frame makes its own.
    tuff_graph *graph = world->graph;
    tuff_accel *accels = world->accels;
    for (uint32_t i = 0; i < WORLD_SLOTS; i++) {
        tuff_destroy_accel(world->device, accels[i]);
    }
    tuff_accel_geometry geometry = {.vertices = tuff_upload_buffer(graph, "triangle", triangle, sizeof triangle)};
    accels[0] =
        tuff_build_accel(graph, &(tuff_accel_desc){.geometries = &geometry, .geometry_count = 1, .compactable = true});
    accels[1] = tuff_compact_accel(graph, accels[0]);
    accels[2] = tuff_build_accel(
        graph, &(tuff_accel_desc){.instances = &(tuff_accel_instance){accels[1]}, .instance_count = 1});

    tuff_buffer distance = tuff_declare_buffer(graph, &(tuff_buffer_desc){.name = "distance", .size = 4});
    tuff_pass *pass = tuff_begin_pass(graph, NULL);
    tuff_bind_program(pass, world->programs[0]);
    tuff_bind_accel(pass, "scene", accels[2]);
    tuff_bind_buffer(pass, "Dst", distance);
    tuff_trace_rays(pass, 1, 1, 1);
    tuff_end_pass(pass);
    TRY(check_words(world, distance, 5, 0));
    return tuff_run(graph);
}

static tuff_result need_swapchain(world *world) {
    if (!world->surface) {
        VkInstance instance = tuff_get_native_device(world->device).instance;
        PFN_vkCreateHeadlessSurfaceEXT create =
            (PFN_vkCreateHeadlessSurfaceEXT)vkGetInstanceProcAddr(instance, "vkCreateHeadlessSurfaceEXT");
        const VkHeadlessSurfaceCreateInfoEXT info = {.sType = VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
        // This call is the test's own, so a fault that meets it is spent.
        if (create(instance, &info, NULL, &world->surface) != VK_SUCCESS) {
            assert_int_equal(create(instance, &info, NULL, &world->surface), VK_SUCCESS);
        }
    }
    if (!world->swapchain.id) {
        world->swapchain = tuff_create_swapchain(
            world->device, &(tuff_swapchain_desc){.surface = world->surface, .width = SIDE, .height = SIDE});
    }
    return made(world, world->swapchain.id);
}

/* Each frame has a new size, and so a new swapchain. */
tuff_result scene_window(world *world) {
    TRY(need_graph(world));
    TRY(need_swapchain(world));
    tuff_resize_swapchain(world->device, world->swapchain, SIDE + ++world->frames, SIDE);
    tuff_image screen = tuff_acquire_next_image(world->graph, world->swapchain);
    tuff_present_image(world->graph, world->swapchain, world->kept_image);
    TRY(check_words(world, tuff_download_image(world->graph, screen), KEPT_TEXEL, 0));
    return tuff_run(world->graph);
}
