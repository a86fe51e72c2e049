/* The capabilities that a module declares. */
#include "kit.h"

GPU_TEST(a_leftover_input_attachment_capability_draws_no_message) {
    tuff_pass *pass = begin_pixel(accepted(STAGES(assemble(
        "OpCapability Shader\nOpCapability InputAttachment\nOpMemoryModel Logical GLSL450\n"
        "OpEntryPoint Fragment %main \"main\" %out\nOpExecutionMode %main OriginUpperLeft\nOpDecorate %out Location 0\n"
        "%void = OpTypeVoid\n%plain = OpTypeFunction %void\n%uint = OpTypeInt 32 0\n%five = OpConstant %uint 5\n"
        "%to_uint = OpTypePointer Output %uint\n%out = OpVariable %to_uint Output\n"
        "%main = OpFunction %void None %plain\n%top = OpLabel\nOpStore %out %five\nOpReturn\nOpFunctionEnd\n"))));
    tuff_draw_fullscreen(pass);
    assert_int_equal(end_pixel(pass), 5);
}
