/* C structs with the layout of a shader's blocks. */
#include "header.h"

#include <ctype.h>

/* What a shader may call a member, and C, C++ or their usual macros do not allow. */
static const char reserved_words[] =
    " alignas alignof and and_eq asm assert auto bitand bitor bool break case catch char char16_t char32_t char8_t"
    " class co_await co_return co_yield compl complex concept const const_cast consteval constexpr constinit"
    " continue decltype default delete do double dynamic_cast else enum errno explicit export extern false far float"
    " for friend goto if inline int int16_t int32_t int64_t int8_t linux long mutable namespace near new noexcept"
    " not not_eq nullptr offsetof operator or or_eq private protected public register reinterpret_cast requires"
    " restrict return short signed sizeof static static_assert static_cast stderr stdin stdout struct switch"
    " template this thread_local throw true try typedef typeid typename typeof uint16_t uint32_t uint64_t uint8_t"
    " union unix unsigned using virtual void volatile wchar_t while xor xor_eq EOF I NULL ";

typedef struct struct_writer {
    header_writer *writer;
    text fields, checks;
    taken_name *names;
    uint32_t end, alignment;
} struct_writer;

typedef struct c_type {
    const char *name;
    uint32_t size, alignment;
} c_type;

const char *identifier(const char *name) {
    char *made = format_string("%s%s", isalpha((unsigned char)*name) ? "" : *name ? "x" : "unnamed", name);
    for (char *c = made; *c; c++) {
        *c = isalnum((unsigned char)*c) ? *c : '_';
    }
    return strstr(reserved_words, format_string(" %s ", made)) ? format_string("%s_", made) : made;
}

const char *claim_name(taken_name **names, const char *wanted) {
    const char *name = wanted;
    uint32_t number = 1;
    for (const taken_name *other = *names; other; other = other->next) {
        number += !strcmp(other->wanted, wanted);
    }
    for (bool is_free = false; !is_free; number++) {
        name = number == 1 ? wanted : format_string("%s_%u", wanted, number);
        is_free = true;
        for (const taken_name *other = *names; other && is_free; other = other->next) {
            is_free = strcmp(other->name, name) != 0;
        }
    }
    taken_name *taken = allocate(1, sizeof *taken);
    *taken = (taken_name){*names, name, wanted};
    *names = taken;
    return name;
}

static c_type scalar_type(const tuff_member *member) {
    const char *name = member->base == TUFF_TYPE_FLOAT && member->bits > 16
                           ? (member->bits == 64 ? "double" : "float")
                           : format_string("%sint%u_t", member->base == TUFF_TYPE_INT ? "" : "u", member->bits);
    return (c_type){name, member->bits / 8, member->bits / 8};
}

static status write_struct(header_writer *writer, const tuff_member *type, uint32_t stride, c_type *made);

/* Wraps the type in one more dimension, of at least `count` elements, that fills `stride` bytes unless that is 0. */
static bool add_dimension(c_type *type, const char **dimensions, uint32_t count, uint32_t stride) {
    if (!type->size || stride % type->size || (stride && stride / type->size < count)) {
        return false;
    }
    count = stride ? stride / type->size : count;
    *dimensions = format_string("[%u]%s", count, *dimensions);
    type->size *= count;
    return true;
}

/* Padding inside an array or a matrix becomes more elements in the dimension below. An unsized one is left out. */
static status describe_member(header_writer *writer, const tuff_member *m, c_type *type, const char **dimensions) {
    uint32_t stride = m->dimension_count ? m->array_strides[m->dimension_count - 1] : 0;
    bool fits = true;
    *dimensions = "";
    *type = scalar_type(m);
    if (m->base == TUFF_TYPE_STRUCT) {
        TRY(write_struct(writer, m, stride, type));
    } else if (m->columns > 1) {
        fits = add_dimension(type, dimensions, m->row_major ? m->columns : m->rows, m->matrix_stride) &&
               add_dimension(type, dimensions, m->row_major ? m->rows : m->columns, stride);
    } else if (m->rows > 1 || stride > type->size) {
        fits = add_dimension(type, dimensions, m->rows, stride);
    }
    for (uint32_t axis = m->dimension_count; fits && axis-- && m->dimensions[axis];) {
        fits = add_dimension(type, dimensions, m->dimensions[axis], axis ? m->array_strides[axis - 1] : 0);
    }
    return fits ? STATUS_OK : FAILURE("%s: C cannot express the strides of \"%s\"", writer->path, identifier(m->name));
}

static void pad_to(struct_writer *s, uint32_t offset) {
    if (offset > s->end) {
        text_print(&s->fields, "    uint8_t %s[%u];\n", claim_name(&s->names, format_string("padding_%u", s->end)),
                   offset - s->end);
        s->end = offset;
    }
}

