#include "shader/program/members.h"

#include "shader/reflection/source_names.h"

/* Every value that is set by name comes through these two, and most names differ in their first letter. A call of the
 * C library would cost more than the comparison. */
static bool is_named(const char *name, const char *path, size_t length) {
    size_t same = 0;
    while (same < length && name[same] == path[same]) {
        same++;
    }
    return length && same == length && !name[length];
}

static size_t step_length(const char *path) {
    size_t length = 0;
    while (path[length] && path[length] != '.' && path[length] != '[') {
        length++;
    }
    return length;
}

static const tuff_member *find_child(const tuff_member *parent, const char *path, size_t length) {
    for (uint32_t i = 0; i < parent->member_count; i++) {
        if (is_named(parent->members[i].name, path, length)) {
            return &parent->members[i];
        }
    }
    return NULL;
}

static void append_members(tuff_error *error, const tuff_member *parent) {
    for (uint32_t i = 0; i < parent->member_count; i++) {
        error_append(error, "%s \"%s\"", i ? "," : "", parent->members[i].name);
    }
}

/* Steps over a subscript, whose index must be below `length`. */
static tuff_result take_subscript(const char **path, const char *owner, uint32_t length, uint32_t *index,
                                  tuff_error *error) {
    const char *digit = *path + 1;
    uint64_t number = 0;
    for (; *digit >= '0' && *digit <= '9'; digit++) {
        number = MIN(number * 10 + (uint64_t)(*digit - '0'), UINT32_MAX);
    }
    if (digit == *path + 1 || *digit != ']') {
        return FAIL(error, TUFF_ERROR_BINDING, "a subscript must be a number in brackets, as in \"%s[0]\"", owner);
    }
    if (number >= length) {
        return FAIL(error, TUFF_ERROR_RANGE, "\"%s\" has %u elements there, so index %llu is out of bounds", owner,
                    length, (unsigned long long)number);
    }
    *index = (uint32_t)number;
    *path = digit + 1;
    return TUFF_OK;
}

/* Follows the subscripts of an array, and gives how many of its dimensions have none. */
static tuff_result follow_array(const tuff_member *member, const char **path, member_place *place, uint32_t *open,
                                tuff_error *error) {
    uint32_t axis = 0, total = 1, first = 0;
    for (uint32_t i = 0; i < member->dimension_count; i++) {
        uint32_t index = 0;
        if (**path == '[') {
            TRY(take_subscript(path, member->name, member->dimensions[i], &index, error));
            axis++;
        }
        place->offset += index * member->array_strides[i];
        place->element_stride = member->array_strides[i];
        first = first * member->dimensions[i] + index;
        total *= member->dimensions[i];
    }
    place->elements = total - first;
    *open = member->dimension_count - axis;
    return TUFF_OK;
}

/* Narrows a matrix to a column, as in "model[3]", and a vector to a component, as in "size[1]" or "size.y". */
static tuff_result follow_components(const tuff_member *member, const char *path, member_place *place,
                                     tuff_error *error) {
    static const char letters[] = "xyzwrgba";
    uint32_t index = 0;
    if (*path == '[' && place->columns > 1) {
        TRY(take_subscript(&path, member->name, place->columns, &index, error));
        place->offset += index * place->column_stride;
        place->columns = place->elements = 1;
    }
    if (!*path) {
        return TUFF_OK;
    }
    bool is_vector = place->columns == 1 && place->rows > 1;
    const char *letter = path[0] == '.' && path[1] && !path[2] ? strchr(letters, path[1]) : NULL;
    if (is_vector && *path == '[') {
        TRY(take_subscript(&path, member->name, place->rows, &index, error));
    } else if (is_vector && letter && (uint32_t)(letter - letters) % 4 < place->rows) {
        index = (uint32_t)(letter - letters) % 4;
        path += 2;
    }
    if (*path) {
        error_format(error, TUFF_ERROR_BINDING, "\"%s\" has no \"%s\": it is a ", member->name, path);
        append_member_type(error, place);
        return TUFF_ERROR_BINDING;
    }
    place->offset += index * place->row_stride;
    place->rows = place->elements = 1;
    return TUFF_OK;
}

