#include "generate.h"

#include "cards.h"
#include "support/dice.h"

typedef struct generator {
    world *world;
    dice dice;
    uint32_t throws, twisted_throw; /* in a frame; that one throw comes out differently, to change one detail */
    uint32_t features;
    const card *card;    /* or null */
    uint32_t screen;     /* a swapchain image, or NO_INDEX */
    script_call targets; /* the attachments of the latest render pass */
    script_call call;
    uint32_t use_count;
} generator;

static uint32_t below(generator *g, uint32_t count) {
    uint32_t thrown = dice_below(&g->dice, count);
    return g->throws++ == g->twisted_throw ? (thrown + 1) % count : thrown;
}

static bool percent(generator *g, uint32_t chance) {
    bool thrown = dice_percent(&g->dice, chance);
    return g->throws++ == g->twisted_throw && chance && chance < 100 ? !thrown : thrown;
}

#define PICK(g, array) ((array)[below(g, COUNT_OF(array))])

static const script_value *value_at(const generator *g, uint32_t value) {
    return &g->world->script.values[value];
}

static script_value make_value(generator *g, bool lasting) {
    script_value value = {.flags = lasting ? RESOURCE_LASTING : 0};
    value.cells = (g->features & WITH_WIDE_USES) && percent(g, 50) ? 70 + below(g, 40) : 1 + below(g, 4);
    value.units = 1 + below(g, 6);
    value.alignment = 1u << below(g, 2);
    value.memory_class = percent(g, 20);
    if (percent(g, 55)) {
        value.flags |= RESOURCE_IMAGE | (percent(g, 80) ? RESOURCE_EXCLUSIVE : 0);
    } else if (lasting && percent(g, 30)) {
        value.flags |= RESOURCE_MAPPABLE | RESOURCE_ASSUME_WRITTEN;
    }
    if (g->card) {
        bool image = value.flags & RESOURCE_IMAGE;
        value.units = 1 + below(g, 24);
        value.alignment = image ? PICK(g, g->card->image_alignments) / g->card->unit : 1;
        value.memory_class = image ? g->card->image_types : g->card->buffer_types;
    }
    value.flags |= value.flags & RESOURCE_MAPPABLE ? 0 : RESOURCE_POISONABLE;
    if ((g->features & WITH_HEAP) && percent(g, 40)) {
        value.flags |= RESOURCE_HEAP_MEMBER;
        value.flags &= g->world->planner.plan.heap_exclusive ? 0xFFFF : ~RESOURCE_EXCLUSIVE;
        value.resting = !(value.flags & RESOURCE_IMAGE) ? TUFF_ACCESS_SHADER_READ
                        : percent(g, 70)                ? TUFF_ACCESS_SHADER_SAMPLED
                                                        : TUFF_ACCESS_SHADER_SAMPLED | TUFF_ACCESS_SHADER_READ;
    } else if ((g->features & WITH_NATIVE) && lasting && (value.flags & RESOURCE_IMAGE) && percent(g, 25)) {
        static const tuff_access rests[] = {TUFF_ACCESS_FRAGMENT_SAMPLED, TUFF_ACCESS_COLOR_RW, TUFF_ACCESS_COPY_READ,
                                            TUFF_ACCESS_COMPUTE_READ, TUFF_ACCESS_MEMORY_RW};
        value.resting = PICK(g, rests);
    }
    return value;
}

/* An access that native code can make to a value on a queue. */
static tuff_access native_access(generator *g, uint32_t value, uint32_t queue) {
    static const tuff_access accesses[] = {
        TUFF_ACCESS_COPY_READ,  TUFF_ACCESS_COPY_WRITE,     TUFF_ACCESS_MEMORY_RW,        TUFF_ACCESS_COMPUTE_READ,
        TUFF_ACCESS_COMPUTE_RW, TUFF_ACCESS_SHADER_SAMPLED, TUFF_ACCESS_FRAGMENT_SAMPLED, TUFF_ACCESS_COLOR_RW};
    uint32_t family = g->world->planner.plan.queues[queue].family;
    bool image = value_at(g, value)->flags & RESOURCE_IMAGE;
    return accesses[below(g, family == 2 ? 3 : family == 1 ? 6 : 7 + image)];
}

