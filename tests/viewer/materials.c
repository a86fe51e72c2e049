/* A glTF file that the test writes: a wall of squares, each with one feature of the format. */
#include "support/files.h"
#include "tests.h"

#include <tuff/texture.h>

#define FOLDER "modèle à voir/"

/* Square N is at column N % 4 and row N / 4, from the bottom left, 2.5 apart. Each is 2 wide. */
static const char gltf[] =
    "{'asset': {'version': '2.0'}, 'scene': 0, 'scenes': [{'nodes': [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]}],"
    "'extensionsUsed': ['KHR_materials_unlit', 'KHR_texture_transform'],"
    "'nodes': [{'mesh': 0}, {'mesh': 1, 'translation': [2.5, 0, 0]}, {'mesh': 2, 'translation': [5, 0, 0]},"
    " {'mesh': 3, 'translation': [7.5, 0, 0]},"
    " {'mesh': 0, 'translation': [0, 2.5, 0], 'rotation': [0, 1, 0, 0]},"
    " {'mesh': 4, 'translation': [2.5, 2.5, 0], 'rotation': [0, 1, 0, 0]},"
    " {'translation': [5, 2.5, 0], 'children': [13]}, {'mesh': 5, 'translation': [7.5, 2.5, 0]},"
    " {'mesh': 6, 'translation': [0, 5, 0]}, {'mesh': 7, 'translation': [2.5, 5, 0]},"
    " {'mesh': 8, 'translation': [5, 5, 0]}, {'mesh': 9, 'translation': [7.5, 5, 0]},"
    " {'mesh': 10, 'translation': [7.5, 0, -0.01]}, {'mesh': 0, 'scale': [-1, 1, 1]}],"
    "'meshes': ["
    " {'primitives': [{'attributes': {'POSITION': 0, 'TEXCOORD_0': 1}, 'indices': 4, 'material': 0}]},"
    " {'primitives': [{'attributes': {'POSITION': 0, 'TEXCOORD_0': 1}, 'indices': 4, 'material': 1}]},"
    " {'primitives': [{'attributes': {'POSITION': 0, 'TEXCOORD_0': 1}, 'indices': 4, 'material': 2}]},"
    " {'primitives': [{'attributes': {'POSITION': 0}, 'indices': 4, 'material': 3}]},"
    " {'primitives': [{'attributes': {'POSITION': 0, 'NORMAL': 2}, 'indices': 4, 'material': 4}]},"
    " {'primitives': [{'attributes': {'POSITION': 0, 'TEXCOORD_0': 1}, 'indices': 4, 'material': 5}]},"
    " {'primitives': [{'attributes': {'POSITION': 0, 'TEXCOORD_0': 1}, 'indices': 4, 'material': 6}]},"
    " {'primitives': [{'attributes': {'POSITION': 0, 'TEXCOORD_0': 1}, 'indices': 4, 'material': 7}]},"
    " {'primitives': [{'attributes': {'POSITION': 0, 'TEXCOORD_0': 1}, 'indices': 4, 'material': 8}]},"
    " {'primitives': [{'attributes': {'POSITION': 0, 'TEXCOORD_0': 1, 'NORMAL': 2, 'TANGENT': 3}, 'indices': 4,"
    "                  'material': 8}]},"
    " {'primitives': [{'attributes': {'POSITION': 0}, 'indices': 4, 'material': 9}]}],"
    "'materials': ["
    " {'pbrMetallicRoughness': {'baseColorTexture': {'index': 0}}, 'extensions': {'KHR_materials_unlit': {}}},"
    " {'pbrMetallicRoughness': {'baseColorFactor': [0, 0, 0, 1]}, 'emissiveFactor': [1, 0.5, 1],"
    "  'emissiveTexture': {'index': 1}},"
    " {'pbrMetallicRoughness': {'baseColorTexture': {'index': 0}}, 'alphaMode': 'MASK', 'alphaCutoff': 0.7,"
    "  'extensions': {'KHR_materials_unlit': {}}},"
    " {'pbrMetallicRoughness': {'baseColorFactor': [1, 0, 0, 0.25]}, 'alphaMode': 'BLEND',"
    "  'extensions': {'KHR_materials_unlit': {}}},"
    " {'pbrMetallicRoughness': {'baseColorFactor': [0.5, 0.5, 0.5, 1], 'metallicFactor': 0}, 'doubleSided': true},"
    " {'pbrMetallicRoughness': {'baseColorTexture': {'index': 0, 'extensions': {'KHR_texture_transform':"
    "  {'offset': [0, 1], 'rotation': 1.5707963}}}}, 'extensions': {'KHR_materials_unlit': {}}},"
    " {'pbrMetallicRoughness': {'metallicFactor': 0}, 'occlusionTexture': {'index': 0, 'strength': 0.5}},"
    " {'pbrMetallicRoughness': {'baseColorFactor': [0.5, 0.5, 0.5, 1], 'metallicRoughnessTexture': {'index': 0}}},"
    " {'pbrMetallicRoughness': {'metallicFactor': 0}, 'normalTexture': {'index': 2}},"
    " {'pbrMetallicRoughness': {'baseColorFactor': [0, 0, 1, 0.5]}, 'alphaMode': 'BLEND',"
    "  'extensions': {'KHR_materials_unlit': {}}}],"
    "'samplers': [{'magFilter': 9728}],"
    "'textures': [{'source': 0, 'sampler': 0}, {'source': 1, 'sampler': 0}, {'source': 2, 'sampler': 0}],"
    "'images': [{'uri': 'quatre%%20carr%%C3%%A9s.png'}, {'bufferView': 1, 'mimeType': 'image/png'},"
    " {'uri': 'penché.png'}],"
    "'accessors': ["
    " {'bufferView': 0, 'componentType': 5126, 'count': 4, 'type': 'VEC3', 'min': [-1, -1, 0], 'max': [1, 1, 0]},"
    " {'bufferView': 0, 'byteOffset': 48, 'componentType': 5126, 'count': 4, 'type': 'VEC2'},"
    " {'bufferView': 0, 'byteOffset': 80, 'componentType': 5126, 'count': 4, 'type': 'VEC3'},"
    " {'bufferView': 0, 'byteOffset': 128, 'componentType': 5126, 'count': 4, 'type': 'VEC4'},"
    " {'bufferView': 0, 'byteOffset': 192, 'componentType': 5125, 'count': 6, 'type': 'SCALAR'}],"
    "'bufferViews': [{'buffer': 0, 'byteLength': 216}, {'buffer': 1, 'byteLength': %ld}],"
    "'buffers': [{'uri': 'un%%20carr%%C3%%A9.bin', 'byteLength': 216}, {'uri': 'quatre carrés.png', 'byteLength': "
    "%ld}]}";

