/* Textures from formulas. */
#include "temple.h"

#include <stdlib.h>

/* What a pattern is like at one point. */
typedef struct spot {
    vec4s color; /* as stored, in sRGB */
    float roughness, height;
} spot;

static float random_at(int x, int y, int period) {
    uint32_t bits = (uint32_t)(x % period) * 0x9E3779B9u + (uint32_t)(y % period) * 0x85EBCA6Bu + (uint32_t)period;
    bits = (bits ^ bits >> 16) * 0x7FEB352Du;
    bits = (bits ^ bits >> 15) * 0x846CA68Bu;
    return (float)(bits >> 8) / (1 << 24);
}

/* From 0 to 1, with `period` bumps across the texture, and finer ones for each further octave. */
static float noise(float u, float v, int period, int octaves) {
    float sum = 0, total = 0, weight = 1;
    for (int i = 0; i < octaves; i++, period *= 2, weight /= 2) {
        int x = (int)(u * (float)period), y = (int)(v * (float)period);
        float s = glm_smooth(u * (float)period - (float)x), t = glm_smooth(v * (float)period - (float)y);
        sum += weight * glm_lerp(glm_lerp(random_at(x, y, period), random_at(x + 1, y, period), s),
                                 glm_lerp(random_at(x, y + 1, period), random_at(x + 1, y + 1, period), s), t);
        total += weight;
    }
    return sum / total;
}

static spot marble(float u, float v) {
    float cloud = noise(u, v, 4, 5);
    float vein = powf(1 - fabsf(sinf(GLM_PIf * (2 * u + 3 * v + 5 * cloud))), 6);
    float shade = 1 - 0.2f * vein - 0.14f * cloud;
    return (spot){{{shade, shade * 0.98f, shade * 0.95f, 1}}, 0.7f + 0.3f * cloud, 0};
}

static spot paving(float u, float v) {
    int x = (int)(4 * u), y = (int)(4 * v);
    float edge = 0.5f - fmaxf(fabsf(4 * u - (float)x - 0.5f), fabsf(4 * v - (float)y - 0.5f));
    float tile = glm_smoothstep(0.002f, 0.022f, edge), shift = random_at(x, y, 4);
    spot made = marble(fmodf(v + shift, 1), fmodf(u + 7 * shift, 1));
    vec3s stone = (x + y) % 2 ? (vec3s){{0.9f, 0.85f, 0.78f}} : (vec3s){{0.66f, 0.56f, 0.5f}};
    stone =
        glms_vec3_scale(glms_vec3_mul(stone, glms_vec3(made.color)), (0.92f + 0.08f * shift) * (0.55f + 0.45f * tile));
    return (spot){glms_vec4(stone, 1), glm_lerp(1, 0.68f * made.roughness, tile), 0.0012f * tile};
}

static spot ripples(float u, float v) {
    return (spot){GLMS_VEC4_ONE, 1, 0.022f * noise(u, v, 8, 3)};
}

static spot lattice(float u, float v) {
    float nearest =
        fminf(fabsf(hypotf(u - 0.5f, v - 0.5f) - 0.5f), fabsf(hypotf(fminf(u, 1 - u), fminf(v, 1 - v)) - 0.5f));
    return (spot){{{1, 1, 1, 1 - glm_smoothstep(0.03f, 0.08f, nearest)}}, 1, 0};
}

static void pack(uint8_t *texel, vec4s color) {
    for (int i = 0; i < 4; i++) {
        texel[i] = (uint8_t)(255 * glm_clamp_zo(color.raw[i]) + 0.5f);
    }
}

/* Gives the material its first three maps. Without the memory for them, it stays plain. */
static void paint(scene *scene, material *material, const char *name, spot (*pattern)(float, float), int side) {
    size_t count = (size_t)side * (size_t)side;
    float *heights = malloc(count * sizeof *heights);
    uint8_t *texels = malloc(3 * count * 4);
    if (heights && texels) {
        for (size_t i = 0; i < count; i++) {
            int x = (int)i % side, y = (int)i / side;
            spot here = pattern(((float)x + 0.5f) / (float)side, ((float)y + 0.5f) / (float)side);
            heights[i] = here.height * (float)side;
            pack(texels + 4 * (MAP_BASE_COLOR * count + i), here.color);
            pack(texels + 4 * (MAP_METALLIC_ROUGHNESS * count + i), (vec4s){{1, here.roughness, 1, 1}});
        }
        for (size_t i = 0; i < count; i++) {
            int x = (int)i % side, y = (int)i / side;
            float right = heights[y * side + (x + 1) % side], below = heights[(y + 1) % side * side + x];
            vec3s normal = glms_normalize((vec3s){{heights[i] - right, below - heights[i], 1}});
            pack(texels + 4 * (MAP_NORMAL * count + i), glms_vec4(glms_vec3_scale(glms_vec3_adds(normal, 1), 0.5f), 1));
        }
        for (size_t i = MAP_BASE_COLOR; i <= MAP_NORMAL; i++) {
            const tuff_image_desc desc = {.name = name,
                                          .format =
                                              i == MAP_BASE_COLOR ? VK_FORMAT_R8G8B8A8_SRGB : VK_FORMAT_R8G8B8A8_UNORM,
                                          .width = (uint32_t)side,
                                          .height = (uint32_t)side,
                                          .mips = TUFF_ALL,
                                          .data = texels + 4 * i * count,
                                          .data_size = 4 * count};
            material->maps[i] = scene_keep_image(scene, tuff_create_image(scene->device, &desc));
        }
        material->normal_scale = 1;
    }
    free(heights);
    free(texels);
}

void pattern_paving(scene *scene, material *material) {
    paint(scene, material, "paving", paving, 384);
}

void pattern_marble(scene *scene, material *material) {
    paint(scene, material, "marble", marble, 128);
}

void pattern_ripples(scene *scene, material *material) {
    paint(scene, material, "ripples", ripples, 128);
}

void pattern_lattice(scene *scene, material *material) {
    paint(scene, material, "lattice", lattice, 64);
}
