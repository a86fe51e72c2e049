/* --model, with the files of assimp-testmodels and with some of our own. */
#include "tests.h"

#include <stdio.h>
#include <string.h>

static const char pyramid[] =
    "v 0 0 0\r\nv 1 0 0\r\nv 0 1 0\r\nv 0 0 1\r\no caf\xE9\r\nf 1 3 2\r\nf 1 2 4\r\nf 1 4 3\r\nf 2 3 4\r\n";

/* Writes a mark, and then each byte of the text between two runs of zeros. */
static const char *write_file(const char *path, const char *mark, const char *text, size_t before, size_t after) {
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    fputs(mark, file);
    for (; *text; text++) {
        fwrite("", 1, before, file);
        fputc(*text, file);
        fwrite("", 1, after, file);
    }
    assert_int_equal(fclose(file), 0);
    return path;
}

static subject load(const char *path) {
    subject loaded;
    const char *problem = subject_load_model(&loaded, path, 0.01f);
    if (problem) {
        fail_msg("%s: %s", path, problem);
    }
    return loaded;
}

static void expect_refusal(const char *path, const char *why) {
    subject loaded;
    const char *problem = subject_load_model(&loaded, path, 0.01f);
    subject_free(&loaded);
    if (!problem || !*problem) {
        fail_msg("%s is not refused", path);
    }
    expect_text(problem, why);
}

GPU_TEST(fur_grows_outward_from_the_faces_of_a_box) {
    static const char *const paths[] = {TEST_MODELS "glTF2/BoxTextured-glTF-Binary/BoxTextured.glb",
                                        TEST_MODELS "glTF2/BoxTextured-glTF/BoxTextured.gltf",
                                        TEST_MODELS "OBJ/box.obj", TEST_MODELS "OBJ/box_UTF16BE.obj"};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        subject box = load(paths[i]);
        assert_int_equal(box.index_count, 36);
        for (const vec4s *root = box.guides; root < box.guides + box.guide_count * box.guide_points;
             root += box.guide_points) {
            // A cube with a diagonal of 5.4 lies between these two spheres.
            float radius = glms_vec3_norm(glms_vec3(root[0]));
            assert_true(radius > 1.55f && radius < 2.71f);
            assert_true(glms_vec3_norm(glms_vec3(root[1])) > radius);
        }
        subject_free(&box);
    }
}

GPU_TEST(an_obj_is_the_same_however_it_was_saved) {
    subject plain = load(write_file("plain.obj", "", pyramid, 0, 0));
    const char *const paths[] = {write_file("with a mark \xC3\xA9.OBJ", "\xEF\xBB\xBF", pyramid, 0, 0),
                                 write_file("little.obj", "\xFF\xFE", pyramid, 0, 1),
                                 write_file("big.obj", "\xFE\xFF", pyramid, 1, 0)};
    assert_int_equal(plain.index_count, 12);
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        subject saved = load(paths[i]);
        assert_int_equal(saved.vertex_count, plain.vertex_count);
        assert_memory_equal(saved.vertices, plain.vertices, plain.vertex_count * sizeof(vertex));
        subject_free(&saved);
    }
    subject_free(&plain);
}

static void put_word(FILE *file, long word) {
    for (int i = 0; i < 4; i++) {
        fputc((int)(word >> 8 * i & 0xFF), file);
    }
}

/* A file of one triangle, and the ways in which it nests. */
typedef struct nest {
    int nodes;       /* each is the child of the one before */
    bool cycle;      /* and the first of the last */
    bool twice;      /* each child is listed twice */
    bool named;      /* as in glTF 1 */
    int json_levels; /* of a value in the last node, which is at level 3 */
    const char *key; /* of that value. By default it is one that assimp ignores */
} nest;

static void put_nodes(FILE *file, nest shape) {
    fputs(shape.named ? "\"nodes\": {" : "\"nodes\": [", file);
    for (int i = 0; i < shape.nodes - !shape.cycle; i++) {
        int child = (i + 1) % shape.nodes;
        if (shape.named) {
            fprintf(file, "\"n%d\": {\"children\": [\"n%d\"]},", i, child);
        } else if (shape.twice) {
            fprintf(file, "{\"children\": [%d, %d]},", child, child);
        } else {
            fprintf(file, "{\"children\" : [%d]},", child);
        }
    }
    fprintf(file, "%s{\"name\": \"[\\\"{\\\\\", \"mesh\": 0, \"%s\": ", shape.named ? "\"last\": " : "",
            shape.key ? shape.key : "other");
    for (int i = 1; i < shape.json_levels; i++) {
        fputs("{\"a\": ", file);
    }
    fputs("{}", file);
    for (int i = 1; i < shape.json_levels; i++) {
        fputc('}', file);
    }
    fputs(shape.named ? "}}" : "}]", file);
}

