/* Compilers that are other programs.
 *
 * They never read the user's files. Tuff follows the includes and imports itself, and writes what it finds to a
 * temporary folder. So encodings, the include hook and texts in memory work as with the built-in compiler, the cache's
 * key is known before the compiler runs, and a compile that fails still watches all its files. */
#ifndef TUFF_SHADER_OUTSIDE_H
#define TUFF_SHADER_OUTSIDE_H

#include "shader/source/compile.h"

/* Which command line a program takes. */
typedef enum compiler_kind {
    COMPILER_GLSLC,
    COMPILER_DXC,
    COMPILER_SLANGC
} compiler_kind;

typedef struct outside_compiler {
    compiler_kind kind;
    char path[FILE_MAX_PATH];
} outside_compiler;

/* The name in an #include line, which the copy of its file gets replaced with the path of another copy. */
typedef struct include_link {
    struct include_link *next; /* in the order of the text */
    const char *start, *end;   /* with its quotes or angle brackets */
    const struct source_copy *target;
} include_link;

/* A file that the compiler will be given. */
typedef struct source_copy {
    struct source_copy *next;
    source_file file;
    const char *place; /* the file's absolute path, as it goes on from the temporary folder's */
    include_link *links;
    bool has_unknown_include; /* one that Tuff did not find, or whose name is a macro */
} source_copy;

/* The files of one compile. The temporary folder mirrors the file system, so that relative imports lead where they
 * did. */
typedef struct source_tree {
    compile_job *job;
    compiler_kind kind;
    source_copy *first, *last; /* the first is the shader itself */
    uint32_t count;
    size_t size;
    char folder[FILE_MAX_PATH]; /* empty until the copies are written */
} source_tree;

/* Looks for a program by path, or by name in the Vulkan SDK and then on the PATH. Its kind goes by its name, and
 * where that tells nothing, by the language. */
bool outside_find(const char *name, tuff_language language, outside_compiler *compiler);
tuff_result outside_compile(compile_job *job, const outside_compiler *compiler);

/* Reads and watches all that the job's source may include or import, in any branch of an #if. */
tuff_result tree_collect(source_tree *tree);

/* Writes the copies to `tree->folder`. */
tuff_result tree_write(const source_tree *tree);

/* Gives the path in the temporary folder that stands for a real one. */
tuff_result tree_mirror_path(const source_tree *tree, const char *path, const char **mirrored);

/* Gives a compiler's messages with the real names of the files. */
tuff_result tree_restore_names(const source_tree *tree, const char *messages, const char **restored);

/* The names, in the temporary folder, of what a compiler writes. The second lists the files that it read. */
#define OUTSIDE_CODE_FILE "/out.spv"
#define OUTSIDE_LIST_FILE "/out.d"

/* Gives the compiler's path and arguments, ending in null. */
tuff_result command_build(const source_tree *tree, const outside_compiler *compiler, const char *const **arguments);

#endif
