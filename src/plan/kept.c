/* Finds the kept plan that was made from the same input, or a place for a new one. */
#include "plan/schedule.h"

void kept_release(kept_plans *kept, const tuff_allocator *allocator) {
    for (uint32_t i = 0; i < KEPT_PLANS && kept->plans[i]; i++) {
        kept_plan *item = kept->plans[i];
        plan_release(&item->plan, allocator);
        ARRAY_RELEASE(allocator, &item->key);
        ARRAY_RELEASE(allocator, &item->uses);
        ARRAY_RELEASE(allocator, &item->history);
        ARRAY_RELEASE(allocator, &item->earlier_positions);
        ARRAY_RELEASE(allocator, &item->barriers);
        memory_release(allocator, item);
    }
    ARRAY_RELEASE(allocator, &kept->key);
    ARRAY_RELEASE(allocator, &kept->history);
    ARRAY_RELEASE(allocator, &kept->earlier_positions);
}

/* Swaps all that follows the settings. */
static void swap_contents(plan *a, plan *b) {
    enum {
        START = offsetof(plan, resources),
        SIZE = sizeof(plan) - START
    };
    char saved[SIZE];
    memcpy(saved, (char *)a + START, SIZE);
    memcpy((char *)a + START, (char *)b + START, SIZE);
    memcpy((char *)b + START, saved, SIZE);
}

void kept_put_back(kept_plans *kept, plan *plan) {
    if (kept->current && kept->current->scheduled) {
        swap_contents(plan, &kept->current->plan);
    }
    kept->current = NULL;
    kept->key.count = 0;
}

bool kept_add_state(word_array *key, const tuff_allocator *allocator, const resource_state *state) {
    if (!ARRAY_RESERVE(allocator, key, key->count + 1 + 4 * (uint64_t)state->count)) {
        return false;
    }
    uint64_t *word = key->items + key->count;
    *word++ = state->count;
    for (const state_entry *entry = state->entries; entry != state->entries + state->count; entry++) {
        *word++ = entry->begin;
        *word++ = entry->access;
        *word++ =
            (uint64_t)entry->layout << 32 | (uint32_t)entry->kind << 16 | (uint32_t)entry->queue << 8 | entry->owner;
        *word++ = (uint32_t)entry->origin << 16 | (uint32_t)entry->written << 8 | entry->followed;
    }
    key->count = (uint32_t)(word - key->items);
    return true;
}

static NOINLINE bool add_state(planner *planner, const plan_resource *resource) {
    const resource_state *state = resource->state;
    uint64_t *words = planner_add_to_key(planner, 2 + state->count);
    if (!words) {
        return false;
    }
    words[0] = (uint64_t)(resource - planner->plan.resources.items);
    words[1] = state->count;
    for (uint32_t i = 0; i < state->count; i++) {
        visit_age age = crossings_age_of(planner, &state->entries[i]);
        words[2 + i] = (uint64_t)age.time << 32 | age.unaware_queues;
    }
    return kept_add_state(&planner->kept.key, planner->allocator, state);
}

/* Writes all of the input that a stage reads, except the uses, after the caller's words. Each part gives its length, so
 * two different inputs cannot have the same words. */
static bool make_key(planner *planner) {
    const plan *plan = &planner->plan;
    const uint32_t callers_words = planner->kept.key.count;
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        if (plan->resources.items[i].state && !add_state(planner, &plan->resources.items[i])) {
            return false;
        }
    }
    uint64_t *word = planner_add_to_key(planner, 2 * plan->nodes.count + 3 * plan->resources.count + 5);
    if (!word) {
        return false;
    }
    for (const plan_node *node = plan->nodes.items, *end = node + plan->nodes.count; node != end; node++) {
        *word++ = (uint64_t)node->target << 32 | node->use_count;
        *word++ = (uint64_t)node->flags << 32 | (uint32_t)node->kind << 16 | (uint32_t)node->needs << 8 | node->queue;
    }
    for (const plan_resource *item = plan->resources.items, *end = item + plan->resources.count; item != end; item++) {
        *word++ = item->extent;
        *word++ = item->resting;
        *word++ = item->flags;
    }
    *word++ = (uint64_t)plan->nodes.count << 32 | plan->resources.count;
    *word++ = (uint64_t)plan->heap_resource << 32 | callers_words;
    *word++ = plan->zone_limit;
    *word++ = plan->debug;
    *word = (uint32_t)plan->final | (uint32_t)plan->heap_exclusive << 1;
    return true;
}

