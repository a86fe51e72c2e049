/* Rule 1: each call that runs sees what it would have seen in call order. And nothing runs, loads or stores in vain. */
#include "model.h"

static uint64_t mix(uint64_t a, uint64_t b) {
    uint64_t x = (a * 0xD6E8FEB86659FD93ull + b + 1) * 0xCA5A826395121157ull;
    return (x ^ x >> 29) | 4;
}

static bool is_written(uint64_t contents) {
    return contents != UNWRITTEN && contents != POISON;
}

uint64_t unwritten_contents(const checker *checker, uint32_t value) {
    return (checker->debug & TUFF_DEBUG_POISON) && (flags_of(checker, value) & RESOURCE_POISONABLE) ? POISON
                                                                                                    : UNWRITTEN;
}

/* A discard has no command, and so no place in time. It counts for the calls that follow it in call order. */
static uint64_t contents_for(const checker *checker, const script_call *call, uint32_t value, uint64_t index,
                             bool planned) {
    const cell *cell = &checker->values[value].cells[index];
    for (uint32_t i = checker->discard_count; planned && i-- > 0 && checker->discards[i].call > cell->writer;) {
        if (checker->discards[i].call < call->id && use_covers(&checker->discards[i].use, value, index)) {
            return cell->contents == POISON ? POISON : UNWRITTEN;
        }
    }
    return planned ? cell->contents : cell->meant;
}

static uint64_t digest_reads(checker *checker, const script_call *call, bool planned) {
    uint64_t digest = 0;
    for (const plan_use *use = call->uses; use != call->uses + call->node.use_count; use++) {
        // An ordering read of what was never written sees nothing, and so need not see poison.
        bool poisoned = use->access & ~(ACCESS_ORDER | TUFF_ACCESS_HOST_RW);
        for (uint64_t i = use->begin; use_reads(use) && !(use->flags & USE_OVERWRITES) && i < use->end; i++) {
            uint64_t contents = contents_for(checker, call, use->resource, i, planned);
            digest = mix(digest, poisoned || is_written(contents) ? contents : UNWRITTEN);
        }
    }
    for (uint64_t members = call->members; members; members &= members - 1) {
        for (uint32_t i = 0; i < checker->script->values[lowest_bit(members)].cells; i++) {
            bool replaced = false;
            for (const plan_use *use = call->uses; use != call->uses + call->node.use_count; use++) {
                replaced |= use_covers(use, lowest_bit(members), i) && (use->flags & USE_OVERWRITES);
            }
            digest = mix(digest, replaced ? UNWRITTEN : contents_for(checker, call, lowest_bit(members), i, planned));
        }
    }
    return digest;
}

static void write_use(checker *checker, const script_call *call, const plan_use *use, bool planned) {
    bool only_orders = !(use->access & ACCESS_WRITES & ~ACCESS_ORDER) && !(use->flags & USE_DISCARD) &&
                       !(flags_of(checker, use->resource) & RESOURCE_ORDER);
    for (uint64_t i = use->begin; !only_orders && i < use->end; i++) {
        cell *cell = &checker->values[use->resource].cells[i];
        uint64_t before =
            use->flags & USE_OVERWRITES ? UNWRITTEN : contents_for(checker, call, use->resource, i, planned);
        if (!planned) {
            cell->meant = use->flags & USE_DISCARD ? unwritten_contents(checker, use->resource) : mix(before, call->id);
        } else if (!(use->flags & USE_DISCARD)) {
            cell->contents = mix(before, call->id);
            cell->writer = call->id;
        }
    }
    if (!planned && (use->flags & USE_DISCARD)) {
        REQUIRE(checker, checker->discard_count < MAX_CALLS - 1, "the checker has no room for more discards");
        checker->discards[checker->discard_count] = (discard){*use, call->id};
        checker->discard_count += checker->discard_count < MAX_CALLS - 1;
    }
}

static bool holds_anything(const checker *checker, const plan_use *use) {
    bool written = false;
    for (uint64_t i = use->begin; i < use->end; i++) {
        written |= is_written(checker->values[use->resource].cells[i].meant);
    }
    return written;
}

bool checker_is_written(const checker *checker, const plan_use *use) {
    return (flags_of(checker, use->resource) & RESOURCE_ASSUME_WRITTEN) || holds_anything(checker, use);
}

