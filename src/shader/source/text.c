/* Text as editors save it. */
#include "shader/source/source.h"

typedef struct encoding {
    const char *mark;
    uint32_t mark_size, unit;
    bool big_endian;
} encoding;

static const encoding marked_encodings[] = {
    {"\xFF\xFE\0\0", 4, 4, false}, {"\0\0\xFE\xFF", 4, 4, true},  {"\xFF\xFE", 2, 2, false},
    {"\xFE\xFF", 2, 2, true},      {"\xEF\xBB\xBF", 3, 1, false},
};

enum {
    BYTE_ORDER_MARK = 0xFEFF,
    NO_BREAK_SPACE = 0xA0,
    END_OF_FILE = 0x1A,
    REPLACEMENT = 0xFFFD
};

static encoding detect_encoding(const unsigned char *bytes, size_t size) {
    for (size_t i = 0; i < COUNT_OF(marked_encodings); i++) {
        const encoding *e = &marked_encodings[i];
        if (size >= e->mark_size && !memcmp(bytes, e->mark, e->mark_size)) {
            return *e;
        }
    }
    // Source starts with ASCII, so UTF-16 with no mark has a zero in every other byte.
    if (size >= 4 && size % 2 == 0 && !bytes[0] != !bytes[1] && !bytes[0] == !bytes[2] && !bytes[1] == !bytes[3]) {
        return (encoding){.unit = 2, .big_endian = !bytes[0]};
    }
    return (encoding){.unit = 1};
}

static uint32_t read_unit(const encoding *e, const unsigned char *bytes) {
    uint32_t value = 0;
    for (uint32_t i = 0; i < e->unit; i++) {
        value |= (uint32_t)bytes[i] << 8 * (e->big_endian ? e->unit - 1 - i : i);
    }
    return value;
}

/* A byte that does not start valid UTF-8 is taken as Latin-1. */
static uint32_t read_utf8(const unsigned char **cursor, const unsigned char *end) {
    static const uint32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (*cursor)++;
    uint32_t more = bytes[0] >= 0xF8 ? 0 : bytes[0] >= 0xF0 ? 3 : bytes[0] >= 0xE0 ? 2 : bytes[0] >= 0xC0;
    uint32_t code = bytes[0] & (0x3Fu >> more);
    for (uint32_t i = 1; i <= more; i++) {
        if (bytes + i >= end || (bytes[i] & 0xC0) != 0x80) {
            return bytes[0];
        }
        code = code << 6 | (bytes[i] & 0x3F);
    }
    if (!more || code < smallest[more]) {
        return bytes[0];
    }
    *cursor += more;
    return code;
}

static uint32_t read_character(const encoding *e, const unsigned char **cursor, const unsigned char *end) {
    uint32_t code;
    if (e->unit == 1) {
        code = read_utf8(cursor, end);
    } else {
        code = read_unit(e, *cursor);
        *cursor += e->unit;
    }
    if (e->unit == 2 && code >> 10 == 0x36 && end - *cursor >= 2 && read_unit(e, *cursor) >> 10 == 0x37) {
        code = 0x10000 + ((code & 0x3FF) << 10 | (read_unit(e, *cursor) & 0x3FF));
        *cursor += 2;
    }
    return code > 0x10FFFF || code >> 11 == 0x1B ? REPLACEMENT : code;
}

static char *write_utf8(char *out, uint32_t code) {
    static const unsigned char leads[] = {0, 0xC0, 0xE0, 0xF0};
    uint32_t more = code >= 0x10000 ? 3 : code >= 0x800 ? 2 : code >= 0x80;
    *out++ = (char)(leads[more] | code >> 6 * more);
    while (more--) {
        *out++ = (char)(0x80 | (code >> 6 * more & 0x3F));
    }
    return out;
}

tuff_result text_decode(arena *arena, byte_span bytes, byte_span *text, tuff_error *error) {
    char *start = arena_allocate(arena, 2 * bytes.size + 1), *out = start;
    if (!start) {
        return FAIL_MEMORY(error);
    }
    const unsigned char *cursor = bytes.size ? bytes.data : "", *end = cursor + bytes.size;
    encoding e = detect_encoding(cursor, bytes.size);
    uint32_t previous = 0;
    while ((size_t)(end - cursor) >= e.unit) {
        uint32_t code = read_character(&e, &cursor, end);
        if ((!code || code == END_OF_FILE) && cursor == end) {
            break;
        }
        if (code < '\t' || (code > '\r' && code < END_OF_FILE)) {
            return FAIL(error, TUFF_ERROR_SHADER, "it is not text: it has a byte 0x%02X near offset %zu", code,
                        bytes.size - (size_t)(end - cursor) - 1);
        }
        if (code != BYTE_ORDER_MARK && !(code == '\n' && previous == '\r')) {
            out = write_utf8(out, code == '\r' ? '\n' : code == NO_BREAK_SPACE ? ' ' : code);
        }
        previous = code;
    }
    *out = 0;
    *text = (byte_span){start, (size_t)(out - start)};
    return TUFF_OK;
}
