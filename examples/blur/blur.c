/* A box blur of a picture file, in two compute passes whose images take their size from the input. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tuff/texture.h>

#define DEFAULT_RADIUS 4
#define MAX_RADIUS 1000000 /* keeps a sum of 8-bit values within 32 bits */

static const char usage[] = "Usage: example-blur IN OUT.png [--radius R]\n"
                            "Blurs a PNG or JPEG with a box of width 2R+1, on the stored 8-bit values, edges clamped.\n"
                            "R is from 0 to 1000000, and 4 by default.\n";

/* The taps that fall past an edge all read the same texel, so they are counted and not looped over. */
static const char blur_glsl[] =
    "#version 460\n"
    "layout(local_size_x = 8, local_size_y = 8) in;\n"
    "layout(binding = 0) uniform sampler2D src;\n"
    "layout(binding = 1, rgba8) uniform writeonly image2D dst;\n"
    "layout(push_constant) uniform Blur { int axis; int radius; bool is_light; };\n"
    "uvec4 tap(ivec2 at, int place) {\n"
    "    at[axis] = place;\n"
    "    vec4 texel = clamp(texelFetch(src, at, 0), 0, 1);\n"
    "    return uvec4(255 * (is_light ? pow(texel, vec4(vec3(1 / 2.2), 1)) : texel) + 0.5);\n"
    "}\n"
    "void main() {\n"
    "    ivec2 at = ivec2(gl_GlobalInvocationID.xy), size = imageSize(dst);\n"
    "    if (any(greaterThanEqual(at, size))) return;\n"
    "    int from = at[axis] - radius, to = at[axis] + radius, last = size[axis] - 1;\n"
    "    uvec4 sum = tap(at, 0) * max(-from, 0) + tap(at, last) * max(to - last, 0);\n"
    "    for (int i = max(from, 0); i <= min(to, last); i++) sum += tap(at, i);\n"
    "    imageStore(dst, at, (sum + radius) / (2 * radius + 1) / 255.0);\n"
    "}\n";

static tuff_image blur(tuff_graph *graph, tuff_program program, tuff_image src, int32_t axis, int32_t radius) {
    tuff_image dst = tuff_declare_image(
        graph, &(tuff_image_desc){.name = "blurred", .format = VK_FORMAT_R8G8B8A8_UNORM, .similar_to = src});
    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.name = axis ? "blur down" : "blur across"});
    tuff_bind_program(pass, program);
    tuff_bind_image(pass, "src", src);
    tuff_bind_image(pass, "dst", dst);
    tuff_set_int(pass, "axis", axis);
    tuff_set_int(pass, "radius", radius);
    // An HDR file holds linear light, where the others hold values for a screen.
    tuff_set_uint(pass, "is_light", tuff_infer_image_info(graph, src).format == VK_FORMAT_R32G32B32A32_SFLOAT);
    tuff_dispatch_over(pass, dst);
    tuff_end_pass(pass);
    return dst;
}

/* A failed step leaves a null that the next can take, so few need a check. Tuff logs the cause. */
static bool blur_file(tuff_device *device, const char *in, const char *out, int32_t radius) {
    tuff_save_desc png = {.format = TUFF_SAVE_PNG};
    const tuff_texture_desc as_stored = {
        .color = TUFF_TEXTURE_LINEAR, .no_mips = true, .ignore_exif = true, .file_channels = &png.channels};
    tuff_image sharp = tuff_load_texture(device, in, &as_stored);
    if (!sharp.value.id) {
        return false;
    }
    tuff_graph *graph = tuff_create_graph(device, NULL);
    tuff_program program =
        tuff_create_program(device, &(tuff_program_desc){.shaders = {{.name = "blur.comp", .source = blur_glsl}}});
    tuff_image soft = blur(graph, program, blur(graph, program, sharp, 0, radius), 1, radius);
    // Nothing has run yet. Asking for the texels runs what they depend on.
    return tuff_save_image_as(graph, soft, out, &png) == TUFF_OK;
}

typedef struct options {
    const char *paths[2];
    int32_t radius;
} options;

static bool read_radius(const char *text, int32_t *radius) {
    char *end;
    long long value = strtoll(text, &end, 10);
    if (end == text || *end || value < 0 || value > MAX_RADIUS) {
        fprintf(stderr, "--radius needs a whole number from 0 to %d, not \"%s\"\n", MAX_RADIUS, text);
        return false;
    }
    *radius = (int32_t)value;
    return true;
}

static bool read_options(int argc, char **argv, options *chosen) {
    int paths = 0;
    for (int i = 1; i < argc; i++) {
        bool joined = strncmp(argv[i], "--radius=", 9) == 0;
        if (joined || strcmp(argv[i], "--radius") == 0) {
            if (!read_radius(joined ? argv[i] + 9 : ++i < argc ? argv[i] : "", &chosen->radius)) {
                return false;
            }
        } else if (strncmp(argv[i], "--", 2) == 0 || paths == 2) {
            fprintf(stderr, "unexpected argument \"%s\"\n", argv[i]);
            return false;
        } else {
            chosen->paths[paths++] = argv[i];
        }
    }
    return paths == 2;
}

int main(int argc, char **argv) {
    if (argc == 2 && (strcmp(argv[1], "--help") == 0 || strcmp(argv[1], "-h") == 0)) {
        fputs(usage, stdout);
        return EXIT_SUCCESS;
    }
    options chosen = {.radius = DEFAULT_RADIUS};
    if (!read_options(argc, argv, &chosen)) {
        fputs(usage, stderr);
        return 2;
    }
    tuff_device *device = tuff_create_device(&(tuff_device_desc){.name = "example-blur"}, NULL);
    bool done = device && blur_file(device, chosen.paths[0], chosen.paths[1], chosen.radius);
    tuff_destroy_device(device);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