static const struct {
    float positions[4][3], uvs[4][2], normals[4][3], tangents[4][4];
    uint32_t indices[6];
} square = {{{-1, -1}, {1, -1}, {-1, 1}, {1, 1}},
            {{0, 1}, {1, 1}, {0, 0}, {1, 0}},
            {{0, 0, 1}, {0, 0, 1}, {0, 0, 1}, {0, 0, 1}},
            {{1, 0, 0, -1}, {1, 0, 0, -1}, {1, 0, 0, -1}, {1, 0, 0, -1}}, // so the green of a normal map points down
            {0, 1, 2, 2, 1, 3}};

static void put_picture(const char *path, const void *texels, uint32_t side) {
    const tuff_image_desc desc = {.format = VK_FORMAT_R8G8B8A8_UNORM, .width = side, .height = side};
    expect_ok(tuff_save_image(test_graph, tuff_upload_image(test_graph, &desc, texels, 4 * side * side), path));
}

static void load_wall(void) {
    // From the top left: red, green, blue, and a grey of 128 whose alpha is 0.6.
    static const uint8_t quarters[] = {255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 128, 128, 128, 153};
    static const uint8_t leaning[] = {189, 204, 209, 255}; // (0.48, 0.6, 0.64)
    begin_scene();
    put_bytes(FOLDER "un carré.bin", &square, sizeof square);
    put_picture(FOLDER "quatre carrés.png", quarters, 2);
    put_picture(FOLDER "penché.png", leaning, 1);
    struct stat picture;
    assert_int_equal(stat(FOLDER "quatre carrés.png", &picture), 0);
    char text[sizeof gltf + 64];
    (void)snprintf(text, sizeof text, gltf, (long)picture.st_size, (long)picture.st_size);
    for (char *quote = strchr(text, '\''); quote; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    put_file(FOLDER "mur.GLTF", text);
    scene_destroy(&test_scene);
    const char *problem = scene_load_gltf(&test_scene, test_device, FOLDER "mur.GLTF");
    assert_string_equal(problem ? problem : "", "");
    test_settings.effects[EFFECT_FLOOR] = false;
    test_settings.orbit = (orbit){.target = test_scene.home.target, .distance = 1.5f};
}

enum {
    TOP_LEFT,
    TOP_RIGHT,
    BOTTOM_LEFT,
    BOTTOM_RIGHT
};

/* The wall is 9.5 by 7, and the loader scales its diagonal to 2 and stands it on the origin. */
static vec3s pixel_of(int square_index, int quarter) {
    int column = square_index % 4, row = square_index / 4;
    float x = 2.5f * (float)column + (quarter % 2 ? 0.5f : -0.5f), y = 2.5f * (float)row + (quarter / 2 ? -0.5f : 0.5f);
    return pixel_at(glms_vec3_scale((vec3s){{x - 3.75f, y + 1, 0}}, 2 / hypotf(9.5f, 7)));
}

GPU_TEST(each_feature_of_a_material_gives_its_colour_under_a_white_sky) {
    const float grey = 0.2158f; // 128 of 255, as sRGB
    load_wall();
    light_evenly(1);
    draw_frames(1);
    // A base colour from a file, and an emissive one from an embedded picture.
    expect_light(pixel_of(0, TOP_LEFT), 1, 0, 0, 0.01f);
    expect_light(pixel_of(0, TOP_RIGHT), 0, 1, 0, 0.01f);
    expect_light(pixel_of(0, BOTTOM_RIGHT), grey, grey, grey, 0.01f);
    expect_light(pixel_of(1, TOP_RIGHT), 0, 0.5f, 0, 0.01f);
    expect_light(pixel_of(1, BOTTOM_RIGHT), grey, grey / 2, grey, 0.01f);
    // A mask, and a quarter of red over half of blue over the sky.
    expect_light(pixel_of(2, BOTTOM_LEFT), 0, 0, 1, 0.01f);
    expect_light(pixel_of(2, BOTTOM_RIGHT), 1, 1, 1, 0.01f);
    expect_light(pixel_of(3, TOP_LEFT), 0.625f, 0.375f, 0.75f, 0.01f);
    // The backs of a single-sided and a double-sided square, and the front of a mirrored one.
    expect_light(pixel_of(4, TOP_LEFT), 1, 1, 1, 0.01f);
    expect_light(pixel_of(5, TOP_LEFT), 0.5f, 0.5f, 0.5f, 0.02f);
    expect_light(pixel_of(6, TOP_RIGHT), 1, 0, 0, 0.01f);
    // (u, v) becomes (v, 1 - u).
    expect_light(pixel_of(7, TOP_LEFT), 0, 0, 1, 0.01f);
    expect_light(pixel_of(7, TOP_RIGHT), 1, 0, 0, 0.01f);
    // Occlusion is the red channel. Half of the sky is hidden, and white walls give some of that back.
    expect_light(pixel_of(8, TOP_LEFT), 1, 1, 1, 0.01f);
    expect_light(pixel_of(8, TOP_RIGHT), 0.7f, 0.7f, 0.7f, 0.03f);
    // Blue is metal and green is roughness: a smooth metal, and a smooth plastic that mirrors 4%.
    expect_light(pixel_of(9, BOTTOM_LEFT), 0.5f, 0.5f, 0.5f, 0.005f);
    expect_light(pixel_of(9, TOP_LEFT), 0.52f, 0.52f, 0.52f, 0.005f);
}

GPU_TEST(normals_follow_their_map_with_and_without_tangents_and_turn_round_on_a_back) {
    const vec3s sun = {{0.36f, 0.48f, 0.8f}};
    load_wall();
    light_with_sun(0, sun);
    draw_frames(1);
    const float back = 0.5f * sun.z, up = glms_vec3_dot(sun, (vec3s){{0.48f, 0.6f, 0.64f}}),
                down = glms_vec3_dot(sun, (vec3s){{0.48f, -0.6f, 0.64f}});
    expect_light(pixel_of(5, TOP_LEFT), back, back, back, 0.04f);
    expect_light(pixel_of(10, TOP_LEFT), up, up, up, 0.06f);
    expect_light(pixel_of(11, TOP_LEFT), down, down, down, 0.04f);
}
