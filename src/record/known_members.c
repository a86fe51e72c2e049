#include "record/known_members.h"

enum {
    PLACE_BITS = 7,
    WAYS = 2,
    LONGEST_PATH = 55
};

/* A reloaded program has another `uid`, so an entry never outlives the reflection that its place points into. */
typedef struct known_member {
    uint64_t program_uid;
    char path[LONGEST_PATH + 1];
    member_place place;
} known_member;

/* Each hash has two entries, the newer first, so that two names that meet there do not take turns. */
struct known_members {
    known_member entries[1 << PLACE_BITS][WAYS];
};

/* A variant has no `uid` of its own, and shares the reflection of its original. */
static uint64_t uid_of(const program *program) {
    return (program->original ? program->original : program)->object.uid;
}

static NOINLINE tuff_result search_and_keep(known_member ways[WAYS], const program *program, const char *path,
                                            member_place *place, tuff_error *error) {
    TRY(program_find_member(program, path, place, error));
    size_t length = strlen(path);
    if (length <= LONGEST_PATH) {
        ways[1] = ways[0];
        ways[0].program_uid = uid_of(program);
        ways[0].place = *place;
        memcpy(ways[0].path, path, length + 1);
    }
    return TUFF_OK;
}

tuff_result known_members_find(known_members **known, const tuff_allocator *allocator, const program *program,
                               const char *path, member_place *place, tuff_error *error) {
    if (UNLIKELY(!*known) && !(*known = memory_allocate_zeroed(allocator, sizeof **known))) {
        return FAIL_MEMORY(error);
    }
    const uint64_t uid = uid_of(program);
    uint64_t hash = uid;
    for (const char *letter = path; *letter; letter++) {
        hash = 9 * hash + (unsigned char)*letter;
    }
    known_member *ways = (*known)->entries[hash_word(0, hash) >> (64 - PLACE_BITS)];
    for (const known_member *entry = ways; entry != ways + WAYS; entry++) {
        if (entry->program_uid == uid && !strcmp(entry->path, path)) {
            *place = entry->place;
            return TUFF_OK;
        }
    }
    return search_and_keep(ways, program, path, place, error);
}