static void describe_numbers(const tuff_member *member, member_place *place) {
    place->base = member->base;
    place->bits = member->bits;
    place->rows = member->rows;
    place->columns = member->columns;
    bool transposed = member->matrix_stride && member->row_major;
    place->row_stride = transposed ? member->matrix_stride : member->bits / 8;
    place->column_stride = transposed ? member->bits / 8 : member->matrix_stride;
}

static tuff_result follow_members(const tuff_member *parent, const char *path, member_place *place, tuff_error *error) {
    for (;;) {
        size_t length = step_length(path);
        const tuff_member *member = find_child(parent, path, length);
        if (!member) {
            error_format(error, TUFF_ERROR_BINDING, "\"%s\" has no member \"%.*s\"; it has", parent->name,
                         (int)MIN(length, TUFF_MAX_MESSAGE), path);
            append_members(error, parent);
            return TUFF_ERROR_BINDING;
        }
        uint32_t open;
        path += length;
        member = member_for_path(member, path);
        place->offset += member->offset;
        TRY(follow_array(member, &path, place, &open, error));
        if (open && (*path || member->base == TUFF_TYPE_STRUCT)) {
            return FAIL(error, TUFF_ERROR_BINDING, "\"%s\" is an array; name an element, as in \"%s[0]%s\"",
                        member->name, member->name, path);
        }
        if (member->base != TUFF_TYPE_STRUCT) {
            describe_numbers(member, place);
            return follow_components(member, path, place, error);
        }
        if (*path != '.') {
            error_format(error, TUFF_ERROR_BINDING, "\"%s\" is a struct; set each of its members:", member->name);
            append_members(error, member);
            return TUFF_ERROR_BINDING;
        }
        parent = member;
        path++;
    }
}

static bool is_settable(const tuff_shader_resource *resource) {
    return resource->kind == TUFF_RESOURCE_UNIFORM_BUFFER || resource->kind == TUFF_RESOURCE_PUSH_CONSTANTS;
}

static bool same_slot(const tuff_shader_resource *a, const tuff_shader_resource *b) {
    return a->kind == b->kind && a->set == b->set && a->binding == b->binding;
}

/* A member that has the name of its own block goes by that name alone. */
static bool starts_with_block(const tuff_shader_resource *block, const char *path, size_t length) {
    if (!is_named(block->name, path, length) && !is_named(block->block_name, path, length) &&
        !is_named(block->source_name, path, length) && !is_named(block->source_block_name, path, length)) {
        return false;
    }
    const char *rest = path + length + 1;
    return !find_child(&block->type, path, length) ||
           (path[length] == '.' && find_child(&block->type, rest, step_length(rest)));
}

static tuff_result follow_block(const tuff_shader_resource *block, const char *path, member_place *place,
                                tuff_error *error) {
    *place = (member_place){.block = block};
    size_t length = step_length(path);
    bool is_array = block->count != 1 || block->type.dimension_count, named = starts_with_block(block, path, length);
    path += named ? length : 0;
    if (is_array && *path != '[') {
        return FAIL(error, TUFF_ERROR_BINDING, "\"%s\" is an array of blocks; start with an element, as in \"%s[0].\"",
                    block->name, block->name);
    }
    if (is_array) {
        TRY(take_subscript(&path, block->name, block->count ? block->count : UINT32_MAX, &place->block_element, error));
    }
    if (named && *path != '.') {
        error_format(error, TUFF_ERROR_BINDING, "\"%s\" is a block; set each of its members:", block->name);
        append_members(error, &block->type);
        return TUFF_ERROR_BINDING;
    }
    return follow_members(&block->type, path + named, place, error);
}