static void add_lasting_value(generator *g) {
    script_value made = make_value(g, true);
    bool imported = (g->features & WITH_NATIVE) && !made.resting && !(made.flags & RESOURCE_MAPPABLE) && percent(g, 30);
    made.flags &= imported ? ~RESOURCE_POISONABLE : 0xFFFF;
    uint32_t value = world_add_value(g->world, NO_INDEX, made);
    if (imported) {
        uint32_t queue = below(g, g->world->planner.plan.queue_count);
        world_import(g->world, value, native_access(g, value, queue), (uint8_t)queue);
    }
}

/* Picks a part of a value that has the flags of `mask` as in `flags`. Its access is 0 if there is none. */
static plan_use pick_part(generator *g, uint16_t mask, uint16_t flags) {
    for (uint32_t tries = 0; tries < 6; tries++) {
        uint32_t value = FIRST_VALUE + below(g, g->world->script.value_count - FIRST_VALUE),
                 cells = value_at(g, value)->cells;
        if ((value_at(g, value)->flags & mask) == flags && !g->world->values[value].retired) {
            plan_use use = {.resource = value, .end = cells, .access = ACCESS_ORDER_READ};
            if (percent(g, 55)) {
                use.begin = below(g, cells);
                use.end = use.begin + 1 + (percent(g, 50) ? 0 : below(g, cells - (uint32_t)use.begin));
            }
            return use;
        }
    }
    return (plan_use){0};
}

/* Adds a use to the call, unless the recorder would refuse it. */
static bool add_use(generator *g, plan_use use, tuff_access access) {
    if (!use.access || g->world->values[use.resource].retired || g->use_count >= MAX_CALL_USES - 3) {
        return false;
    }
    use.access = access;
    uint16_t flags = value_at(g, use.resource)->flags;
    if (!use_writes(&use) && !checker_is_written(g->world->checker, &use)) {
        if (!(flags & (RESOURCE_IMAGE | RESOURCE_LASTING)) || percent(g, 80)) {
            return false;
        }
        use.flags |= USE_MAY_BE_UNWRITTEN;
    }
    for (plan_use *other = g->call.uses; other != g->call.uses + g->use_count; other++) {
        bool meets = other->resource == use.resource && other->begin < use.end && use.begin < other->end;
        bool overwrites = other->resource == use.resource && ((other->flags | use.flags) & USE_OVERWRITES);
        bool feedback = g->call.node.kind == NODE_RENDER && (use_writes(other) || use_writes(&use));
        if (meets && (feedback || overwrites)) {
            return false;
        }
        // The planner takes no use of a value to overwrite it once any two of them overlap.
        for (uint32_t i = 0; meets && i < g->use_count; i++) {
            if (g->call.uses[i].resource == use.resource && (g->call.uses[i].flags & USE_OVERWRITES)) {
                return false;
            }
        }
        for (uint32_t i = 0; overwrites && &g->call.uses[i] != other; i++) {
            if (g->call.uses[i].resource == use.resource) {
                return false;
            }
        }
    }
    g->call.uses[g->use_count++] = use;
    return true;
}

static void add_shader_uses(generator *g, const uint8_t *stages, uint32_t stage_count, uint32_t count,
                            uint32_t writes) {
    for (uint32_t i = 0; i < count; i++) {
        plan_use use = pick_part(g, 0, 0);
        uint32_t stage = stages[below(g, stage_count)];
        bool image = value_at(g, use.resource)->flags & RESOURCE_IMAGE;
        tuff_access kind = percent(g, writes) ? (percent(g, 50) ? TUFF_ACCESS_SHADER_RW : TUFF_ACCESS_SHADER_WRITE)
                           : percent(g, 35)   ? TUFF_ACCESS_SHADER_READ
                           : image || percent(g, 30) ? TUFF_ACCESS_SHADER_SAMPLED
                                                     : TUFF_ACCESS_SHADER_UNIFORM_READ;
        add_use(g, use, kind & ACCESS_IN_STAGE(stage));
    }
    g->call.node.flags |= (g->features & WITH_HEAP) && percent(g, 40) ? NODE_READS_HEAP : 0;
}

static void add_buffer_use(generator *g, uint32_t chance, tuff_access access) {
    if (percent(g, chance)) {
        add_use(g, pick_part(g, RESOURCE_IMAGE, 0), access);
    }
}

