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

GPU_TEST(a_bad_model_is_refused_with_a_reason) {
    expect_refusal("missing.obj", "No such file");
    expect_refusal("missing.gltf", "missing.gltf");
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
