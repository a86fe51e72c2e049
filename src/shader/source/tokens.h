/* The tokens of shader text, for the little that Tuff must know of it before a compiler has seen it. */
#ifndef TUFF_SHADER_TOKENS_H
#define TUFF_SHADER_TOKENS_H

#include "base/file.h"
#include "base/text.h"

typedef enum token_kind {
    TOKEN_END,
    TOKEN_WORD,
    TOKEN_NUMBER,
    TOKEN_STRING, /* with its quotes */
    TOKEN_MARK    /* any other character */
} token_kind;

/* It points into text that ends in a zero, so the next token can be had from it alone. Comments are skipped. */
typedef struct token {
    const char *text;
    uint32_t length;
    token_kind kind;
    bool starts_line;
} token;

token token_first(const char *text);
token token_next(token previous);

/* Returns the token after the bracket that closes `opening`, which is one of ( [ {. */
token token_skip_brackets(token opening);

/* Returns the token after these, which are separated by spaces, or an end token if the text has others. */
token token_match(token first, const char *expected);

bool token_is(token t, const char *text);
bool tokens_equal(token a, token b);

/* Whether the token is one of these words, which are separated by spaces. Case is ignored. */
bool token_is_among(token t, const char *words);

/* Whether a token starts the preprocessor line `#name`. */
bool token_starts_directive(token t, const char *name);

/* Returns a string token without its quotes. */
token token_unquote(token string);

#define TOKEN_EACH(t, text) for (token t = token_first(text); t.kind != TOKEN_END; t = token_next(t))

/* For "%.*s". */
#define TOKEN_TEXT(t) (int)(t).length, (t).text

/* Gives a copy of the text in the arena with a zero after it, and releases the text's own bytes. */
tuff_result splice_finish(text *built, arena *arena, byte_span *copy, tuff_error *error);

/* Joins up to three strings in the arena. Gives null if there is no memory, or if one of them is null. */
char *splice_three(arena *arena, const char *first, const char *second, const char *third);

#endif