static bool is_unsized(const tuff_member *member) {
    return member->dimension_count && !member->dimensions[0];
}

static status write_field(struct_writer *s, const tuff_member *member, const char *name) {
    c_type type;
    const char *dimensions;
    TRY(describe_member(s->writer, member, &type, &dimensions));
    if (member->offset < s->end || !type.alignment || member->offset % type.alignment) {
        return FAILURE("%s: C cannot put \"%s\" at offset %u", s->writer->path, name, member->offset);
    }
    pad_to(s, member->offset);
    text_print(&s->fields, "    %s %s%s;", type.name, name, dimensions);
    if (member->base != TUFF_TYPE_STRUCT && strcmp(type_name(member), type.name) != 0) {
        text_print(&s->fields, " /* %s%s */", type_name(member),
                   member->row_major && member->columns > 1 ? ", by rows" : "");
    }
    text_print(&s->fields, "\n");
    text_print(&s->checks, "TUFF_LAYOUT_CHECK(%s, offsetof(@, %s) == %u);\n", name, name, member->offset);
    s->end += type.size;
    s->alignment = type.alignment > s->alignment ? type.alignment : s->alignment;
    return STATUS_OK;
}

static int compare_offsets(const void *left, const void *right) {
    const tuff_member *a = left, *b = right;
    return (a->offset > b->offset) - (a->offset < b->offset);
}

static const char *name_for(const header_writer *writer, const tuff_member *type) {
    return format_string("%s_%s", writer->prefix, identifier(*type->type_name ? type->type_name : type->name));
}

/* Writes the definition unless an equal one has that name. In the checks, "@" stands for the name. */
static const char *define_struct(header_writer *writer, const char *wanted, const struct_writer *s) {
    for (const taken_name *taken = writer->names; taken; taken = taken->next) {
        if (taken->definition && !strcmp(taken->wanted, wanted) && !strcmp(taken->definition, s->fields.data)) {
            return taken->name;
        }
    }
    const char *name = claim_name(&writer->names, wanted);
    writer->names->definition = s->fields.data;
    text_print(&writer->out, "\ntypedef struct %s {\n%s} %s;\n", name, s->fields.data, name);
    for (const char *c = s->checks.data; *c; c++) {
        text_append(&writer->out, *c == '@' ? name : c, *c == '@' ? strlen(name) : 1);
    }
    return name;
}

/* A struct that would be empty is not written, and has no name. */
static status write_struct(header_writer *writer, const tuff_member *type, uint32_t stride, c_type *made) {
    struct_writer s = {.writer = writer, .alignment = 1};
    tuff_member *members = allocate(type->member_count, sizeof *members);
    for (uint32_t i = 0; i < type->member_count; i++) {
        members[i] = type->members[i];
        members[i].name = claim_name(&s.names, identifier(members[i].name));
    }
    qsort(members, type->member_count, sizeof *members, compare_offsets);
    for (uint32_t i = 0; i < type->member_count; i++) {
        if (is_unsized(&members[i])) {
            stride = members[i].offset % s.alignment ? 0 : members[i].offset;
        } else {
            TRY(write_field(&s, &members[i], members[i].name));
        }
    }
    pad_to(&s, stride);
    pad_to(&s, (s.end + s.alignment - 1) / s.alignment * s.alignment);
    text_print(&s.checks, "TUFF_LAYOUT_CHECK(size, sizeof(@) == %u);\n", s.end);
    *made = (c_type){s.end ? define_struct(writer, name_for(writer, type), &s) : NULL, s.end, s.end ? s.alignment : 0};
    return STATUS_OK;
}

/* C++ has no flexible array member, so an unsized array becomes the type of its element, and an offset. */
static status write_unsized_array(header_writer *writer, const char *block_name, const tuff_member *array) {
    c_type type;
    const char *dimensions;
    TRY(describe_member(writer, array, &type, &dimensions));
    const char *stem = format_string("%s_%s", block_name, identifier(array->name));
    const char *element = claim_name(&writer->names, format_string("%s_element", stem));
    text_print(&writer->out, "\ntypedef %s %s%s;\nenum { %s = %u };\n", type.name, element, dimensions,
               claim_name(&writer->names, format_string("%s_offset", stem)), array->offset);
    text_print(&writer->out, "TUFF_LAYOUT_CHECK(stride, sizeof(%s) == %u);\n", element, array->array_strides[0]);
    return STATUS_OK;
}

status write_block(header_writer *writer, const tuff_shader_resource *block) {
    c_type type;
    TRY(write_struct(writer, &block->type, 0, &type));
    for (uint32_t i = 0; i < block->type.member_count; i++) {
        if (is_unsized(&block->type.members[i])) {
            TRY(write_unsized_array(writer, type.name ? type.name : name_for(writer, &block->type),
                                    &block->type.members[i]));
        }
    }
    return STATUS_OK;
}
