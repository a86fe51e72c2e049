#include "reader.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

enum {
    MAX_WARNINGS = 100
};

void *reader_allocate(reader *r, size_t count, size_t size) {
    return reader_failed(r) ? NULL : tuff_allocate_scratch(r->loading, count * size);
}

void reader_warn(reader *r, const ron *node, const char *format, ...) {
    if (reader_failed(r) || ++r->warning_count > MAX_WARNINGS) {
        return;
    }
    char text[TUFF_MAX_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    ron_describe(text, node->place, format, arguments);
    va_end(arguments);
    if (r->device) {
        tuff_report(r->device, TUFF_OK, text);
    } else if (r->warnings.write) {
        r->warnings.write(r->warnings.user, &(tuff_log_message){.level = TUFF_LOG_WARNING, .text = text});
    }
}

static void warn_of_unread(reader *r, const ron *node) {
    for (const ron *child = node->first; child; child = child->next) {
        if (node->kind == RON_GROUP && child->key && !child->read) {
            reader_warn(r, child->key, "unknown key `%s`", child->key->text);
        } else {
            warn_of_unread(r, child);
        }
    }
}

void reader_warn_of_unknown_keys(reader *r) {
    for (const ron *root = r->files; root; root = root->next) {
        warn_of_unread(r, root);
    }
}

static void *allocate_node(void *loading, size_t size) {
    return tuff_allocate_scratch(loading, size);
}

ron *read_file(reader *r, const char *path) {
    const char *text = path && !reader_failed(r) ? tuff_load_text(r->loading, path) : NULL;
    if (r->error->code == TUFF_ERROR_SHADER) {
        r->error->code = TUFF_ERROR_FILE;
    }
    ron *root = text ? ron_parse(path, text, (ron_memory){allocate_node, r->loading}, r->error) : NULL;
    ron **end = &r->files;
    while (*end) {
        end = &(*end)->next;
    }
    return *end = root;
}

static const char *join(reader *r, const char *folder, size_t length, const char *middle, const char *name) {
    size_t size = length + strlen(middle) + strlen(name) + 1;
    char *path = reader_allocate(r, size, 1);
    if (path) {
        snprintf(path, size, "%.*s%s%s", (int)length, folder, middle, name);
        for (char *c = path + length; *c; c++) {
            *c = *c == '\\' ? '/' : *c;
        }
    }
    return path;
}

const char *read_path(reader *r, const ron *node) {
    const char *name = read_string(r, node, NULL);
    if (!name) {
        return NULL;
    }
    // Bevy's "embedded://crate/path" is a path from the crate's source folder.
    if (!strncmp(name, "embedded://", strlen("embedded://")) && strchr(name + strlen("embedded://"), '/')) {
        name = strchr(name + strlen("embedded://"), '/') + 1;
    }
    const char *file = node->place.file;
    size_t folder = strlen(file);
    while (folder && file[folder - 1] != '/' && file[folder - 1] != '\\') {
        folder--;
    }
    bool absolute = name[0] == '/' || (name[0] && name[1] == ':');
    const char *beside = join(r, file, absolute ? 0 : folder, "", name);
    if (!beside || absolute || tuff_probe_file(r->loading, beside)) {
        return beside;
    }
    const char *root = r->asset_root;
    const char *rooted =
        root ? join(r, root, strlen(root), *root ? "/" : "", name) : join(r, file, folder, "../", name);
    if (rooted && !tuff_probe_file(r->loading, rooted)) {
        REJECT(r, node, "there is no file \"%s\" or \"%s\"", beside, rooted);
    }
    return reader_failed(r) ? NULL : rooted;
}

static bool expect(reader *r, const ron *node, bool fits, const char *what) {
    if (!fits && node->key && node->key->kind == RON_NAME) {
        REJECT(r, node, "`%s` must be %s", node->key->text, what);
    } else if (!fits) {
        REJECT(r, node, "expected %s", what);
    }
    return !reader_failed(r);
}

ron *as_struct(reader *r, ron *node, const char *name) {
    if (node && (node->kind != RON_GROUP || (node->first && !node->first->key) ||
                 (*node->text && strcmp(node->text, name) != 0))) {
        REJECT(r, node, "expected %s(key: value, ...)", name);
    }
    return reader_failed(r) ? NULL : node;
}

static ron *as_collection(reader *r, ron *node, ron_kind kind, uint32_t limit) {
    if (node && expect(r, node, node->kind == kind, kind == RON_LIST ? "a list, in [ ]" : "a map, in { }") &&
        node->count > limit) {
        ron_fail(r->error, TUFF_ERROR_LIMIT, node->place, "this has %u entries, and the limit is %u", node->count,
                 limit);
    }
    return reader_failed(r) ? NULL : node;
}

ron *as_list(reader *r, ron *node, uint32_t limit) {
    return as_collection(r, node, RON_LIST, limit);
}

static bool keys_equal(const ron *a, const ron *b) {
    return a->kind == b->kind && a->number == b->number && !strcmp(a->text, b->text);
}

ron *as_map(reader *r, ron *node, uint32_t limit) {
    for (const ron *entry = first_of(as_collection(r, node, RON_MAP, limit)); entry; entry = entry->next) {
        for (const ron *later = entry->next; later && !reader_failed(r); later = later->next) {
            if (keys_equal(entry->key, later->key)) {
                REJECT(r, later->key, "this key is also on line %u", entry->key->place.line);
            }
        }
    }
    return reader_failed(r) ? NULL : node;
}

ron *as_tuple(reader *r, ron *node, uint32_t count) {
    if (node && ((node->kind != RON_GROUP && node->kind != RON_LIST) || node->count != count || node->first->key)) {
        REJECT(r, node, "expected %u values, in ( )", count);
    }
    return reader_failed(r) ? NULL : node;
}

bool is_variant(const ron *node, const char *name) {
    return node && (node->kind == RON_NAME || node->kind == RON_GROUP) && !strcmp(node->text, name);
}

ron *payload_of(ron *variant) {
    if (variant->count == 1 && !variant->first->key) {
        return variant->first;
    }
    variant->text = "";
    return variant;
}

ron *field(reader *r, ron *parent, const char *name) {
    ron *found = NULL;
    for (ron *child = first_of(parent); child; child = child->next) {
        if (child->key && !strcmp(child->key->text, name)) {
            if (found) {
                REJECT(r, child->key, "`%s` is also on line %u", name, found->key->place.line);
            }
            found = child;
            child->read = true;
        }
    }
    if ((is_variant(found, "Some") || is_variant(found, "Static")) && found->count == 1 && !found->first->key) {
        found = found->first;
    }
    return reader_failed(r) ? NULL : found;
}

ron *required(reader *r, ron *parent, const char *name) {
    ron *found = field(r, parent, name);
    if (parent && !found) {
        REJECT(r, parent, "this needs the key `%s`", name);
    }
    return found;
}

ron *first_of(const ron *node) {
    return node ? node->first : NULL;
}

ron *item_of(const ron *node, uint32_t index) {
    ron *item = first_of(node);
    for (; item && index; index--) {
        item = item->next;
    }
    return item;
}

bool read_bool(reader *r, const ron *node, bool fallback) {
    bool value = is_variant(node, "true");
    return node && expect(r, node, value || is_variant(node, "false"), "true or false") ? value : fallback;
}

int64_t read_integer(reader *r, const ron *node, int64_t least, int64_t most, int64_t fallback) {
    if (!node) {
        return fallback;
    }
    char what[80];
    snprintf(what, sizeof what, "a whole number from %lld to %lld", (long long)least, (long long)most);
    bool fits = node->kind == RON_NUMBER && node->number >= (double)least && node->number <= (double)most &&
                node->number == (double)(int64_t)node->number;
    return expect(r, node, fits, what) ? (int64_t)node->number : fallback;
}

uint32_t read_u32(reader *r, const ron *node, uint32_t fallback) {
    return (uint32_t)read_integer(r, node, 0, UINT32_MAX, fallback);
}

float read_float(reader *r, const ron *node, float fallback) {
    bool fits = node && node->kind == RON_NUMBER && node->number >= -FLT_MAX && node->number <= FLT_MAX;
    return node && expect(r, node, fits, "a finite number") ? (float)node->number : fallback;
}

const char *read_string(reader *r, const ron *node, const char *fallback) {
    return node && expect(r, node, node->kind == RON_STRING, "a string, in \" \"") ? node->text : fallback;
}

VkFormat read_format(reader *r, const ron *node) {
    static const VkFormat runs[][2] = {{VK_FORMAT_R4G4_UNORM_PACK8, VK_FORMAT_ASTC_12x12_SRGB_BLOCK},
                                       {VK_FORMAT_A4R4G4B4_UNORM_PACK16, VK_FORMAT_A4B4G4R4_UNORM_PACK16}};
    for (size_t run = 0; node && run < COUNT_OF(runs); run++) {
        for (uint32_t format = runs[run][0]; format <= (uint32_t)runs[run][1]; format++) {
            const char *name = tuff_get_format_info((VkFormat)format).name;
            if (name && is_variant(node, name)) {
                return (VkFormat)format;
            }
        }
    }
    if (node) {
        expect(r, node, is_variant(node, "UNDEFINED"), "a format, such as R8G8B8A8_UNORM");
    }
    return VK_FORMAT_UNDEFINED;
}

uint32_t read_choice(reader *r, const ron *node, const char *choices, uint32_t fallback) {
    if (!node) {
        return fallback;
    }
    const char *choice = choices;
    for (uint32_t index = 0; *choice && (node->kind == RON_NAME || node->kind == RON_STRING); index++) {
        size_t length = strcspn(choice, ",");
        if (!strncmp(choice, node->text, length) && !node->text[length]) {
            return index;
        }
        choice += length + strspn(choice + length, ", ");
    }
    char what[512];
    snprintf(what, sizeof what, "one of %s", choices);
    expect(r, node, false, what);
    return fallback;
}

VkShaderStageFlagBits read_stage(reader *r, const ron *node) {
    const char *by_bit =
        "Vertex, TessellationControl, TessellationEvaluation, Geometry, Fragment, Compute, Task, Mesh, "
        "RayGen, AnyHit, ClosestHit, Miss, Intersection, Callable";
    return (VkShaderStageFlagBits)(1u << read_choice(r, node, by_bit, 0));
}
