#include "shader/reflection/source_names.h"

#include "device/device.h"

/* Returns the text after the first of these prefixes that it has, or all of it. The list ends in null. */
static const char *without_prefix(const char *text, const char *const *prefixes) {
    for (; *prefixes; prefixes++) {
        size_t length = strlen(*prefixes);
        if (!strncmp(text, *prefixes, length) && text[length]) {
            return text + length;
        }
    }
    return text;
}

static const char *variable_in_source(const char *name) {
    // Slang names a result after its function, and then after its member if it is a struct.
    const char *function = without_prefix(name, (const char *const[]){"entryPointParam_", NULL});
    if (function != name) {
        return strchr(function, '.') ? strchr(function, '.') + 1 : function;
    }
    return without_prefix(name, (const char *const[]){"entryPointParams.", "globalParams.", "@entryPointOutput.",
                                                      "in.var.", "out.var.", NULL});
}

/* Returns null if there is no memory. */
static const char *block_in_source(arena *arena, const char *name) {
    static const char *const layouts[] = {"_std140", "_std430", "_natural", "_default"};
    name = without_prefix(name, (const char *const[]){"SLANG_ParameterGroup_", "type.ConstantBuffer.",
                                                      "type.PushConstant.", "type.", NULL});
    size_t length = strlen(name);
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        size_t suffix = strlen(layouts[i]);
        if (length > suffix && !strcmp(name + length - suffix, layouts[i])) {
            char *stem = arena_duplicate_string(arena, name);
            if (stem) {
                stem[length - suffix] = 0;
            }
            return stem;
        }
    }
    return name;
}

bool resource_find_source_names(arena *arena, tuff_shader_resource *resource) {
    resource->source_block_name = block_in_source(arena, resource->block_name);
    bool is_unnamed_block = *resource->block_name && resource->name == resource->block_name;
    resource->source_name = is_unnamed_block ? resource->source_block_name : variable_in_source(resource->name);
    return resource->source_block_name != NULL;
}

static const tuff_member *member_in_source(const tuff_member *member) {
    return member->flags & TUFF_MEMBER_WRAPPER ? &member->members[member->member_count] : member;
}

const tuff_member *member_for_path(const tuff_member *member, const char *rest) {
    if (!(member->flags & TUFF_MEMBER_WRAPPER)) {
        return member;
    }
    for (uint32_t i = 0; i < member->dimension_count && *rest == '[' && strchr(rest, ']'); i++) {
        rest = strchr(rest, ']') + 1;
    }
    size_t length = strlen(".data");
    bool enters = !strncmp(rest, ".data", length) && (!rest[length] || rest[length] == '[' || rest[length] == '.');
    return enters ? member : member_in_source(member);
}

/* The wrapper of a matrix holds an array of the columns of its source, or of the rows. The result is transposed, as the
 * matrices that Slang does not wrap are. */
static bool make_matrix(tuff_member *vectors, bool of_columns) {
    if (vectors->dimension_count != 1 || vectors->columns != 1 || !vectors->dimensions[0]) {
        return false;
    }
    vectors->columns = of_columns ? vectors->rows : vectors->dimensions[0];
    vectors->rows = of_columns ? vectors->dimensions[0] : vectors->rows;
    vectors->row_major = of_columns;
    vectors->matrix_stride = vectors->array_strides[0];
    vectors->dimension_count = 0;
    vectors->flags = TUFF_MEMBER_TRANSPOSED;
    return true;
}

void member_unwrap(tuff_member *member) {
    bool is_matrix = !strncmp(member->type_name, "_MatrixStorage_", strlen("_MatrixStorage_"));
    bool is_array = !strncmp(member->type_name, "_Array_", strlen("_Array_"));
    if (!(is_matrix || is_array) || member->member_count != 1 || member->members[0].offset ||
        strcmp(member->members[0].name, "data") != 0) {
        return;
    }
    tuff_member inner = *member_in_source(&member->members[0]);
    if ((is_matrix && !make_matrix(&inner, strstr(member->type_name, "_ColMajor") != NULL)) ||
        member->dimension_count + inner.dimension_count > TUFF_MAX_ARRAY_DIMENSIONS) {
        return;
    }
    tuff_member *unwrapped = (tuff_member *)&member->members[1];
    *unwrapped = inner;
    unwrapped->name = member->name;
    unwrapped->offset = member->offset;
    unwrapped->size = member->size;
    // The dimensions of an array of wrappers come first.
    memcpy(unwrapped->dimensions, member->dimensions, sizeof member->dimensions);
    memcpy(unwrapped->array_strides, member->array_strides, sizeof member->array_strides);
    unwrapped->dimension_count = member->dimension_count;
    for (uint32_t i = 0; i < inner.dimension_count; i++) {
        unwrapped->dimensions[unwrapped->dimension_count] = inner.dimensions[i];
        unwrapped->array_strides[unwrapped->dimension_count++] = inner.array_strides[i];
    }
    member->flags |= TUFF_MEMBER_WRAPPER;
}

static bool clash(const tuff_member *a, const tuff_member *b) {
    bool overlap = a->offset < (uint64_t)b->offset + b->size && b->offset < (uint64_t)a->offset + a->size;
    return overlap &&
           (a->offset != b->offset || a->size != b->size || a->base != b->base || strcmp(a->name, b->name) != 0);
}

/* Gives true if it warned. */
static bool warn_of_clash(tuff_device *device, const char *program, const shader_unit *first,
                          const tuff_member *first_block, const shader_unit *second, const tuff_member *second_block) {
    for (const tuff_member *a = first_block->members; a < first_block->members + first_block->member_count; a++) {
        for (const tuff_member *b = second_block->members; b < second_block->members + second_block->member_count;
             b++) {
            if (clash(a, b)) {
                device_log(
                    device, TUFF_LOG_WARNING,
                    "program \"%s\": \"%s\" of the %s shader and \"%s\" of the %s shader are both at byte %u of "
                    "the push constants, since Slang starts each entry point's uniforms at 0; give both the same "
                    "uniforms, or declare one [[vk::push_constant]] struct",
                    program, a->name, first->stage->name, b->name, second->stage->name, MAX(a->offset, b->offset));
                return true;
            }
        }
    }
    return false;
}

static const tuff_shader_resource *find_push_constants(const shader_unit *unit) {
    for (uint32_t i = 0; i < unit->resource_count; i++) {
        if (unit->resources[i].kind == TUFF_RESOURCE_PUSH_CONSTANTS && unit->resources[i].used_stages) {
            return &unit->resources[i];
        }
    }
    return NULL;
}

static bool is_of_entry_point(const tuff_shader_resource *block) {
    return !strcmp(block->source_block_name, "EntryPointParams");
}

void units_warn_of_entry_uniforms(tuff_device *device, const char *program, const shader_unit *units, uint32_t count) {
    for (const shader_unit *first = units; first < units + count; first++) {
        const tuff_shader_resource *own = find_push_constants(first);
        for (const shader_unit *second = units; own && is_of_entry_point(own) && second < units + count; second++) {
            const tuff_shader_resource *other = second != first ? find_push_constants(second) : NULL;
            if (other && warn_of_clash(device, program, first, &own->type, second, &other->type)) {
                return;
            }
        }
    }
}
