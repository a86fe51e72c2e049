#include "record/lines.h"

#include "record/walk.h"

#include <stdio.h>

/* A submit may free nodes in mid-frame, and their addresses are used again; but those of passes and values are not. */
static uint64_t hash_item(const tuff_pass *pass, const void *item) {
    return hash_word(hash_word(0, (uintptr_t)pass), (uintptr_t)item);
}

void script_note_line(script *script, const tuff_pass *pass, const void *item, const char *line) {
    void *text; // The map has no constant items.
    memcpy((void *)&text, (const void *)&line, sizeof text);
    mutex_lock(&script->lock);
    if (line && !map_find(&script->lines, hash_item(pass, item), NULL, NULL)) {
        (void)map_insert(&script->lines, &script->device->allocator, hash_item(pass, item), text);
        atomic_set(&script->has_lines, 1);
    }
    mutex_unlock(&script->lock);
}

/* The passes that stand for an observation have no script. */
static bool has_lines(const script *script) {
    return script && atomic_get(&script->has_lines);
}

static const char *find_line(script *script, const tuff_pass *pass, const void *item) {
    if (!has_lines(script)) {
        return NULL;
    }
    mutex_lock(&script->lock);
    const char *line = map_find(&script->lines, hash_item(pass, item), NULL, NULL);
    mutex_unlock(&script->lock);
    return line;
}

const char *node_line(const node *node) {
    const char *line = find_line(node->pass->script, node->pass, node);
    return line ? line : find_line(node->pass->script, node->pass, node->pass);
}

const char *command_line(const node *node, const command *command) {
    const void *end = has_lines(node->pass->script) ? command_find_end_of_work(command) : NULL;
    const char *line = end ? find_line(node->pass->script, node->pass, end) : NULL;
    return line ? line : node_line(node);
}

const char *use_line(const node *node, const value *used) {
    node_walk walk;
    for (walk_start(&walk, node); has_lines(node->pass->script) && walk_next_command(&walk);) {
        bool has_it = false;
        for (walk_binding bound; walk_next_binding(&walk, &bound);) {
            has_it |= bound.descriptor.operand.value == used;
        }
        for (uint32_t i = 0; i < TUFF_MAX_VERTEX_BUFFERS; i++) {
            has_it |= walk.vertices[i].value == used;
        }
        if (has_it) {
            return command_line(node, walk.command);
        }
    }
    return node_line(node);
}

const char *value_line(script *script, const value *made) {
    return made->declared ? find_line(script, NULL, made)
                          : device_creation_line(script->device, &made->backing->object);
}

void error_name_pass(tuff_error *error, const tuff_pass *pass, const char *line) {
    if (line) {
        error_prefix(error, "pass \"%s\" at %s: ", pass->name, line);
    } else {
        error_prefix(error, "pass \"%s\": ", pass->name);
    }
}

/* Says it only once, so that the exact value, if it is known, can come before the search by name. */
static void add_origin(tuff_error *error, const value *made, const char *line) {
    char words[256];
    (void)snprintf(words, sizeof words, "; %s \"%s\" was ", value_noun(made), made->name);
    if (line && !strstr(error->message, words)) {
        error_append(error, "%s%s at %s", words, made->declared ? "declared" : "created", line);
    }
}

void error_add_origin(tuff_error *error, script *script, const value *made) {
    add_origin(error, made, value_line(script, made));
}

/* Counts through the declared values of a script, and then the device's images and buffers, of which it holds some. */
static const value *value_at(const script *script, uint32_t declared_count, uint32_t index, const char **line) {
    *line = NULL;
    if (index < declared_count) {
        // The graph's thread may be filling a value that has no line yet.
        const value *declared = pool_at(&script->values, index, sizeof *declared);
        *line = map_find(&script->lines, hash_item(NULL, declared), NULL, NULL);
        return *line ? declared : NULL;
    }
    const object_pool *images = &script->device->pools[ID_IMAGE], *buffers = &script->device->pools[ID_BUFFER];
    const object *held = object_slot(index % 2 ? buffers : images, (index - declared_count) / 2);
    if (!held || atomic_get(&held->holder) != script->hold_stamp) {
        return NULL;
    }
    const value *created = &((const resource *)held)->value;
    *line = device_creation_line(script->device, held);
    return *line ? created : NULL;
}

static bool is_named(const char *message, const value *made) {
    char words[256];
    (void)snprintf(words, sizeof words, "%s \"%s\"", value_noun(made), made->name);
    return strstr(message, words) != NULL;
}

void error_add_origins(tuff_error *error, const script *script) {
    enum {
        MOST_ORIGINS = 4
    };
    struct {
        const value *made;
        const char *line; /* null if values of this name come from several */
    } found[MOST_ORIGINS];
    uint32_t count = 0, declared_count = pool_count(&script->values);
    const object_pool *pools = script->device->pools;
    uint32_t slots = MAX(pool_count(&pools[ID_IMAGE].slots), pool_count(&pools[ID_BUFFER].slots));
    for (uint32_t i = 0; has_lines(script) && i < declared_count + 2 * slots; i++) {
        const char *line;
        const value *made = value_at(script, declared_count, i, &line);
        if (!made || !is_named(error->message, made)) {
            continue;
        }
        uint32_t same = 0;
        while (same < count &&
               (found[same].made->kind != made->kind || strcmp(found[same].made->name, made->name) != 0)) {
            same++;
        }
        if (same < count && found[same].line != line) {
            found[same].line = NULL;
        } else if (same == count && count < MOST_ORIGINS) {
            found[count].made = made;
            found[count++].line = line;
        }
    }
    for (uint32_t i = 0; i < count; i++) {
        add_origin(error, found[i].made, found[i].line);
    }
}
