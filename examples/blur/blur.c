/* A box blur of a picture file, in two compute passes whose images take their size from the input. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tuff/tuff.h>

#include "picture.h"

#define DEFAULT_RADIUS 4
#define MAX_RADIUS 1000000 /* keeps a sum of 8-bit values within 32 bits */

static const char usage[] = "Usage: example-blur IN OUT.png [--radius R]\n"
                            "Blurs a PNG or JPEG with a box of width 2R+1, on the stored 8-bit values, edges clamped.\n"
                            "R is from 0 to 1000000, and 4 by default.\n";

/* The taps that fall past an edge all read the same texel, so they are counted and not looped over. */
static const char blur_glsl[] = "#version 460\n"
                                "layout(local_size_x = 8, local_size_y = 8) in;\n"
                                "layout(binding = 0, rgba8ui) uniform readonly uimage2D src;\n"
                                "layout(binding = 1, rgba8ui) uniform writeonly uimage2D dst;\n"
                                "layout(push_constant) uniform Blur { int axis; int radius; };\n"
                                "uvec4 tap(ivec2 at, int place) { at[axis] = place; return imageLoad(src, at); }\n"
                                "void main() {\n"
                                "    ivec2 at = ivec2(gl_GlobalInvocationID.xy), size = imageSize(dst);\n"
                                "    if (any(greaterThanEqual(at, size))) return;\n"
                                "    int from = at[axis] - radius, to = at[axis] + radius, last = size[axis] - 1;\n"
                                "    uvec4 sum = tap(at, 0) * max(-from, 0) + tap(at, last) * max(to - last, 0);\n"
                                "    for (int i = max(from, 0); i <= min(to, last); i++) sum += tap(at, i);\n"
                                "    imageStore(dst, at, (sum + radius) / (2 * radius + 1));\n"
                                "}\n";

static tuff_image blur(tuff_graph *graph, tuff_program program, tuff_image src, int32_t axis, int32_t radius) {
    tuff_image dst = tuff_declare_image(graph, &(tuff_image_desc){.name = "blurred", .similar_to = src});
    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.name = axis ? "blur down" : "blur across"});
    tuff_bind_program(pass, program);
    tuff_bind_image(pass, "src", src);
    tuff_bind_image(pass, "dst", dst);
    tuff_push(pass, (int32_t[]){axis, radius}, 2 * sizeof(int32_t));
    tuff_dispatch_over(pass, dst);
    tuff_end_pass(pass);
    return dst;
}

/* A failed step leaves a null that the next can take, so one check at the end is enough. Tuff logs the cause. */
static bool blur_and_save(const picture *input, int32_t radius, const char *path) {
    tuff_device *device = tuff_create_device(&(tuff_device_desc){.name = "example-blur"}, NULL);
    tuff_graph *graph = tuff_create_graph(device, NULL);
    tuff_program program =
        tuff_create_program(device, &(tuff_program_desc){.shaders = {{.name = "blur.comp", .source = blur_glsl}}});

    const tuff_image_desc desc = {
        .name = "picture", .format = VK_FORMAT_R8G8B8A8_UINT, .width = input->width, .height = input->height};
    tuff_image sharp = tuff_upload_image(graph, &desc, input->texels, (size_t)input->width * input->height * 4);
    tuff_image soft = blur(graph, program, blur(graph, program, sharp, 0, radius), 1, radius);
    // Nothing has run yet. Asking for the texels runs what they depend on.
    tuff_bytes result = tuff_get(graph, tuff_download_image(graph, soft));

    picture output = {result.data, input->width, input->height, input->channels};
    bool saved = result.result == TUFF_OK && save_picture(path, &output);
    tuff_destroy_device(device);
    return saved;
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
    picture input = {0};
    bool done = load_picture(chosen.paths[0], &input) && blur_and_save(&input, chosen.radius, chosen.paths[1]);
    free(input.texels);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
