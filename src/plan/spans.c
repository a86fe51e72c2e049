/* Once a map has many spans, those after the first are also the leaves of a radix tree, by where they begin. It has a
 * branch only where two differ, so 10,000 parts lie four or five deep, and none can lie deeper than 16. */
#include "plan/spans.h"

enum {
    FEW_SPANS = 12,
    DIGIT_BITS = 4,
    DIGITS = 1 << DIGIT_BITS
};

/* Each but the root has at least two children. */
typedef struct span_branch {
    uint64_t base;           /* its first cell */
    uint32_t shift;          /* each child has 1 << shift cells */
    uint16_t present, spans; /* the children that it has, and those of them that are not branches */
    void *children[DIGITS];
} span_branch;

/* DIGITS or more for a cell outside the branch. */
static uint64_t digit_of(const span_branch *branch, uint64_t cell) {
    return (cell ^ branch->base) >> branch->shift;
}

static span *last_among(const span_branch *branch, uint32_t children) {
    while (!(branch->spans >> highest_bit(children) & 1)) {
        branch = branch->children[highest_bit(children)];
        children = branch->present;
    }
    return branch->children[highest_bit(children)];
}

static span *find_in_tree(span_map *map, uint64_t cell) {
    const span_branch *nearest = NULL; /* the deepest branch on the way that has children before the cell */
    uint32_t before = 0;
    for (const span_branch *branch = map->tree; branch && branch->base <= cell;) {
        uint64_t digit = digit_of(branch, cell);
        if (digit >= DIGITS) {
            return last_among(branch, branch->present);
        }
        uint32_t bit = 1u << digit, earlier = branch->present & (bit - 1);
        if ((branch->spans & bit) && ((const span *)branch->children[digit])->begin <= cell) {
            return branch->children[digit];
        }
        if (earlier) {
            nearest = branch;
            before = earlier;
        }
        branch = branch->present & ~branch->spans & bit ? branch->children[digit] : NULL;
    }
    return nearest ? last_among(nearest, before) : &map->first;
}

static void set_child(span_branch *branch, uint64_t cell, void *child, bool is_span) {
    uint64_t digit = digit_of(branch, cell);
    branch->children[digit] = child;
    branch->present |= (uint16_t)(1u << digit);
    branch->spans = (uint16_t)((branch->spans & ~(1u << digit)) | (uint32_t)is_span << digit);
}

/* Returns an empty branch in which two cells have different children, or null. */
static span_branch *make_branch(span_pool *pool, uint64_t a, uint64_t b) {
    span_branch *made = ARENA_NEW(&pool->arena, span_branch, 1);
    if (made) {
        made->shift = highest_bit(a ^ b) / DIGIT_BITS * DIGIT_BITS;
        made->base = a >> made->shift >> DIGIT_BITS << DIGIT_BITS << made->shift;
        made->present = made->spans = 0;
    }
    return made;
}

static bool insert(span_map *map, span_pool *pool, span *added) {
    span_branch *branch = map->tree;
    while (branch && branch->present >> digit_of(branch, added->begin) & 1) {
        void *child = branch->children[digit_of(branch, added->begin)];
        bool is_span = branch->spans >> digit_of(branch, added->begin) & 1;
        if (!is_span && digit_of(child, added->begin) < DIGITS) {
            branch = child;
            continue;
        }
        uint64_t other = is_span ? ((const span *)child)->begin : ((const span_branch *)child)->base;
        span_branch *fork = make_branch(pool, added->begin, other);
        if (fork) {
            set_child(fork, other, child, is_span);
            set_child(branch, other, fork, false);
        }
        branch = fork;
    }
    if (branch) {
        set_child(branch, added->begin, added, true);
    }
    return branch != NULL;
}

static void erase(span_map *map, uint64_t begin) {
    span_branch *parent = NULL, *branch = map->tree;
    while (!(branch->spans >> digit_of(branch, begin) & 1)) {
        parent = branch;
        branch = branch->children[digit_of(branch, begin)];
    }
    branch->present &= (uint16_t)~(1u << digit_of(branch, begin));
    branch->spans &= branch->present;
    if (parent && !(branch->present & (branch->present - 1))) {
        set_child(parent, begin, branch->children[lowest_bit(branch->present)], branch->spans != 0);
    }
}

/* With no memory, the map goes on without a tree. */
static NOINLINE void plant_tree(span_map *map, span_pool *pool) {
    map->tree = make_branch(pool, 0, UINT64_MAX);
    for (span *s = map->first.next; s && map->tree; s = s->next) {
        if (!insert(map, pool, s)) {
            map->tree = NULL;
        }
    }
    pool->failed |= !map->tree;
}

/* Returns the span that has a cell, which is `from` or a later one. A search that goes far gives the map a tree. */
static ALWAYS_INLINE span *find(span_map *map, span_pool *pool, span *from, uint64_t cell) {
    for (uint32_t steps = 0; from->next && from->next->begin <= cell; steps++, from = from->next) {
        if (UNLIKELY(steps == FEW_SPANS) && !pool->failed) {
            plant_tree(map, pool);
        }
        if (map->tree) {
            return find_in_tree(map, cell);
        }
    }
    return from;
}

static NOINLINE span *add_span(span_map *map, span_pool *pool, span *whole, uint64_t cell) {
    span *rest = ARENA_NEW(&pool->arena, span, 1);
    if (rest) {
        *rest = (span){.begin = cell, .next = whole->next, .state = whole->state};
    }
    if (!rest || (map->tree && !insert(map, pool, rest))) {
        pool->failed = true;
        return NULL;
    }
    return whole->next = rest;
}

/* Returns a span that begins at a cell. */
static ALWAYS_INLINE span *cut(span_map *map, span_pool *pool, span *from, uint64_t cell) {
    span *whole = find(map, pool, from, cell);
    return whole->begin == cell ? whole : add_span(map, pool, whole, cell);
}

span *spans_split(span_map *map, span_pool *pool, uint64_t begin, uint64_t end, uint64_t extent) {
    span *first = cut(map, pool, &map->first, begin);
    if (!first || end >= extent || (first->next && first->next->begin == end)) {
        return first;
    }
    return cut(map, pool, first, end) ? first : NULL;
}

void spans_join(span_map *map, span *first, uint64_t end) {
    while (spans_next(first, end)) {
        if (map->tree) {
            erase(map, first->next->begin);
        }
        first->next = first->next->next;
    }
}
