/* Reads from SPIR-V the few facts that the checks of draw state need. */
#include "shader/pipeline_set.h"

enum {
    HEADER_WORDS = 5,
    OP_EXECUTION_MODE = 16,
    OP_TYPE_POINTER = 32,
    OP_CONSTANT = 43,
    OP_VARIABLE = 59,
    OP_ACCESS_CHAIN = 65,
    OP_DECORATE = 71,
    OP_MEMBER_DECORATE = 72,
    DECORATION_BUILT_IN = 11,
    DECORATION_INDEX = 32,
    BUILT_IN_POINT_SIZE = 1,
    STORAGE_OUTPUT = 3,
    MODE_INPUT_POINTS = 19,
    MODE_TRIANGLES = 22,
    MODE_QUADS = 24,
    MODE_ISOLINES = 25,
};

#define ANY UINT32_MAX

/* The vertices of each geometry input mode, from MODE_INPUT_POINTS on. */
static const uint32_t input_vertices[] = {1, 2, 4, 3, 6};

/* Returns the operands of the next instruction after `from` (null: the start) that has this opcode, and whose first
 * `count` operands match `pattern`. */
static const uint32_t *find(const program_shader *shader, const uint32_t *from, uint32_t opcode,
                            const uint32_t *pattern, uint32_t count) {
    const uint32_t *end = shader->code + shader->code_size / sizeof(uint32_t);
    const uint32_t *at = from ? from - 1 + (from[-1] >> 16) : shader->code + HEADER_WORDS;
    for (; at < end && *at >> 16 && *at >> 16 <= (size_t)(end - at); at += *at >> 16) {
        bool matches = (*at & 0xFFFF) == opcode && *at >> 16 > count;
        for (uint32_t i = 0; matches && i < count; i++) {
            matches = pattern[i] == ANY || pattern[i] == at[1 + i];
        }
        if (matches) {
            return at + 1;
        }
    }
    return NULL;
}

static bool has_mode(const program_shader *shader, uint32_t mode) {
    return find(shader, NULL, OP_EXECUTION_MODE, (uint32_t[]){ANY, mode}, 2) != NULL;
}

/* GLSL declares gl_PointSize whether it is used or not, so look for an access to that member of the block. */
static bool writes_point_size(const program_shader *shader) {
    if (find(shader, NULL, OP_DECORATE, (uint32_t[]){ANY, DECORATION_BUILT_IN, BUILT_IN_POINT_SIZE}, 3)) {
        return true;
    }
    const uint32_t *member =
        find(shader, NULL, OP_MEMBER_DECORATE, (uint32_t[]){ANY, ANY, DECORATION_BUILT_IN, BUILT_IN_POINT_SIZE}, 4);
    const uint32_t *pointer =
        member ? find(shader, NULL, OP_TYPE_POINTER, (uint32_t[]){ANY, STORAGE_OUTPUT, member[0]}, 3) : NULL;
    const uint32_t *block = pointer ? find(shader, NULL, OP_VARIABLE, (uint32_t[]){pointer[0], ANY}, 2) : NULL;
    if (!block) {
        return false;
    }
    const uint32_t *chain = NULL;
    while ((chain = find(shader, chain, OP_ACCESS_CHAIN, (uint32_t[]){ANY, ANY, block[1], ANY}, 4))) {
        if (find(shader, NULL, OP_CONSTANT, (uint32_t[]){ANY, chain[3], member[1]}, 3)) {
            return true;
        }
    }
    return false;
}

stage_facts stage_facts_scan(const program *program) {
    stage_facts facts = {0};
    for (uint32_t i = 0; i < program->shader_count; i++) {
        const program_shader *shader = &program->shaders[i];
        if (shader->stage == VK_SHADER_STAGE_VERTEX_BIT) {
            facts.writes_point_size = writes_point_size(shader);
        } else if (shader->stage == VK_SHADER_STAGE_FRAGMENT_BIT) {
            facts.second_source = find(shader, NULL, OP_DECORATE, (uint32_t[]){ANY, DECORATION_INDEX, 1}, 3) != NULL;
        } else if (shader->stage == VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT) {
            facts.domain_in_control =
                has_mode(shader, MODE_TRIANGLES) || has_mode(shader, MODE_QUADS) || has_mode(shader, MODE_ISOLINES);
        } else if (shader->stage == VK_SHADER_STAGE_GEOMETRY_BIT) {
            for (uint32_t mode = 0; mode < COUNT_OF(input_vertices); mode++) {
                facts.geometry_vertices += has_mode(shader, MODE_INPUT_POINTS + mode) ? input_vertices[mode] : 0;
            }
        }
    }
    return facts;
}
