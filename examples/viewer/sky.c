/* Image-based light, prefiltered by compute whenever the sky changes. */
#include "viewer.h"

#include <string.h>

static void fill_backdrop(const viewer *viewer, tuff_graph *graph, const settings *settings, tuff_image picture) {
    const programs *programs = &viewer->programs;
    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.name = "sky"});
    if (picture.value.id) {
        bool is_cube = tuff_get_image_info(viewer->device, picture).layers == 6;
        tuff_bind_program(pass, is_cube ? programs->copy_sky : programs->unwrap_sky);
        tuff_bind_image(pass, "picture", picture);
    } else {
        tuff_bind_program(pass, programs->paint_sky);
        tuff_set_float(pass, "sun_height", settings->sun_height);
        tuff_set_float(pass, "clouds", settings->clouds);
    }
    tuff_set_float(pass, "yaw", settings->sky_yaw);
    dispatch_into(pass, tuff_mip(viewer->sky.backdrop, 0));
    tuff_record_generate_mips(pass, viewer->sky.backdrop);
    tuff_end_pass(pass);
}

/* Returns the block `Sun` of sun.glsl, and fills `rest` with all other light. */
static tuff_buffer split_off_sun(const viewer *viewer, tuff_graph *graph, tuff_image rest) {
    uint32_t skipped =
        tuff_get_image_info(viewer->device, viewer->sky.backdrop).mips - tuff_infer_image_info(graph, rest).mips;
    tuff_buffer sun = tuff_declare_buffer(graph, &(tuff_buffer_desc){.name = "sun", .size = 3 * sizeof(vec4s)});
    tuff_pass *pass = begin_program(graph, "find the sun", TUFF_QUEUE_ANY, viewer->programs.find_sun);
    tuff_bind_image(pass, "sky", tuff_mips(viewer->sky.backdrop, skipped, TUFF_ALL));
    tuff_bind_buffer(pass, "Sun", sun);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_bind_program(pass, viewer->programs.remove_sun);
    dispatch_into(pass, tuff_mip(rest, 0));
    tuff_record_generate_mips(pass, rest);
    tuff_end_pass(pass);
    return sun;
}

static void prefilter(const viewer *viewer, tuff_graph *graph, tuff_image light) {
    const sky *sky = &viewer->sky;
    tuff_pass *pass = begin_program(graph, "prefilter", TUFF_QUEUE_ANY, viewer->programs.prefilter);
    tuff_bind_image(pass, "sky", light);
    uint32_t mips = tuff_get_image_info(viewer->device, sky->reflections).mips;
    for (uint32_t mip = 0; mip < mips; mip++) {
        // lit.glsl has the inverse. Smooth surfaces get more of the mips, since they show more detail.
        tuff_set_float(pass, "roughness", 1 - sqrtf(1 - (float)mip / (float)(mips - 1)));
        dispatch_into(pass, tuff_mip(sky->reflections, mip));
    }
    // The roughest reflection is weighted by the cosine alone, as matte surfaces weigh light.
    tuff_set_float(pass, "roughness", 1);
    dispatch_into(pass, sky->irradiance);
    tuff_end_pass(pass);

    pass = begin_program(graph, "reflectance", TUFF_QUEUE_ANY, viewer->programs.reflectance);
    dispatch_into(pass, sky->reflectance);
    tuff_end_pass(pass);
}

void viewer_light(viewer *viewer, tuff_graph *graph, const settings *settings, tuff_image picture) {
    sky *sky = &viewer->sky;
    uint32_t side = tuff_get_image_info(viewer->device, sky->reflections).width;
    tuff_image sunless = tuff_declare_image(graph, &(tuff_image_desc){.name = "sunless sky",
                                                                      .format = HDR_FORMAT,
                                                                      .width = side,
                                                                      .height = side,
                                                                      .mips = TUFF_ALL,
                                                                      .type = TUFF_IMAGE_CUBE});
    if (picture.value.id) {
        prepare_for_compute(viewer, graph, picture);
    }
    fill_backdrop(viewer, graph, settings, picture);
    tuff_buffer sun = split_off_sun(viewer, graph, sunless);
    prefilter(viewer, graph, sunless);

    // The host fits the cascades, so it needs to know where the sun is.
    tuff_bytes found = tuff_get(graph, sun);
    if (found.result == TUFF_OK) {
        memcpy(&sky->sun_direction, found.data, sizeof(vec3s));
        memcpy(&sky->sun_color, (const char *)found.data + sizeof(vec4s), sizeof(vec3s));
    }
}
