/* A program's cache of pipelines. Two threads that need the same new one both make it, and the second drops its own. */
#include "shader/pipeline/set.h"
#include "shader/program/ray_program.h"
#include "shader/program/variant.h"

/* Only as much of the key is allocated as is used. */
typedef struct pipeline_entry {
    VkPipeline pipeline;
    unsigned char key[];
} pipeline_entry;

enum {
    BAKED_WORDS = sizeof(baked_state) / sizeof(uint64_t)
};

tuff_result pipeline_set_create(tuff_device *device, program *program, tuff_error *error) {
    pipeline_set *set = memory_allocate_zeroed(&device->allocator, sizeof *set);
    if (!set) {
        return FAIL_MEMORY(error);
    }
    set->optional = dynamic_optional_states(device, program, false);
    set->object_states = dynamic_optional_states(device, program, true);
    set->baked_mask = dynamic_baked_mask(set->optional);
    set->use_objects = device->info.shader_objects && !program->facts.needs_pipeline;
    mutex_init(&set->lock);
    program->pipelines = set;
    return TUFF_OK;
}

void pipeline_set_destroy(tuff_device *device, program *program) {
    pipeline_set *set = program->pipelines;
    if (!set) {
        return;
    }
    program_destroy_variants(device, program);
    for (uint32_t i = 0; i < set->graphics.capacity; i++) {
        pipeline_entry *entry = set->graphics.entries[i].item;
        if (entry) {
            device->vk.DestroyPipeline(device->handle, entry->pipeline, NULL);
            memory_release(&device->allocator, entry);
        }
    }
    map_release(&set->graphics, &device->allocator);
    device->vk.DestroyPipeline(device->handle, (VkPipeline)atomic_get(&set->compute), NULL);
    ray_pipeline_destroy(device, (ray_pipeline *)(uintptr_t)atomic_get(&set->rays));
    shader_objects_destroy(device, set->objects);
    mutex_destroy(&set->lock);
    memory_release(&device->allocator, set);
    program->pipelines = NULL;
}

tuff_result pipeline_get_compute(tuff_device *device, const program *program, VkPipeline *pipeline, tuff_error *error) {
    atomic_word *cached = &program->pipelines->compute;
    if (UNLIKELY(!atomic_get(cached))) {
        VkPipeline made = VK_NULL_HANDLE;
        TRY(pipeline_make_compute(device, program, &made, error));
        if (!atomic_replace(cached, 0, (uint64_t)made)) {
            device->vk.DestroyPipeline(device->handle, made, NULL);
        }
    }
    *pipeline = (VkPipeline)atomic_get(cached);
    return TUFF_OK;
}

static baked_state without_dynamic(const pipeline_set *set, const baked_state *baked) {
    uint64_t words[BAKED_WORDS], mask[BAKED_WORDS];
    memcpy(words, baked, sizeof words);
    memcpy(mask, &set->baked_mask, sizeof mask);
    for (uint32_t i = 0; i < BAKED_WORDS; i++) {
        words[i] &= mask[i];
    }
    baked_state masked;
    memcpy(&masked, words, sizeof masked);
    return masked;
}

bool pipeline_bakes_same(const pipeline_set *set, const baked_state *a, const baked_state *b) {
    if (!memcmp(a, b, sizeof *a)) {
        return true;
    }
    baked_state first = without_dynamic(set, a), second = without_dynamic(set, b);
    return memcmp(&first, &second, sizeof first) == 0;
}

static void fill_key(pipeline_key *key, const pipeline_request *request) {
    const pipeline_set *set = request->program->pipelines;
    const vertex_layout *vertices = request->vertices;
    key->baked = without_dynamic(set, &request->fixed->baked);
    for (uint32_t i = 0; i < TUFF_MAX_COLOR_ATTACHMENTS; i++) {
        key->color[i] = i < request->target->color_count ? request->target->color[i] : VK_FORMAT_UNDEFINED;
    }
    key->depth = request->target->depth;
    key->stencil = request->target->stencil;
    key->view_mask = request->target->view_mask;
    key->binding_count = key->vertex_word_count = 0;
    if (!(set->optional & STATE_BIT(STATE_VERTEX_INPUT))) {
        size_t binding_bytes = vertices->binding_count * sizeof *vertices->bindings;
        size_t attribute_bytes = vertices->attribute_count * sizeof *vertices->attributes;
        memcpy(key->vertex_words, vertices->bindings, binding_bytes);
        memcpy((char *)key->vertex_words + binding_bytes, vertices->attributes, attribute_bytes);
        key->binding_count = vertices->binding_count;
        key->vertex_word_count = (uint32_t)((binding_bytes + attribute_bytes) / sizeof(uint32_t));
    }
}

static size_t key_size(const pipeline_key *key) {
    return offsetof(pipeline_key, vertex_words) + key->vertex_word_count * sizeof(uint32_t);
}

static bool entry_matches(const void *item, const void *key) {
    const pipeline_entry *entry = item;
    // The head holds the length, so it is compared before the rest is read.
    size_t head = offsetof(pipeline_key, vertex_words);
    return memcmp(entry->key, key, head) == 0 &&
           memcmp(entry->key + head, (const char *)key + head, key_size(key) - head) == 0;
}

/* Gives the pipeline that is in the cache afterwards, or null if there is no memory. */
static VkPipeline add_entry(tuff_device *device, pipeline_set *set, uint64_t hash, const pipeline_key *key,
                            VkPipeline made) {
    mutex_lock(&set->lock);
    pipeline_entry *entry = map_find(&set->graphics, hash, entry_matches, key);
    if (!entry && (entry = memory_allocate(&device->allocator, sizeof *entry + key_size(key)))) {
        entry->pipeline = made;
        memcpy(entry->key, key, key_size(key));
        if (!map_insert(&set->graphics, &device->allocator, hash, entry)) {
            memory_release(&device->allocator, entry);
            entry = NULL;
        }
    }
    mutex_unlock(&set->lock);
    return entry ? entry->pipeline : VK_NULL_HANDLE;
}

tuff_result pipeline_get_graphics(tuff_device *device, const pipeline_request *request, VkPipeline *pipeline,
                                  tuff_error *error) {
    pipeline_set *set = request->program->pipelines;
    pipeline_key key;
    fill_key(&key, request);
    uint64_t hash = hash_bytes(0, &key, key_size(&key));
    mutex_lock(&set->lock);
    const pipeline_entry *entry = map_find(&set->graphics, hash, entry_matches, &key);
    mutex_unlock(&set->lock);
    if (LIKELY(entry)) {
        *pipeline = entry->pipeline;
        return TUFF_OK;
    }
    VkPipeline made = VK_NULL_HANDLE;
    TRY(pipeline_make_graphics(device, request, &made, error));
    *pipeline = add_entry(device, set, hash, &key, made);
    if (*pipeline != made) {
        device->vk.DestroyPipeline(device->handle, made, NULL);
    }
    return *pipeline ? TUFF_OK : FAIL_MEMORY(error);
}