void checker_record(checker *checker, script_call *call) {
    call->members = 0;
    for (uint32_t i = FIRST_VALUE; (call->node.flags & NODE_READS_HEAP) && i < checker->script->value_count; i++) {
        plan_use whole = {.resource = i, .end = checker->script->values[i].cells};
        call->members |=
            (flags_of(checker, i) & RESOURCE_HEAP_MEMBER) && holds_anything(checker, &whole) ? 1ull << i : 0;
    }
    call->sees = digest_reads(checker, call, false);
    call->defined = 0;
    for (uint32_t i = 0; i < call->node.use_count; i++) {
        call->defined |= (uint32_t)checker_is_written(checker, &call->uses[i]) << i;
    }
    for (const plan_use *use = call->uses; use != call->uses + call->node.use_count; use++) {
        if (use_writes(use)) {
            write_use(checker, call, use, false);
        }
    }
}

static void set_contents(checker *checker, const plan_use *use, uint64_t contents, uint32_t writer) {
    for (uint64_t i = use->begin; i < use->end; i++) {
        checker->values[use->resource].cells[i].writer = writer;
        checker->values[use->resource].cells[i].contents = contents;
    }
}

static void load_attachment(checker *checker, uint32_t node, uint32_t index) {
    const plan *plan = checker->plan;
    const plan_use *use = &checker->script->calls[node].uses[index], *planned = planned_use(checker, node, index);
    uint32_t id = checker->script->calls[node].id;
    if (planned->flags & USE_FOLDED) {
        REQUIRE(checker, plan->nodes.items[node].flags & NODE_WHOLE_AREA, "node %u clears a part of its target", node);
        set_contents(checker, use, LOST, id);
    } else if (planned->flags & USE_UNDEFINED) {
        set_contents(checker, use, UNWRITTEN, id);
    }
    for (uint32_t i = 0; i < plan->folds.count; i++) {
        uint32_t clear = plan->folds.items[i].clear_node;
        if (&plan->uses.items[plan->folds.items[i].use] == planned && clear < checker->script->call_count) {
            REQUIRE(checker, plan->nodes.items[clear].fate == FATE_FOLDED, "clear %u is folded, yet not so", clear);
            set_contents(checker, use, mix(UNWRITTEN, checker->script->calls[clear].id), id);
        }
    }
}

void run_call(checker *checker, uint32_t node) {
    const script_call *call = &checker->script->calls[node];
    for (uint32_t i = 0; i < call->node.use_count && (call->uses[i].flags & USE_ATTACHMENT); i++) {
        load_attachment(checker, node, i);
    }
    REQUIRE(checker, digest_reads(checker, call, true) == call->sees, "node %u does not see what call order gives it",
            node);
    for (uint32_t i = 0; i < call->node.use_count; i++) {
        const plan_use *use = &call->uses[i];
        if (use_writes(use) && (use->flags & USE_ATTACHMENT) && (planned_use(checker, node, i)->flags & USE_UNREAD)) {
            set_contents(checker, use, LOST, call->id);
        } else if (use_writes(use)) {
            write_use(checker, call, use, true);
        }
    }
}

/* What becomes of what a node leaves in a cell. */
typedef enum outlook {
    OUTLOOK_DEAD,
    OUTLOOK_OPEN, /* a later run may want it */
    OUTLOOK_NEEDED
} outlook;

static outlook follow_cell(const checker *checker, uint32_t node, uint32_t value, uint64_t cell) {
    const script *script = checker->script;
    bool overwritten = false, built_on = false;
    for (uint32_t later = node + 1; later < script->call_count; later++) {
        const script_call *call = &script->calls[later];
        if (!was_done(&checker->plan->nodes.items[later])) {
            continue;
        }
        // Every write to a member is kept if a reader of the heap follows.
        if ((call->node.flags & NODE_READS_HEAP) && (flags_of(checker, value) & RESOURCE_HEAP_MEMBER)) {
            return OUTLOOK_NEEDED;
        }
        for (const plan_use *use = call->uses; !overwritten && use != call->uses + call->node.use_count; use++) {
            if (use_covers(use, value, cell)) {
                overwritten = use->flags & USE_OVERWRITES;
                built_on = true;
                if (!overwritten && (use_reads(use) || (use->flags & USE_RELEASE))) {
                    return OUTLOOK_NEEDED;
                }
            }
        }
    }
    if (overwritten || (checker->plan->final && !(flags_of(checker, value) & RESOURCE_LASTING))) {
        return OUTLOOK_DEAD;
    }
    return checker->plan->final || built_on ? OUTLOOK_NEEDED : OUTLOOK_OPEN;
}

