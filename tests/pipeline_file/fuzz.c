#include "fuzz.h"

#include <stdio.h>
#include <stdlib.h>

#define RAYS "#version 460\n#extension GL_EXT_ray_tracing : require\n"

static const struct {
    const char *file, *name, *text;
} shaders[] = {
    {"any.spv", "any.comp",
     "#version 460\n"
     "layout(constant_id = 0) const uint U = 0;\n"
     "layout(constant_id = 1) const float F = 0;\n"
     "layout(constant_id = 2) const bool B = false;\n"
     "layout(constant_id = 3) const int I = 0;\n"
     "layout(binding = 0) buffer Result { uint result; };\n"
     "layout(push_constant) uniform P { layout(offset = 4) uint p; };\n"
     "void main() { result = p + (B ? U + uint(F * -8) + uint(-I) : 0); }"},
    {"any.vert.spv", "any.vert", "#version 460\nlayout(location = 0) in vec4 p;\nvoid main() { gl_Position = p; }"},
    {"any.rgen.spv", "any.rgen",
     RAYS "layout(binding = 0) buffer Result { uint results[]; };\n"
          "layout(binding = 1) uniform accelerationStructureEXT scene;\n"
          "layout(location = 0) rayPayloadEXT uint found;\n"
          "void main() {\n"
          "    uint i = gl_LaunchIDEXT.x;\n"
          "    traceRayEXT(scene, 0, 255, 0, 0, i % 2, vec3(0.2, 0.2, 1), 0, vec3(0, 0, i == 2 ? -1 : 1), 9, 0);\n"
          "    results[i] = found;\n"
          "}"},
    {"any.rmiss.spv", "any.rmiss",
     RAYS "layout(constant_id = 0) const uint N = 0;\n"
          "layout(location = 0) rayPayloadInEXT uint found;\n"
          "void main() { found = N; }"},
    {"any.rchit.spv", "any.rchit",
     RAYS "layout(location = 0) rayPayloadInEXT uint found;\nvoid main() { found = 30; }"},
};

static void write_file(const char *path, const void *data, size_t size) {
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(data, 1, size, file) != size || fclose(file) != 0) {
        abort();
    }
}

void make_sample_shaders(tuff_device *device) {
    for (size_t i = 0; i < sizeof shaders / sizeof *shaders; i++) {
        tuff_program_desc desc = {.shaders = {{.name = shaders[i].name, .source = shaders[i].text}}};
        const tuff_compiled_shader *shader = tuff_compile_shader(device, &desc, NULL);
        if (!shader) {
            abort();
        }
        write_file(shaders[i].file, shader->code, shader->code_size);
        tuff_free_shader(shader);
    }
}

tuff_result read_as_pipeline_file(const void *data, size_t size) {
    write_file("fuzzed.ron", data, size);
    tuff_error error;
    tuff_pipeline_file_desc desc = {.asset_root = "."};
    const tuff_reflection *reflection = tuff_reflect_pipeline_file("fuzzed.ron", &desc, NULL, &error);
    if (reflection ? error.code != TUFF_OK : error.code >= TUFF_OK || !error.message[0]) {
        abort();
    }
    tuff_free_reflection(reflection);
    return error.code;
}

int LLVMFuzzerInitialize(int *argc, char ***argv) {
    (void)argc;
    (void)argv;
    make_sample_shaders(NULL);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    read_as_pipeline_file(data, size);
    return 0;
}
