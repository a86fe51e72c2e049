#include "harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char *with_version(const char *glsl) {
    const char *version = strstr(glsl, "#version") ? "" : "#version 460\n#line 1\n";
    size_t size = strlen(version) + strlen(glsl) + 1;
    char *text = malloc(size);
    assert_non_null(text);
    snprintf(text, size, "%s%s", version, glsl);
    return text;
}

static tuff_program create_program(tuff_program_desc desc, size_t count) {
    char *texts[TUFF_MAX_PROGRAM_SHADERS];
    for (size_t i = 0; i < count; i++) {
        desc.shaders[i].source = texts[i] = with_version(desc.shaders[i].source);
    }
    tuff_program program = tuff_create_program(test_device, &desc);
    for (size_t i = 0; i < count; i++) {
        free(texts[i]);
    }
    if (!program.id) {
        tuff_error error = {0};
        tuff_get_last_error(test_device, &error);
        fail_msg("the test's program does not build: %s", error.message);
    }
    return program;
}

tuff_program test_compute_program(const char *glsl) {
    require_features(TUFF_FEATURE_COMPILER);
    return create_program((tuff_program_desc){.shaders = {{.stage = VK_SHADER_STAGE_COMPUTE_BIT, .source = glsl}}}, 1);
}

tuff_program test_graphics_program(const char *vertex_glsl, const char *fragment_glsl) {
    require_features(TUFF_FEATURE_COMPILER);
    tuff_program_desc desc = {0};
    size_t count = 0;
    if (vertex_glsl) {
        desc.shaders[count++] = (tuff_shader_desc){.stage = VK_SHADER_STAGE_VERTEX_BIT, .source = vertex_glsl};
    }
    if (fragment_glsl) {
        desc.shaders[count++] = (tuff_shader_desc){.stage = VK_SHADER_STAGE_FRAGMENT_BIT, .source = fragment_glsl};
    }
    return create_program(desc, count);
}
