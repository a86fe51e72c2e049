/* The built-in vertex shader, assembled here so that it needs no compiler:
 *
 *     uv = vec2((gl_VertexIndex << 1) & 2, gl_VertexIndex & 2);
 *     gl_Position = vec4(uv * 2 - 1, 0, 1);
 */
#include "shader/spirv/spirv.h"

// clang-format off
enum {
    MAIN = 1, VERTEX_INDEX, POSITION, UV,
    T_VOID, T_FUNCTION, T_INT, T_FLOAT, T_VEC2, T_VEC4, T_IN_INT, T_OUT_VEC2, T_OUT_VEC4,
    INT_1, INT_2, FLOAT_0, FLOAT_1, ONES,
    START, INDEX, SHIFTED, INT_U, INT_V, U, V, CORNER, DOUBLED, CLIP_XY, CLIP,
    ID_BOUND
};
// clang-format on

#define FOUR_CHARACTERS(a, b, c, d) ((uint32_t)(a) | (uint32_t)(b) << 8 | (uint32_t)(c) << 16 | (uint32_t)(d) << 24)

static void write_interface(spirv_writer *w, bool with_uv) {
    const uint32_t entry[] = {
        SpvExecutionModelVertex, MAIN, FOUR_CHARACTERS('m', 'a', 'i', 'n'), 0, VERTEX_INDEX, POSITION, UV};
    SPIRV_EMIT(w, SpvOpCapability, SpvCapabilityShader);
    SPIRV_EMIT(w, SpvOpMemoryModel, SpvAddressingModelLogical, SpvMemoryModelGLSL450);
    spirv_emit(w, SpvOpEntryPoint, entry, COUNT_OF(entry) - !with_uv);
    if (with_uv) {
        SPIRV_EMIT(w, SpvOpName, UV, FOUR_CHARACTERS('u', 'v', 0, 0));
        SPIRV_EMIT(w, SpvOpDecorate, UV, SpvDecorationLocation, 0);
    }
    SPIRV_EMIT(w, SpvOpDecorate, VERTEX_INDEX, SpvDecorationBuiltIn, SpvBuiltInVertexIndex);
    SPIRV_EMIT(w, SpvOpDecorate, POSITION, SpvDecorationBuiltIn, SpvBuiltInPosition);
}

static void write_globals(spirv_writer *w, bool with_uv) {
    const uint32_t bits_of_one = 0x3F800000;
    SPIRV_EMIT(w, SpvOpTypeVoid, T_VOID);
    SPIRV_EMIT(w, SpvOpTypeFunction, T_FUNCTION, T_VOID);
    SPIRV_EMIT(w, SpvOpTypeInt, T_INT, 32, true);
    SPIRV_EMIT(w, SpvOpTypeFloat, T_FLOAT, 32);
    SPIRV_EMIT(w, SpvOpTypeVector, T_VEC2, T_FLOAT, 2);
    SPIRV_EMIT(w, SpvOpTypeVector, T_VEC4, T_FLOAT, 4);
    SPIRV_EMIT(w, SpvOpTypePointer, T_IN_INT, SpvStorageClassInput, T_INT);
    SPIRV_EMIT(w, SpvOpTypePointer, T_OUT_VEC2, SpvStorageClassOutput, T_VEC2);
    SPIRV_EMIT(w, SpvOpTypePointer, T_OUT_VEC4, SpvStorageClassOutput, T_VEC4);
    SPIRV_EMIT(w, SpvOpConstant, T_INT, INT_1, 1);
    SPIRV_EMIT(w, SpvOpConstant, T_INT, INT_2, 2);
    SPIRV_EMIT(w, SpvOpConstant, T_FLOAT, FLOAT_0, 0);
    SPIRV_EMIT(w, SpvOpConstant, T_FLOAT, FLOAT_1, bits_of_one);
    SPIRV_EMIT(w, SpvOpConstantComposite, T_VEC2, ONES, FLOAT_1, FLOAT_1);
    SPIRV_EMIT(w, SpvOpVariable, T_IN_INT, VERTEX_INDEX, SpvStorageClassInput);
    SPIRV_EMIT(w, SpvOpVariable, T_OUT_VEC4, POSITION, SpvStorageClassOutput);
    if (with_uv) {
        SPIRV_EMIT(w, SpvOpVariable, T_OUT_VEC2, UV, SpvStorageClassOutput);
    }
}

static void write_main(spirv_writer *w, bool with_uv) {
    SPIRV_EMIT(w, SpvOpFunction, T_VOID, MAIN, SpvFunctionControlMaskNone, T_FUNCTION);
    SPIRV_EMIT(w, SpvOpLabel, START);
    SPIRV_EMIT(w, SpvOpLoad, T_INT, INDEX, VERTEX_INDEX);
    SPIRV_EMIT(w, SpvOpShiftLeftLogical, T_INT, SHIFTED, INDEX, INT_1);
    SPIRV_EMIT(w, SpvOpBitwiseAnd, T_INT, INT_U, SHIFTED, INT_2);
    SPIRV_EMIT(w, SpvOpBitwiseAnd, T_INT, INT_V, INDEX, INT_2);
    SPIRV_EMIT(w, SpvOpConvertSToF, T_FLOAT, U, INT_U);
    SPIRV_EMIT(w, SpvOpConvertSToF, T_FLOAT, V, INT_V);
    SPIRV_EMIT(w, SpvOpCompositeConstruct, T_VEC2, CORNER, U, V);
    if (with_uv) {
        SPIRV_EMIT(w, SpvOpStore, UV, CORNER);
    }
    SPIRV_EMIT(w, SpvOpFAdd, T_VEC2, DOUBLED, CORNER, CORNER);
    SPIRV_EMIT(w, SpvOpFSub, T_VEC2, CLIP_XY, DOUBLED, ONES);
    SPIRV_EMIT(w, SpvOpCompositeConstruct, T_VEC4, CLIP, CLIP_XY, FLOAT_0, FLOAT_1);
    SPIRV_EMIT(w, SpvOpStore, POSITION, CLIP);
    spirv_emit(w, SpvOpReturn, NULL, 0);
    spirv_emit(w, SpvOpFunctionEnd, NULL, 0);
}

tuff_result spirv_make_fullscreen(arena *arena, bool with_uv, spirv *module, tuff_error *error) {
    const uint32_t header[SPIRV_HEADER_WORDS] = {SpvMagicNumber, 0x10000, 0, ID_BOUND, 0};
    spirv_writer writer = {.allocator = arena->allocator};
    spirv_append(&writer, header, COUNT_OF(header));
    write_interface(&writer, with_uv);
    write_globals(&writer, with_uv);
    write_main(&writer, with_uv);
    return spirv_finish(&writer, arena, module, error);
}
