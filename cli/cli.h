/* What the parts of the tuff command share. */
#ifndef TUFF_CLI_CLI_H
#define TUFF_CLI_CLI_H

#include <tuff/pipeline_file.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if defined(__GNUC__) && !defined(_WIN32)
#define CLI_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#else
#define CLI_PRINTF(format_index)
#endif

typedef enum status {
    STATUS_OK,
    STATUS_FAILURE,
    STATUS_USAGE
} status;

#define TRY(expression)                   \
    do {                                  \
        status try_status = (expression); \
        if (try_status != STATUS_OK) {    \
            return try_status;            \
        }                                 \
    } while (0)

/* Each prints a message, and gives the exit status that goes with it. */
void complain(const char *format, ...) CLI_PRINTF(1);
#define FAILURE(...) (complain(__VA_ARGS__), STATUS_FAILURE)
#define WRONG_USAGE(...) (complain(__VA_ARGS__), STATUS_USAGE)

typedef enum option {
    OPTION_FILE, /* the arguments that are not options */
    OPTION_DEFINE,
    OPTION_INCLUDE,
    OPTION_ENTRY,
    OPTION_STAGE,
    OPTION_LANGUAGE,
    OPTION_COMPILER,
    OPTION_COMPILER_ARG,
    OPTION_ASSETS,
    OPTION_DEVICE,
    OPTION_JSON,
    OPTION_IN,
    OPTION_OUT,
    OPTION_SET,
    OPTION_GROUPS,
    OPTION_UPRIGHT,
    OPTION_DEPFILE,
    OPTION_COUNT
} option;

typedef struct string_list {
    const char **items;
    uint32_t count;
} string_list;

typedef struct arguments {
    string_list values[OPTION_COUNT];
    VkShaderStageFlagBits stage;
    tuff_language language;
    tuff_compiler_desc compiler;
} arguments;

/* The value of an option, or null. */
const char *argument(const arguments *args, option which);

/* The extension of one stage, such as "vert". */
const char *stage_word(VkShaderStageFlagBits stage);

/* The options that say how to load a file. */
bool is_pipeline_file(const char *path);
tuff_program_desc program_desc_of(const arguments *args, const char *path);
bool has_several_entry_points(const tuff_error *error);
/* For a file that is not one shader, as Slang with a vertex and a fragment entry point. The caller frees the result. */
const tuff_reflection *reflect_all_stages(const tuff_program_desc *desc, tuff_error *error);
tuff_pipeline_file_desc pipeline_desc_of(const arguments *args);
void print_log_message(void *user, const tuff_log_message *message);

status command_info(const arguments *args);
status command_reflect(const arguments *args);
status command_header(const arguments *args);
status command_run(const arguments *args);

/* Memory. It is zeroed, and lasts until release_all(). Running out ends the command. */
void *allocate(size_t count, size_t size);
void release_all(void);

/* Bytes that grow, with a zero after them. All zeros is empty. */
typedef struct text {
    char *data;
    size_t size, capacity;
} text;

void text_append(text *out, const void *data, size_t size);
void text_print(text *out, const char *format, ...) CLI_PRINTF(2);
char *format_string(const char *format, ...) CLI_PRINTF(1);
bool ends_with(const char *path, const char *lower_case_ending);

static inline bool is_block(const tuff_shader_resource *resource) {
    return resource->kind <= TUFF_RESOURCE_STORAGE_BUFFER || resource->kind == TUFF_RESOURCE_PUSH_CONSTANTS;
}

static inline bool has_view(const tuff_shader_resource *resource) {
    return resource->kind >= TUFF_RESOURCE_COMBINED_IMAGE_SAMPLER && resource->kind <= TUFF_RESOURCE_STORAGE_IMAGE;
}

/* The GLSL name of a type, such as "vec3" or "Light[4]". */
const char *type_name(const tuff_member *type);

/* Writes "V,V,..." into the member that is at `offset` of a block. */
status set_member(text *block, const tuff_member *member, const char *path, uint32_t offset, const char *values);
bool parse_number(const char *start, const char *end, double *value);
uint16_t half_from_float(float value);
float float_from_half(uint16_t half);

/* Files */

typedef struct output_file {
    const char *path;
    text content;
} output_file;

status read_whole_file(const char *path, text *content);

/* Writes all of the files, or leaves all as they were. */
status write_files(const output_file *files, uint32_t count);

#endif
