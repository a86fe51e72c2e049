#include "ron.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct parser {
    const char *at;
    ron_place place;
    ron_memory memory;
    tuff_error *error;
} parser;

void ron_describe(char text[TUFF_MAX_MESSAGE], ron_place place, const char *format, va_list arguments) {
    int length = snprintf(text, TUFF_MAX_MESSAGE, "%.1000s:%u:%u: ", place.file, place.line, place.column);
    vsnprintf(text + length, TUFF_MAX_MESSAGE - (size_t)length, format, arguments);
}

void ron_fail(tuff_error *error, tuff_result code, ron_place place, const char *format, ...) {
    if (error->code != TUFF_OK) {
        return;
    }
    error->code = code;
    va_list arguments;
    va_start(arguments, format);
    ron_describe(error->message, place, format, arguments);
    va_end(arguments);
}

static bool failed(const parser *p) {
    return p->error->code != TUFF_OK;
}

static void fail_expecting(parser *p, const char *expected) {
    int length = 1;
    while (*p->at && (p->at[length] & 0xC0) == 0x80) {
        length++;
    }
    if (*p->at) {
        ron_fail(p->error, TUFF_ERROR_FILE, p->place, "expected %s, and found `%.*s`", expected, length, p->at);
    } else {
        ron_fail(p->error, TUFF_ERROR_FILE, p->place, "expected %s, and found the end of the file", expected);
    }
}

static void *allocate(parser *p, size_t size) {
    void *block = p->memory.allocate(p->memory.user, size);
    if (!block) {
        ron_fail(p->error, TUFF_ERROR_HOST_MEMORY, p->place, "out of host memory");
    }
    return block;
}

/* Columns count characters, not bytes. */
static void advance(parser *p, size_t count) {
    for (; count && *p->at; count--, p->at++) {
        p->place.line += *p->at == '\n';
        p->place.column = *p->at == '\n' ? 1 : p->place.column + ((*p->at & 0xC0) != 0x80);
    }
}

static bool accept(parser *p, const char *text) {
    size_t length = strlen(text);
    bool found = !strncmp(p->at, text, length);
    advance(p, found ? length : 0);
    return found;
}

static void skip_block_comment(parser *p, ron_place start) {
    for (uint32_t depth = 1; depth;) {
        if (!*p->at) {
            ron_fail(p->error, TUFF_ERROR_FILE, start, "this comment has no end");
            return;
        }
        if (accept(p, "/*")) {
            depth++;
        } else if (accept(p, "*/")) {
            depth--;
        } else {
            advance(p, 1);
        }
    }
}

static void skip_space(parser *p) {
    for (;;) {
        advance(p, strspn(p->at, " \t\r\n\v\f"));
        ron_place start = p->place;
        if (accept(p, "//")) {
            advance(p, strcspn(p->at, "\n"));
        } else if (accept(p, "/*")) {
            skip_block_comment(p, start);
        } else {
            return;
        }
    }
}

static uint32_t digit_of(char c) {
    char letter = (char)(c | 0x20);
    return c >= '0' && c <= '9'             ? (uint32_t)(c - '0')
           : letter >= 'a' && letter <= 'z' ? (uint32_t)(letter - 'a' + 10)
                                            : 36;
}

static size_t name_length(const char *text) {
    size_t length = 0;
    while (digit_of(text[length]) < 36 || text[length] == '_') {
        length++;
    }
    return length;
}

/* Adds digits to `value`, and returns how many there were. */
static int read_digits(parser *p, uint32_t base, double *value) {
    int count = 0;
    for (; digit_of(*p->at) < base || (count && *p->at == '_'); advance(p, 1)) {
        if (*p->at != '_') {
            *value = *value * base + digit_of(*p->at);
            count++;
        }
    }
    return count;
}

