#include "shader/source/tokens.h"

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static char lower_case(char c) {
    return c >= 'A' && c <= 'Z' ? (char)(c - 'A' + 'a') : c;
}

static bool is_word_character(char c) {
    return c == '_' || is_digit(c) || (lower_case(c) >= 'a' && lower_case(c) <= 'z') || (unsigned char)c >= 0x80;
}

static const char *skip_space(const char *at, bool *new_line) {
    for (;;) {
        if (at[0] == '\\' && at[1] == '\n') {
            at += 2;
        } else if (at[0] == '/' && at[1] == '/') {
            while (*at && (*at != '\n' || at[-1] == '\\')) {
                at++;
            }
        } else if (at[0] == '/' && at[1] == '*') {
            for (at += 2; *at && !(at[0] == '*' && at[1] == '/');) {
                at++;
            }
            at += *at ? 2 : 0;
        } else if (*at && (unsigned char)*at <= ' ') {
            *new_line |= *at++ == '\n';
        } else {
            return at;
        }
    }
}

static token read_token(const char *at, bool starts_line) {
    at = skip_space(at, &starts_line);
    token t = {.text = at, .starts_line = starts_line};
    if (is_word_character(*at)) {
        t.kind = is_digit(*at) ? TOKEN_NUMBER : TOKEN_WORD;
        while (is_word_character(*at)) {
            at++;
        }
    } else if (*at == '"') {
        for (at++; *at && *at != '"' && *at != '\n'; at++) {
            at += at[0] == '\\' && (at[1] == '"' || at[1] == '\\');
        }
        t.kind = *at == '"' ? TOKEN_STRING : TOKEN_MARK;
        at += *at == '"';
    } else if (*at) {
        t.kind = TOKEN_MARK;
        at++;
    }
    t.length = (uint32_t)(at - t.text);
    return t;
}

token token_first(const char *text) {
    return read_token(text, true);
}

token token_next(token previous) {
    return read_token(previous.text + previous.length, false);
}

token token_skip_brackets(token opening) {
    int depth = 0;
    token t = opening;
    do {
        if (t.kind == TOKEN_MARK) {
            depth += (strchr("([{", *t.text) != NULL) - (strchr(")]}", *t.text) != NULL);
        }
        t = token_next(t);
    } while (depth > 0 && t.kind != TOKEN_END);
    return t;
}

token token_match(token first, const char *expected) {
    token t = first;
    TOKEN_EACH(wanted, expected) {
        if (!tokens_equal(t, wanted)) {
            return token_first("");
        }
        t = token_next(t);
    }
    return t;
}

bool token_is(token t, const char *text) {
    return !strncmp(t.text, text, t.length) && !text[t.length];
}

bool tokens_equal(token a, token b) {
    return a.length == b.length && (!a.length || !memcmp(a.text, b.text, a.length));
}

bool token_is_among(token t, const char *words) {
    TOKEN_EACH(word, words) {
        uint32_t i = 0;
        while (word.length == t.length && i < t.length && lower_case(t.text[i]) == lower_case(word.text[i])) {
            i++;
        }
        if (i == word.length) {
            return true;
        }
    }
    return false;
}

bool token_starts_directive(token t, const char *name) {
    return t.starts_line && token_is(t, "#") && token_is(token_next(t), name);
}

token token_unquote(token string) {
    return (token){string.text + 1, string.length - 2, TOKEN_WORD};
}

tuff_result splice_finish(text *built, arena *arena, byte_span *copy, tuff_error *error) {
    text_put(built, ""); // Even a text of no pieces needs its zero.
    *copy = (byte_span){0};
    if (!built->failed) {
        copy->data = arena_duplicate(arena, built->bytes.items, (size_t)built->bytes.count + 1);
        copy->size = built->bytes.count;
    }
    ARRAY_RELEASE(built->allocator, &built->bytes);
    return copy->data ? TUFF_OK : FAIL_MEMORY(error);
}

char *splice_three(arena *arena, const char *first, const char *second, const char *third) {
    if (!first || !second || !third) {
        return NULL;
    }
    size_t a = strlen(first), b = strlen(second), c = strlen(third);
    char *text = arena_allocate(arena, a + b + c + 1);
    if (text) {
        memcpy(text, first, a + 1);
        memcpy(text + a, second, b + 1);
        memcpy(text + a + b, third, c + 1);
    }
    return text;
}
