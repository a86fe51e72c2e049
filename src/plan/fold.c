/* Turns a clear into the load op of the render pass that next uses the image. */
#include "plan/planner.h"

/* Of two views in formats other than the twin, the planner cannot tell. */
static bool is_same_format(const plan_use *a, const plan_use *b) {
    return !((a->flags | b->flags) & USE_OTHER_FORMAT) && !((a->flags ^ b->flags) & USE_TWIN_FORMAT);
}

/* Returns the attachment of `render` that would load exactly what this use of a clear has written. */
static plan_use *find_loading_use(const plan *plan, const plan_node *render, const plan_use *cleared) {
    plan_use *use = plan->uses.items + render->first_use;
    for (uint32_t i = 0; i < render->use_count && (use->flags & USE_ATTACHMENT); i++, use++) {
        if (use->resource == cleared->resource && use->begin == cleared->begin && use->end == cleared->end &&
            use->slot < SLOT_RESOLVE && (use->access & ACCESS_WRITES) && !(use->flags & USE_OVERWRITES) &&
            is_same_format(use, cleared)) {
            return use;
        }
    }
    return NULL;
}

static void try_fold(plan *plan, const plan_node *render, plan_node *clear) {
    const plan_use *cleared = plan->uses.items + clear->first_use;
    if (clear->kind != NODE_CLEAR || clear->fate != FATE_RUNS || (clear->flags & NODE_FINAL_ROOT) ||
        (plan->resources.items[cleared->resource].flags & RESOURCE_HEAP_MEMBER)) {
        return;
    }
    for (uint32_t i = 0; i < clear->use_count; i++) {
        if (!find_loading_use(plan, render, &cleared[i])) {
            return;
        }
    }
    for (uint32_t i = 0; i < clear->use_count; i++) {
        find_loading_use(plan, render, &cleared[i])->flags |= USE_OVERWRITES | USE_FOLDED;
    }
    clear->fate = FATE_FOLDED;
    plan->folded++;
}

/* `last_user` has, for each resource, the last node before this one that used it. */
static tuff_result fold_into(planner *planner, const plan_node *render, const uint32_t *last_user) {
    plan *plan = &planner->plan;
    for (uint32_t i = render->first_use; i < render->first_use + render->use_count; i++) {
        const plan_use *use = &plan->uses.items[i];
        if (!(use->flags & USE_ATTACHMENT)) {
            break;
        }
        uint32_t last = last_user[use->resource];
        if (last != NO_INDEX) {
            try_fold(plan, render, &plan->nodes.items[last]);
        }
        if (use->flags & USE_FOLDED) {
            plan_fold *fold = ARRAY_PUSH(planner->allocator, &plan->folds);
            if (!fold) {
                return TUFF_ERROR_HOST_MEMORY;
            }
            *fold = (plan_fold){.use = i, .clear_node = last};
        }
    }
    return TUFF_OK;
}

tuff_result planner_fold_clears(planner *planner) {
    plan *plan = &planner->plan;
    uint32_t *last_user = planner_new_indices(planner, plan->resources.count);
    if (!last_user) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    for (uint32_t i = 0; i < plan->needed.count; i++) {
        const plan_node *node = &plan->nodes.items[plan->needed.items[i]];
        if (node->kind == NODE_RENDER && (node->flags & NODE_WHOLE_AREA)) {
            TRY(fold_into(planner, node, last_user));
        }
        for (uint32_t j = 0; j < node->use_count; j++) {
            last_user[plan->uses.items[node->first_use + j].resource] = plan->needed.items[i];
        }
    }
    uint32_t kept = 0;
    for (uint32_t i = 0; i < plan->needed.count; i++) {
        plan->needed.items[kept] = plan->needed.items[i];
        kept += plan->nodes.items[plan->needed.items[i]].fate == FATE_RUNS;
    }
    plan->needed.count = kept;
    return TUFF_OK;
}
