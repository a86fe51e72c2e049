/* What the files of the glTF loader share. */
#ifndef VIEWER_GLTF_H
#define VIEWER_GLTF_H

#include "gltf_import.h"
#include "scene.h"

/* Adds the file's materials in their order, with their textures. Returns what went wrong, or null. */
const char *gltf_add_materials(scene *scene, const struct aiScene *file, const char *path);

#endif