static void make_dispatch(generator *g) {
    uint8_t stage = percent(g, 85) ? STAGE_COMPUTE : STAGE_RAY_TRACING;
    add_shader_uses(g, &stage, 1, 1, 100);
    add_shader_uses(g, &stage, 1, below(g, 4), 15);
    add_buffer_use(g, 15, TUFF_ACCESS_INDIRECT_READ);
    add_buffer_use(g, stage == STAGE_COMPUTE ? 10 : 0, TUFF_ACCESS_CONDITION_READ);
    add_buffer_use(g, 8, ACCESS_TRACE(stage));
    add_buffer_use(g, stage == STAGE_RAY_TRACING ? 50 : 0, TUFF_ACCESS_SHADER_TABLE_READ);
}

static void make_transfer(generator *g) {
    static const tuff_access kinds[] = {TUFF_ACCESS_COPY_RW,    TUFF_ACCESS_COPY_RW,       TUFF_ACCESS_COPY_RW,
                                        TUFF_ACCESS_COPY_WRITE, TUFF_ACCESS_CLEAR,         TUFF_ACCESS_BLIT_RW,
                                        TUFF_ACCESS_RESOLVE_RW, TUFF_ACCESS_ACCEL_BUILD_RW};
    tuff_access kind = PICK(g, kinds);
    bool images = kind & (TUFF_ACCESS_BLIT_RW | TUFF_ACCESS_RESOLVE_RW);
    uint16_t mask = kind & TUFF_ACCESS_COPY_RW ? 0 : RESOURCE_IMAGE, flags = images ? RESOURCE_IMAGE : 0;
    plan_use target = pick_part(g, mask, flags);
    target.flags = percent(g, 70) ? USE_OVERWRITES : 0;
    add_use(g, target, kind & ACCESS_WRITES);
    if (kind & ACCESS_READS) {
        add_use(g, pick_part(g, mask, flags), kind & ACCESS_READS);
    }
    g->call.node.flags |= kind == TUFF_ACCESS_COPY_WRITE && percent(g, 60) ? NODE_LARGE_UPLOAD : 0;
}

static void make_callback(generator *g) {
    static const tuff_access accesses[] = {TUFF_ACCESS_MEMORY_RW,
                                           TUFF_ACCESS_MEMORY_READ,
                                           TUFF_ACCESS_TRANSFER_READ,
                                           TUFF_ACCESS_TRANSFER_WRITE,
                                           TUFF_ACCESS_SHADER_RW,
                                           TUFF_ACCESS_SHADER_SAMPLED,
                                           TUFF_ACCESS_SHADER_READ | TUFF_ACCESS_COPY_READ,
                                           TUFF_ACCESS_COPY_RW};
    for (uint32_t count = 1 + below(g, 3); count > 0; count--) {
        plan_use use = pick_part(g, 0, 0);
        add_use(g, use, PICK(g, accesses));
    }
}

static void choose_targets(generator *g) {
    static const uint8_t slots[] = {0, 1, SLOT_DEPTH};
    g->targets = (script_call){.node = {.target = g->targets.node.target + 1}};
    g->targets.node.flags = percent(g, 85) ? NODE_WHOLE_AREA : 0;
    for (uint32_t i = 0; i < COUNT_OF(slots); i++) {
        g->targets.uses[i] = i == 0 || percent(g, 35) ? pick_part(g, RESOURCE_IMAGE, RESOURCE_IMAGE) : (plan_use){0};
        g->targets.uses[i].slot = slots[i];
    }
}

static void add_attachments(generator *g) {
    bool whole = g->targets.node.flags & NODE_WHOLE_AREA, all = true;
    for (uint32_t i = 0; i < 3; i++) {
        plan_use use = g->targets.uses[i];
        tuff_access access = use.slot == SLOT_DEPTH ? TUFF_ACCESS_DEPTH_STENCIL_RW : TUFF_ACCESS_COLOR_RW;
        bool clear = whole && percent(g, 25), read_only = use.slot == SLOT_DEPTH && !clear && percent(g, 40);
        use.flags = USE_ATTACHMENT | (clear ? USE_OVERWRITES : 0);
        all &= add_use(g, use,
                       access & (read_only                 ? ACCESS_READS
                                 : clear && percent(g, 50) ? ACCESS_WRITES
                                                           : ~0ull)) ||
               !use.access;
    }
    g->call.node.target = all ? g->targets.node.target : 0;
    if (g->use_count && percent(g, 12)) {
        plan_use use = pick_part(g, RESOURCE_IMAGE, RESOURCE_IMAGE);
        use.flags = USE_ATTACHMENT | (whole ? USE_OVERWRITES : 0);
        use.slot = SLOT_RESOLVE;
        add_use(g, use, TUFF_ACCESS_COLOR_WRITE);
    }
}

