/* The programs and images that last. */
#include "viewer.h"

enum {
    LARGEST_REFLECTIONS = 256,
    SMALLEST_REFLECTIONS = 8,
    SWIFTSHADER_VENDOR = 0x1AE0
};

static programs create_programs(example *app) {
    bool is_swiftshader = tuff_get_device_info(app->device)->properties.vendorID == SWIFTSHADER_VENDOR;
    return (programs){
        .paint_sky = example_program(app, "paint_sky.comp", NULL),
        .unwrap_sky = example_program(app, "unwrap_sky.comp", NULL),
        .copy_sky = example_program(app, "copy_sky.comp", NULL),
        .find_sun = example_program(app, "find_sun.comp", NULL),
        .remove_sun = example_program(app, "remove_sun.comp", NULL),
        .prefilter = example_program(app, "prefilter.comp", NULL),
        .reflectance = example_program(app, "reflectance.comp", NULL),
        .solid = example_program(app, "solid.vert", NULL),
        .cutout = example_program(app, "cutout.vert", "cutout.frag"),
        .horizons = example_program(app, "horizons.comp", NULL),
        .denoise = example_program(app, "denoise.comp", NULL),
        .surface = example_program(app, "surface.vert", "surface.frag"),
        .backdrop = example_program(app, "sky.frag", NULL),
        .histogram = example_program(app, "histogram.comp", NULL),
        .adapt = example_program(app, "adapt.comp", NULL),
        .antialias = example_program(app, "antialias.comp", NULL),
        .shrink = example_program(app, "shrink.comp", NULL),
        .spread = example_program(app, "spread.comp", NULL),
        .develop = example_program(app, "develop.frag", NULL),
        .touch = is_swiftshader ? example_program(app, "touch.frag", NULL) : (tuff_program){0},
    };
}

static tuff_image create_cube(tuff_device *device, const char *name, uint32_t side, uint32_t mips) {
    return tuff_create_image(
        device,
        &(tuff_image_desc){
            .name = name, .format = HDR_FORMAT, .width = side, .height = side, .mips = mips, .type = TUFF_IMAGE_CUBE});
}

viewer viewer_create(example *app, uint32_t sky_size) {
    tuff_device *device = app->device;
    uint32_t side = sky_size < LARGEST_REFLECTIONS ? sky_size : LARGEST_REFLECTIONS, mips = 1;
    while (side >> mips >= SMALLEST_REFLECTIONS) {
        mips++;
    }
    const tuff_image_desc reflectance = {.name = "reflectance", .format = HDR_FORMAT, .width = 32, .height = 32};
    const tuff_sampler_desc comparing = {.mag_filter = VK_FILTER_LINEAR,
                                         .min_filter = VK_FILTER_LINEAR,
                                         .address_u = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                         .address_v = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                         .compare_enable = true,
                                         .compare_op = VK_COMPARE_OP_LESS_OR_EQUAL};
    return (viewer){.device = device,
                    .programs = create_programs(app),
                    .shadow_sampler = tuff_create_sampler(device, &comparing),
                    .sky = {.backdrop = create_cube(device, "backdrop", sky_size, TUFF_ALL),
                            .reflections = create_cube(device, "reflections", side, mips),
                            .irradiance = create_cube(device, "irradiance", 16, 1),
                            .reflectance = tuff_create_image(device, &reflectance),
                            .sun_direction = {{0, 1, 0}}}};
}
