#include "graph/known_targets.h"

enum {
    WORDS_AN_IMAGE = 1 + sizeof(image_shape) / sizeof(uint64_t),
    WORDS_OF_TARGET = 4,
    MOST_WORDS = WORDS_OF_TARGET + (SLOT_COUNT + 1) * WORDS_AN_IMAGE,
    MOST_KNOWN = 4 * KNOWN_TARGET_PLACES
};

_Static_assert(SLOT_COUNT <= 24, "the slots fit their bits of a key");

typedef struct known_target {
    resolved_target resolved;
    uint64_t key[]; /* its first word gives its length */
} known_target;

static ALWAYS_INLINE uint64_t *write_image(uint64_t *word, const operand *image) {
    word[0] = image->part[0];
    memcpy(word + 1, image->value->shape, sizeof(image_shape));
    return word + WORDS_AN_IMAGE;
}

/* Writes all that resolve_target() reads, and returns the end of it. */
static ALWAYS_INLINE uint64_t *write_key(uint64_t *key, const render_target *target) {
    key[0] = (uint64_t)target->view_mask << 32 | target->slot_mask << 8 | target->color_count << 1 |
             (target->detached.value != NULL);
    key[1] = (uint64_t)target->layers << 32 | target->samples;
    memcpy(key + 2, &target->area, sizeof target->area);
    uint64_t *word = key + WORDS_OF_TARGET;
    for (uint32_t slots = target->slot_mask; slots; slots &= slots - 1) {
        word = write_image(word, target_operand(target, lowest_bit(slots)));
    }
    return target->detached.value ? write_image(word, &target->detached) : word;
}

static bool has_known_images(const render_target *target) {
    for (uint32_t slots = target->slot_mask; slots; slots &= slots - 1) {
        if (!value_is_known(target_operand(target, lowest_bit(slots))->value)) {
            return false;
        }
    }
    return !target->detached.value || value_is_known(target->detached.value);
}

tuff_result known_targets_find(known_targets *known, tuff_device *device, const render_target *target,
                               const resolved_target **resolved, tuff_error *error) {
    uint64_t key[MOST_WORDS];
    const uint64_t *end = write_key(key, target);
    const size_t size = (size_t)(end - key) * sizeof *key;
    // Targets mostly differ in their slots, and in the part, extent and format of an image.
    uint64_t hash = key[0] + key[3];
    for (const uint64_t *image = key + WORDS_OF_TARGET; image != end; image += WORDS_AN_IMAGE) {
        hash = hash_word(hash + image[0], image[1] + image[WORDS_AN_IMAGE - 1]);
    }
    const known_target **place = &known->places[hash_word(0, hash) % KNOWN_TARGET_PLACES];
    if (LIKELY(*place && (*place)->key[0] == key[0] && !memcmp((*place)->key, key, size))) {
        *resolved = &(*place)->resolved;
        return TUFF_OK;
    }
    *resolved = NULL;
    if (!has_known_images(target)) {
        return TUFF_OK;
    }
    known_target *added = arena_allocate(&known->arena, sizeof *added + size);
    if (!added) {
        return FAIL_MEMORY(error);
    }
    known->count++;
    TRY(resolve_target(device, target, &added->resolved, error));
    memcpy(added->key, key, size);
    *place = added;
    *resolved = &added->resolved;
    return TUFF_OK;
}

void known_targets_trim(known_targets *known) {
    if (known->count > MOST_KNOWN) {
        memset((void *)known->places, 0, sizeof known->places);
        arena_reset(&known->arena);
        known->count = 0;
    }
}
