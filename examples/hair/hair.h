/* The renderer. Each stage is a function from values to values; hair_draw() in frame.c puts them together. */
#ifndef HAIR_HAIR_H
#define HAIR_HAIR_H

#include "example.h"
#include "subject.h"

typedef enum effect {
    EFFECT_SIMULATION,
    EFFECT_SHADOWS,
    EFFECT_SUBSURFACE,
    EFFECT_EDGES,
    EFFECT_HAIR,
    EFFECT_OCCLUSION,
    EFFECT_TONE_CURVE,
    EFFECT_COUNT
} effect;

typedef enum view {
    VIEW_FINAL,
    VIEW_KEY_SHADOW,
    VIEW_RIM_SHADOW,
    VIEW_FORWARD,
    VIEW_NORMALS,
    VIEW_DEPTH,
    VIEW_LINEAR_DEPTH,
    VIEW_SUBSURFACE_X,
    VIEW_SUBSURFACE,
    VIEW_EDGES,
    VIEW_LISTS,
    VIEW_HAIR,
    VIEW_HAIR_DEPTH,
    VIEW_RAW_OCCLUSION,
    VIEW_OCCLUSION_X,
    VIEW_OCCLUSION,
    VIEW_COUNT
} view;

extern const char *const effect_names[EFFECT_COUNT], *const view_names[VIEW_COUNT];

typedef struct settings {
    bool effects[EFFECT_COUNT];
    int view;
    float wind, exposure;
    float hair_color[3];
    float yaw, pitch, distance; /* of the camera */
} settings;

extern const settings default_settings;

enum {
    LIGHTS = 2
};

/* The block `Frame` of shaders/frame.glsl. */
typedef struct uniforms {
    mat4s view, view_projection, light_projections[LIGHTS];
    vec4s light_directions[LIGHTS], light_colors[LIGHTS];
    collider colliders[COLLIDERS];
    vec4s eye, hair_color;
    vec2s size;
    float focal_length, focus, near, far;
    float time, step, last_step, wind;
    float strand_width, spread, stiffness, exposure;
    uint32_t guide_count, guide_points, strand_count, strand_points;
} uniforms;

typedef struct programs {
    tuff_program integrate, shape, length, grow, light_strands;
    tuff_program shadow_mesh, shadow_hair, backdrop, forward, linear_depth, subsurface, edges;
    tuff_program build_lists, resolve_lists, count_lists, occlusion, blur, tone_map, show;
} programs;

/* What lasts from frame to frame. */
typedef struct renderer {
    tuff_device *device;
    programs programs;
    tuff_sampler nearest;
    const subject *subject;
    tuff_buffer vertices, indices, groom, root_normals;
    tuff_buffer positions[3]; /* of the guides: they take turns as the last, the present and the next */
    uint32_t steps;
    float time, last_step;
    tuff_image occlusion; /* of the frame before */
} renderer;

/* What each stage is given. */
typedef struct frame {
    tuff_graph *graph;
    renderer *renderer;
    const programs *programs;
    uint32_t width, height;
    uniforms uniforms;
} frame;

programs programs_create(example *app);

/* The subject must outlast the renderer. */
renderer renderer_create(tuff_device *device, const programs *programs, const subject *subject);
void renderer_destroy(renderer *renderer);

/* Records one frame, `step` seconds after the last, into all of `screen`. */
void hair_draw(renderer *renderer, tuff_graph *graph, const settings *settings, float step, tuff_image screen);

/* Records a step of the simulation alone. */
void hair_step(renderer *renderer, tuff_graph *graph, const settings *settings, float step);

/* Draws the panel, and moves the camera with the mouse. */
void panel_update(example *app, settings *settings);

/* The stages. */

typedef struct lighting {
    tuff_image shadows[LIGHTS];
    tuff_image occlusion;
} lighting;

typedef struct surfaces {
    tuff_image color, normals, depth;
} surfaces;

typedef struct blurred {
    tuff_image halfway, result;
} blurred;

typedef struct fragment_lists {
    tuff_buffer heads, nodes;
} fragment_lists;

typedef struct layer {
    tuff_image color, linear_depth;
} layer;

void simulate(const frame *frame, tuff_buffer last, tuff_buffer present, tuff_buffer next);
tuff_buffer grow_strands(const frame *frame, tuff_buffer guides);
tuff_image draw_shadow_map(const frame *frame, uint32_t light, const tuff_buffer *strands);
tuff_image empty_shadow_map(const frame *frame);
surfaces draw_surfaces(const frame *frame, const lighting *lighting);
tuff_image linearize_depth(const frame *frame, tuff_image depth);
blurred scatter_in_skin(const frame *frame, const surfaces *surfaces, tuff_image linear_depth);
tuff_image smooth_edges(const frame *frame, tuff_image color);
tuff_buffer light_strands(const frame *frame, tuff_buffer strands, const lighting *lighting);
fragment_lists build_lists(const frame *frame, tuff_buffer strands, tuff_buffer colors, tuff_image depth);
layer resolve_lists(const frame *frame, fragment_lists lists, layer behind);
tuff_image count_lists(const frame *frame, fragment_lists lists);
tuff_image find_occlusion(const frame *frame, tuff_image linear_depth, tuff_image normals);
blurred blur_occlusion(const frame *frame, tuff_image occlusion, tuff_image linear_depth);
void tone_map(const frame *frame, tuff_image color, bool curve, tuff_image screen);
void show_image(const frame *frame, tuff_image image, float scale, float bias, tuff_image screen);

/* For the stages. Each pass begins with `Frame` bound. */

uniforms describe_frame(const renderer *renderer, const settings *settings, uint32_t width, uint32_t height,
                        float step);
tuff_image declare_target(const frame *frame, const char *name, VkFormat format);
tuff_pass *begin_compute(const frame *frame, const char *name, tuff_queue queue, tuff_program program);
tuff_pass *begin_render(const frame *frame, const tuff_render_pass_desc *desc, tuff_program program);

/* A filter draws every pixel of its target. */
tuff_pass *begin_filter(const frame *frame, const char *name, tuff_image target, tuff_program program);
void end_filter(tuff_pass *pass);

void bind_lighting(const frame *frame, tuff_pass *pass, const lighting *lighting);
void draw_mesh(const frame *frame, tuff_pass *pass, uint32_t first_index, uint32_t end_index);

/* Draws every `stride`th strand as a ribbon that faces the viewer of a target of that size. */
void draw_strands(const frame *frame, tuff_pass *pass, tuff_buffer strands, uint32_t stride, mat4s projection,
                  vec2s size, float pixels_a_unit);

#endif
