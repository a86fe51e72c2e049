/* tuff reflect */
#include "cli.h"

#include <math.h>

static bool has_slot(const tuff_shader_resource *resource) {
    return resource->kind <= TUFF_RESOURCE_ACCELERATION_STRUCTURE;
}

static const char *view_name(const tuff_shader_resource *resource) {
    static const char *const names[] = {"1D", "2D", "3D", "cube", "1D array", "2D array", "cube array"};
    return names[resource->view_type];
}

static const char *access_name(bool reads, bool writes) {
    static const char *const names[] = {"none", "read", "write", "read-write"};
    return names[reads + 2 * writes];
}

static const char *stage_list(VkShaderStageFlags stages, const char *quote) {
    text list = {0};
    for (uint32_t bit = 1; bit; bit <<= 1) {
        if (stages & bit) {
            text_print(&list, "%s%s%s%s", list.size ? ", " : "", quote, tuff_get_stage_name((VkShaderStageFlagBits)bit),
                       quote);
        }
    }
    return list.size ? list.data : "";
}

static const char *number_of(const tuff_shader_resource *constant) {
    if (constant->type.base == TUFF_TYPE_BOOL) {
        return constant->value != 0 ? "true" : "false";
    }
    bool single = constant->type.base == TUFF_TYPE_FLOAT && constant->type.bits <= 32;
    const char *shortest = "";
    for (int digits = 6; digits <= 17; digits++) {
        shortest = format_string("%.*g", constant->type.base == TUFF_TYPE_FLOAT ? digits : 20, constant->value);
        double back = strtod(shortest, NULL);
        if (single ? (float)back == (float)constant->value : back == constant->value) {
            break;
        }
    }
    return shortest;
}

/* The length of the valid UTF-8 character that starts here, or 0. */
static size_t character_length(const unsigned char *c) {
    size_t length = *c < 0x80 ? 1 : *c < 0xC2 ? 0 : *c < 0xE0 ? 2 : *c < 0xF0 ? 3 : *c < 0xF5 ? 4 : 0;
    for (size_t i = 1; i < length; i++) {
        if ((c[i] & 0xC0) != 0x80) {
            return 0;
        }
    }
    bool out_of_range = length > 2 && ((*c == 0xE0 && c[1] < 0xA0) || (*c == 0xED && c[1] > 0x9F) ||
                                       (*c == 0xF0 && c[1] < 0x90) || (*c == 0xF4 && c[1] > 0x8F));
    return out_of_range ? 0 : length;
}

/* A JSON string. It also keeps a name from a SPIR-V file from steering the terminal. */
static const char *quoted(const char *name) {
    text out = {0};
    text_append(&out, "\"", 1);
    for (const unsigned char *c = (const unsigned char *)name; *c;) {
        size_t length = character_length(c);
        if (!length || *c < ' ' || *c == 0x7F) {
            text_print(&out, "\\u%04x", length ? *c : 0xFFFD);
        } else {
            text_print(&out, "%s%.*s", *c == '"' || *c == '\\' ? "\\" : "", (int)length, (const char *)c);
        }
        c += length ? length : 1;
    }
    text_append(&out, "\"", 1);
    return out.data;
}

static const char *plain(const char *name) {
    const char *json = quoted(name);
    return format_string("%.*s", (int)strlen(json) - 2, json + 1);
}

static void print_members(const tuff_member *parent, int depth) {
    for (const tuff_member *m = parent->members; m && m < parent->members + parent->member_count; m++) {
        printf("%*s%s %s: offset %u, size %u", 4 * depth, "", plain(type_name(m)), plain(m->name), m->offset, m->size);
        if (m->dimension_count) {
            printf(", array stride %u", m->array_strides[0]);
        }
        if (m->matrix_stride) {
            printf(", %s stride %u", m->row_major ? "row" : "column", m->matrix_stride);
        }
        putchar('\n');
        print_members(m, depth + 1);
    }
}