static void make_render(generator *g) {
    static const uint8_t stages[] = {STAGE_FRAGMENT, STAGE_FRAGMENT, STAGE_FRAGMENT,     STAGE_VERTEX,
                                     STAGE_VERTEX,   STAGE_GEOMETRY, STAGE_TESSELLATION, STAGE_MESH};
    if (!g->targets.node.target || percent(g, 35)) {
        choose_targets(g);
    }
    g->call.node = (plan_node){.kind = NODE_RENDER, .needs = VK_QUEUE_GRAPHICS_BIT, .flags = g->targets.node.flags};
    g->call.node.flags |= percent(g, 8) ? NODE_CANNOT_JOIN : 0;
    add_attachments(g);
    if (percent(g, 30)) {
        plan_use depth = g->targets.uses[2];
        depth.slot = 0;
        add_use(g, depth, TUFF_ACCESS_FRAGMENT_SAMPLED);
    }
    add_shader_uses(g, stages, COUNT_OF(stages), below(g, 3), 15);
    add_buffer_use(g, 15, TUFF_ACCESS_ATTRIBUTE_READ);
    add_buffer_use(g, 10, TUFF_ACCESS_INDEX_READ);
    add_buffer_use(g, 10, TUFF_ACCESS_INDIRECT_READ);
    add_buffer_use(g, 10, TUFF_ACCESS_CONDITION_READ);
    plan_use mesh = (g->features & WITH_WIDE_USES) ? pick_part(g, RESOURCE_IMAGE, 0) : (plan_use){0};
    for (uint32_t i = 0; mesh.access && i < 10; i++) {
        mesh.begin = below(g, value_at(g, mesh.resource)->cells);
        mesh.end = mesh.begin + 1;
        add_use(g, mesh, i % 2 ? TUFF_ACCESS_ATTRIBUTE_READ : TUFF_ACCESS_INDEX_READ);
    }
}

static void make_clear(generator *g) {
    plan_use use = percent(g, 60) ? g->targets.uses[2 * percent(g, 30)] : pick_part(g, RESOURCE_IMAGE, RESOURCE_IMAGE);
    use.flags = USE_OVERWRITES;
    use.slot = 0;
    g->call.node = (plan_node){.kind = NODE_CLEAR, .needs = VK_QUEUE_COMPUTE_BIT};
    add_use(g, use, TUFF_ACCESS_CLEAR);
}

static void make_discard(generator *g) {
    plan_use use = pick_part(g, RESOURCE_MAPPABLE, 0);
    const script_value *value = value_at(g, use.resource);
    use.flags = USE_OVERWRITES | USE_DISCARD;
    g->call.node.kind = NODE_SYNC;
    if (add_use(g, use, ACCESS_ORDER_WRITE) && use.end - use.begin == value->cells) {
        g->world->values[use.resource].retired =
            !(value->flags & (RESOURCE_LASTING | RESOURCE_HEAP_MEMBER)) && percent(g, 60);
    }
}

static void make_release(generator *g) {
    plan_use use = pick_part(g, RESOURCE_LASTING, RESOURCE_LASTING);
    uint32_t queue = below(g, g->world->planner.plan.queue_count);
    use.flags = USE_RELEASE | USE_MAY_BE_UNWRITTEN;
    if ((g->features & WITH_NATIVE) && !value_at(g, use.resource)->resting && use.resource != g->screen) {
        g->call.node = (plan_node){.kind = NODE_SYNC, .flags = NODE_PINNED | NODE_FINAL_ROOT, .queue = (uint8_t)queue};
        add_use(g, use, native_access(g, use.resource, queue));
    }
}

