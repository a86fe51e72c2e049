/* Takes in a node: gives its uses their layouts, and deals with a resource that it uses more than once. */
#include "plan/planner.h"

enum {
    MANY_READS = 8,
    LAYOUT_CLASSES = 16
};

/* The kinds of use that tell a feedback loop from sound uses of one part. */
typedef enum use_class {
    CLASS_ATTACHMENT_WRITE,
    CLASS_STORAGE_WRITE,
    CLASS_STORAGE_READ,
    CLASS_OTHER_READ,
    CLASS_COUNT
} use_class;

/* The uses that one node makes of one resource, as indices. */
typedef struct use_list {
    plan_use *uses;
    uint32_t *indices;
    uint32_t count;
} use_list;

static plan_use *use_at(const use_list *list, uint32_t i) {
    return &list->uses[list->indices[i]];
}

static void sift_down(use_list *list, uint32_t root, uint32_t count) {
    for (uint32_t child; (child = 2 * root + 1) < count; root = child) {
        child += child + 1 < count && use_at(list, child + 1)->begin > use_at(list, child)->begin;
        if (use_at(list, root)->begin >= use_at(list, child)->begin) {
            break;
        }
        uint32_t index = list->indices[root];
        list->indices[root] = list->indices[child];
        list->indices[child] = index;
    }
}

/* A heap sort, since qsort() may allocate. */
static void sort_by_begin(use_list *list) {
    for (uint32_t i = list->count / 2; i-- > 0;) {
        sift_down(list, i, list->count);
    }
    for (uint32_t last = list->count - 1; last > 0; last--) {
        uint32_t index = list->indices[0];
        list->indices[0] = list->indices[last];
        list->indices[last] = index;
        sift_down(list, 0, last);
    }
}

static use_class classify(tuff_access access) {
    if (access & ACCESS_ATTACHMENT & ACCESS_WRITES) {
        return CLASS_ATTACHMENT_WRITE;
    }
    if (access & ACCESS_WRITES & ~ACCESS_ORDER) {
        return CLASS_STORAGE_WRITE;
    }
    return access & ~(TUFF_ACCESS_SHADER_READ | TUFF_ACCESS_MEMORY_READ | ACCESS_ORDER) ? CLASS_OTHER_READ
                                                                                        : CLASS_STORAGE_READ;
}

static bool is_feedback(use_class a, use_class b) {
    use_class first = MIN(a, b), second = MAX(a, b);
    return first == CLASS_ATTACHMENT_WRITE || (first == CLASS_STORAGE_WRITE && second == CLASS_OTHER_READ);
}

/* The list is sorted. */
static tuff_result check_feedback(planner *planner, const use_list *list) {
    const plan_use *furthest[CLASS_COUNT] = {0};
    for (uint32_t i = 0; i < list->count; i++) {
        const plan_use *use = use_at(list, i);
        use_class own = classify(use->access);
        for (use_class other = 0; other < CLASS_COUNT; other++) {
            if (furthest[other] && furthest[other]->end > use->begin && is_feedback(own, other)) {
                bool writes = own <= other;
                planner->fault = (plan_fault){.node = planner->plan.nodes.count - 1,
                                              .resource = use->resource,
                                              .access = writes ? use->access : furthest[other]->access,
                                              .other_access = writes ? furthest[other]->access : use->access};
                return TUFF_ERROR_FEEDBACK;
            }
        }
        if (!furthest[own] || furthest[own]->end < use->end) {
            furthest[own] = use;
        }
    }
    return TUFF_OK;
}

static bool is_read_only_layout(uint8_t layout) {
    return layout == VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL ||
           layout == VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL;
}

/* Gives a node one layout for each way of using an image: sampling can share that of read-only depth, and anything
 * else that overlaps needs the general one. The list is sorted. */
static void reconcile_layouts(plan_node *node, const use_list *list) {
    uint64_t furthest[LAYOUT_CLASSES] = {0};
    bool overlap = false, general = false, depth = false;
    for (uint32_t i = 0; i < list->count; i++) {
        const plan_use *use = use_at(list, i);
        if (use->flags & USE_RELAID) {
            general |= use->layout == VK_IMAGE_LAYOUT_GENERAL;
            depth |= use->layout != VK_IMAGE_LAYOUT_GENERAL;
        }
        uint32_t own = MIN(use->layout, LAYOUT_CLASSES - 1);
        for (uint32_t other = 0; other < LAYOUT_CLASSES; other++) {
            overlap |= furthest[other] > use->begin;
            if (furthest[other] <= use->begin || other == own || !other || !own) {
                continue;
            }
            if (is_read_only_layout(use->layout) && is_read_only_layout((uint8_t)other)) {
                depth = true;
            } else {
                general = true;
            }
        }
        furthest[own] = MAX(furthest[own], use->end);
    }
    for (uint32_t i = 0; i < list->count; i++) {
        plan_use *use = use_at(list, i);
        if (overlap && !(use->flags & USE_ATTACHMENT)) {
            use->flags &= (uint16_t)~USE_OVERWRITES;
        }
        if (use->layout && (general || (depth && is_read_only_layout(use->layout)))) {
            use->layout = general ? VK_IMAGE_LAYOUT_GENERAL : VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL;
            use->flags |= USE_RELAID;
            node->flags |= NODE_RELAID;
        }
    }
}

/* Thousands of draws may each read their own range of one buffer. One read of all that lies between costs less to
 * plan, and can only add to what the node waits for. */