static void print_descriptor(const tuff_shader_resource *r) {
    printf("set %u, binding %u, %s", r->set, r->binding, access_name(r->readable, r->writable));
    if (r->used_stages && (r->is_read != r->readable || r->is_written != r->writable)) {
        printf(" (the code: %s)", access_name(r->is_read, r->is_written));
    }
    if (r->count != 1) {
        printf(r->count ? ", array of %u" : ", unsized array", r->count);
    }
    if (has_view(r)) {
        printf(", %s%s%s", view_name(r), r->multisampled ? " multisampled" : "", r->shadow ? " shadow" : "");
    }
    if (r->format) {
        printf(", %s", tuff_get_format_info(r->format).name);
    }
    if (r->kind == TUFF_RESOURCE_INPUT_ATTACHMENT) {
        printf(", index %u", r->input_index);
    }
    if (is_block(r)) {
        printf(", %u bytes", r->type.size);
    }
}

static void print_resource(const tuff_shader_resource *r, bool with_stages) {
    printf("%s%s%s", tuff_get_resource_kind_name(r->kind), *r->name ? " " : "", plain(r->name));
    if (*r->block_name && strcmp(r->block_name, r->name) != 0) {
        printf(" (%s)", plain(r->block_name));
    }
    if (strcmp(r->source_name, r->name) != 0) {
        printf(", in the source %s", plain(r->source_name));
    }
    printf(": ");
    if (has_slot(r)) {
        print_descriptor(r);
    } else if (r->kind == TUFF_RESOURCE_PUSH_CONSTANTS) {
        printf("offset %u, size %u", r->range.offset, r->range.size);
    } else if (r->kind == TUFF_RESOURCE_SPECIALIZATION_CONSTANT) {
        printf("id %u, %s, %s", r->constant_id, type_name(&r->type), number_of(r));
    } else {
        printf("location %u, %s", r->location, plain(type_name(&r->type)));
    }
    printf("%s%s%s\n", with_stages ? ", in " : "", with_stages ? stage_list(r->stages, "") : "",
           r->used_stages ? "" : ", unused");
    if (is_block(r)) {
        print_members(&r->type, 1);
    }
}

static void print_text(const char *path, const tuff_reflection *reflection) {
    printf("%s: %s\n", path, stage_list(reflection->stages, ""));
    if (reflection->workgroup[0]) {
        printf("workgroup: %u x %u x %u\n", reflection->workgroup[0], reflection->workgroup[1],
               reflection->workgroup[2]);
    }
    for (uint32_t i = 0; i < reflection->resource_count; i++) {
        print_resource(&reflection->resources[i], reflection->stages & (reflection->stages - 1));
    }
}

static void print_json_array(const char *key, const uint32_t *numbers, uint32_t count) {
    printf(", \"%s\": [", key);
    for (uint32_t i = 0; i < count; i++) {
        printf("%s%u", i ? ", " : "", numbers[i]);
    }
    putchar(']');
}

static void print_json_type(const tuff_member *type, bool laid_out, int depth) {
    tuff_member element = *type;
    element.dimension_count = 0;
    printf(", \"type\": %s", quoted(type_name(&element)));
    if (type->dimension_count) {
        print_json_array("array", type->dimensions, type->dimension_count);
    }
    if (laid_out) {
        printf(", \"size\": %u", type->size);
    }
    if (type->dimension_count && type->array_strides[0]) {
        print_json_array("array_strides", type->array_strides, type->dimension_count);
    }
    if (type->matrix_stride) {
        printf(", \"matrix_stride\": %u, \"row_major\": %s", type->matrix_stride, type->row_major ? "true" : "false");
    }
    for (uint32_t i = 0; i < type->member_count; i++) {
        printf("%s\n%*s{\"name\": %s", i ? "," : ", \"members\": [", 2 * depth + 2, "", quoted(type->members[i].name));
        if (laid_out) {
            printf(", \"offset\": %u", type->members[i].offset);
        }
        print_json_type(&type->members[i], laid_out, depth + 1);
        printf("}%s", i + 1 == type->member_count ? "]" : "");
    }
}

