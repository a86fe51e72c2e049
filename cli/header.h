/* The C that `tuff header` writes. */
#ifndef TUFF_CLI_HEADER_H
#define TUFF_CLI_HEADER_H

#include "cli.h"

/* A name that is taken, and the definition that it stands for, if another alike may share it. */
typedef struct taken_name {
    struct taken_name *next;
    const char *name, *wanted, *definition;
} taken_name;

typedef struct header_writer {
    text out;
    taken_name *names;
    const char *path, *prefix; /* of the shader at hand */
} header_writer;

/* Makes a C and C++ identifier of any text. */
const char *identifier(const char *name);

/* Returns `wanted`, with a number after it if that is taken. */
const char *claim_name(taken_name **names, const char *wanted);

status write_block(header_writer *writer, const tuff_shader_resource *block);

#endif
