/* What the tests of SPIR-V share. */
#ifndef TUFF_TESTS_SHADER_SPIRV_KIT_H
#define TUFF_TESTS_SHADER_SPIRV_KIT_H

#include "shader/common.h"
#include "support/suite.h"

#define EXTENSION(name) "#extension GL_" #name " : require\n"
#define SHADER(kind, text) {.name = "a." #kind, .source = VERSION text}
#define STAGES(...) (&(tuff_program_desc){.shaders = {__VA_ARGS__}})

/* Assembles SPIR-V 1.5 from its text, or fails the test. The code lasts until four more have been assembled. */
tuff_shader_desc assemble(const char *text);

/* Each fails the test if the program or the shader is refused. */
tuff_program accepted(const tuff_program_desc *desc);
const tuff_compiled_shader *compiled(tuff_shader_desc shader);

/* Returns the resource with this name, or fails the test. */
const tuff_shader_resource *resource_of(const tuff_reflection *reflection, const char *name);

/* Begins a pass with a program. The render pass has one R32_UINT pixel, which end_pixel() returns. */
tuff_pass *begin_compute(const char *name, tuff_program program);
tuff_pass *begin_pixel(tuff_program program);
uint32_t end_pixel(tuff_pass *pass);

/* Dispatches one workgroup and ends the pass. */
void end_compute(tuff_pass *pass);

/* A declared buffer that holds one word. */
tuff_buffer word_buffer(uint32_t word);

#endif
