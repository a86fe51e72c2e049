/* #pragma once, which glslang does not know. */
#include "shader/source/compile.h"
#include "shader/source/tokens.h"

#include <stdio.h>

tuff_result text_apply_pragma_once(tuff_loading *loading, source_file *file, bool included) {
    const char *text = file->text.data;
    if (!strstr(text, "once")) {
        return TUFF_OK;
    }
    // A file may go by many paths, so its text names its guard.
    char opening[128] = "";
    if (included) {
        unsigned long long mark = digest_add((digest){0}, text, file->text.size).low;
        snprintf(opening, sizeof opening, "#ifndef TUFF_ONCE_%llX\n#define TUFF_ONCE_%llX\n#line 1\n", mark, mark);
    }
    char *guarded = splice_three(&loading->scratch, opening, text, included ? "\n#endif\n" : "");
    if (!guarded) {
        return FAIL_MEMORY(loading->error);
    }
    TOKEN_EACH(t, text) {
        token once = token_starts_directive(t, "pragma") ? token_next(token_next(t)) : t;
        if (once.text != t.text && token_is(once, "once") && !once.starts_line) {
            memset(guarded + strlen(opening) + (t.text - text), ' ', (size_t)(once.text + once.length - t.text));
            file->text = (byte_span){guarded, strlen(guarded)};
        }
    }
    return TUFF_OK;
}
