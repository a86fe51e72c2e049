/* Reading a glTF file with assimp, for the examples that take --model. Link tuff_example_gltf. */
#ifndef EXAMPLE_GLTF_IMPORT_H
#define EXAMPLE_GLTF_IMPORT_H

#include <assimp/scene.h>
#include <stdbool.h>
#include <stddef.h>

enum {
    MAX_PATH_BYTES = 4096
};

/* Reads a .gltf or .glb file with assimp's `steps`, or returns what went wrong. */
const char *gltf_import(const char *path, unsigned steps, const struct aiScene **file);

/* Gives the path of a file that the model refers to. Returns false if that is too long. */
bool gltf_resolve_uri(char path[MAX_PATH_BYTES], const char *model, const char *uri);

/* Takes the bytes of a .gltf or .glb file, and returns how it nests too deeply for assimp, or null. Every other fault
 * is left for assimp to find. */
const char *gltf_check_nesting(const char *bytes, size_t size);

#endif
