#include "record/generations.h"

/* All that there is to a declared value which has no contents. It is known, so it can get new inference variables.
 * This starts from zeros, and is compared as bytes. */
typedef struct value_description {
    declared_image image;
    const char *name; /* from generations_keep_text() */
    uint64_t size;
    uint8_t kind, memory;
    bool stated;
} value_description;

/* Bytes that are kept once, however many want them: a name, a value_description, or a list of pointers to those. */
struct folded_values {
    uint64_t size;
    unsigned char bytes[];
};

typedef struct byte_key {
    const void *data;
    size_t size;
} byte_key;

static bool has_bytes(const void *item, const void *key) {
    const folded_values *kept = item;
    const byte_key *wanted = key;
    return kept->size == wanted->size && memcmp(kept->bytes, wanted->data, wanted->size) == 0;
}

static const folded_values *keep_once(generations *earlier, const void *data, size_t size) {
    uint64_t hash = hash_bytes(0, data, size);
    folded_values *kept = map_find(&earlier->shared, hash, has_bytes, &(byte_key){data, size});
    if (kept) {
        return kept;
    }
    kept = arena_allocate(&earlier->arena, sizeof *kept + size);
    if (!kept) {
        return NULL;
    }
    kept->size = size;
    memcpy(kept->bytes, data, size);
    return map_insert(&earlier->shared, earlier->arena.allocator, hash, kept) ? kept : NULL;
}

const char *generations_keep_text(script *script, const char *text) {
    const folded_values *kept = keep_once(script->earlier, text, strlen(text) + 1);
    return kept ? (const char *)kept->bytes : NULL;
}

static uint64_t stamp_of(uint64_t id) {
    return id >> (ID_INDEX_BITS + ID_KIND_BITS);
}

static generation *find_generation(const generations *earlier, uint64_t stamp) {
    uint32_t low = 0, high = earlier ? earlier->all.count : 0;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;
        if (earlier->all.items[middle].stamp == stamp) {
            return &earlier->all.items[middle];
        }
        if (earlier->all.items[middle].stamp < stamp) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return NULL;
}

bool generations_have_stamp(const script *script, uint64_t id) {
    return find_generation(script->earlier, stamp_of(id)) != NULL;
}

static void destroy_open(open_generation *open, const tuff_allocator *allocator) {
    pool_release(&open->values, allocator);
    arena_release(&open->arena);
    memory_release(allocator, open);
}

/* Lists a new, empty one, or returns null. */
static open_generation *add_open(generations *earlier, uint64_t stamp) {
    const tuff_allocator *allocator = earlier->arena.allocator;
    open_generation *open = memory_allocate_zeroed(allocator, sizeof *open);
    if (!open || !ARRAY_RESERVE(allocator, &earlier->open, earlier->open.count + 1) ||
        !map_insert(&earlier->open_by_stamp, allocator, hash_word(0, stamp), open)) {
        memory_release(allocator, open);
        return NULL;
    }
    open->stamp = stamp;
    open->arena.allocator = allocator;
    earlier->open.items[earlier->open.count++] = open;
    return open;
}

static void remove_open(generations *earlier, uint32_t index) {
    open_generation *open = earlier->open.items[index];
    earlier->open.items[index] = earlier->open.items[--earlier->open.count];
    map_remove(&earlier->open_by_stamp, hash_word(0, open->stamp), open);
    destroy_open(open, earlier->arena.allocator);
}

bool generations_turn(script *script, bool stays_open) {
    const tuff_allocator *allocator = &script->device->allocator;
    if (!script->earlier) {
        script->earlier = memory_allocate_zeroed(allocator, sizeof *script->earlier);
        if (!script->earlier) {
            return false;
        }
        script->earlier->arena.allocator = allocator;
    }
    generations *earlier = script->earlier;
    open_generation *open =
        ARRAY_RESERVE(allocator, &earlier->all, earlier->all.count + 1) ? add_open(earlier, script->stamp) : NULL;
    if (!open) {
        return false;
    }
    earlier->all.items[earlier->all.count++] = (generation){.stamp = script->stamp};
    memcpy(&open->values, &script->values, sizeof open->values);
    memset(&script->values, 0, sizeof script->values);
    open->arena = script->arena;
    open->stays_open = stays_open;
    script->arena = (arena){.allocator = allocator};
    script->stamp = device_new_stamp(script->device);
    return true;
}

