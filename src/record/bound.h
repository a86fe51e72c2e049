/* What a pass has bound at the slots of its descriptor sets. */
#ifndef TUFF_RECORD_BOUND_H
#define TUFF_RECORD_BOUND_H

#include "record/stream.h"

typedef enum bound_kind {
    BOUND_SAMPLER,
    BOUND_BAD_PART, /* one that no value could have, or with no value an empty image: an error if a shader uses it */
    BOUND_IMAGE,
    BOUND_BUFFER,
    BOUND_BYTES,
    BOUND_TEXELS,
    BOUND_ACCEL,
    BOUND_NOTHING /* an array that was bound to no elements */
} bound_kind;

/* A place in bound bytes that is filled in when the pass runs. */
typedef struct patch {
    struct patch *next;
    late_value late;
} patch;

/* One element of one binding. */
typedef struct bound {
    descriptor descriptor;
    uint64_t pass;  /* the serial of the pass that bound it; it is unbound in any other */
    patch *patches; /* of bytes */
    uint16_t hint;  /* where `recent_uses` may have its use */
    uint16_t salt;  /* sets the hints of its slot apart from those of others */
    uint8_t kind;
    uint8_t named_view; /* of an image: the `view` of the name that it was bound by, or 0 */
} bound;

/* Whether a buffer or an image is bound where the program has one, so that the descriptor needs only copying. */
static ALWAYS_INLINE bool is_plainly_bound(const bound *entry, const program_binding *binding) {
    static const uint8_t plain_kinds[BINDING_KIND_COUNT] = {
        [BINDING_UNIFORM_BUFFER] = 1 << BOUND_BUFFER, [BINDING_STORAGE_BUFFER] = 1 << BOUND_BUFFER,
        [BINDING_COMBINED_IMAGE] = 1 << BOUND_IMAGE,  [BINDING_SAMPLED_IMAGE] = 1 << BOUND_IMAGE,
        [BINDING_STORAGE_IMAGE] = 1 << BOUND_IMAGE,
    };
    return plain_kinds[binding->kind] >> entry->kind & 1;
}

/* All the elements of one binding. */
typedef struct binding_slot {
    bound first;
    ARRAY(bound) rest;    /* the elements after it */
    uint64_t extent_pass; /* the serial of the latest pass that bound any of those */
    uint32_t extent;      /* one past the last element that it bound */
} binding_slot;

#endif
