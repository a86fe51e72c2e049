/* What the files of the glTF loader share. */
#ifndef VIEWER_GLTF_H
#define VIEWER_GLTF_H

#include "scene.h"

#include <assimp/scene.h>

enum {
    MAX_PATH_BYTES = 4096
};

/* Gives the path of a file that the model refers to. Returns false if that is too long. */
bool gltf_resolve_uri(char path[MAX_PATH_BYTES], const char *model, const char *uri);

/* Reads a file with assimp's `steps`, or returns what went wrong. */
const char *gltf_import(const char *path, unsigned steps, const struct aiScene **file);

/* Adds the file's materials in their order, with their textures. Returns what went wrong, or null. */
const char *gltf_add_materials(scene *scene, const struct aiScene *file, const char *path);

#endif
