/* The members of blocks: their names in GLSL, and setting them from text. */
#include "cli.h"

#include <errno.h>
#include <math.h>

static const char *element_name(const tuff_member *type) {
    static const char *const scalars[] = {"opaque", "bool", "int", "uint", "float", "address"};
    static const char *const prefixes[] = {"", "b", "i", "u", "f", ""};
    if (type->base >= TUFF_TYPE_STRUCT) {
        return *type->type_name ? type->type_name : "struct";
    }
    bool is_float = type->base == TUFF_TYPE_FLOAT, is_double = is_float && type->bits == 64;
    bool sized = type->base >= TUFF_TYPE_INT && type->base <= TUFF_TYPE_FLOAT && type->bits != 32;
    if (type->rows == 1) {
        return is_double ? "double"
               : sized   ? format_string("%s%u_t", scalars[type->base], type->bits)
                         : scalars[type->base];
    }
    const char *prefix = is_double  ? "d"
                         : sized    ? format_string("%s%u", prefixes[type->base], type->bits)
                         : is_float ? ""
                                    : prefixes[type->base];
    return type->columns == 1            ? format_string("%svec%u", prefix, type->rows)
           : type->columns == type->rows ? format_string("%smat%u", prefix, type->rows)
                                         : format_string("%smat%ux%u", prefix, type->columns, type->rows);
}

const char *type_name(const tuff_member *type) {
    text name = {0};
    text_print(&name, "%s", element_name(type));
    for (uint32_t i = 0; i < type->dimension_count; i++) {
        text_print(&name, "[%.0u]", type->dimensions[i]);
    }
    return name.data;
}

uint16_t half_from_float(float value) {
    uint16_t sign = signbit(value) ? 0x8000 : 0;
    if (!(fabsf(value) < 65520)) {
        return sign | (isnan(value) ? 0x7E00 : 0x7C00);
    }
    // A fraction that rounds up carries into the exponent, as it should.
    int exponent = fabsf(value) < 0x1p-14f ? -14 : ilogbf(value);
    return sign | (uint16_t)(((exponent + 14) << 10) + lrintf(ldexpf(fabsf(value), 10 - exponent)));
}

float float_from_half(uint16_t half) {
    int exponent = half >> 10 & 31, fraction = half & 1023;
    float size = exponent == 31 ? (fraction ? NAN : INFINITY)
                 : exponent     ? ldexpf((float)(fraction + 1024), exponent - 25)
                                : ldexpf((float)fraction, -24);
    return half & 0x8000 ? -size : size;
}

bool parse_number(const char *start, const char *end, double *value) {
    const char *word = format_string("%.*s", (int)(end - start), start);
    char *rest;
    *value = strtod(word, &rest);
    if (!strcmp(word, "true") || !strcmp(word, "false")) {
        *value = *word == 't';
        return true;
    }
    return rest != word && !rest[strspn(rest, " ")];
}

/* A double cannot hold every 64-bit integer, so those in decimal or hexadecimal are read as they are. */
static bool encode_integer(const tuff_member *type, const char *start, const char *end, double value, uint64_t *bits) {
    bool is_signed = type->base == TUFF_TYPE_INT;
    char *rest;
    int base = start[0] == '0' && (start[1] == 'x' || start[1] == 'X') ? 16 : 10;
    errno = 0;
    *bits = is_signed ? (uint64_t)strtoll(start, &rest, base) : strtoull(start, &rest, base);
    if (type->bits == 64 && rest == end && !errno && (is_signed || value >= 0)) {
        return true;
    }
    double limit = ldexp(1, (int)type->bits - is_signed);
    if (!(value == floor(value) && value >= (is_signed ? -limit : 0) && value < limit)) {
        return false;
    }
    *bits = is_signed ? (uint64_t)(int64_t)value : (uint64_t)value;
    return true;
}

/* A finite value that the type would turn into infinity does not fit. */
static bool encode_float(const tuff_member *type, double value, uint64_t *bits) {
    if (type->bits == 64) {
        memcpy(bits, &value, sizeof value);
        return true;
    }
    float single = (float)value;
    if (type->bits == 16) {
        *bits = half_from_float(single);
        single = float_from_half((uint16_t)*bits);
    } else {
        memcpy(bits, &single, sizeof single);
    }
    return isfinite(single) || !isfinite(value);
}

static bool encode(const tuff_member *type, const char *start, const char *end, char *out) {
    double value;
    uint64_t bits = 0;
    bool fits = parse_number(start, end, &value) &&
                (type->base == TUFF_TYPE_FLOAT ? encode_float(type, value, &bits)
                                               : encode_integer(type, start, end, value, &bits));
    memcpy(out, &bits, type->bits / 8);
    return fits;
}

/* Where value number `index` lies: elements in order, and a matrix by the columns of its source. */
static uint64_t place_of(const tuff_member *member, uint32_t first_dimension, uint64_t index) {
    uint64_t row = index % member->rows, column = index / member->rows % member->columns, size = member->bits / 8;
    if (member->flags & TUFF_MEMBER_TRANSPOSED) {
        column = index % member->columns;
        row = index / member->columns % member->rows;
    }
    uint64_t place = member->row_major && member->matrix_stride ? row * member->matrix_stride + column * size
                                                                : column * member->matrix_stride + row * size;
    index /= member->rows * member->columns;
    for (uint32_t axis = member->dimension_count; axis-- > first_dimension;) {
        uint32_t length = member->dimensions[axis] ? member->dimensions[axis] : UINT32_MAX;
        place += index % length * member->array_strides[axis];
        index /= length;
    }
    return place;
}

status set_member(text *block, const tuff_member *member, const char *path, uint32_t offset, const char *values) {
    if (member->base == TUFF_TYPE_STRUCT) {
        return FAILURE("\"%s\" is a struct; set its members, as in %s.%s", path, path,
                       member->member_count ? member->members[0].name : "x");
    }
    uint32_t subscripts = 0;
    for (const char *c = strrchr(path, '.') ? strrchr(path, '.') : path; *c; c++) {
        subscripts += *c == '[';
    }
    uint64_t given = 1, needed = (uint64_t)member->rows * member->columns;
    for (const char *c = values; *c; c++) {
        given += *c == ',';
    }
    for (uint32_t axis = member->dimension_count; axis-- > subscripts;) {
        needed *= member->dimensions[axis] ? member->dimensions[axis] : (given + needed - 1) / needed;
    }
    if (given != needed) {
        return FAILURE("\"%s\", of the type %s, takes %llu value%s, and --set gives %llu", path, type_name(member),
                       (unsigned long long)needed, needed == 1 ? "" : "s", (unsigned long long)given);
    }
    for (uint64_t i = 0; i < given; i++) {
        const char *end = values + strcspn(values, ",");
        uint64_t place = offset + place_of(member, subscripts, i), last = place + member->bits / 8;
        text_append(block, NULL, last > block->size ? (size_t)(last - block->size) : 0);
        if (!encode(member, values, end, block->data + place)) {
            return FAILURE("\"%s\", of the type %s, cannot hold \"%.*s\"", path, type_name(member), (int)(end - values),
                           values);
        }
        values = end + 1;
    }
    return STATUS_OK;
}
