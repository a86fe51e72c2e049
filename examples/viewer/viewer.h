/* The renderer. Each stage is a function from values to values; viewer_draw() in frame.c puts them together. */
#ifndef VIEWER_VIEWER_H
#define VIEWER_VIEWER_H

#include "example.h"
#include "scene.h"

enum {
    CASCADES = 4
};

#define HDR_FORMAT VK_FORMAT_R16G16B16A16_SFLOAT
#define FIELD_OF_VIEW 0.8f /* from top to bottom, in radians */

typedef enum effect {
    EFFECT_SHADOWS,
    EFFECT_OCCLUSION,
    EFFECT_ANTIALIASING,
    EFFECT_BLOOM,
    EFFECT_AUTO_EXPOSURE,
    EFFECT_TONE_CURVE,
    EFFECT_FLOOR,
    EFFECT_COUNT
} effect;

/* What the panel and the mouse change. */
typedef struct settings {
    bool effects[EFFECT_COUNT];
    orbit orbit;
    float exposure; /* in stops, on top of the automatic one */
    float bloom;    /* the share of all light that is spread */
    float sky_blur; /* of the backdrop alone, from 0 to 1 */
    float sky_yaw;
    float sun_height, clouds; /* of the generated sky */
} settings;

/* The light. The brightest spot of the sky becomes the sun, which casts shadows; the rest is prefiltered. */
typedef struct sky {
    tuff_image backdrop;    /* a cube of the whole sky */
    tuff_image reflections; /* a cube without the sun, with a mip for each roughness */
    tuff_image irradiance;  /* a cube without the sun, as a white matte surface reflects it */
    tuff_image reflectance; /* the share of light that a surface mirrors, by angle and roughness */
    vec3s sun_direction, sun_color;
} sky;

typedef struct programs {
    tuff_program paint_sky, unwrap_sky, copy_sky, find_sun, remove_sun, prefilter, reflectance;
    tuff_program solid, cutout, horizons, denoise, surface, backdrop;
    tuff_program histogram, adapt, antialias, shrink, spread, develop;
    tuff_program touch; /* null unless the driver is SwiftShader */
} programs;

/* All that lasts from frame to frame, except for the histories, which the graph keeps. */
typedef struct viewer {
    tuff_device *device;
    programs programs;
    tuff_sampler shadow_sampler;
    sky sky;
    uint32_t frames;     /* drawn so far */
    mat4s last_camera;   /* the `steady` matrix of the frame before */
    float exposure_seen; /* the newest that has been read back, or 0 */
} viewer;

typedef struct camera {
    vec3s eye, forward;
    mat4s projection, view_projection; /* moved by a different part of a pixel in each frame */
    mat4s steady;                      /* the view and projection without that */
} camera;

/* What every stage is given. */
typedef struct frame {
    tuff_graph *graph;
    viewer *viewer;
    const programs *programs;
    scene *scene;
    const settings *settings;
    uint32_t width, height;
    uint32_t seed; /* for noise that anti-aliasing averages out */
    camera camera;
} frame;

/* The depth of the scene as the sun sees it, with a layer for each range of distance from the camera. */
typedef struct shadows {
    tuff_image maps;
    mat4s projections[CASCADES];
    float texel_sizes[CASCADES]; /* in the world */
} shadows;

extern const char *const viewer_effect_names[EFFECT_COUNT];
extern const settings viewer_defaults;

/* The sky's cube has `sky_size` texels a side: a power of two, from 16. What is made lasts as long as the device. */
viewer viewer_create(example *app, uint32_t sky_size);

/* Lights the scene with a panorama or a cube, or with a generated sky if `picture` is null. Call it before the first
 * frame. It waits for the GPU to find the sun. */
void viewer_light(viewer *viewer, tuff_graph *graph, const settings *settings, tuff_image picture);

/* Records a frame, which comes `step` seconds after the one before. */
void viewer_draw(viewer *viewer, tuff_graph *graph, scene *scene, const settings *settings, float step,
                 tuff_image screen);

void viewer_panel(example *app, viewer *viewer, settings *settings, tuff_image sky_picture);

/* The stages, in their order. */
camera place_camera(const frame *frame);
tuff_image draw_depth(const frame *frame);
tuff_image find_ambient_occlusion(const frame *frame, tuff_image depth);
shadows draw_shadows(const frame *frame);
tuff_image light_scene(const frame *frame, tuff_image depth, tuff_image occlusion, const shadows *shadows);
tuff_buffer adapt_exposure(const frame *frame, tuff_image color, float step);
tuff_image antialias(const frame *frame, tuff_image color, tuff_image depth, tuff_buffer exposure);
tuff_image spread_bloom(const frame *frame, tuff_image color, tuff_buffer exposure);
void develop(const frame *frame, tuff_image color, tuff_image bloom, tuff_buffer exposure, tuff_image screen);

/* What the stages share. */
tuff_image declare_screen_image(const frame *frame, const char *name, VkFormat format);
tuff_pass *begin_program(tuff_graph *graph, const char *name, tuff_queue queue, tuff_program program);
void dispatch_into(tuff_pass *pass, tuff_image result); /* binds it as "result" */

/* Call it before a dispatch samples a cube or a compressed image that was loaded. Only SwiftShader needs this. */
void prepare_for_compute(const viewer *viewer, tuff_graph *graph, tuff_image image);

/* Each draws the parts that `view_projection` can see: the depth of all that is not blended, or with the bound program
 * those of one alpha mode. */
void draw_parts_depth(const frame *frame, tuff_pass *pass, mat4s view_projection, bool for_shadow);
void draw_parts_shaded(const frame *frame, tuff_pass *pass, alpha_mode alpha);

#endif
