/* Mesh and task shaders. Each mesh workgroup covers one pixel. */
#include "draw/canvas.h"

#define MESH_GLSL(kind, text)                   \
    {.stage = VK_SHADER_STAGE_##kind##_BIT_EXT, \
     .source = "#version 460\n#extension GL_EXT_mesh_shader : require\n" text}
#define COVER(pixel)                                                                                   \
    PLACE "layout(local_size_x = 1) in; layout(triangles, max_vertices = 3, max_primitives = 1) out;"  \
          "void main() { SetMeshOutputsEXT(3, 1); gl_PrimitiveTriangleIndicesEXT[0] = uvec3(0, 1, 2);" \
          "for (int i = 0; i < 3; i++) {"                                                              \
          "gl_MeshVerticesEXT[i].gl_Position = place(vec2(" pixel ") + 1.4 * vec2(i & 1, i >> 1)); } }"
#define WHITE_FRAGMENT GLSL(FRAGMENT, OUT_COLOR "void main() { color = vec4(1); }")

static tuff_program grid_program(void) {
    static tuff_program program;
    if (!program.id) {
        program = make_program(.shaders = {MESH_GLSL(MESH, COVER("gl_WorkGroupID.xy")), WHITE_FRAGMENT});
    }
    return program;
}

GPU_TEST(device_without_mesh_shaders_says_so) {
    require_that(!tuff_has_features(test_device, TUFF_FEATURE_MESH_SHADERS));
    tuff_program_desc desc = {.shaders = {MESH_GLSL(MESH, COVER("0")), WHITE_FRAGMENT}};
    assert_int_equal(tuff_create_program(test_device, &desc).id, 0);
    expect_error(TUFF_ERROR_UNSUPPORTED, "mesh shaders");
}

GPU_TEST(mesh_and_vertex_programs_take_turns_with_their_state) {
    require_features(TUFF_FEATURE_MESH_SHADERS);
    tuff_image image = canvas();
    tuff_pass *pass = begin_on(image);
    tuff_set_topology(pass, VK_PRIMITIVE_TOPOLOGY_POINT_LIST, false);
    paint(pass, {3.5f, 0.5f, RED});
    tuff_bind_program(pass, grid_program());
    tuff_draw_mesh_tasks(pass, 2, 2, 1);
    tuff_set_write_mask(pass, 0, VK_COLOR_COMPONENT_B_BIT | VK_COLOR_COMPONENT_A_BIT);
    tuff_draw_mesh_tasks(pass, 1, 3, 1);
    tuff_set_raster(pass, &(tuff_raster_state){.cull_mode = VK_CULL_MODE_BACK_BIT});
    tuff_draw_mesh_tasks(pass, 4, 4, 1);
    paint(pass, {3.5f, 3.5f, WHITE});
    tuff_end_pass(pass);
    expect_picture(image, "WW.R WW.. B... ...B");
}

GPU_TEST(task_shader_launches_the_meshes_that_a_buffer_lists) {
    require_features(TUFF_FEATURE_MESH_SHADERS);
    tuff_image image = canvas();
    tuff_buffer widths = tuff_upload_buffer(test_graph, "widths", (const uint32_t[]){1, 0, 4, 2}, 16);
    tuff_pass *pass = begin_on(image);
    tuff_bind_program(
        pass, make_program(.shaders = {MESH_GLSL(TASK, "layout(local_size_x = 1) in; taskPayloadSharedEXT uint row;"
                                                       "layout(binding = 0) readonly buffer Widths { uint widths[]; };"
                                                       "void main() { row = gl_WorkGroupID.x;"
                                                       "EmitMeshTasksEXT(widths[gl_WorkGroupID.x], 1, 1); }"),
                                       MESH_GLSL(MESH, "taskPayloadSharedEXT uint row;" COVER("gl_WorkGroupID.x, row")),
                                       WHITE_FRAGMENT}));
    tuff_bind_buffer(pass, "Widths", widths);
    tuff_draw_mesh_tasks(pass, 4, 1, 1);
    tuff_end_pass(pass);
    expect_picture(image, "W... .... WWWW WW..");
}

GPU_TEST(indirect_mesh_draws_follow_their_commands_and_count) {
    require_features(TUFF_FEATURE_MESH_SHADERS | TUFF_FEATURE_DRAW_COUNT);
    const VkDrawMeshTasksIndirectCommandEXT draws[] = {{3, 1, 1}, {1, 3, 1}, {4, 4, 1}};
    tuff_buffer commands = tuff_upload_buffer(test_graph, "commands", draws, sizeof draws);
    tuff_buffer count = tuff_upload_buffer(test_graph, "count", &(uint32_t){2}, 4);
    for (int counted = 0; counted < 2; counted++) {
        tuff_image image = canvas();
        tuff_pass *pass = begin_on(image);
        tuff_bind_program(pass, grid_program());
        tuff_draw_mesh_tasks_indirect(pass, counted ? &(tuff_indirect_desc){.commands = commands, .count_buffer = count}
                                                    : &(tuff_indirect_desc){.commands = commands, .draw_count = 2});
        tuff_end_pass(pass);
        expect_picture(image, "WWW. W... W... ....");
    }
}

GPU_TEST(mesh_draw_cannot_be_counted_by_vertex_statistics) {
    require_features(TUFF_FEATURE_MESH_SHADERS | TUFF_FEATURE_PIPELINE_STATISTICS);
    tuff_query query = tuff_create_query(
        test_device,
        &(tuff_query_desc){.name = "clipped", .statistics = VK_QUERY_PIPELINE_STATISTIC_CLIPPING_PRIMITIVES_BIT});
    tuff_pass *pass = begin_on(canvas());
    tuff_bind_program(pass, grid_program());
    tuff_begin_query(pass, query);
    tuff_draw_mesh_tasks(pass, 1, 1, 1);
    tuff_end_query(pass, query);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_STATE, "mesh draw", "\"clipped\"");
}

GPU_TEST(mesh_draws_must_suit_the_program_and_the_limits) {
    require_features(TUFF_FEATURE_MESH_SHADERS);
    tuff_pass *pass = begin_on(canvas());
    tuff_draw_mesh_tasks(pass, 1, 1, 1);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_STATE, "scene", "mesh");

    pass = begin_on(canvas());
    tuff_bind_program(pass, grid_program());
    tuff_draw(pass, 3, 1, 0, 0);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_STATE, "scene", "mesh");

    pass = begin_with(.color = {{canvas()}}, .side_effects = true);
    tuff_bind_program(pass, grid_program());
    tuff_draw_mesh_tasks(pass, 60000, 60000, 2);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_LIMIT, "scene", "60000");
}