/* As when a value joins the heap: it is ordered as a write, but only read. */
static void make_join(generator *g) {
    plan_use use = pick_part(g, 0, 0);
    g->call.node.kind = NODE_SYNC;
    if (use.access && checker_is_written(g->world->checker, &use) && percent(g, 30)) {
        use.flags = USE_NO_CONTENT;
        add_use(g, use, TUFF_ACCESS_SHADER_READ | ACCESS_ORDER_WRITE);
    }
}

static void choose_queue(generator *g) {
    const plan *plan = &g->world->planner.plan;
    plan_node *node = &g->call.node;
    uint32_t queue = below(g, plan->queue_count);
    if (percent(g, 15) && plan->queues[queue].family == 0) {
        node->flags |= NODE_PINNED;
        node->queue = (uint8_t)queue;
    } else if (node->kind != NODE_RENDER && percent(g, 60)) {
        node->role = (uint8_t)(TUFF_QUEUE_COMPUTE + below(g, 2));
    }
}

static void begin_call(generator *g) {
    g->call = (script_call){0};
    g->use_count = 0;
}

static void add_call(generator *g) {
    static void (*const makers[])(generator *) = {make_dispatch, make_dispatch, make_dispatch, make_dispatch,
                                                  make_transfer, make_transfer, make_transfer, make_render,
                                                  make_render,   make_render,   make_render,   make_clear,
                                                  make_callback, make_discard,  make_release,  make_join};
    begin_call(g);
    PICK(g, makers)(g);
    if (!g->use_count) {
        return;
    }
    if (g->call.node.kind != NODE_SYNC) {
        choose_queue(g);
        if (percent(g, 12)) {
            g->call.node.flags |= NODE_FINAL_ROOT;
            g->call.uses[g->use_count] = (plan_use){.resource = EFFECTS_VALUE, .access = ACCESS_ORDER_WRITE};
        }
    }
    world_add_call(g->world, g->call);
}

/* Cuts a wide value into more spans than the planner keeps apart. */
static void add_slivers(generator *g) {
    plan_use use = pick_part(g, 0, 0);
    for (uint32_t i = 0; i < value_at(g, use.resource)->cells && g->world->script.call_count < MAX_CALLS / 2; i++) {
        static const tuff_access accesses[] = {TUFF_ACCESS_COPY_WRITE, TUFF_ACCESS_COMPUTE_RW, TUFF_ACCESS_COMPUTE_RW,
                                               TUFF_ACCESS_FRAGMENT_WRITE, TUFF_ACCESS_COMPUTE_SAMPLED};
        begin_call(g);
        use.begin = i;
        use.end = i + 1;
        if (add_use(g, use, PICK(g, accesses))) {
            g->call.node.flags = percent(g, 50) ? NODE_ROOT : 0;
            choose_queue(g);
            world_add_call(g->world, g->call);
        }
    }
}

static void add_observer(generator *g) {
    static const tuff_access host[] = {TUFF_ACCESS_HOST_READ, TUFF_ACCESS_HOST_WRITE, TUFF_ACCESS_HOST_RW};
    begin_call(g);
    g->call.node = (plan_node){.kind = NODE_HOST, .flags = NODE_ROOT};
    for (uint32_t count = 1 + below(g, 2); count > 0; count--) {
        plan_use use = pick_part(g, 0, 0);
        add_use(g, use, value_at(g, use.resource)->flags & RESOURCE_MAPPABLE ? PICK(g, host) : ACCESS_ORDER_READ);
    }
    world_add_call(g->world, g->call);
}

static const char *run_frame(generator *g, const char *(*run)(world *, bool)) {
    for (uint32_t value = FIRST_VALUE; value < g->world->script.value_count; value++) {
        if (!(value_at(g, value)->flags & RESOURCE_LASTING)) {
            world_add_value(g->world, value, make_value(g, false));
        }
    }
    g->targets.node.target = 0;
    choose_targets(g);
    if (g->screen != NO_INDEX) {
        world_acquire(g->world, g->screen);
    }
    for (bool final = false; !final;) {
        for (uint32_t count = 2 + below(g, 16); count > 0; count--) {
            if ((g->features & WITH_WIDE_USES) && percent(g, 10)) {
                add_slivers(g);
            }
            add_call(g);
        }
        final = percent(g, 65) || g->world->script.call_count > MAX_CALLS / 2;
        if (!final) {
            add_observer(g);
        } else if (g->screen != NO_INDEX) {
            world_add_call(g->world, (script_call){{.kind = NODE_SYNC, .flags = NODE_FINAL_ROOT | NODE_PINNED},
                                                   {{.resource = g->screen,
                                                     .access = TUFF_ACCESS_PRESENT,
                                                     .flags = USE_RELEASE | USE_MAY_BE_UNWRITTEN}}});
        }
        const char *fault = run(g->world, final);
        if (fault) {
            return fault;
        }
    }
    return NULL;
}