static bool has_same_input(const kept_plan *item, const planner *planner) {
    const plan *plan = &planner->plan;
    return item->scheduled && item->uses.count == plan->uses.count && same_words(&item->key, &planner->kept.key) &&
           (!plan->uses.count || !memcmp(item->uses.items, plan->uses.items, plan->uses.count * sizeof(plan_use)));
}

static void take_up(planner *planner, kept_plan *found) {
    plan *input = &planner->plan;
    plan_resource *resource = found->plan.resources.items;
    for (const plan_resource *from = input->resources.items, *end = from + input->resources.count; from != end;
         from++, resource++) {
        resource->source = from->source;
        resource->state = from->state;
    }
    plan_node *node = found->plan.nodes.items;
    for (const plan_node *from = input->nodes.items, *end = from + input->nodes.count; from != end; from++, node++) {
        node->source = from->source;
        node->detail = from->detail;
        node->cost = from->cost;
    }
    swap_contents(input, &found->plan);
    found->proven = planner->reused = true;
}

/* A hash that costs little and is weak. It only tells whether a plan seems to have been made before, and so is worth
 * keeping. */
static uint64_t sketch_input(const word_array *key, const plan *plan) {
    uint64_t sum = 0, sum_of_sums = 0;
    for (uint32_t i = 0; i + 1 < key->count; i += 2) {
        sum += key->items[i] + 2 * key->items[i + 1];
        sum_of_sums += sum;
    }
    for (const plan_use *use = plan->uses.items, *end = use + plan->uses.count; use != end; use++) {
        sum += use->begin + use->access + use->resource;
        sum_of_sums += sum;
    }
    return hash_word(hash_word(0, sum), sum_of_sums);
}

static bool was_forgotten(const kept_plans *kept, uint64_t hash) {
    for (uint32_t i = 0; i < MIN(kept->forgotten_count, FORGOTTEN_KEYS); i++) {
        if (kept->forgotten[i] == hash) {
            return true;
        }
    }
    return false;
}

/* Returns the place of the plan that is worth least. It may be an empty one. */
static kept_plan **choose_place(kept_plans *kept, bool for_proven) {
    kept_plan **oldest = &kept->plans[0];
    for (kept_plan **place = kept->plans; place != kept->plans + KEPT_PLANS; place++) {
        if (!*place || !(*place)->scheduled || (!(*place)->proven && !for_proven)) {
            return place;
        }
        if ((*place)->last_wanted < (*oldest)->last_wanted) {
            oldest = place;
        }
    }
    return oldest;
}

/* Makes room for the plan that is about to be made, and keeps its input. */
static tuff_result begin_keeping(planner *planner) {
    kept_plans *kept = &planner->kept;
    const plan *plan = &planner->plan;
    size_t use_bytes = plan->uses.count * sizeof(plan_use);
    uint64_t hash = sketch_input(&kept->key, plan);
    bool proven = was_forgotten(kept, hash);
    kept_plan **place = choose_place(kept, proven);
    if (!*place && !(*place = memory_allocate_zeroed(planner->allocator, sizeof **place))) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    kept_plan *item = *place;
    if (item->scheduled) {
        kept->forgotten[kept->forgotten_count++ % FORGOTTEN_KEYS] = item->hash;
    }
    item->scheduled = item->synchronized = false;
    if (!ARRAY_RESERVE(planner->allocator, &item->uses, plan->uses.count + 1) ||
        !ARRAY_RESERVE(planner->allocator, &item->key, kept->key.count)) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    memcpy(item->key.items, kept->key.items, kept->key.count * sizeof(uint64_t));
    if (use_bytes) {
        memcpy(item->uses.items, plan->uses.items, use_bytes);
    }
    item->key.count = kept->key.count;
    item->uses.count = plan->uses.count;
    item->hash = hash;
    item->proven = proven;
    kept->current = item;
    return TUFF_OK;
}

tuff_result planner_find_kept(planner *planner) {
    kept_plans *kept = &planner->kept;
    if (planner->plan.debug & TUFF_DEBUG_NO_PLAN_REUSE) {
        return TUFF_OK;
    }
    if (!make_key(planner)) {
        return TUFF_ERROR_HOST_MEMORY;
    }
    for (uint32_t i = 0; i < KEPT_PLANS && kept->plans[i] && !kept->current; i++) {
        if (has_same_input(kept->plans[i], planner)) {
            take_up(planner, kept->current = kept->plans[i]);
        }
    }
    if (!kept->current) {
        TRY(begin_keeping(planner));
    }
    kept->current->last_wanted = ++kept->clock;
    return TUFF_OK;
}
