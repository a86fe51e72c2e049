/* The checks of TUFF_DEBUG_LINT that a stream cannot show: which push constants were set, and by which name a binding
 * was bound. inspect/lint.h has the rest. A recorder calls these only if its `lint` is not null. */
#ifndef TUFF_RECORD_LINT_H
#define TUFF_RECORD_LINT_H

#include "record/recorder.h"

/* A binding that the pass has bound by name. */
typedef struct named_binding {
    const binding_name *name;
    const program *program; /* that has the name */
    descriptor descriptor;  /* what was bound, once a command has followed */
    bool has_descriptor;
} named_binding;

/* It holds for the pass whose serial it has, and starts afresh for any other. */
typedef struct recorder_lint {
    uint64_t pass;
    uint64_t pushed_words;
    const program *checked_program; /* the latest whose push constants were checked */
    ARRAY(named_binding) named;
} recorder_lint;

void lint_note_push(recorder *recorder, uint32_t begin, uint32_t end);
void lint_note_name(recorder *recorder, const binding_name *name);

/* Before each dispatch or trace, and before a draw that has a new program or new push constants. */
void lint_command(recorder *recorder);

/* Without memory it gives null, and the recorder goes without these checks. */
recorder_lint *lint_create(const tuff_allocator *allocator);
void lint_destroy(recorder_lint *lint, const tuff_allocator *allocator);

#endif
