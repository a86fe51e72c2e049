/* Four dispatches of ray queries against one top level of N bottom levels. A frame's cost should not depend on N. */
#include "bench.h"

enum {
    DISPATCHES = 4,
    RAYS = 64,
    RAY_STEP = 157 /* ray i aims at instance i * RAY_STEP + the frame's number, modulo N */
};

static const char source[] =
    "#version 460\n"
    "#extension GL_EXT_ray_query : require\n"
    "layout(local_size_x = 64) in;\n"
    "layout(binding = 0) uniform accelerationStructureEXT top;\n"
    "layout(binding = 1) writeonly buffer Hits { uint hits[]; };\n"
    "layout(push_constant) uniform Push { uint first, stride, count; };\n"
    "void main() {\n"
    "    uint aim = (first + stride * gl_LocalInvocationIndex) % count;\n"
    "    rayQueryEXT query;\n"
    "    rayQueryInitializeEXT(query, top, 0, 0xFF, vec3(aim + 0.25, 0.25, 1.0), 0.0, vec3(0.0, 0.0, -1.0), 2.0);\n"
    "    while (rayQueryProceedEXT(query)) {}\n"
    "    bool hit = rayQueryGetIntersectionTypeEXT(query, true) != gl_RayQueryCommittedIntersectionNoneEXT;\n"
    "    hits[gl_LocalInvocationIndex] = hit ? rayQueryGetIntersectionInstanceCustomIndexEXT(query, true) : ~0u;\n"
    "}\n";

typedef struct rays {
    tuff_device *device;
    tuff_graph *graph;
    tuff_program program;
    tuff_accel top;
    tuff_buffer hits;
    uint32_t n, frame;
} rays;

static void rays_frame(void *state) {
    rays *self = state;
    self->frame++;
    for (uint32_t i = 0; i < DISPATCHES; i++) {
        const uint32_t constants[] = {i * RAYS * RAY_STEP + self->frame, RAY_STEP, self->n};
        tuff_pass *pass = tuff_begin_pass(self->graph, &(tuff_pass_desc){.name = "rays"});
        tuff_bind_program(pass, self->program);
        tuff_bind_accel_at(pass, (tuff_slot){.binding = 0}, self->top);
        tuff_bind_buffer_at(pass, (tuff_slot){.binding = 1},
                            tuff_range(self->hits, sizeof(uint32_t[RAYS]) * i, sizeof(uint32_t[RAYS])));
        tuff_push(pass, constants, sizeof constants);
        tuff_dispatch(pass, 1, 1, 1);
        tuff_end_pass(pass);
    }
    require(tuff_run(self->graph) == TUFF_OK, "a frame failed");
}

static void check_rays(void *state) {
    const rays *self = state;
    uint32_t hits[DISPATCHES * RAYS];
    require(tuff_read_buffer(self->device, self->hits, hits, sizeof hits) == TUFF_OK, "the hits cannot be read");
    for (uint32_t i = 0; i < COUNT_OF(hits); i++) {
        require(hits[i] == (i * RAY_STEP + self->frame) % self->n, "a ray hit the wrong instance");
    }
}

void run_rays(bench *bench, uint32_t n, figures *figures) {
    static const float triangle[3][3] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}};
    tuff_device *device = bench->device;
    rays self = {.device = device,
                 .graph = tuff_create_graph(device, NULL),
                 .program = compute_program(device, source, TUFF_DESCRIPTORS_AUTO),
                 .hits = tuff_create_buffer(
                     device, &(tuff_buffer_desc){.name = "hits", .size = sizeof(uint32_t[DISPATCHES][RAYS])}),
                 .n = n};
    tuff_accel_geometry geometry = {.vertices = tuff_upload_buffer(self.graph, "triangle", triangle, sizeof triangle)};
    tuff_accel_instance *instances = allocate(n, sizeof *instances);
    for (uint32_t i = 0; i < n; i++) {
        instances[i] = (tuff_accel_instance){
            .accel = tuff_build_accel(self.graph, &(tuff_accel_desc){.geometries = &geometry, .geometry_count = 1}),
            .transform = {{1, 0, 0, (float)i}, {0, 1, 0, 0}, {0, 0, 1, 0}},
            .custom_index = i};
    }
    self.top = tuff_build_accel(self.graph, &(tuff_accel_desc){.instances = instances, .instance_count = n});
    require(tuff_run(self.graph) == TUFF_OK, "the structures cannot be built");

    contender tuff = {rays_frame, check_rays, &self};
    measure(bench, &tuff, 1, false);
    summarize(&tuff, 1, self.graph, DISPATCHES, figures);

    tuff_destroy_graph(self.graph);
    tuff_destroy_program(device, self.program);
    tuff_destroy_buffer(device, self.hits);
    tuff_destroy_accel(device, self.top);
    for (uint32_t i = 0; i < n; i++) {
        tuff_destroy_accel(device, instances[i].accel);
    }
    free(instances);
}
