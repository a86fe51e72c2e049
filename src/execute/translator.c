/* The walk over a portion's groups and steps. */
#include "execute/translator.h"

#include "execute/transients.h"
#include "record/lines.h"

#include <tuff/query.h>

translator *translator_create(tuff_device *device) {
    translator *made = memory_allocate_zeroed(&device->allocator, sizeof *made);
    if (made) {
        made->device = made->cache.device = device;
        made->vk = &device->vk;
        made->vertices.robust = device->info.vulkan_features.robustBufferAccess;
        made->wrong_offsets = ~DYNAMIC_OFFSET_MASK | (device_limits(device)->minUniformBufferOffsetAlignment - 1) |
                              (device_limits(device)->minStorageBufferOffsetAlignment - 1);
        made->global_barrier.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER_2;
        made->global_dependency = (VkDependencyInfo){.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
                                                     .memoryBarrierCount = 1,
                                                     .pMemoryBarriers = &made->global_barrier};
        made->cache.sets.allocator = &device->allocator;
    }
    return made;
}

void translator_destroy(translator *translator) {
    const tuff_allocator *allocator = &translator->device->allocator;
    set_cache_release(&translator->cache);
    scratch_release(&translator->scratch_pool, translator->device);
    map_release(&translator->relaid, allocator);
    ARRAY_RELEASE(allocator, &translator->keys);
    ARRAY_RELEASE(allocator, &translator->offsets);
    ARRAY_RELEASE(allocator, &translator->scratch);
    memory_release(allocator, translator);
}

void *translator_scratch(translator *translator, size_t size) {
    if (!ARRAY_RESERVE(&translator->device->allocator, &translator->scratch, size / sizeof(uint64_t) + 1)) {
        (void)FAIL_MEMORY(&translator->error);
        return NULL;
    }
    return translator->scratch.items;
}

void translator_forget(translator *translator) {
    memset(translator->all_sets, 0, sizeof translator->all_sets);
    memset(&translator->pipelines, 0, sizeof translator->pipelines);
    memset(translator->latest_sets, 0, sizeof translator->latest_sets);
    translator->program = translator->vertices.program = NULL;
    translator->viewport.is_set = false;
}