static const void *fold_value(script *script, const value *declared) {
    value_description description;
    memset(&description, 0, sizeof description);
    if (declared->kind == VALUE_IMAGE) {
        memcpy(&description.image, declared_image_of(declared), sizeof description.image);
        description.image.only_target = 0;
    }
    description.name = generations_keep_text(script, declared->name);
    description.size = declared->size;
    description.kind = declared->kind;
    description.memory = declared->memory;
    description.stated = declared->stated;
    const folded_values *kept = description.name ? keep_once(script->earlier, &description, sizeof description) : NULL;
    return kept ? kept->bytes : NULL;
}

void generations_fold(script *script, uint32_t index) {
    generations *earlier = script->earlier;
    const open_generation *open = earlier->open.items[index];
    uint32_t count = pool_count(&open->values);
    if (!ARRAY_RESERVE(earlier->arena.allocator, &earlier->scratch, count + 1)) {
        return;
    }
    for (uint32_t i = 0; i < count; i++) {
        earlier->scratch.items[i] = fold_value(script, pool_at(&open->values, i, sizeof(value)));
        if (!earlier->scratch.items[i]) {
            return;
        }
    }
    const folded_values *list = keep_once(earlier, (const void *)earlier->scratch.items, count * sizeof(void *));
    if (list) {
        find_generation(earlier, open->stamp)->folded = list;
        remove_open(earlier, index);
    }
}

static bool unfold_value(open_generation *open, const value_description *description) {
    value *added = pool_next(&open->values, open->arena.allocator, sizeof *added);
    bool is_image = description->kind == VALUE_IMAGE;
    declared_image *image = is_image ? arena_duplicate(&open->arena, &description->image, sizeof *image) : NULL;
    if (!added || (is_image && !image)) {
        return false;
    }
    *added = (value){.size = description->size,
                     .shape = image ? &image->shape : NULL,
                     .name = description->name,
                     .kind = description->kind,
                     .memory = description->memory,
                     .declared = true,
                     .stated = description->stated};
    pool_set_count(&open->values, pool_count(&open->values) + 1);
    return true;
}

static open_generation *unfold(generations *earlier, const generation *wanted) {
    open_generation *open = add_open(earlier, wanted->stamp);
    for (uint64_t offset = 0; open && offset < wanted->folded->size; offset += sizeof(void *)) {
        const void *description;
        memcpy((void *)&description, wanted->folded->bytes + offset, sizeof description);
        if (!unfold_value(open, description)) {
            remove_open(earlier, earlier->open.count - 1);
            return NULL;
        }
    }
    return open;
}

static bool has_stamp(const void *item, const void *stamp) {
    return ((const open_generation *)item)->stamp == *(const uint64_t *)stamp;
}

tuff_result generations_find(script *script, uint64_t id, value **found, tuff_error *error) {
    const generation *wanted = find_generation(script->earlier, stamp_of(id));
    *found = NULL;
    if (!wanted) {
        return TUFF_OK;
    }
    mutex_lock(&script->lock);
    const open_generation *open =
        map_find(&script->earlier->open_by_stamp, hash_word(0, wanted->stamp), has_stamp, &wanted->stamp);
    if (!open) {
        open = unfold(script->earlier, wanted);
    }
    mutex_unlock(&script->lock);
    if (!open) {
        return FAIL_MEMORY(error);
    }
    if (id_index(id) < pool_count(&open->values)) {
        value *declared = pool_at(&open->values, id_index(id), sizeof *declared);
        *found = (declared->kind == VALUE_IMAGE) == (id_kind_of(id) == ID_DECLARED_IMAGE) ? declared : NULL;
    }
    return TUFF_OK;
}

void generations_release(script *script) {
    const tuff_allocator *allocator = &script->device->allocator;
    generations *earlier = script->earlier;
    if (!earlier) {
        return;
    }
    for (uint32_t i = 0; i < earlier->open.count; i++) {
        destroy_open(earlier->open.items[i], allocator);
    }
    ARRAY_RELEASE(allocator, &earlier->all);
    ARRAY_RELEASE(allocator, &earlier->open);
    ARRAY_RELEASE(allocator, &earlier->scratch);
    map_release(&earlier->open_by_stamp, allocator);
    map_release(&earlier->shared, allocator);
    arena_release(&earlier->arena);
    memory_release(allocator, earlier);
    script->earlier = NULL;
}
