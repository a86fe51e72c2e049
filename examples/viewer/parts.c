/* The draws of the scene's parts, for the depth, the shadows and the light. */
#include "viewer.h"

#include <stdlib.h>

static void bind_material(tuff_pass *pass, const material *material, bool shaded) {
    static const char *const names[MAP_COUNT] = {"base_color_map", "metallic_roughness_map", "normal_map",
                                                 "occlusion_map", "emissive_map"};
    for (int i = 0; i < (shaded ? MAP_COUNT : 1); i++) {
        tuff_bind_texture(pass, names[i], material->maps[i], material->samplers[i]);
    }
    tuff_set_floats(pass, "uv_transforms", &material->uv_transforms[0][0][0], MAP_COUNT * 6);
    tuff_set_uints(pass, "uv_sets", material->uv_sets, MAP_COUNT);
    tuff_set_floats(pass, "base_color", material->base_color.raw, 4);
    tuff_set_float(pass, "alpha_cutoff", material->alpha_cutoff);
    if (shaded) {
        tuff_set_floats(pass, "emissive", material->emissive.raw, 3);
        tuff_set_float(pass, "metallic", material->metallic);
        tuff_set_float(pass, "roughness", material->roughness);
        tuff_set_float(pass, "transmission", material->transmission);
        tuff_set_float(pass, "normal_scale", material->normal_scale);
        tuff_set_float(pass, "occlusion_strength", material->occlusion_strength);
        tuff_set_uint(pass, "blended", material->alpha == ALPHA_BLEND);
        tuff_set_uint(pass, "unlit", material->unlit);
    }
}

typedef enum purpose {
    FOR_DEPTH,
    FOR_SHADOW,
    FOR_LIGHT
} purpose;

static void draw_parts(const frame *frame, tuff_pass *pass, mat4s view_projection, alpha_mode alpha, purpose purpose) {
    const scene *scene = frame->scene;
    tuff_set_vertex_format(pass, &(tuff_vertex_format){sizeof(vertex), .formats[2] = VK_FORMAT_R16G16B16A16_UNORM});
    tuff_bind_vertex_buffer(pass, 0, scene->vertex_buffer);
    tuff_bind_index_buffer(pass, scene->index_buffer, VK_INDEX_TYPE_UINT32);
    tuff_set_floats(pass, "view_projection", view_projection.raw[0], 16);
    tuff_field transform = tuff_find_field(pass, "transform");
    vec4s planes[6];
    glms_frustum_planes(view_projection, planes);
    bool with_floor = frame->settings->effects[EFFECT_FLOOR] && purpose != FOR_SHADOW;
    const material *bound = NULL;
    for (part *part = scene->parts; part < scene->parts + scene->count.parts; part++) {
        if (part->material->alpha != alpha || (part->is_floor && !with_floor) ||
            !glms_aabb_frustum(part->box, planes)) {
            continue;
        }
        if (part->material != bound && (purpose == FOR_LIGHT || alpha == ALPHA_MASK)) {
            bound = part->material;
            bind_material(pass, bound, purpose == FOR_LIGHT);
        }
        bool both_sides = part->material->double_sided || purpose == FOR_SHADOW;
        tuff_set_raster(pass, &(tuff_raster_state){.cull_mode = both_sides ? VK_CULL_MODE_NONE : VK_CULL_MODE_BACK_BIT,
                                                   .front_face = part->mirrored ? VK_FRONT_FACE_CLOCKWISE
                                                                                : VK_FRONT_FACE_COUNTER_CLOCKWISE,
                                                   .depth_bias_slope = purpose == FOR_SHADOW ? 1.5f : 0});
        tuff_set_floats_at(pass, transform, part->transform.raw[0], 16);
        tuff_draw_indexed(pass, part->mesh.index_count, 1, part->mesh.first_index, 0, 0);
    }
}

void draw_parts_depth(const frame *frame, tuff_pass *pass, mat4s view_projection, bool for_shadow) {
    tuff_bind_program(pass, frame->programs->solid);
    draw_parts(frame, pass, view_projection, ALPHA_OPAQUE, for_shadow ? FOR_SHADOW : FOR_DEPTH);
    tuff_bind_program(pass, frame->programs->cutout);
    draw_parts(frame, pass, view_projection, ALPHA_MASK, for_shadow ? FOR_SHADOW : FOR_DEPTH);
}

static int farthest_first(const void *a, const void *b) {
    float first = ((const part *)a)->distance, second = ((const part *)b)->distance;
    return (first < second) - (first > second);
}

/* The blended parts are the last of the scene. */
static void sort_blended_parts(scene *scene, vec3s eye) {
    part *end = scene->parts + scene->count.parts, *first = end;
    while (first > scene->parts && first[-1].material->alpha == ALPHA_BLEND) {
        first--;
        first->distance = glms_vec3_distance(glms_aabb_center(first->box), eye);
    }
    qsort(first, (size_t)(end - first), sizeof(part), farthest_first);
}

void draw_parts_shaded(const frame *frame, tuff_pass *pass, alpha_mode alpha) {
    if (alpha == ALPHA_BLEND) {
        sort_blended_parts(frame->scene, frame->camera.eye);
    }
    draw_parts(frame, pass, frame->camera.view_projection, alpha, FOR_LIGHT);
}
