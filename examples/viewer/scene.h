/* What is drawn: meshes with glTF's materials. y is up, and everything stands on y = 0, around the origin. */
#ifndef VIEWER_SCENE_H
#define VIEWER_SCENE_H

#define CGLM_FORCE_DEPTH_ZERO_TO_ONE
#include <cglm/struct.h>
#include <tuff/tuff.h>

/* In the order of the shaders' inputs. Those that draw depth alone stop after `color`. */
typedef struct vertex {
    float position[3];
    float uvs[2][2];
    uint16_t color[4];
    float normal[3];
    float tangent[4]; /* all zeros if the mesh has none */
} vertex;

typedef enum map {
    MAP_BASE_COLOR,
    MAP_METALLIC_ROUGHNESS,
    MAP_NORMAL,
    MAP_OCCLUSION,
    MAP_EMISSIVE,
    MAP_COUNT
} map;

/* In the order in which they are drawn. */
typedef enum alpha_mode {
    ALPHA_OPAQUE,
    ALPHA_MASK,
    ALPHA_BLEND
} alpha_mode;

/* Every material has every map, so that one shader draws them all. A map that it does not need is white. */
typedef struct material {
    vec4s base_color;
    vec3s emissive;
    float metallic, roughness, transmission;
    float normal_scale, occlusion_strength, alpha_cutoff;
    alpha_mode alpha;
    bool double_sided, unlit;
    tuff_image maps[MAP_COUNT];
    tuff_sampler samplers[MAP_COUNT];
    uint32_t uv_sets[MAP_COUNT];
    float uv_transforms[MAP_COUNT][3][2];
} material;

/* A range of the scene's indices, which any number of parts may draw. */
typedef struct mesh {
    uint32_t first_index, index_count;
    vec3s box[2];
} mesh;

/* One draw. */
typedef struct part {
    mat4s transform;
    mesh mesh;
    const material *material;
    vec3s box[2];  /* in the world */
    bool mirrored; /* the transform turns triangles inside out */
    bool is_floor;
    float distance; /* from the camera, if the material is blended */
} part;

/* Where the camera is: on a sphere around its target. */
typedef struct orbit {
    vec3s target;
    float yaw, pitch, distance;
} orbit;

/* How many of each thing a scene has, or has room for. */
typedef struct scene_counts {
    size_t vertices, indices, materials, parts, images, samplers;
} scene_counts;

typedef struct scene {
    tuff_device *device;
    scene_counts count;
    vertex *vertices; /* these two are freed once they are in the buffers */
    uint32_t *indices;
    tuff_buffer vertex_buffer, index_buffer;
    material *materials;
    part *parts;            /* by alpha mode, then by material */
    tuff_image *images;     /* that the scene owns. The first is white */
    tuff_sampler *samplers; /* that the scene owns. The first is trilinear, and repeats */
    float radius;           /* of a sphere around the origin that holds all that casts a shadow */
    float floor_radius;     /* at which the floor has faded into the sky */
    orbit home;
} scene;

/* Each fills a scene and returns null, or returns what went wrong. Destroy the scene in either case. */
const char *scene_make_temple(scene *scene, tuff_device *device);
const char *scene_load_gltf(scene *scene, tuff_device *device, const char *path);
void scene_destroy(scene *scene);

/* For the two above. A scene begins with room for all that will be added, besides its floor. */
bool scene_begin(scene *scene, tuff_device *device, scene_counts room);
float scene_anisotropy(const scene *scene); /* for its samplers */
material *scene_add_material(scene *scene);
tuff_image scene_keep_image(scene *scene, tuff_image image);
mesh scene_end_mesh(const scene *scene, size_t first_index); /* of the indices that were added since that one */
void scene_add_part(scene *scene, mesh mesh, const material *material, mat4s transform);
void scene_place_part(part *part, mat4s transform);
void scene_add_floor(scene *scene, const material *material, float height, float radius);
void scene_end(scene *scene);

#endif
