/* Values as the planner's resources, and parts of them as its cells. */
#include "graph/gather.h"

#include "device/bindless/heap.h"
#include "graph/faults.h"
#include "graph/move.h"
#include "record/cells.h"
#include "record/geometry.h"

static image_shape widest_shape(const value *image) {
    image_shape shape = *image->shape;
    if (!shape.mips) {
        shape.mips = MAX_MIPS;
    }
    if (!shape.layers) {
        shape.layers = MAX_LAYERS;
    }
    return shape;
}

static bool can_be_poisoned(const value *used) {
    const resource *backing = used->backing;
    if (used->memory != TUFF_MEMORY_GPU || (!used->declared && backing->assume_written)) {
        return false;
    }
    if (used->kind == VALUE_BUFFER) {
        return !backing || (backing->usage & VK_BUFFER_USAGE_TRANSFER_DST_BIT);
    }
    const format_info *format = used->kind == VALUE_IMAGE ? format_find(used->shape->format) : NULL;
    return format && format->block_width == 1 && (!backing || (backing->usage & VK_IMAGE_USAGE_TRANSFER_DST_BIT));
}

/* The flags that follow from how long a value lives, and who else may use it. */
static ALWAYS_INLINE uint32_t lifetime_flags(const value *used) {
    const resource *backing = used->backing;
    if (used->declared) {
        if (!backing) {
            return used->memory == TUFF_MEMORY_GPU ? RESOURCE_TRANSIENT : 0;
        }
        return value_is_acquired(used) ? RESOURCE_REMEMBERED : 0;
    }
    bool lasting = !backing->is_chunk && used->kind != VALUE_ORDER;
    return RESOURCE_REMEMBERED | (lasting ? RESOURCE_LASTING : 0) |
           (backing->assume_written ? RESOURCE_ASSUME_WRITTEN : 0);
}

static ALWAYS_INLINE void describe_value(const tuff_graph *graph, value *used, plan_resource *described) {
    const resource *backing = used->backing;
    uint32_t flags = lifetime_flags(used);
    *described = (plan_resource){.extent = 1, .state = used->state, .source = used};
    if (used->kind == VALUE_IMAGE) {
        flags |= RESOURCE_IMAGE;
        if (graph->device->family_count > 1 && !(backing && backing->concurrent)) {
            flags |= RESOURCE_EXCLUSIVE;
        }
        if (LIKELY(used->shape->mips && used->shape->layers)) {
            described->extent = cell_count(used->shape);
        } else {
            image_shape shape = widest_shape(used);
            described->extent = cell_count(&shape);
        }
    } else if (used->kind == VALUE_BUFFER) {
        described->extent = used->size ? used->size : UNKNOWN_SIZE;
        if (used->memory != TUFF_MEMORY_GPU && (used->declared || !backing->is_chunk)) {
            flags |= RESOURCE_MAPPABLE;
        }
    } else if (used->kind != VALUE_ACCEL) {
        flags |= RESOURCE_ORDER;
    }
    if (UNLIKELY(graph->debug & TUFF_DEBUG_POISON) && can_be_poisoned(used)) {
        flags |= RESOURCE_POISONABLE;
    }
    if (UNLIKELY(used->seems_written)) {
        flags |= RESOURCE_WARN_IF_UNWRITTEN;
    }
    if (!used->declared) {
        described->resting = backing->resting;
    }
    if (UNLIKELY(used->heap_kinds)) {
        flags |= RESOURCE_HEAP_MEMBER;
        described->resting = used->declared ? heap_access(used->heap_kinds) : backing->resting;
    }
    described->flags = (uint16_t)flags;
}

/* The bottom levels that a top level names are read as a group, with one stamp for all. */
static NOINLINE bool end_rest(gatherer *gatherer, resource *backing) {
    graph_context *context = gatherer->graph->device->graphs;
    bool is_bottom = backing->value.kind == VALUE_ACCEL && !accel_of(&backing->value)->top;
    context->bottoms_generation += is_bottom;
    return rest_end(&backing->rest, is_bottom ? &context->bottoms : NULL, gatherer->rest_log, &gatherer->graph->planner,
                    &backing->state, &gatherer->again) == TUFF_OK;
}

