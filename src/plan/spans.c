/* The spans after the first are also the nodes of a treap, whose priorities are hashes of where they begin. */
#include "plan/spans.h"

typedef struct span_node {
    span span;
    struct span_node *left, *right;
} span_node;

static uint64_t priority(const span_node *node) {
    return hash_word(hash_word(0, node->span.begin), 1);
}

static span *find(span_map *map, uint64_t cell) {
    span *found = &map->first;
    for (span_node *node = map->tree; node;) {
        if (node->span.begin <= cell) {
            found = &node->span;
            node = node->right;
        } else {
            node = node->left;
        }
    }
    return found;
}

static void insert(span_map *map, span_node *node) {
    uint64_t key = node->span.begin, rank = priority(node);
    span_node **link = &map->tree;
    while (*link && priority(*link) > rank) {
        link = key < (*link)->span.begin ? &(*link)->left : &(*link)->right;
    }
    span_node *rest = *link, **left = &node->left, **right = &node->right;
    *link = node;
    while (rest) {
        if (rest->span.begin < key) {
            *left = rest;
            left = &rest->right;
            rest = rest->right;
        } else {
            *right = rest;
            right = &rest->left;
            rest = rest->left;
        }
    }
    *left = *right = NULL;
}

static void erase(span_map *map, uint64_t key) {
    span_node **link = &map->tree;
    while ((*link)->span.begin != key) {
        link = key < (*link)->span.begin ? &(*link)->left : &(*link)->right;
    }
    span_node *left = (*link)->left, *right = (*link)->right;
    while (left && right) {
        if (priority(left) > priority(right)) {
            *link = left;
            link = &left->right;
            left = left->right;
        } else {
            *link = right;
            link = &right->left;
            right = right->left;
        }
    }
    *link = left ? left : right;
}

static span *cut(span_map *map, span_pool *pool, span *whole, uint64_t cell) {
    if (whole->begin == cell) {
        return whole;
    }
    span_node *node = ARENA_NEW(&pool->arena, span_node, 1);
    if (!node) {
        pool->failed = true;
        return NULL;
    }
    node->span = (span){.begin = cell, .next = whole->next, .state = whole->state};
    whole->next = &node->span;
    insert(map, node);
    return &node->span;
}

span *spans_split(span_map *map, span_pool *pool, uint64_t begin, uint64_t end, uint64_t extent) {
    span *first = cut(map, pool, find(map, begin), begin);
    if (!first || end >= extent || (first->next && first->next->begin == end)) {
        return first;
    }
    return cut(map, pool, find(map, end), end) ? first : NULL;
}

void spans_join(span_map *map, span *first, uint64_t end) {
    while (spans_next(first, end)) {
        erase(map, first->next->begin);
        first->next = first->next->next;
    }
}
