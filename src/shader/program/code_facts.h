/* Facts about a program's code that only the lint asks for, and that are worked out when it does. Where the code is too
 * tangled to tell, or there is no memory, each answers so that the lint keeps quiet. */
#ifndef TUFF_SHADER_CODE_FACTS_H
#define TUFF_SHADER_CODE_FACTS_H

#include "shader/program/program.h"

/* Returns a bit for each word of the push constants at which a member starts that the code reads. */
uint64_t program_find_push_reads(const program *program, const tuff_allocator *allocator);

typedef enum first_access {
    FIRST_ACCESS_OTHER, /* a store, or nothing */
    FIRST_ACCESS_LOAD,
    FIRST_ACCESS_ATOMIC
} first_access;

/* Says whether the code needs what a storage binding holds before it stores to it. A load in a branch that the first
 * store is not in does not count, as in `if (frame > 0) sum += load(); store(sum);`. */
first_access program_find_first_access(const program *program, uint32_t set, uint32_t binding,
                                       const tuff_allocator *allocator);

#endif
