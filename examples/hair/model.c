/* A subject from a glTF or OBJ file: all of its triangles, scaled to fill the picture, with fur. */
#include "gltf_import.h"
#include "subject.h"

#include <assimp/cimport.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Without the file's normals, vertices join across hard edges, and the fur fans out around them. */
#define IMPORT_STEPS                                                                            \
    (aiProcess_ValidateDataStructure | aiProcess_Triangulate | aiProcess_PreTransformVertices | \
     aiProcess_DropNormals | aiProcess_JoinIdenticalVertices)
#define LARGEST_OBJ (512L << 20)

static bool ends_with(const char *path, const char *ending) {
    const char *dot = strrchr(path, '.');
    while (dot && *ending && tolower((unsigned char)*dot) == *ending) {
        dot++, ending++;
    }
    return dot && !*dot && !*ending;
}

/* Drops a byte-order mark and narrows UTF-16, which assimp would misread. Only names have more than ASCII. */
static size_t make_ascii(unsigned char *text, size_t size) {
    bool little = size >= 2 && !memcmp(text, "\xFF\xFE", 2), big = size >= 2 && !memcmp(text, "\xFE\xFF", 2);
    size_t unit = little || big ? 2 : 1, kept = 0;
    size_t utf8_mark = size >= 3 && !memcmp(text, "\xEF\xBB\xBF", 3) ? 3 : 0;
    for (size_t i = unit == 2 ? 2 : utf8_mark; i + unit <= size; i += unit) {
        bool ascii = text[i + big] < 128 && (unit == 1 || !text[i + little]);
        text[kept++] = ascii ? text[i + big] : '_';
    }
    return kept;
}

static const char *import_obj(const char *path, const struct aiScene **scene) {
    FILE *file = fopen(path, "rb");
    if (!file) {
        return strerror(errno);
    }
    bool empty = fgetc(file) == EOF;
    long size = !empty && fseek(file, 0, SEEK_END) == 0 ? ftell(file) : 0;
    unsigned char *text = size > 0 && size <= LARGEST_OBJ ? malloc((size_t)size) : NULL;
    size_t length = text && fseek(file, 0, SEEK_SET) == 0 ? make_ascii(text, fread(text, 1, (size_t)size, file)) : 0;
    fclose(file);
    *scene = length ? aiImportFileFromMemory((const char *)text, (unsigned)length, IMPORT_STEPS, "obj") : NULL;
    free(text);
    if (!length) {
        return size > LARGEST_OBJ ? "it is larger than 512 MiB" : "it is empty, or cannot be read";
    }
    return *scene ? NULL : aiGetErrorString();
}

static const char *import(const char *path, const struct aiScene **scene) {
    if (ends_with(path, ".obj")) {
        return import_obj(path, scene);
    }
    if (!ends_with(path, ".gltf") && !ends_with(path, ".glb")) {
        return "its name does not end in .gltf, .glb or .obj";
    }
    return gltf_import(path, IMPORT_STEPS, scene);
}

static bool is_finite(vec3s v) {
    return isfinite(v.x) && isfinite(v.y) && isfinite(v.z);
}

static void add_mesh(subject *subject, const struct aiMesh *mesh) {
    uint32_t base = subject->vertex_count;
    for (unsigned i = 0; i < mesh->mNumVertices; i++) {
        struct aiVector3D at = mesh->mVertices[i];
        subject->vertices[subject->vertex_count++] =
            (vertex){.position = {{at.x, at.y, at.z}}, .color = {{0.15f, 0.045f, 0.02f}}, .growth = 1};
    }
    for (unsigned i = 0; i < mesh->mNumFaces; i++) {
        for (unsigned j = 0; j < 3 && mesh->mFaces[i].mNumIndices == 3; j++) {
            subject->indices[subject->index_count++] = base + mesh->mFaces[i].mIndices[j];
        }
    }
}

static const char *copy_meshes(subject *subject, const struct aiScene *scene) {
    size_t vertices = 0, faces = 0;
    for (unsigned i = 0; i < scene->mNumMeshes; i++) {
        vertices += scene->mMeshes[i]->mNumVertices;
        faces += scene->mMeshes[i]->mNumFaces;
    }
    if (faces > MOST_TRIANGLES || vertices > 3 * (size_t)MOST_TRIANGLES) {
        return "it has more than 4,000,000 triangles";
    }
    subject->vertices = calloc(vertices + 1, sizeof *subject->vertices);
    subject->indices = calloc(3 * faces + 1, sizeof *subject->indices);
    if (!subject->vertices || !subject->indices) {
        return NO_MEMORY;
    }
    for (unsigned i = 0; i < scene->mNumMeshes; i++) {
        add_mesh(subject, scene->mMeshes[i]);
    }
    subject->skin_index_count = subject->index_count;
    return subject->index_count ? NULL : "it has no triangles";
}

/* Centres the triangles, scales their box to a diagonal of 5.4, and turns them to show three sides. */
static const char *fit_to_picture(subject *subject) {
    vec3s least = subject->vertices[subject->indices[0]].position, most = least;
    for (uint32_t i = 0; i < subject->index_count; i++) {
        vec3s position = subject->vertices[subject->indices[i]].position;
        if (!is_finite(position)) {
            return "a vertex is infinite or not a number";
        }
        least = glms_vec3_minv(least, position);
        most = glms_vec3_maxv(most, position);
    }
    float scale = 5.4f / glms_vec3_distance(least, most);
    if (!isnormal(scale)) {
        return "its triangles are too small or too large to be scaled";
    }
    mat4s turn = glms_rotate_y(glms_rotate_x(GLMS_MAT4_IDENTITY, glm_rad(12)), glm_rad(125));
    for (uint32_t i = 0; i < subject->vertex_count; i++) {
        vec3s *position = &subject->vertices[i].position;
        *position =
            glms_mat4_mulv3(turn, glms_vec3_scale(glms_vec3_sub(*position, glms_vec3_center(least, most)), scale), 1);
    }
    return NULL;
}

const char *subject_load_model(subject *subject, const char *path, float density) {
    *subject = (struct subject){.strand_count = (uint32_t)ceilf(49152 * density),
                                .strand_points = 7,
                                .length = 0.3f,
                                .spread = 0.05f,
                                .stiffness = 0.08f,
                                .center = {{0.3f, 0, 0}}};
    const struct aiScene *scene = NULL;
    const char *problem = import(path, &scene);
    if (!scene) {
        return problem;
    }
    problem = copy_meshes(subject, scene);
    aiReleaseImport(scene);
    problem = problem ? problem : fit_to_picture(subject);
    if (!problem) {
        mesh_find_normals(subject);
        problem = plant_roots(subject, (subject->strand_count + 7) / 8, 6);
    }
    if (!problem) {
        groom_fur(subject);
    }
    return problem;
}
