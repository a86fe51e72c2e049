/* The generated scene: a round temple in a calm sea, with one of each kind of material. A unit is a metre. */
#include "temple.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define FLOOR 0.54f /* the height of the top step */

enum {
    COLUMNS = 14,
    ORBS = 10
};

// clang-format off
static const outline_point steps[] = {
    {7.4f, -0.1f}, {7.4f, 0.18f}, {7.4f, 0.18f}, {6.95f, 0.18f}, {6.95f, 0.18f}, {6.95f, 0.36f}, {6.95f, 0.36f},
    {6.5f, 0.36f}, {6.5f, 0.36f}, {6.5f, FLOOR}, {6.5f, FLOOR}, {6.3f, FLOOR}};
static const outline_point paving[] = {{6.3f, FLOOR}, {0, FLOOR}};
static const outline_point beam[] = {
    {5.4f, 0}, {6.1f, 0}, {6.1f, 0}, {6.1f, 0.4f}, {6.1f, 0.4f}, {6.3f, 0.5f}, {6.3f, 0.5f}, {6.3f, 0.62f},
    {6.3f, 0.62f}, {5.25f, 0.62f}, {5.25f, 0.62f}, {5.25f, 0.5f}, {5.25f, 0.5f}, {5.4f, 0.4f}, {5.4f, 0.4f}, {5.4f, 0}};
static const outline_point moulding[] = {
    {0, 0}, {1, 0}, {1, 0}, {1, 0.25f}, {1, 0.25f}, {0.9f, 0.25f}, {0.9f, 0.25f}, {0.95f, 0.33f}, {0.95f, 0.43f},
    {0.88f, 0.52f}, {0.79f, 0.58f}, {0.77f, 0.68f}, {0.82f, 0.76f}, {0.82f, 0.86f}, {0.74f, 0.94f}, {0.74f, 0.94f},
    {0.7f, 1}, {0.7f, 1}, {0, 1}};
// clang-format on

/* The meshes and materials that several parts share. */
typedef struct kit {
    mesh sphere, shaft, moulding;
    const material *marble, *slate, *bronze;
} kit;

static material *add_plain(scene *scene, float red, float green, float blue, float metallic, float roughness) {
    material *made = scene_add_material(scene);
    made->base_color = (vec4s){{red, green, blue, 1}};
    made->metallic = metallic;
    made->roughness = roughness;
    return made;
}

static void tile(material *material, uint32_t uv_set, float across, float down) {
    for (int i = 0; i < MAP_COUNT; i++) {
        material->uv_sets[i] = uv_set;
        material->uv_transforms[i][0][0] = across;
        material->uv_transforms[i][1][1] = down;
    }
}

/* At an angle and a distance from the centre, and a height above the floor. */
static mat4s place(float angle, float distance, float height, float width, float tallness) {
    mat4s at = glms_translate(glms_rotate_make(angle, GLMS_YUP), (vec3s){{0, FLOOR + height, distance}});
    return glms_scale(at, (vec3s){{width, tallness, width}});
}

static void add_building(scene *scene, const kit *kit) {
    material *stone = add_plain(scene, 0.75f, 0.75f, 0.75f, 0, 1);
    pattern_paving(scene, stone);
    tile(stone, 1, 0.4f, 0.4f);
    scene_add_part(scene, shape_turned(scene, paving, COUNT(paving), 96), stone, GLMS_MAT4_IDENTITY);
    scene_add_part(scene, shape_turned(scene, steps, COUNT(steps), 96), kit->marble, GLMS_MAT4_IDENTITY);
    scene_add_part(scene, shape_turned(scene, beam, COUNT(beam), 96), kit->marble, place(0, 0, 3.7f, 1, 1));
    for (int i = 0; i < COLUMNS; i++) {
        float angle = 2 * GLM_PIf * ((float)i + 0.5f) / COLUMNS;
        scene_add_part(scene, kit->moulding, kit->marble, place(angle, 5.75f, 0, 0.38f, 0.3f));
        scene_add_part(scene, kit->shaft, kit->marble, place(angle, 5.75f, 0.28f, 0.26f, 3.2f));
        scene_add_part(scene, kit->moulding, kit->marble, place(angle, 5.75f, 3.7f, 0.33f, -0.28f));
    }
}

