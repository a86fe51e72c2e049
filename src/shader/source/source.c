#include "shader/source/source.h"

#include "device/device.h"

#include <tuff/bindless.h>

#define XXH_NO_INLINE_HINTS 1 // gcc 14 cannot honour them at -Og.
#include <xxhash.h>

_Static_assert(TUFF_HEAP_SET == 3 && TUFF_HEAP_STORAGE_IMAGE == 1 && TUFF_HEAP_BUFFER == 2 && TUFF_HEAP_SAMPLER == 3,
               "heap_glsl spells out these numbers");

const char heap_glsl[] =
    "#ifndef TUFF_HEAP_GLSL\n"
    "#define TUFF_HEAP_GLSL\n"
    "#extension GL_EXT_nonuniform_qualifier : require\n"
    "#extension GL_EXT_samplerless_texture_functions : require\n"
    "#define TUFF_HEAP_SAMPLED_IMAGE layout(set = 3, binding = 0)\n"
    "#define TUFF_HEAP_STORAGE_IMAGE layout(set = 3, binding = 1)\n"
    "#define TUFF_HEAP_BUFFER layout(set = 3, binding = 2, std430)\n"
    "#define TUFF_HEAP_SAMPLER layout(set = 3, binding = 3)\n"
    "TUFF_HEAP_SAMPLED_IMAGE uniform texture2D tuff_textures[];\n"
    "TUFF_HEAP_SAMPLED_IMAGE uniform itexture2D tuff_itextures[];\n"
    "TUFF_HEAP_SAMPLED_IMAGE uniform utexture2D tuff_utextures[];\n"
    "TUFF_HEAP_SAMPLED_IMAGE uniform texture2DArray tuff_array_textures[];\n"
    "TUFF_HEAP_SAMPLED_IMAGE uniform texture3D tuff_3d_textures[];\n"
    "TUFF_HEAP_SAMPLED_IMAGE uniform textureCube tuff_cube_textures[];\n"
    "TUFF_HEAP_STORAGE_IMAGE uniform writeonly image2D tuff_images[];\n"
    "TUFF_HEAP_STORAGE_IMAGE layout(rgba8) uniform image2D tuff_rgba8_images[];\n"
    "TUFF_HEAP_STORAGE_IMAGE layout(rgba16f) uniform image2D tuff_rgba16f_images[];\n"
    "TUFF_HEAP_STORAGE_IMAGE layout(rgba32f) uniform image2D tuff_rgba32f_images[];\n"
    "TUFF_HEAP_STORAGE_IMAGE layout(r32f) uniform image2D tuff_r32f_images[];\n"
    "TUFF_HEAP_STORAGE_IMAGE layout(r32ui) uniform uimage2D tuff_r32ui_images[];\n"
    "TUFF_HEAP_SAMPLER uniform sampler tuff_samplers[];\n"
    "TUFF_HEAP_SAMPLER uniform samplerShadow tuff_shadow_samplers[];\n"
    "#define tuff_sampler2D(t, s) \\\n"
    "    nonuniformEXT(sampler2D(tuff_textures[nonuniformEXT(t)], tuff_samplers[nonuniformEXT(s)]))\n"
    "#endif\n";

digest digest_add(digest before, const void *data, size_t size) {
    XXH128_hash_t part = XXH3_128bits(size ? data : "", size);
    const uint64_t words[] = {before.low, before.high, part.low64, part.high64};
    XXH128_hash_t whole = XXH3_128bits(words, sizeof words);
    return (digest){whole.low64, whole.high64};
}

digest digest_add_string(digest before, const char *text) {
    return digest_add(before, text, text ? strlen(text) + 1 : 0);
}

void loading_begin(tuff_loading *loading, tuff_device *device, tuff_error *error) {
    static const tuff_allocator standard = {0};
    const tuff_allocator *allocator = device ? &device->allocator : &standard;
    *loading = (tuff_loading){
        .device = device, .scratch.allocator = allocator, .watches.arena.allocator = allocator, .error = error};
}

void loading_end(tuff_loading *loading) {
    arena_release(&loading->scratch);
    arena_release(&loading->watches.arena);
}

static bool strings_equal(const char *a, const char *b) {
    return a && b ? !strcmp(a, b) : a == b;
}

/* The first sight of a file is the one to compare with. */
static tuff_result add_watch(tuff_loading *loading, watch seen) {
    watch_list *list = &loading->watches;
    for (const watch *w = list->first; w; w = w->next) {
        if (!strcmp(w->path, seen.path) && strings_equal(w->from, seen.from)) {
            return TUFF_OK;
        }
    }
    const char *from = seen.from;
    seen.next = list->first;
    seen.path = arena_duplicate_string(&list->arena, seen.path);
    seen.from = from ? arena_duplicate_string(&list->arena, from) : NULL;
    watch *added = arena_duplicate(&list->arena, &seen, sizeof seen);
    if (!added || !seen.path || (from && !seen.from)) {
        return FAIL_MEMORY(loading->error);
    }
    list->first = added;
    return TUFF_OK;
}

tuff_result loading_adopt_watches(tuff_loading *loading, const watch_list *watches) {
    for (const watch *w = watches->first; w; w = w->next) {
        TRY(add_watch(loading, *w));
    }
    return TUFF_OK;
}

