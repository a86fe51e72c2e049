/* assimp follows nested JSON and nested nodes by recursion, with no limit, so a file could overflow its stack. */
#include "gltf_import.h"

#include <ctype.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_JSON_LEVELS = 64,
    MOST_EXTENSION_LEVELS = 16,
    MOST_NODE_LEVELS = 500,
    MOST_REPEATED_NODES = 1000000,
    GLB_HEADER_BYTES = 20
};

/* A piece of the JSON, as it is written. A string has its quotes. */
typedef struct span {
    const char *start;
    size_t length;
} span;

/* A node of the file, and what has been measured of the tree below it. */
typedef struct node {
    span name; /* glTF 1 refers to a node by its name, and glTF 2 by its index */
    size_t first_child, child_count;
    bool entered;
    unsigned levels; /* with its own. It is 0 until the node has been measured */
    size_t copies;   /* the nodes that assimp makes of it: a child of several parents is copied for each */
} node;

/* All the nodes, and their references to children. While the arrays are null, these are only counted. */
typedef struct hierarchy {
    node *nodes;
    span *children;
    size_t node_count, child_count;
} hierarchy;

static bool is_one_of(char c, const char *set) {
    return c && strchr(set, c);
}

/* Returns the next bracket, string, number or word, and moves `at` past the space after it. It is empty at the end. */
static span next_token(const char **at, const char *end) {
    const char *start = *at;
    while (start < end && is_one_of(*start, " \t\r\n,:")) {
        start++;
    }
    const char *last = start;
    if (start < end && *start == '"') {
        for (last++; last < end && *last != '"'; last++) {
            last += *last == '\\' && last + 1 < end;
        }
    } else if (start < end && !is_one_of(*start, "{}[]")) {
        while (last + 1 < end && !is_one_of(last[1], " \t\r\n,:{}[]\"")) {
            last++;
        }
    }
    *at = last < end ? last + 1 : end;
    span token = {start, (size_t)(*at - start)};
    while (*at < end && is_one_of(**at, " \t\r\n")) {
        ++*at;
    }
    return token;
}

static bool spells(span token, const char *text) {
    return token.length == strlen(text) && memcmp(token.start, text, token.length) == 0;
}

/* Notes a value that is a node or a child, as in {"nodes": [{"children": [1]}]}. `keys` has the key at each level. */
static void note_value(hierarchy *all, const span *keys, unsigned level, span value) {
    if (level == 2 && spells(keys[1], "\"nodes\"")) {
        if (all->nodes) {
            all->nodes[all->node_count] = (node){.name = keys[2], .first_child = all->child_count};
        }
        all->node_count++;
    } else if (level == 4 && all->node_count && spells(keys[1], "\"nodes\"") && spells(keys[3], "\"children\"")) {
        if (all->nodes) {
            all->children[all->child_count] = value;
            all->nodes[all->node_count - 1].child_count++;
        }
        all->child_count++;
    }
}

/* Returns why no further object or array may open at this level, or null. */
static const char *check_room(const span *keys, unsigned level) {
    // assimp's time for the extensions and extras of a node doubles with each level.
    bool is_extension = spells(keys[3], "\"extensions\"") || spells(keys[3], "\"extras\"");
    if (level == 3 + MOST_EXTENSION_LEVELS && is_extension) {
        return "its extensions or extras are nested more than 16 levels deep";
    }
    return level == MOST_JSON_LEVELS ? "its JSON is nested more than 64 levels deep" : NULL;
}

/* Reads up to the end of the outermost value, and returns what is wrong. */
static const char *read_hierarchy(hierarchy *all, const char *at, const char *end) {
    span keys[MOST_JSON_LEVELS + 1] = {0};
    unsigned level = 0;
    all->node_count = all->child_count = 0;
    do {
        span token = next_token(&at, end);
        if (!token.length) {
            break;
        }
        if (is_one_of(*token.start, "{[")) {
            const char *problem = check_room(keys, level);
            if (problem) {
                return problem;
            }
            note_value(all, keys, level, token);
            keys[++level] = (span){0};
        } else if (is_one_of(*token.start, "}]")) {
            level -= level > 0;
        } else if (at < end && *at == ':') {
            keys[level] = token;
        } else {
            note_value(all, keys, level, token);
        }
    } while (level);
    return NULL;
}

static int compare_names(const void *first, const void *second) {
    span a = ((const node *)first)->name, b = ((const node *)second)->name;
    if (a.length != b.length) {
        return a.length < b.length ? -1 : 1;
    }
    return a.length ? memcmp(a.start, b.start, a.length) : 0;
}

/* Returns null if there is no such node. */
static node *find_node(const hierarchy *all, span reference) {
    if (*reference.start == '"') {
        return bsearch(&(node){.name = reference}, all->nodes, all->node_count, sizeof(node), compare_names);
    }
    uint64_t index = 0;
    for (size_t i = 0; i < reference.length && index < all->node_count; i++) {
        if (!isdigit((unsigned char)reference.start[i])) {
            return NULL;
        }
        index = 10 * index + (uint64_t)(reference.start[i] - '0');
    }
    return index < all->node_count ? &all->nodes[index] : NULL;
}

/* Measures a node that has `above` levels over it, and returns what is wrong. No node is measured twice. */
static const char *measure(const hierarchy *all, node *parent, unsigned above) {
    if (above + (parent->levels ? parent->levels : 1) > MOST_NODE_LEVELS) {
        return "its nodes are nested more than 500 levels deep";
    }
    if (parent->entered) {
        return parent->levels ? NULL : "its nodes form a cycle: one is its own descendant";
    }
    parent->entered = true;
    parent->copies = 1;
    unsigned below = 0;
    for (size_t i = 0; i < parent->child_count; i++) {
        node *child = find_node(all, all->children[parent->first_child + i]);
        if (!child) {
            continue;
        }
        const char *problem = measure(all, child, above + 1);
        if (problem) {
            return problem;
        }
        below = child->levels > below ? child->levels : below;
        parent->copies += child->copies;
        if (parent->copies > all->node_count + MOST_REPEATED_NODES) {
            return "nodes with several parents are repeated more than 1,000,000 times";
        }
    }
    parent->levels = below + 1;
    return NULL;
}

const char *gltf_check_nesting(const char *bytes, size_t size) {
    const char *json = bytes, *end = bytes + size;
    if (size >= GLB_HEADER_BYTES && memcmp(bytes, "glTF", 4) == 0) {
        json += GLB_HEADER_BYTES;
    }
    hierarchy all = {0};
    const char *problem = read_hierarchy(&all, json, end);
    if (problem) {
        return problem;
    }
    all.nodes = calloc(all.node_count + 1, sizeof *all.nodes);
    all.children = calloc(all.child_count + 1, sizeof *all.children);
    problem = "there is not enough memory";
    if (all.nodes && all.children) {
        problem = read_hierarchy(&all, json, end);
        if (all.nodes[0].name.length) {
            qsort(all.nodes, all.node_count, sizeof *all.nodes, compare_names);
        }
    }
    for (size_t i = 0; i < all.node_count && !problem; i++) {
        problem = measure(&all, &all.nodes[i], 0);
    }
    free(all.nodes);
    free(all.children);
    return problem;
}