static const char *write_nest(const char *path, nest shape) {
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    bool binary = strstr(path, ".glb") != NULL;
    fputs(binary ? "glTF........    JSON" : "", file);
    fprintf(file, "{\"asset\": {\"version\": \"%s\"}, ", shape.named ? "1.0" : "2.0");
    put_nodes(file, shape);
    fputs(", \"scenes\": [{\"nodes\": [0]}], \"meshes\": [{\"primitives\": [{\"attributes\": {\"POSITION\": 0}}]}],"
          "\"accessors\": [{\"bufferView\": 0, \"componentType\": 5126, \"count\": 3, \"type\": \"VEC3\"}],"
          "\"bufferViews\": [{\"buffer\": 0, \"byteLength\": 36}], \"buffers\": [{\"byteLength\": 36, \"uri\": "
          "\"data:application/octet-stream;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA\"}]}",
          file);
    if (binary) {
        fprintf(file, "%*s", (int)(4 - ftell(file) % 4), "");
        long json_end = ftell(file);
        static const float corners[9] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
        put_word(file, sizeof corners);
        fwrite("BIN", 1, 4, file);
        fwrite(corners, 1, sizeof corners, file);
        long size = ftell(file);
        assert_int_equal(fseek(file, 4, SEEK_SET), 0);
        put_word(file, 2);
        put_word(file, size);
        put_word(file, json_end - 20);
    }
    assert_int_equal(fclose(file), 0);
    return path;
}

GPU_TEST(a_gltf_file_may_nest_up_to_the_limits_and_no_further) {
    static const char *const paths[] = {"nest.gltf", "nest.glb"};
    for (size_t i = 0; i < sizeof paths / sizeof *paths; i++) {
        subject deepest = load(write_nest(paths[i], (nest){500, .json_levels = 61}));
        assert_int_equal(deepest.index_count, 3);
        subject_free(&deepest);
        subject shared = load(write_nest(paths[i], (nest){3, .twice = true, .json_levels = 16, .key = "extensions"}));
        assert_int_equal(shared.index_count, 4 * 3);
        subject_free(&shared);

        expect_refusal(write_nest(paths[i], (nest){1, .json_levels = 17, .key = "extensions"}), "more than 16 levels");
        expect_refusal(write_nest(paths[i], (nest){1, .json_levels = 17, .key = "extras"}), "more than 16 levels");
        expect_refusal(write_nest(paths[i], (nest){501}), "more than 500 levels");
        expect_refusal(write_nest(paths[i], (nest){100000}), "more than 500 levels");
        expect_refusal(write_nest(paths[i], (nest){600, .named = true}), "more than 500 levels");
        expect_refusal(write_nest(paths[i], (nest){1, .cycle = true}), "cycle");
        expect_refusal(write_nest(paths[i], (nest){12, .cycle = true, .named = true}), "cycle");
        expect_refusal(write_nest(paths[i], (nest){60, .twice = true}), "several parents");
        expect_refusal(write_nest(paths[i], (nest){1, .json_levels = 62}), "more than 64 levels");
        expect_refusal(write_nest(paths[i], (nest){1, .json_levels = 100000}), "more than 64 levels");
    }
}

GPU_TEST(a_bad_model_is_refused_with_a_reason) {
    expect_refusal("missing.obj", "No such file");
    expect_refusal("missing.gltf", "No such file");
    expect_refusal("model.fbx", ".gltf, .glb or .obj");
    expect_refusal(TEST_MODELS "invalid/empty.obj", "empty");
    expect_refusal(TEST_MODELS "invalid/malformed.obj", "index");
    expect_refusal(TEST_MODELS "OBJ/testline.obj", "no triangles");
    expect_refusal(TEST_MODELS "glTF2/MissingBin/BoxTextured.gltf", "BoxTextured0.bin");
    expect_refusal(TEST_MODELS "glTF2/BoxWithInfinites-glTF-Binary/BoxWithInfinites.glb", "infinite");
    expect_refusal(write_file("flat.obj", "", "v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n", 0, 0), "no area");
    expect_refusal(write_file("dot.obj", "", "v 1 1 1\nv 1 1 1\nv 1 1 1\nf 1 2 3\n", 0, 0), "too small");
    expect_refusal(write_file("cut.gltf", "", "{\"asset\": {\"version\": \"2.0\"}, \"mesh", 0, 0), "");
}