/* Not strtod(), which follows the application's locale. */
static void parse_number(parser *p, ron *node) {
    static const char *const suffixes[] = {"i8", "i16", "i32", "i64", "u8", "u16", "u32", "u64", "f32", "f64"};
    bool negative = !accept(p, "+") && accept(p, "-");
    uint32_t base = accept(p, "0x") ? 16 : accept(p, "0o") ? 8 : accept(p, "0b") ? 2 : 10;
    double value = 0, exponent = 0;
    int whole = read_digits(p, base, &value);
    int fraction = base == 10 && accept(p, ".") ? read_digits(p, base, &value) : 0;
    bool valid = whole || fraction;
    if (valid && base == 10 && (accept(p, "e") || accept(p, "E"))) {
        bool shrinks = !accept(p, "+") && accept(p, "-");
        valid = read_digits(p, base, &exponent);
        exponent = shrinks ? -exponent : exponent;
    }
    if (!valid) {
        fail_expecting(p, "a digit");
    }
    for (size_t i = 0; i < sizeof suffixes / sizeof *suffixes && !accept(p, suffixes[i]); i++) {
    }
    exponent -= fraction;
    value = exponent < 0 ? value / pow(10, -exponent) : value * pow(10, exponent);
    node->kind = RON_NUMBER;
    node->number = negative ? -value : value;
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

/* No escape is shorter than what it stands for. */
static char *parse_escape(parser *p, char *out) {
    static const char letters[] = "\"'\\/nrt", meanings[] = "\"'\\/\n\r\t";
    ron_place start = p->place;
    advance(p, 1);
    const char *simple = *p->at ? strchr(letters, *p->at) : NULL;
    if (simple) {
        advance(p, 1);
        *out++ = meanings[simple - letters];
        return out;
    }
    uint32_t code = 0, count = 0;
    bool braces = accept(p, "u{");
    uint32_t digits = braces ? 6 : accept(p, "u") ? 4 : accept(p, "x") ? 2 : 0;
    for (; count < digits && digit_of(*p->at) < 16; count++, advance(p, 1)) {
        code = code * 16 + digit_of(*p->at);
    }
    if (!code || code > 0x10FFFF || (braces ? !accept(p, "}") : count != digits)) {
        ron_fail(p->error, TUFF_ERROR_FILE, start, "this is not a valid escape; in a path, write / or \\\\");
        return out;
    }
    return write_utf8(out, code);
}

static void parse_string(parser *p, ron *node) {
    advance(p, 1);
    const char *end = p->at;
    while (*end && *end != '"') {
        end += *end == '\\' && end[1] ? 2 : 1;
    }
    if (!*end) {
        ron_fail(p->error, TUFF_ERROR_FILE, node->place, "this string has no end");
        return;
    }
    char *out = allocate(p, (size_t)(end - p->at) + 1);
    node->kind = RON_STRING;
    node->text = out;
    while (out && !failed(p) && p->at < end) {
        if (*p->at == '\\') {
            out = parse_escape(p, out);
        } else {
            *out++ = *p->at;
            advance(p, 1);
        }
    }
    advance(p, 1);
}

static void take_text(parser *p, ron *node, ron_kind kind, size_t length) {
    char *text = allocate(p, length + 1);
    node->kind = kind;
    node->text = text ? memcpy(text, p->at, length) : "";
    advance(p, length);
}

static void parse_raw_string(parser *p, ron *node, size_t hashes) {
    advance(p, hashes + 2);
    const char *end = strchr(p->at, '"');
    while (end && strspn(end + 1, "#") < hashes) {
        end = strchr(end + 1, '"');
    }
    if (!end) {
        ron_fail(p->error, TUFF_ERROR_FILE, node->place, "this string has no end");
        return;
    }
    take_text(p, node, RON_STRING, (size_t)(end - p->at));
    advance(p, hashes + 1);
}

static ron *parse_value(parser *p, uint32_t depth);

static ron *parse_child(parser *p, const ron *parent, uint32_t depth) {
    ron *child = parse_value(p, depth);
    bool keyed = child && (parent->kind == RON_MAP || (parent->kind == RON_GROUP && child->kind == RON_NAME &&
                                                       (parent->first ? parent->first->key != NULL : *p->at == ':')));
    if (child && !keyed && parent->first && parent->first->key) {
        ron_fail(p->error, TUFF_ERROR_FILE, child->place, "expected the name of a field");
    }
    if (!keyed) {
        return child;
    }
    if (!accept(p, ":")) {
        fail_expecting(p, "`:`");
    }
    ron *value = parse_value(p, depth);
    if (value) {
        value->key = child;
    }
    return value;
}

static void parse_children(parser *p, ron *node, uint32_t depth) {
    static const char *const expected[] = {"`,` or `)`", "`,` or `]`", "`,` or `}`"};
    static const char *const closers[] = {")", "]", "}"};
    uint32_t which = *p->at == '(' ? 0 : *p->at == '[' ? 1 : 2;
    node->kind = (ron_kind)(RON_GROUP + which);
    if (depth >= RON_MAX_DEPTH) {
        ron_fail(p->error, TUFF_ERROR_LIMIT, p->place, "values may nest at most %d deep", RON_MAX_DEPTH);
    }
    advance(p, 1);
    skip_space(p);
    for (ron **link = &node->first; !failed(p) && !accept(p, closers[which]); link = &(*link)->next) {
        *link = parse_child(p, node, depth + 1);
        if (!*link) {
            return;
        }
        node->count++;
        if (*p->at != *closers[which] && !accept(p, ",")) {
            fail_expecting(p, expected[which]);
        }
        skip_space(p);
    }
}

/* Takes the space on both sides. */
static ron *parse_value(parser *p, uint32_t depth) {
    skip_space(p);
    ron *node = failed(p) ? NULL : allocate(p, sizeof *node);
    if (!node) {
        return NULL;
    }
    *node = (ron){.place = p->place, .text = ""};
    char c = *p->at;
    size_t hashes = c == 'r' ? strspn(p->at + 1, "#") : 0;
    if (c == '"') {
        parse_string(p, node);
    } else if (c == 'r' && p->at[1 + hashes] == '"') {
        parse_raw_string(p, node, hashes);
    } else if (digit_of(c) < 10 || c == '-' || c == '+' || c == '.') {
        parse_number(p, node);
    } else if (c == '(' || c == '[' || c == '{') {
        parse_children(p, node, depth);
    } else if (name_length(p->at)) {
        accept(p, "r#");
        take_text(p, node, RON_NAME, name_length(p->at));
        skip_space(p);
        if (*p->at == '(') {
            parse_children(p, node, depth);
        }
    } else {
        fail_expecting(p, "a value");
    }
    skip_space(p);
    return failed(p) ? NULL : node;
}

ron *ron_parse(const char *file, const char *text, ron_memory memory, tuff_error *error) {
    parser p = {.at = text, .place = {file, 1, 1}, .memory = memory, .error = error};
    if (strlen(text) > RON_MAX_BYTES) {
        ron_fail(error, TUFF_ERROR_LIMIT, p.place, "a pipeline file may have at most %d bytes", RON_MAX_BYTES);
        return NULL;
    }
    // The reader takes the forms that the extensions allow, with or without their attributes.
    for (skip_space(&p); accept(&p, "#!"); skip_space(&p)) {
        advance(&p, strcspn(p.at, "]") + 1);
    }
    ron *root = parse_value(&p, 0);
    if (root && *p.at) {
        fail_expecting(&p, "the end of the file");
    }
    return failed(&p) ? NULL : root;
}
