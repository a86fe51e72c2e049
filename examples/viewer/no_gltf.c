/* Takes the place of gltf.c in a build without assimp. */
#include "scene.h"

const char *scene_load_gltf(scene *scene, tuff_device *device, const char *path) {
    (void)path;
    *scene = (struct scene){.device = device};
    return "this program was built without assimp, which reads models";
}
