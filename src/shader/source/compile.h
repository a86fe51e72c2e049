/* From text to SPIR-V, by the user's hook, the built-in compiler, or an outside program. */
#ifndef TUFF_SHADER_COMPILE_H
#define TUFF_SHADER_COMPILE_H

#include "shader/program/stages.h"
#include "shader/source/source.h"

#include <tuff/compiler.h>

/* The decoded texts of a shader and its includes, which tell what SPIR-V does not: how a binding got its number. */
typedef struct source_text {
    const struct source_text *next;
    const char *text;
} source_text;

/* One shader to compile. The first part is what was asked for, and the rest is filled in on the way. */
typedef struct compile_job {
    tuff_loading *loading;
    const tuff_program_desc *desc;
    source_file source;
    tuff_language language;    /* GLSL, HLSL or Slang */
    const shader_stage *stage; /* null while it is unknown */
    bool stage_is_stated;
    const char *entry; /* null while it is unknown, and for all the entry points of a Slang file */

    bool entry_is_main; /* by a macro: GLSL starts nowhere else */
    const source_text *texts;
    byte_span code;  /* valid SPIR-V */
    const char *log; /* the compiler's warnings, ending in a line feed, or empty */
} compile_job;

/* The stated language, or else that of the name. */
tuff_language language_of(const tuff_shader_desc *shader);

/* Chooses a compiler, and fills in the job, from a cache if it can. It may change the text of the source. */
tuff_result compile_source(compile_job *job);

/* The program's options, or the defaults. */
const tuff_compiler_desc *compile_options(const compile_job *job);

/* Adds to `job->texts`. */
tuff_result compile_note_text(compile_job *job, const char *text);

/* Continues a cache key with all that the job asks for, and all of the device that bears on what is valid. */
digest compile_add_to_key(digest key, const compile_job *job);

tuff_result compile_fail_for_stage(const compile_job *job);

/* Gives an error that names the way out for HLSL that the built-in compiler cannot take. */
tuff_result built_in_compile(compile_job *job);
void compile_shut_down(tuff_device *device);

/* Gives TUFF_NOT_READY if the hook leaves the text to others. */
tuff_result hook_compile(compile_job *job);

/* Results that depend on files which became known only while they were compiled. An entry holds while those files are
 * the same. Finding gives TUFF_NOT_READY if there is none that holds. */
tuff_result result_find(compile_job *job, digest key);
tuff_result result_store(compile_job *job, digest key, const watch *files);

/* Checks what an outside compiler or a hook has made, and makes it the job's code. */
tuff_result result_accept(compile_job *job, const char *compiler, byte_span code);

/* Parses SPIR-V and checks it in full, as far as this build can. */
tuff_result spirv_load(tuff_loading *loading, byte_span bytes, spirv *module);

/* Only a build with the compiler has it. */
const char *validator_version(void);

/* Blanks `#pragma once` in a GLSL or HLSL file, and gives the file an include guard if it is `included`. */
tuff_result text_apply_pragma_once(tuff_loading *loading, source_file *file, bool included);

/* Fills in the job's entry point and stage from what its text declares, where they were not stated. */
tuff_result entry_choose(compile_job *job);

/* Returns the stage that `#pragma shader_stage` names in a text, or null. */
const shader_stage *stage_of_pragma(const char *text);

/* Replaces each Slang or HLSL file that holds several graphics stages, and of which none was chosen, with one shader
 * for each. The new list is in scratch memory. */
tuff_result entries_expand(tuff_loading *loading, const tuff_shader_desc **shaders, uint32_t *count);

#endif