/* For a value that has memory already. A kept plan was checked against the usages of the values that it was made for.
 */
static NOINLINE bool note_backed(gatherer *gatherer, value *used) {
    tuff_graph *graph = gatherer->graph;
    resource *backing = used->backing;
    uint64_t *key = planner_add_to_key(&graph->planner, 1);
    if (!key) {
        return false;
    }
    *key = (uint64_t)used->plan_index << 32 | backing->usage;
    if (used->declared) {
        return true;
    }
    graph->gathered.has_initial_data |= atomic_get(&backing->needs_settling) != 0;
    if (UNLIKELY(graph->uploader.ignores_resting)) {
        plan_resource *planned = &graph->planner.plan.resources.items[used->plan_index];
        planned->resting = 0;
        planned->flags &= (uint16_t)~RESOURCE_HEAP_MEMBER;
    }
    if (used->kind == VALUE_ACCEL) {
        accel_of(used)->planned = NULL;
    }
    return !rest_has_reads(&backing->rest) || end_rest(gatherer, backing);
}

bool gather_new_resource(gatherer *gatherer, value *used) {
    tuff_graph *graph = gatherer->graph;
    plan *plan = gatherer->plan;
    plan_resource *added = ARRAY_PUSH(&graph->device->allocator, &plan->resources);
    if (UNLIKELY(!added)) {
        return false;
    }
    assert(used->declared || used->backing);
    describe_value(graph, used, added);
    used->plan_index = plan->resources.count - 1;
    graph->gathered.has_heap_members |= used->heap_kinds != 0;
    return !used->backing || note_backed(gatherer, used);
}

static tuff_result add_runs(gatherer *gatherer, value *image, const image_shape *shape, const image_part *part,
                            plan_use use) {
    const plan *plan = gatherer->plan;
    uint32_t first = plan->uses.count;
    if (part->format && part->format != shape->format) {
        use.flags |= part->format == format_twin(shape->format) ? USE_TWIN_FORMAT : USE_OTHER_FORMAT;
    }
    if (image->declared) {
        graph_note_image_use(image, use.access, part->format);
    }
    for (cell_runs runs = cell_runs_start(shape, part); cell_runs_next(&runs, shape, part);) {
        if (plan->uses.count > first) {
            plan->uses.items[plan->uses.count - 1].flags |= USE_GOES_ON;
        }
        TRY(gather_cells(gatherer, image, runs.begin, runs.end, use));
    }
    return TUFF_OK;
}

tuff_result gather_part(gatherer *gatherer, value *image, const image_part *part, plan_use use) {
    return add_runs(gatherer, image, image->shape, part, use);
}

tuff_result gather_unknown(gatherer *gatherer, const operand *part, plan_use use) {
    if (part->value->kind != VALUE_IMAGE) {
        uint64_t extent = part->value->size ? part->value->size : UNKNOWN_SIZE, begin = MIN(part->part[0], extent - 1);
        uint64_t size = MIN(part->part[1] ? part->part[1] : UNKNOWN_SIZE, extent - begin);
        return gather_cells(gatherer, part->value, begin, begin + size, use);
    }
    image_shape shape = widest_shape(part->value);
    image_part widest = part_unpack(part->part[0]);
    if (!widest.aspects) {
        widest.aspects = VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
    }
    widest.mip = MIN(widest.mip, shape.mips - 1);
    widest.layer = MIN(widest.layer, shape.layers - 1);
    widest.mip_count = MIN(widest.mip_count ? widest.mip_count : MAX_MIPS, shape.mips - widest.mip);
    widest.layer_count = MIN(widest.layer_count ? widest.layer_count : MAX_LAYERS, shape.layers - widest.layer);
    return add_runs(gatherer, part->value, &shape, &widest, use);
}

tuff_result gather_image_descriptions(gatherer *gatherer) {
    tuff_graph *graph = gatherer->graph;
    const plan *plan = gatherer->plan;
    const transient_pool *pool = &graph->executor.transients;
    word_array *key = &graph->planner.kept.key;
    uint64_t *word = planner_add_to_key(&graph->planner, 1 + plan->resources.count * DECLARED_KEY_WORDS);
    if (!word) {
        return FAIL_MEMORY(&graph->error);
    }
    *word++ = transients_key(pool);
    for (const plan_resource *item = plan->resources.items, *end = item + plan->resources.count; item != end; item++) {
        if ((item->flags & (RESOURCE_TRANSIENT | RESOURCE_IMAGE)) == (RESOURCE_TRANSIENT | RESOURCE_IMAGE)) {
            declared_write_key(&pool->specs, resource_value(item), word);
            word += DECLARED_KEY_WORDS;
        }
    }
    key->count = (uint32_t)(word - key->items);
    return TUFF_OK;
}