/* One frame several times, or two in turn. Now and then a frame has one detail changed, and leaves other states. */
static const char *run_repeated_frames(generator *g, const char *(*run)(world *, bool)) {
    dice choices = {dice_word(&g->dice)};
    const dice frames[2] = {{dice_word(&choices)}, {dice_word(&choices)}};
    const uint32_t period = dice_percent(&choices, 25) ? 2 : 1;
    const char *fault = NULL;
    for (uint32_t i = 0; i < 5 + 3 * period && !fault; i++) {
        g->twisted_throw = i > 2 && dice_percent(&choices, 35) ? dice_below(&choices, g->throws) : NO_INDEX;
        g->throws = 0;
        g->dice = frames[i % period];
        fault = run_frame(g, run);
    }
    return fault;
}

static void begin_world(generator *g) {
    static const char *const devices[] = {"G", "G", "GG", "GC", "GT", "GCT", "GCT", "GCTG"};
    world *world = g->world;
    plan *plan = &world->planner.plan;
    tuff_debug_flags debug = dice_word(&g->dice);
    debug &= dice_word(&g->dice) & (TUFF_DEBUG_NO_OPTIMIZE | TUFF_DEBUG_SERIALIZE | TUFF_DEBUG_POISON);
    g->card = g->features & WITH_CARDS ? &cards[below(g, card_count)] : NULL;
    world_begin(world, g->card ? g->card->queues : PICK(g, devices), g->features & WITH_SWITCHES ? debug : 0);
    world->lets_rest = g->features & WITH_REST;
    // A read at rest is on record as at the end of its run, which may cost a later write a barrier.
    world->exact = !(g->features & (WITH_WIDE_USES | WITH_REST));
    plan->explain = percent(g, 20);
    plan->heap_exclusive = percent(g, 30);
    plan->zone_limit = (percent(g, 25) ? 8ull : 1024) * MEMORY_UNIT;
    if (g->card) {
        world->script.unit = g->card->unit;
        plan->queues[0].flags = g->card->first_family;
    }
}

const char *run_random_graph(world *world, uint32_t seed, uint32_t allowed, const char *(*run)(struct world *, bool)) {
    static const uint32_t chances[] = {30, 40, 25, 30, 2, 15, 20, 15};
    generator made = {.world = world, .dice = {seed}, .twisted_throw = NO_INDEX, .screen = NO_INDEX}, *g = &made;
    for (uint32_t i = 0; i < COUNT_OF(chances); i++) {
        g->features |= percent(g, chances[i]) ? allowed & 1u << i : 0;
    }
    g->features |= allowed / ALWAYS;
    if (g->features & WITH_REPEATS) {
        g->features &= ~(uint32_t)WITH_WIDE_USES; // The checker has no room for so many frames of those.
    }
    begin_world(g);
    for (uint32_t count = 1 + below(g, g->features & WITH_REST ? 12 : 4); count > 0; count--) {
        add_lasting_value(g);
    }
    for (uint32_t count = 1 + below(g, 7); count > 0; count--) {
        world_add_value(world, NO_INDEX, (script_value){0});
    }
    if (g->features & WITH_SWAPCHAIN) {
        g->screen = world_add_value(world, NO_INDEX,
                                    (script_value){.flags = RESOURCE_IMAGE | RESOURCE_EXCLUSIVE | RESOURCE_LASTING});
    }
    const char *fault = NULL;
    uint32_t frames = g->features & WITH_REPEATS ? below(g, 2) : 1 + below(g, 3);
    for (frames += g->features & WITH_REST ? 2 : 0; frames > 0 && !fault; frames--) {
        fault = run_frame(g, run);
    }
    return !fault && (g->features & WITH_REPEATS) ? run_repeated_frames(g, run) : fault;
}
