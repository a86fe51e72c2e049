/* The members that a recorder has looked up by name. Programs set the same few names in every draw and every frame, and
 * a search of the reflection costs several times what setting the value does. */
#ifndef TUFF_RECORD_KNOWN_MEMBERS_H
#define TUFF_RECORD_KNOWN_MEMBERS_H

#include "shader/program/members.h"

typedef struct known_members known_members;

/* As program_find_member(). `*known` starts as null, and is heap memory for the caller to release. */
tuff_result known_members_find(known_members **known, const tuff_allocator *allocator, const program *program,
                               const char *path, member_place *place, tuff_error *error);

#endif