/* Whether a use that is a read of a created resource can stay out of the plan, which it is not known to do yet. */
static NOINLINE bool comes_to_rest(gatherer *gatherer, resource *backing, tuff_access access) {
    tuff_graph *graph = gatherer->graph;
    value *used = &backing->value;
    if (is_in_plan(gatherer->plan, used) || backing->is_chunk || atomic_get(&backing->needs_settling) ||
        (value_usage_for(used, access) & ~backing->usage)) {
        return false;
    }
    plan_resource described;
    describe_value(graph, used, &described);
    return rest_begin(&backing->rest, gatherer->rest_log, &graph->planner, &described, access, gatherer->lane);
}

static ALWAYS_INLINE bool stays_at_rest(gatherer *gatherer, value *used, tuff_access access) {
    if (used->declared || gatherer->lane == REST_LANES) {
        return false;
    }
    resource *backing = used->backing;
    return rest_read(&backing->rest, gatherer->rest_log, access, gatherer->lane) ||
           (!(access & ACCESS_WRITES) && comes_to_rest(gatherer, backing, access));
}

/* A read of a top level is one of the bottom levels that it has at this point, which recording cannot know. Once all of
 * those are at rest, they are not looked at again until some bottom level leaves rest or the top level is rebuilt. */
static tuff_result add_bottom_levels(gatherer *gatherer, accel *top, plan_use use) {
    tuff_graph *graph = gatherer->graph;
    graph_context *context = graph->device->graphs;
    const accel_build *build = is_in_plan(gatherer->plan, &top->resource.value) ? top->planned : NULL;
    const uint32_t lane = gatherer->lane;
    if (top->bottoms_generation != context->bottoms_generation) {
        top->bottoms_generation = context->bottoms_generation;
        top->bottoms_at_rest = (rest_state){0};
    }
    if (!build && lane != REST_LANES && rest_read(&top->bottoms_at_rest, gatherer->rest_log, use.access, lane)) {
        context->bottoms.lanes[lane].run = gatherer->rest_log->run;
        return TUFF_OK;
    }
    accel *const *bottoms = build ? build->bottoms : top->bottoms.items;
    bool all_at_rest = !build && lane != REST_LANES;
    for (uint32_t i = 0, count = build ? build->bottom_count : top->bottoms.count; i < count; i++) {
        resource *bottom = &bottoms[i]->resource;
        if (!stays_at_rest(gatherer, &bottom->value, use.access)) {
            all_at_rest = false;
            TRY(script_hold_object(graph->script, &bottom->object, &graph->error));
            TRY(gather_cells(gatherer, &bottom->value, 0, 1, use));
        }
    }
    if (all_at_rest) {
        top->bottoms_at_rest.lanes[lane].reads |= use.access;
    }
    return TUFF_OK;
}

static tuff_result add_accel_use(gatherer *gatherer, value *used, plan_use use) {
    for (uint32_t stage = 0; stage < SHADER_STAGE_COUNT; stage++) {
        tuff_access read = use.access & ACCESS_IN_STAGE(stage) & TUFF_ACCESS_SHADER_READ;
        if (read) {
            use.access = (use.access & ~read) | ACCESS_TRACE(stage);
        }
    }
    if (!stays_at_rest(gatherer, used, use.access)) {
        TRY(gather_cells(gatherer, used, 0, 1, use));
    }
    if (!accel_of(used)->top || (use.access & (ACCESS_WRITES | ACCESS_ORDER))) {
        return TUFF_OK;
    }
    return add_bottom_levels(gatherer, accel_of(used), use);
}