/* The stamp comes first, so that a write during the read shows next time. A file that cannot be read is tried again
 * whatever its stamp says, since the cause may pass: an editor's lock, or a lack of file handles. */
static tuff_result observe_file(arena *arena, watch *seen, byte_span *bytes, tuff_error *error) {
    file_get_stamp(seen->path, &seen->stamp);
    bool fresh = file_stamp_is_fresh(&seen->stamp);
    seen->stamp_shows_changes = false;
    seen->content = (digest){0};
    TRY(file_read(arena, seen->path, SOURCE_MAX_BYTES, bytes, error));
    seen->content = digest_add((digest){0}, bytes->data, bytes->size);
    seen->stamp_shows_changes = !fresh;
    return TUFF_OK;
}

tuff_result source_read(tuff_loading *loading, const char *path, byte_span *bytes) {
    watch seen = {.path = path};
    tuff_result result = observe_file(&loading->scratch, &seen, bytes, loading->error);
    TRY(add_watch(loading, seen));
    return result;
}

tuff_result source_look_for(tuff_loading *loading, const char *path, bool *exists) {
    file_stamp stamp;
    *exists = file_get_stamp(path, &stamp);
    return *exists ? TUFF_OK : add_watch(loading, (watch){.path = path, .stamp_shows_changes = true});
}

static bool ask_hook(const tuff_include_hook *hook, const char *name, const char *from, byte_span *bytes) {
    *bytes = (byte_span){0};
    return hook->find && hook->find(hook->user, name, from, &bytes->data, &bytes->size) &&
           (bytes->data || !bytes->size);
}

static tuff_result search_folders(tuff_loading *loading, const tuff_program_desc *desc, const char *name,
                                  const char *from, source_file *file) {
    for (uint32_t i = 0; i <= desc->include_path_count; i++) {
        const char *folder = i ? desc->include_paths[i - 1] : from;
        file->name = path_join(&loading->scratch, folder, i ? strlen(folder) : path_folder_length(from), name);
        if (!file->name) {
            return FAIL_MEMORY(loading->error);
        }
        bool exists;
        TRY(source_look_for(loading, file->name, &exists));
        if (exists) {
            return source_read(loading, file->name, &file->text);
        }
    }
    return FAIL(loading->error, TUFF_ERROR_FILE, "cannot find \"%s\" beside \"%s\"%s", name, from,
                desc->include_path_count ? " or in the include paths" : ", and there are no include paths");
}

tuff_result source_include(tuff_loading *loading, const tuff_program_desc *desc, const char *name, const char *from,
                           source_file *file) {
    if (!strcmp(name, "tuff/heap.glsl")) {
        *file = (source_file){"tuff/heap.glsl", {heap_glsl, sizeof heap_glsl - 1}, .in_memory = true};
        return TUFF_OK;
    }
    file->in_memory = ask_hook(&desc->includes, name, from, &file->text);
    if (!file->in_memory) {
        tuff_result result = search_folders(loading, desc, name, from, file);
        if (result == TUFF_ERROR_FILE && desc->includes.find) {
            // The hook may have it later.
            TRY(add_watch(loading, (watch){.path = name, .from = from}));
        }
        TRY(result);
    } else if (file->text.size > SOURCE_MAX_BYTES) {
        return FAIL(loading->error, TUFF_ERROR_LIMIT, "\"%s\" has %zu bytes, and the limit is %d", name,
                    file->text.size, SOURCE_MAX_BYTES);
    } else {
        digest content = digest_add((digest){0}, file->text.data, file->text.size);
        TRY(add_watch(loading, (watch){.path = name, .from = from, .content = content}));
        file->name = arena_duplicate_string(&loading->scratch, name);
        if (!file->name) {
            return FAIL_MEMORY(loading->error);
        }
    }
    tuff_result result = text_decode(&loading->scratch, file->text, &file->text, loading->error);
    if (result != TUFF_OK) {
        error_prefix(loading->error, "%s: ", file->name);
    }
    return result;
}

static bool file_changed(watch *w, const tuff_allocator *allocator) {
    file_stamp stamp;
    if (!file_get_stamp(w->path, &stamp) || (w->stamp_shows_changes && !memcmp(&stamp, &w->stamp, sizeof stamp))) {
        return false;
    }
    arena scratch = {.allocator = allocator};
    watch now = *w;
    byte_span bytes;
    tuff_error error;
    tuff_result result = observe_file(&scratch, &now, &bytes, &error);
    arena_release(&scratch);
    if (result == TUFF_ERROR_HOST_MEMORY) {
        return false;
    }
    if (!digests_equal(now.content, w->content)) {
        return true;
    }
    *w = now;
    return false;
}

bool watches_changed(watch_list *watches, const tuff_include_hook *hook) {
    for (watch *w = watches->first; w; w = w->next) {
        byte_span bytes;
        if (w->from ? ask_hook(hook, w->path, w->from, &bytes) &&
                          !digests_equal(w->content, digest_add((digest){0}, bytes.data, bytes.size))
                    : file_changed(w, watches->arena.allocator)) {
            return true;
        }
    }
    return false;
}