static void add_lanterns(scene *scene, const kit *kit) {
    material *cage = add_plain(scene, 0.3f, 0.17f, 0.08f, 1, 0.4f), *flame = add_plain(scene, 0, 0, 0, 0, 1);
    pattern_lattice(scene, cage);
    tile(cage, 0, 10, 5);
    cage->alpha = ALPHA_MASK;
    cage->double_sided = true;
    flame->emissive = (vec3s){{40, 13, 2.5f}};
    for (int i = 0; i < COLUMNS; i += 2) {
        float angle = 2 * GLM_PIf * (float)i / COLUMNS;
        scene_add_part(scene, kit->shaft, kit->bronze, place(angle, 5.75f, 2.8f, 0.012f, 0.9f));
        scene_add_part(scene, kit->sphere, cage, place(angle, 5.75f, 2.55f, 0.27f, 0.27f));
        scene_add_part(scene, kit->sphere, flame, place(angle, 5.75f, 2.55f, 0.16f, 0.16f));
    }
}

static void add_treasures(scene *scene, const kit *kit) {
    scene_add_part(scene, kit->moulding, kit->slate, place(0, 0, 0, 0.85f, 0.45f));
    scene_add_part(scene, shape_knot(scene), add_plain(scene, 1, 0.7f, 0.3f, 1, 0.13f), place(0, 0, 1.44f, 1, 1));

    material *glass = add_plain(scene, 0.45f, 0.85f, 0.9f, 0, 0.03f);
    glass->alpha = ALPHA_BLEND;
    glass->transmission = 0.9f;
    const material *const finishes[ORBS] = {add_plain(scene, 0.55f, 0.015f, 0.01f, 0, 0.12f), // red lacquer
                                            add_plain(scene, 0.95f, 0.95f, 0.95f, 1, 0.04f),  // silver
                                            add_plain(scene, 0.02f, 0.3f, 0.17f, 0, 0.3f),    // jade
                                            add_plain(scene, 0.95f, 0.6f, 0.48f, 1, 0.35f),   // copper
                                            add_plain(scene, 0.85f, 0.82f, 0.75f, 0, 0.15f),  // porcelain
                                            add_plain(scene, 0.6f, 0.25f, 0.1f, 0, 0.9f),     // clay
                                            add_plain(scene, 0.55f, 0.56f, 0.58f, 1, 0.55f),  // steel
                                            add_plain(scene, 0.01f, 0.01f, 0.012f, 0, 0.08f), // obsidian
                                            add_plain(scene, 0.015f, 0.07f, 0.42f, 0, 0.2f),  // lapis
                                            glass};
    for (int i = 0; i < ORBS; i++) {
        float angle = 2 * GLM_PIf * ((float)i + 0.5f) / ORBS;
        scene_add_part(scene, kit->moulding, kit->bronze, place(angle, 2.3f, 0, 0.2f, 0.09f));
        scene_add_part(scene, kit->sphere, finishes[i], place(angle, 2.3f, 0.34f, 0.28f, 0.28f));
        if (finishes[i] == glass) {
            scene_add_part(scene, kit->sphere, finishes[3], place(angle, 2.3f, 0.19f, 0.1f, 0.1f));
        }
    }
}

const char *scene_make_temple(scene *scene, tuff_device *device) {
    const scene_counts room = {.vertices = MOST_SHAPE_VERTICES,
                               .indices = 6 * MOST_SHAPE_VERTICES,
                               .materials = 32,
                               .parts = 128,
                               .images = 12};
    if (!scene_begin(scene, device, room)) {
        return "there is not enough memory";
    }
    material *marble = add_plain(scene, 0.86f, 0.84f, 0.8f, 0, 0.6f);
    pattern_marble(scene, marble);
    tile(marble, 0, 1, 2);
    kit kit = {.marble = marble};
    kit.slate = add_plain(scene, 0.025f, 0.028f, 0.035f, 0, 0.25f);
    kit.bronze = add_plain(scene, 0.45f, 0.28f, 0.14f, 1, 0.35f);
    kit.sphere = shape_sphere(scene);
    kit.shaft = shape_shaft(scene);
    kit.moulding = shape_turned(scene, moulding, COUNT(moulding), 40);
    add_building(scene, &kit);
    add_lanterns(scene, &kit);
    add_treasures(scene, &kit);

    material *sea = add_plain(scene, 0.004f, 0.045f, 0.06f, 0, 0.1f);
    pattern_ripples(scene, sea);
    tile(sea, 0, 0.11f, 0.2f);
    scene_add_floor(scene, sea, 0, 400);
    scene->radius = 8.2f;
    scene->home = (orbit){.target = {{0, 1.6f, 0}}, .yaw = 0.06f, .pitch = 0.04f, .distance = 5.4f};
    scene_end(scene);
    return NULL;
}