static void print_json_resource(const tuff_shader_resource *r) {
    printf("{\"kind\": \"%s\", \"name\": %s, \"stages\": [%s], \"used_stages\": [%s]",
           tuff_get_resource_kind_name(r->kind), quoted(r->name), stage_list(r->stages, "\""),
           stage_list(r->used_stages, "\""));
    if (*r->block_name) {
        printf(", \"block_name\": %s", quoted(r->block_name));
    }
    if (strcmp(r->source_name, r->name) != 0) {
        printf(", \"source_name\": %s", quoted(r->source_name));
    }
    if (strcmp(r->source_block_name, r->block_name) != 0) {
        printf(", \"source_block_name\": %s", quoted(r->source_block_name));
    }
    if (has_slot(r)) {
        printf(", \"set\": %u, \"binding\": %u, \"count\": %u, \"access\": \"%s\"", r->set, r->binding, r->count,
               access_name(r->readable, r->writable));
        printf(", \"code_access\": \"%s\"", access_name(r->is_read, r->is_written));
    } else if (r->kind == TUFF_RESOURCE_PUSH_CONSTANTS) {
        printf(", \"range\": {\"offset\": %u, \"size\": %u}", r->range.offset, r->range.size);
    } else if (r->kind == TUFF_RESOURCE_SPECIALIZATION_CONSTANT) {
        printf(", \"id\": %u, \"value\": %s", r->constant_id, isfinite(r->value) ? number_of(r) : "null");
    } else {
        printf(", \"location\": %u, \"component\": %u", r->location, r->component);
    }
    if (has_view(r)) {
        printf(", \"view\": \"%s\", \"multisampled\": %s, \"shadow\": %s", view_name(r),
               r->multisampled ? "true" : "false", r->shadow ? "true" : "false");
    }
    if (r->format) {
        printf(", \"format\": \"%s\"", tuff_get_format_info(r->format).name);
    }
    if (r->kind == TUFF_RESOURCE_INPUT_ATTACHMENT) {
        printf(", \"input_attachment_index\": %u", r->input_index);
    }
    print_json_type(&r->type, is_block(r), 2);
    putchar('}');
}

static void print_json(const char *path, const tuff_reflection *reflection) {
    printf("{\n  \"file\": %s, \"stages\": [%s], \"push_size\": %u", quoted(path), stage_list(reflection->stages, "\""),
           reflection->push_size);
    if (reflection->workgroup[0]) {
        print_json_array("workgroup", reflection->workgroup, 3);
    }
    printf(",\n  \"resources\": [");
    for (uint32_t i = 0; i < reflection->resource_count; i++) {
        printf("%s\n    ", i ? "," : "");
        print_json_resource(&reflection->resources[i]);
    }
    printf("\n  ]\n}\n");
}

status command_reflect(const arguments *args) {
    const char *path = argument(args, OPTION_FILE);
    const tuff_compiled_shader *shader = NULL;
    const tuff_reflection *of_program = NULL;
    tuff_error error;
    if (is_pipeline_file(path)) {
        tuff_pipeline_file_desc desc = pipeline_desc_of(args);
        of_program = tuff_reflect_pipeline_file(path, &desc, &(tuff_log_hook){print_log_message}, &error);
    } else {
        tuff_program_desc desc = program_desc_of(args, path);
        shader = tuff_compile_shader(NULL, &desc, &error);
        if (!shader && has_several_entry_points(&error)) {
            of_program = reflect_all_stages(&desc, &error);
        }
    }
    if (!shader && !of_program) {
        return FAILURE("%s", error.message);
    }
    fputs(shader ? shader->log : "", stderr);
    (argument(args, OPTION_JSON) ? print_json : print_text)(path, shader ? shader->reflection : of_program);
    tuff_free_shader(shader);
    tuff_free_reflection(of_program);
    return STATUS_OK;
}
