/* The frame. Every stage is always called: a toggle only chooses which value goes on, and Tuff culls the passes whose
 * results nothing uses. There is no barrier, layout or semaphore anywhere. */
#include "hair.h"

const char *const effect_names[EFFECT_COUNT] = {"simulation", "shadows",   "subsurface", "edges",
                                                "hair",       "occlusion", "tone-curve"};

const char *const view_names[VIEW_COUNT] = {
    "final",      "key-shadow", "rim-shadow", "forward", "normals",    "depth",         "linear-depth", "subsurface-x",
    "subsurface", "edges",      "lists",      "hair",    "hair-depth", "raw-occlusion", "occlusion-x",  "occlusion"};

const settings default_settings = {.effects = {true, true, true, true, true, true, true},
                                   .wind = 1,
                                   .exposure = 1,
                                   .hair_color = {0.37f, 0.095f, 0.03f},
                                   .pitch = 0.03f,
                                   .distance = 13};

/* An image, and what brings its values into view. */
typedef struct viewable {
    tuff_image image;
    float scale, bias;
} viewable;

/* The positions outlast the frame, so nothing would cull a step: pausing is not taking one. */
static tuff_buffer advance(const frame *frame, bool running) {
    renderer *renderer = frame->renderer;
    const tuff_buffer *positions = renderer->positions;
    if (running) {
        uint32_t now = renderer->steps++;
        simulate(frame, positions[(now + 2) % 3], positions[now % 3], positions[(now + 1) % 3]);
        renderer->time += frame->uniforms.step;
        renderer->last_step = frame->uniforms.step;
    }
    return positions[renderer->steps % 3];
}

void hair_step(renderer *renderer, tuff_graph *graph, const settings *settings, float step) {
    advance(&(frame){graph, renderer, &renderer->programs, 1, 1, describe_frame(renderer, settings, 1, 1, step)}, true);
}

/* Returns the image that carries occlusion to the next frame. A new one has none. */
static tuff_image lasting_occlusion(const frame *frame) {
    renderer *renderer = frame->renderer;
    const tuff_image_desc desc = {.name = "last occlusion",
                                  .format = VK_FORMAT_R8_UNORM,
                                  .width = (frame->width + 1) / 2,
                                  .height = (frame->height + 1) / 2};
    tuff_image_info info = renderer->occlusion.value.id ? tuff_get_image_info(renderer->device, renderer->occlusion)
                                                        : (tuff_image_info){0};
    if (info.width != desc.width || info.height != desc.height) {
        tuff_destroy_image(renderer->device, renderer->occlusion);
        renderer->occlusion = tuff_create_image(renderer->device, &desc);
        tuff_clear_image(frame->graph, renderer->occlusion, (VkClearColorValue){{1}});
    }
    return renderer->occlusion;
}

void hair_draw(renderer *renderer, tuff_graph *graph, const settings *settings, float step, tuff_image screen) {
    const bool *on = settings->effects;
    tuff_image_info info = tuff_infer_image_info(graph, screen);
    const frame frame = {graph,      renderer,    &renderer->programs,
                         info.width, info.height, describe_frame(renderer, settings, info.width, info.height, step)};

    tuff_buffer strands = grow_strands(&frame, advance(&frame, on[EFFECT_SIMULATION]));
    tuff_image key_shadow = draw_shadow_map(&frame, 0, on[EFFECT_HAIR] ? &strands : NULL);
    tuff_image rim_shadow = draw_shadow_map(&frame, 1, on[EFFECT_HAIR] ? &strands : NULL);
    tuff_image no_shadow = empty_shadow_map(&frame);
    const lighting lighting = {
        .shadows = {on[EFFECT_SHADOWS] ? key_shadow : no_shadow, on[EFFECT_SHADOWS] ? rim_shadow : no_shadow},
        .occlusion = lasting_occlusion(&frame)};

    surfaces surfaces = draw_surfaces(&frame, &lighting);
    tuff_image linear_depth = linearize_depth(&frame, surfaces.depth);
    blurred skin = scatter_in_skin(&frame, &surfaces, linear_depth);
    tuff_image jagged = on[EFFECT_SUBSURFACE] ? skin.result : surfaces.color;
    tuff_image smooth = smooth_edges(&frame, jagged);
    layer bald = {on[EFFECT_EDGES] ? smooth : jagged, linear_depth};

    fragment_lists lists = build_lists(&frame, strands, light_strands(&frame, strands, &lighting), surfaces.depth);
    layer hairy = resolve_lists(&frame, lists, bald);
    layer scene = on[EFFECT_HAIR] ? hairy : bald;

    tuff_image noisy = find_occlusion(&frame, scene.linear_depth, surfaces.normals);
    blurred occlusion = blur_occlusion(&frame, noisy, scene.linear_depth);
    if (on[EFFECT_OCCLUSION]) {
        tuff_copy(graph, occlusion.result.value, lighting.occlusion.value);
    } else {
        tuff_clear_image(graph, lighting.occlusion, (VkClearColorValue){{1}});
    }
    tone_map(&frame, scene.color, on[EFFECT_TONE_CURVE], screen);

    const viewable views[VIEW_COUNT] = {
        [VIEW_KEY_SHADOW] = {key_shadow, -1, 1},
        [VIEW_RIM_SHADOW] = {rim_shadow, -1, 1},
        [VIEW_FORWARD] = {surfaces.color, 1},
        [VIEW_NORMALS] = {surfaces.normals, 1},
        [VIEW_DEPTH] = {surfaces.depth, -8, 8},
        [VIEW_LINEAR_DEPTH] = {linear_depth, -0.25f, 0.5f},
        [VIEW_SUBSURFACE_X] = {skin.halfway, 1},
        [VIEW_SUBSURFACE] = {skin.result, 1},
        [VIEW_EDGES] = {smooth, 1},
        [VIEW_LISTS] = {count_lists(&frame, lists), 1.0f / 128},
        [VIEW_HAIR] = {hairy.color, 1},
        [VIEW_HAIR_DEPTH] = {hairy.linear_depth, -0.25f, 0.5f},
        [VIEW_RAW_OCCLUSION] = {noisy, 1},
        [VIEW_OCCLUSION_X] = {occlusion.halfway, 1},
        [VIEW_OCCLUSION] = {occlusion.result, 1},
    };
    if (settings->view != VIEW_FINAL) {
        const viewable *chosen = &views[settings->view];
        show_image(&frame, chosen->image, chosen->scale, chosen->bias, screen);
    }
}
