/* The built-in compiler reads HLSL with glslang, which drops some of what DXC honours and lays blocks out in its own
 * way. Before a compile, Tuff rewrites what glslang knows by another spelling, and refuses the rest. After it, Tuff
 * gives the blocks DXC's layout. */
#ifndef TUFF_SHADER_HLSL_H
#define TUFF_SHADER_HLSL_H

#include "shader/source/source.h"
#include "shader/source/tokens.h"
#include "shader/spirv/spirv.h"

/* A member whose place the text states. */
typedef struct stated_offset {
    const struct stated_offset *next;
    const char *body; /* the brace that opens its struct or cbuffer */
    token member;
    uint32_t offset; /* NO_INDEX for packoffset, which glslang honours */
} stated_offset;

/* A name that the SPIR-V may have for a struct or a cbuffer. A ConstantBuffer's type is named after its variable. */
typedef struct struct_name {
    const struct struct_name *next;
    const char *body;
    token name;
} struct_name;

/* What was learned from a shader's preprocessed text. It points into that text, and into scratch memory. */
typedef struct hlsl_translation {
    const char *text; /* to compile in place of the source, or null if the source will do */
    const stated_offset *offsets;
    const struct_name *names;
} hlsl_translation;

/* Gives TUFF_ERROR_SHADER, with the file and line, for what glslang would get wrong. */
tuff_result hlsl_translate(tuff_loading *loading, const char *name, const char *preprocessed,
                           hlsl_translation *translation);

/* Changes the offsets and strides of a module that has just been parsed. */
tuff_result hlsl_lay_out(tuff_loading *loading, const hlsl_translation *translation, spirv *module);

#endif