static void fold_reads(const use_list *list) {
    plan_use *hull = use_at(list, 0);
    for (uint32_t i = 1; i < list->count; i++) {
        plan_use *use = use_at(list, i);
        hull->begin = MIN(hull->begin, use->begin);
        hull->end = MAX(hull->end, use->end);
        hull->access |= use->access;
        hull->flags &= use->flags;
        use->access = 0;
    }
}

static tuff_result reconcile_uses(planner *planner, plan_node *node, use_list *list) {
    tuff_access access = 0;
    uint32_t flags = 0;
    bool one_layout = true;
    for (uint32_t i = 0; i < list->count; i++) {
        access |= use_at(list, i)->access;
        flags |= use_at(list, i)->flags;
        one_layout &= use_at(list, i)->layout == use_at(list, 0)->layout;
    }
    if (!(access & ACCESS_WRITES) && one_layout && !(flags & USE_RELAID)) {
        if (list->count > MANY_READS && !use_at(list, 0)->layout) {
            fold_reads(list);
        }
        return TUFF_OK;
    }
    sort_by_begin(list);
    if (node->kind == NODE_RENDER) {
        TRY(check_feedback(planner, list));
    }
    reconcile_layouts(node, list);
    return TUFF_OK;
}

static NOINLINE tuff_result reconcile_repeats(planner *planner, plan_node *node) {
    plan *plan = &planner->plan;
    plan_use *uses = plan->uses.items + node->first_use;
    if (!ARRAY_RESERVE(planner->allocator, &planner->intake.links, 2 * (uint64_t)node->use_count)) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    // Links the uses of each resource, from its first on. The second half of the array takes one such list at a time.
    uint32_t *next = planner->intake.links.items, *first_use_of = planner->intake.use_of.items;
    for (uint32_t i = 0; i < node->use_count; i++) {
        first_use_of[uses[i].resource] = NO_INDEX;
    }
    for (uint32_t i = node->use_count; i-- > 0;) {
        next[i] = first_use_of[uses[i].resource];
        first_use_of[uses[i].resource] = i;
    }
    uint32_t kept = 0;
    for (uint32_t i = 0; i < node->use_count; i++) {
        if (first_use_of[uses[i].resource] == i && next[i] != NO_INDEX) {
            use_list list = {.uses = uses, .indices = next + node->use_count};
            for (uint32_t j = i; j != NO_INDEX; j = next[j]) {
                list.indices[list.count++] = j;
            }
            TRY(reconcile_uses(planner, node, &list));
        }
        uses[kept] = uses[i];
        kept += uses[i].access != 0;
    }
    node->use_count = kept;
    plan->uses.count = node->first_use + kept;
    return TUFF_OK;
}

static NOINLINE void choose_shared_layout(plan_node *node, plan_use *use, const plan_resource *image) {
    VkImageLayout layout = access_layout(use->access);
    // The descriptors in the heap name one layout, so a node that also binds such an image keeps to it.
    if (layout == VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL && (image->flags & RESOURCE_HEAP_MEMBER)) {
        layout = access_layout(image->resting);
    }
    use->layout = pack_layout(layout);
    bool general = layout == VK_IMAGE_LAYOUT_GENERAL && (use->access & ~(TUFF_ACCESS_SHADER_RW | ACCESS_ORDER));
    bool sampled_depth =
        layout == VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL && (use->access & TUFF_ACCESS_SHADER_SAMPLED);
    if (general || sampled_depth) {
        use->flags |= USE_RELAID;
        node->flags |= NODE_RELAID;
    }
}

static ALWAYS_INLINE void choose_layout(plan_node *node, plan_use *use, const plan_resource *image) {
    if (!(use->access & ~TUFF_ACCESS_SHADER_SAMPLED) && !(image->flags & RESOURCE_HEAP_MEMBER)) {
        use->layout = VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL;
    } else if (!(use->access & ~TUFF_ACCESS_SHADER_RW)) {
        use->layout = VK_IMAGE_LAYOUT_GENERAL;
    } else {
        choose_shared_layout(node, use, image);
    }
}

static NOINLINE bool grow_intake(planner *planner) {
    uint32_t before = planner->intake.use_of.capacity;
    if (!ARRAY_RESERVE(planner->allocator, &planner->intake.use_of, planner->plan.resources.count)) {
        return false;
    }
    memset(planner->intake.use_of.items + before, 0, (planner->intake.use_of.capacity - before) * sizeof(uint32_t));
    return true;
}

tuff_result planner_finish_node(planner *planner) {
    plan *plan = &planner->plan;
    if (UNLIKELY(plan->resources.count > planner->intake.use_of.capacity) && !grow_intake(planner)) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    plan_node *node = &plan->nodes.items[plan->nodes.count++];
    const uint32_t count = node->use_count = plan->uses.count - node->first_use;
    plan->cost += node->cost;
    planner->node_kinds |= 1u << node->kind;
    if (UNLIKELY(node->role || (node->flags & (NODE_PINNED | NODE_LARGE_UPLOAD)))) {
        node->queue = planner_choose_queue(plan, node);
        planner->queues |= 1u << node->queue;
        planner->has_pinned |= (node->flags & NODE_PINNED) != 0;
    }
    plan_use *uses = plan->uses.items + node->first_use;
    uint32_t *use_of = planner->intake.use_of.items;
    bool repeats = false;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t resource = uses[i].resource;
        repeats |= use_of[resource] < i && uses[use_of[resource]].resource == resource;
        use_of[resource] = i;
        if (!uses[i].layout && (plan->resources.items[resource].flags & RESOURCE_IMAGE)) {
            choose_layout(node, &uses[i], &plan->resources.items[resource]);
        }
    }
    if (UNLIKELY(repeats)) {
        return reconcile_repeats(planner, node);
    }
    return TUFF_OK;
}