VkImageLayout translator_find_layout(const translator *translator, const value *image, VkImageLayout usual) {
    const plan_use *use = map_find(&translator->relaid, hash_word(0, (uintptr_t)image), NULL, NULL);
    bool applies =
        use && (use_layout(use) == VK_IMAGE_LAYOUT_GENERAL || usual == VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    return applies ? use_layout(use) : usual;
}

static tuff_result list_relaid(translator *translator) {
    const plan *plan = translator->run->plan;
    map_clear(&translator->relaid);
    for (uint32_t i = 0; i < translator->step->use_count; i++) {
        plan_use *use = &plan->uses.items[translator->step->first_use + i];
        uint64_t hash = hash_word(0, (uintptr_t)resource_value(&plan->resources.items[use->resource]));
        if ((use->flags & USE_RELAID) && !map_find(&translator->relaid, hash, NULL, NULL) &&
            !map_insert(&translator->relaid, &translator->device->allocator, hash, use)) {
            return FAIL_MEMORY(&translator->error);
        }
    }
    return TUFF_OK;
}

static ALWAYS_INLINE void open_marks(translator *translator) {
    if (UNLIKELY(translator->marked)) {
        translator_open_marks(translator);
    }
}

static ALWAYS_INLINE void close_marks(translator *translator) {
    if (UNLIKELY(translator->marked)) {
        translator_close_marks(translator);
    }
}

static void reset_queries(const translator *translator, const node *node) {
    for (uint32_t i = 0; i < node->use_count; i++) {
        const operand *query = &node->uses[i].operand;
        if (query->value->kind == VALUE_QUERY && query->part[0] == 0) {
            translator->vk->CmdResetQueryPool(translator->commands, query->value->backing->query_pool, 0,
                                              TUFF_MAX_QUERY_PIECES);
        }
    }
}

static ALWAYS_INLINE tuff_result translate_body(translator *translator, const node *node) {
    if (LIKELY(node->commands)) {
        return translate_commands(translator, node->commands);
    }
    if (node->traits & TRAIT_IS_TRANSFER) {
        return translate_transfer(translator, node->transfer);
    }
    if (node_callback(node)) {
        return translate_callback(translator, node);
    }
    return TUFF_OK;
}

/* Nothing may come between the two halves of a render pass that spans command buffers, so the marks are inside it. */
static tuff_result translate_render_step(translator *translator, uint32_t index, const portion *portion, uint32_t end) {
    const plan_node *step = translator->step;
    const node *node = step_node(step);
    bool apart = probe_takes_snapshots(translator->run->probe);
    bool joined = !apart && (step->flags & NODE_JOINED), followed = !apart && step->follower != NO_INDEX;
    if (!joined) {
        open_marks(translator);
    }
    if (!joined || index == portion->first_step) {
        TRY(translate_begin_rendering(translator, index, end));
    }
    if (joined) {
        open_marks(translator);
    }
    if (UNLIKELY(node->target->has_local) && (joined || node != node->pass->nodes)) {
        translate_local_barrier(translator);
    }
    translator->y_up = node->target->y_up;
    TRY(translate_body(translator, node));
    if (followed) {
        close_marks(translator);
    }
    if (!followed || index + 1 == end) {
        translator->vk->CmdEndRendering(translator->commands);
    }
    if (!followed) {
        close_marks(translator);
    }
    return TUFF_OK;
}

/* Gives in `next` the step after those that it has translated, which are more than one only for builds. */
static ALWAYS_INLINE tuff_result translate_step(translator *translator, uint32_t index, const portion *portion,
                                                uint32_t end, uint32_t *next) {
    const plan *plan = translator->run->plan;
    const plan_node *step = translator->step;
    const node *node = step_node(step);
    *next = index + 1;
    if (UNLIKELY(step->kind >= NODE_SYNC)) {
        if (step->kind == NODE_POISON) {
            return translate_poison(translator, &plan->uses.items[step->first_use]);
        }
        return TUFF_OK;
    }
    if (UNLIKELY(step->flags & NODE_RELAID)) {
        TRY(list_relaid(translator));
    }
    if (UNLIKELY(node->traits & TRAIT_HAS_QUERIES)) {
        reset_queries(translator, node);
    }
    if (step->kind == NODE_RENDER) {
        return translate_render_step(translator, index, portion, end);
    }
    open_marks(translator);
    if (UNLIKELY(node->traits & TRAIT_IS_BUILD)) {
        // A probe measures each build by itself. A label alone is not worth that.
        uint32_t builds_end = translator->run->probe ? index + 1 : end;
        TRY(translate_builds(translator, index, &builds_end));
        *next = builds_end;
    } else {
        TRY(translate_body(translator, node));
    }
    close_marks(translator);
    return TUFF_OK;
}

static NOINLINE tuff_result fail_step(translator *translator, tuff_result result) {
    // These commands are never submitted, but validation remembers an open condition past the reset of their buffer.
    if (translator->condition_open) {
        translator->vk->CmdEndConditionalRenderingEXT(translator->commands);
        translator->condition_open = false;
    }
    translator_abandon_marks(translator);
    const node *failed = step_node(translator->step);
    if (failed) {
        // The commands of a callback are not its node's.
        const command *culprit = failed->commands ? translator->failed_command : NULL;
        error_name_pass(&translator->error, failed->pass, command_line(failed, culprit));
    } else {
        error_prefix(&translator->error, "pass \"poison\": ");
    }
    translator->failed_command = NULL;
    return result;
}

static ALWAYS_INLINE tuff_result translate_steps(translator *translator, const plan *plan, const portion *portion,
                                                 uint32_t first, uint32_t end) {
    for (uint32_t index = first; index < end;) {
        translator->step = &plan->nodes.items[plan->steps.items[index]];
        tuff_result result = translate_step(translator, index, portion, end, &index);
        if (UNLIKELY(result != TUFF_OK)) {
            return fail_step(translator, result);
        }
    }
    return TUFF_OK;
}

/* For a group in whose middle a portion begins or ends. */
static NOINLINE tuff_result translate_part(translator *translator, const portion *portion, uint32_t index) {
    const plan *plan = translator->run->plan;
    const plan_group *group = &plan->groups.items[index];
    bool resumes = index == portion->first_group && portion->first_step != NO_INDEX;
    if (!resumes) {
        TRY(translate_barriers(translator, group));
    }
    return translate_steps(translator, plan, portion, resumes ? portion->first_step : group->first_step,
                           index == portion->end_group ? portion->end_step : group->first_step + group->step_count);
}

tuff_result translate_portion(translator *translator, const run_input *run, const portion *portion) {
    const plan *plan = run->plan;
    translator->run = run;
    translator->commands = portion->commands;
    translator->marked = run->probe || translator->vk->CmdBeginDebugUtilsLabelEXT;
    translator_forget(translator);
    scratch_trim(&translator->scratch_pool, translator->device, &translator->cache.clock);
    uint32_t i = portion->first_group;
    if (portion->first_step != NO_INDEX && i != portion->end_group) {
        TRY(translate_part(translator, portion, i));
        i = plan->groups.items[i].next;
    }
    while (i != portion->end_group) {
        const plan_group *group = &plan->groups.items[i];
        TRY(translate_barriers(translator, group));
        TRY(translate_steps(translator, plan, portion, group->first_step, group->first_step + group->step_count));
        i = group->next;
    }
    if (i != NO_INDEX) {
        if (portion->end_step == NO_INDEX) {
            return TUFF_OK;
        }
        return translate_part(translator, portion, i);
    }
    // What shaders print is in no plan.
    if (UNLIKELY(translator->device->printer)) {
        translate_global_barrier(translator, TUFF_ACCESS_MEMORY_WRITE, TUFF_ACCESS_HOST_READ);
    }
    if (plan->batches.items[portion->batch].host_writes) {
        translate_global_barrier(translator, plan->batches.items[portion->batch].host_writes, TUFF_ACCESS_HOST_READ);
    }
    return TUFF_OK;
}