static outlook follow_use(const checker *checker, uint32_t node, const plan_use *use) {
    outlook best = OUTLOOK_DEAD;
    for (uint64_t i = use->begin; (use_writes(use) || (use->flags & USE_RELEASE)) && i < use->end; i++) {
        outlook own = follow_cell(checker, node, use->resource, i);
        best = MAX(best, own);
    }
    return best;
}

/* Whether a later node that runs changes something that this one uses, so that it is now or never. */
static bool is_overtaken(const checker *checker, uint32_t node) {
    const script_call *call = &checker->script->calls[node];
    for (uint32_t later = node + 1; later < checker->script->call_count; later++) {
        const script_call *other = &checker->script->calls[later];
        for (uint32_t j = 0; was_done(&checker->plan->nodes.items[later]) && j < other->node.use_count; j++) {
            const plan_use *write = &other->uses[j];
            bool meets =
                (call->node.flags & NODE_READS_HEAP) && (flags_of(checker, write->resource) & RESOURCE_HEAP_MEMBER);
            for (const plan_use *use = call->uses; use != call->uses + call->node.use_count; use++) {
                meets |= use->resource == write->resource && use->begin < write->end && write->begin < use->end;
            }
            if (meets && (use_writes(write) || (write->flags & USE_RELEASE))) {
                return true;
            }
        }
    }
    return false;
}

static void check_need(checker *checker, uint32_t node) {
    const script_call *call = &checker->script->calls[node];
    outlook best = call->node.flags & NODE_ROOT            ? OUTLOOK_NEEDED
                   : !(call->node.flags & NODE_FINAL_ROOT) ? OUTLOOK_DEAD
                   : checker->plan->final                  ? OUTLOOK_NEEDED
                                                           : OUTLOOK_OPEN;
    for (uint32_t i = 0; i < call->node.use_count; i++) {
        const plan_use *use = &call->uses[i];
        outlook own = follow_use(checker, node, use);
        best = MAX(best, own);
        if (use->flags & USE_ATTACHMENT) {
            uint16_t flags = planned_use(checker, node, i)->flags;
            REQUIRE(checker, !use_writes(use) || own != OUTLOOK_DEAD || (flags & USE_UNREAD),
                    "node %u stores what nothing reads", node);
            REQUIRE(checker,
                    (call->defined >> i & 1) || (flags & USE_UNDEFINED) || (use->flags & USE_OVERWRITES) ||
                        !use_reads(use) || (checker->script->values[use->resource].resting & ACCESS_WRITES) ||
                        (checker->debug & TUFF_DEBUG_POISON),
                    "node %u loads what nothing has written", node);
        }
    }
    REQUIRE(checker, best == OUTLOOK_NEEDED || (best == OUTLOOK_OPEN && is_overtaken(checker, node)),
            "node %u runs, but nothing needs it", node);
}

static void check_lasting_contents(checker *checker) {
    for (uint32_t value = FIRST_VALUE; value < checker->script->value_count; value++) {
        const script_value *made = &checker->script->values[value];
        for (uint32_t i = 0; (made->flags & RESOURCE_LASTING) && i < made->cells; i++) {
            const cell *cell = &checker->values[value].cells[i];
            REQUIRE(checker, !is_written(cell->meant) || cell->meant == cell->contents,
                    "cell %u of value %u does not end up as call order leaves it", i, value);
        }
    }
}

void check_fates(checker *checker) {
    const plan *plan = checker->plan;
    bool keep_all = checker->debug & TUFF_DEBUG_NO_CULL;
    for (uint32_t i = 0; i < checker->script->call_count; i++) {
        const plan_node *node = &plan->nodes.items[i];
        uint16_t roots = checker->script->calls[i].node.flags & (NODE_ROOT | NODE_FINAL_ROOT);
        REQUIRE(checker, node->fate == FATE_RUNS || !(roots & (plan->final ? roots : NODE_ROOT)),
                "root %u does not run", i);
        REQUIRE(checker, node->fate != FATE_CULLED || (!roots && !keep_all), "node %u must not be culled", i);
        REQUIRE(checker, node->fate != FATE_PENDING || !plan->final, "node %u is left pending at the end", i);
        REQUIRE(checker, node->fate != FATE_FOLDED || !(checker->debug & TUFF_DEBUG_NO_FOLD), "node %u is folded", i);
        if (checker->exact && !keep_all && was_done(node)) {
            check_need(checker, i);
        }
    }
    if (plan->final) {
        check_lasting_contents(checker);
    }
}
