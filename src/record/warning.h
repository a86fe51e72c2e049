/* Warnings of arguments that have no effect. Each frame makes the same calls, so a kind is logged only once. */
#ifndef TUFF_RECORD_WARNING_H
#define TUFF_RECORD_WARNING_H

#include "base/base.h"

typedef enum warning_kind {
    WARNING_HEAP_SET,
    WARNING_SLOT,
    WARNING_SHARED_SLOT,
    WARNING_GAP,
    WARNING_HALF_TEXTURE,
    WARNING_STENCIL,
    WARNING_COPY,
    WARNING_GEOMETRY,
    WARNING_SAMPLES,
    WARNING_BAD_PART,
} warning_kind;

/* The kinds that a recorder has logged. */
typedef struct warnings {
    uint32_t logged;
    uint64_t known_slots; /* that the programs of its earlier passes declared; kept only while slots are checked */
} warnings;

static inline bool is_first_warning(warnings *past, warning_kind kind) {
    bool first = !(past->logged >> kind & 1);
    past->logged |= 1u << kind;
    return first;
}

#endif