/* The view of a binding may turn out to have fewer mips or aspects, so only what it is sure to have counts here. */
static tuff_result add_unknown_use(gatherer *gatherer, const use *use, plan_use planned) {
    operand sure = use->operand;
    if (sure.value->kind == VALUE_IMAGE && !(use->flags & USE_DECLARED)) {
        image_part part = part_unpack(sure.part[0]);
        if (!part.aspects) {
            part.aspects = VK_IMAGE_ASPECT_DEPTH_BIT;
        }
        if (use->access & TUFF_ACCESS_SHADER_RW) {
            part.mip_count = 1;
        }
        sure.part[0] = part_pack(&part);
    }
    return gather_unknown(gatherer, &sure, planned);
}

static tuff_result add_buffer_use(gatherer *gatherer, const use *use, plan_use planned) {
    value *used = use->operand.value;
    byte_range range;
    TRY(resolve_bytes(&use->operand, use->label, &range, &gatherer->graph->error));
    // A stamp is for all of a buffer. The host may be about to write another part of this one, and must not wait.
    bool may_rest = used->memory == TUFF_MEMORY_GPU || range.size == used->size;
    if (may_rest && stays_at_rest(gatherer, used, use->access)) {
        return TUFF_OK;
    }
    TRY(gather_cells(gatherer, used, range.offset, range.offset + range.size, planned));
    if (use->flags & (USE_AS_TEXELS | USE_DECLARED)) {
        gather_add_flags(gatherer, used, RESOURCE_TEXEL_ALIGNED);
    }
    return TUFF_OK;
}

/* Any use: of a part, of a value that is not known yet, or of one that is no image or buffer. */
static NOINLINE tuff_result add_any_use(gatherer *gatherer, const use *use) {
    value *used = use->operand.value;
    plan_use planned = {.access = use->access, .flags = (uint16_t)(use->flags & USE_PLANNER_FLAGS)};
    if (!value_is_known(used)) {
        TRY(add_unknown_use(gatherer, use, planned));
    } else if (used->kind == VALUE_BUFFER) {
        TRY(add_buffer_use(gatherer, use, planned));
    } else if (used->kind == VALUE_IMAGE) {
        image_part part;
        TRY(resolve_use_part(use, used->shape, &part, &gatherer->graph->error));
        if (!stays_at_rest(gatherer, used, use->access)) {
            TRY(gather_part(gatherer, used, &part, planned));
        }
    } else if (used->kind == VALUE_ACCEL) {
        TRY(add_accel_use(gatherer, used, planned));
    } else {
        TRY(gather_cells(gatherer, used, 0, 1, planned));
    }
    if (used->declared) {
        used->discarded = (use->flags & USE_DISCARD) && !use->operand.part[0] && !use->operand.part[1];
    }
    return TUFF_OK;
}

/* Whether a binding of a whole handle reaches every cell of its value. A view has one aspect, and for storage one mip.
 */
static ALWAYS_INLINE bool reaches_all_cells(const plan *plan, const value *used, tuff_access access) {
    if (used->kind == VALUE_BUFFER) {
        return used->size != 0;
    }
    if (is_in_plan(plan, used) && plan->resources.items[used->plan_index].extent == 1) {
        return true;
    }
    return shape_is_known(used->shape) && plane_count(used->shape) == 1 &&
           (!(access & TUFF_ACCESS_SHADER_RW) || used->shape->mips == 1);
}

tuff_result gather_uses(gatherer *gatherer, const node *node) {
    for (const use *use = node->uses, *end = use + node->use_count; use != end; use++) {
        value *used = use->operand.value;
        bool of_binding = !(use->flags & (USE_AS_TEXELS | USE_DECLARED));
        if (UNLIKELY((use->operand.part[0] | use->operand.part[1]) || !of_binding || used->kind > VALUE_BUFFER)) {
            TRY(add_any_use(gatherer, use));
        } else if (stays_at_rest(gatherer, used, use->access)) {
            continue;
        } else if (LIKELY(reaches_all_cells(gatherer->plan, used, use->access))) {
            TRY(gather_cells(gatherer, used, 0, 0, (plan_use){.access = use->access, .flags = (uint16_t)use->flags}));
            if (used->kind == VALUE_IMAGE && used->declared) {
                graph_note_image_use(used, use->access, VK_FORMAT_UNDEFINED);
            }
        } else {
            TRY(add_any_use(gatherer, use));
        }
    }
    return TUFF_OK;
}