static tuff_result fail_unknown(const program *program, tuff_error *error) {
    const tuff_reflection *reflection = program->reflection;
    bool any = false;
    error_format(error, TUFF_ERROR_BINDING, "it is neither a push constant nor in a uniform block");
    for (uint32_t i = 0; i < reflection->resource_count; i++) {
        if (is_settable(&reflection->resources[i])) {
            error_append(error, "; \"%s\" has", reflection->resources[i].name);
            append_members(error, &reflection->resources[i].type);
            any = true;
        }
    }
    error_append(error, "%s", any ? "" : ", and the program has none of those");
    return TUFF_ERROR_BINDING;
}

/* Looks in the blocks that some stage uses, or in the others. `place->block` stays null if none has the path. */
static tuff_result search_blocks(const tuff_reflection *reflection, const char *path, bool used, member_place *place,
                                 tuff_error *error) {
    tuff_result result = TUFF_OK;
    size_t length = step_length(path);
    for (uint32_t i = 0; i < reflection->resource_count; i++) {
        const tuff_shader_resource *block = &reflection->resources[i];
        if (!is_settable(block) || (block->used_stages != 0) != used ||
            !(find_child(&block->type, path, length) || starts_with_block(block, path, length))) {
            continue;
        }
        // Two stages may each declare their own members of one block, so a miss in the first is not the last word.
        member_place found;
        tuff_result here = follow_block(block, path, &found, error);
        if (here != TUFF_OK) {
            result = here;
        } else if (!place->block) {
            *place = found;
        } else if (!same_slot(place->block, block) || place->offset != found.offset) {
            return FAIL(error, TUFF_ERROR_BINDING, "both \"%s\" and \"%s\" have it; say which, as in \"%s.%s\"",
                        place->block->name, block->name, block->name, path);
        }
    }
    return place->block ? TUFF_OK : result;
}

tuff_result program_find_member(const program *program, const char *path, member_place *place, tuff_error *error) {
    const tuff_reflection *reflection = program->reflection;
    place->block = NULL;
    TRY(search_blocks(reflection, path, true, place, error));
    if (!place->block) {
        TRY(search_blocks(reflection, path, false, place, error));
    }
    if (!place->block) {
        return fail_unknown(program, error);
    }
    for (uint32_t i = 0; i < reflection->resource_count; i++) {
        if (same_slot(&reflection->resources[i], place->block)) {
            place->block_size = MAX(place->block_size, reflection->resources[i].type.size);
        }
    }
    const uint32_t size = place->bits / 8;
    const uint32_t reach = (place->columns - 1) * place->column_stride + (place->rows - 1) * place->row_stride + size;
    place->element_end = place->offset + reach;
    place->is_packed = place->row_stride == size && reach == size * place->rows * place->columns;
    return TUFF_OK;
}

static void append_component_type(tuff_error *error, const member_place *place) {
    bool is_scalar = place->rows == 1, is_plain = place->bits == 32;
    const char *word = "float", *letter = is_plain ? "" : "f";
    if (place->base != TUFF_TYPE_FLOAT) {
        word = place->base == TUFF_TYPE_INT ? "int" : "uint";
        letter = place->base == TUFF_TYPE_INT ? "i" : "u";
    }
    error_append(error, "%s", is_scalar ? word : letter);
    if (!is_plain) {
        error_append(error, "%u%s", place->bits, is_scalar ? "_t" : "");
    }
}

void append_member_type(tuff_error *error, const member_place *place) {
    if (place->base == TUFF_TYPE_ADDRESS) {
        error_append(error, "buffer reference");
    } else {
        append_component_type(error, place);
    }
    if (place->columns > 1) {
        error_append(error, "mat%u", place->columns);
        if (place->rows != place->columns) {
            error_append(error, "x%u", place->rows);
        }
    } else if (place->rows > 1) {
        error_append(error, "vec%u", place->rows);
    }
    if (place->elements > 1) {
        error_append(error, "[%u]", place->elements);
    }
}
