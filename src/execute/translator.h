/* A translator turns a stretch of a plan, and the streams of its nodes, into one command buffer. Several may work at
 * once, each on its own thread. The checks that need final sizes are made here, before anything is submitted. */
#ifndef TUFF_EXECUTE_TRANSLATOR_H
#define TUFF_EXECUTE_TRANSLATOR_H

#include "execute/probe.h"
#include "execute/scratch.h"
#include "execute/set_cache.h"
#include "execute/vertex_input.h"
#include "plan/infer.h"
#include "record/resolve.h"
#include "record/script.h"
#include "shader/pipeline/pipeline.h"

/* What a run is made from. */
typedef struct run_input {
    const plan *plan;
    const inference *numbers;
    script *script;
    const run_probe *probe; /* null unless the graph is inspected */
} run_input;

/* The steps of a batch from one up to another, with the barriers of the groups that begin among them. */
typedef struct portion {
    uint32_t batch;
    uint32_t first_group, first_step; /* NO_INDEX for a step: from the start of the group */
    uint32_t end_group, end_step;     /* the same; NO_INDEX for a group: to the end of the batch */
    uint32_t worker;
    VkCommandBuffer commands;
} portion;

typedef union descriptor_info {
    VkDescriptorBufferInfo buffer;
    VkDescriptorImageInfo image;
    VkBufferView texels;
} descriptor_info;

/* Where the write of one binding goes. Only acceleration structures need the second. */
typedef struct set_write {
    VkWriteDescriptorSet *write;
    VkWriteDescriptorSetAccelerationStructureKHR *structures;
} set_write;

/* Of the compute, the graphics or the ray tracing bind point. */
typedef struct bound_sets {
    VkPipelineLayout layout;
    VkDescriptorSet sets[TUFF_MAX_SETS];
} bound_sets;

/* The set that was looked up last under one number, if all of its descriptors have dynamic offsets. */
typedef struct latest_set {
    const program *of; /* null if there is none */
    const cached_set *cached;
    uint32_t count; /* of its descriptors */
} latest_set;

/* The viewport and scissor that are set, if they are those of a whole render area. They outlast the render pass. */
typedef struct whole_viewport {
    VkRect2D area;
    bool y_up, is_set;
} whole_viewport;

/* The state of one command buffer while it is being recorded. */
typedef struct translator {
    tuff_device *device;
    const device_functions *vk;
    const run_input *run;
    VkCommandBuffer commands;

    bool marked; /* steps get a debug label or a probe */

    const plan_node *step;
    const program *program;
    bound_sets *sets; /* of `program` */
    bound_sets all_sets[3];
    bound_pipelines pipelines;
    map relaid; /* the uses of a NODE_RELAID step that set the layout of their image, by value */

    const resolved_target *target; /* of the render pass that is open */
    bool y_up;
    const draw_state *state;             /* that `program` was bound with, if it draws */
    const resolved_target *state_target; /* and the target */
    whole_viewport viewport;
    vertex_input vertices;

    VkMemoryBarrier2 global_barrier;
    VkDependencyInfo global_dependency; /* of that alone */
    latest_set latest_sets[TUFF_MAX_SETS];
    uint64_t wrong_offsets; /* the bits that not every dynamic offset may have */
    VkDescriptorSet noted_sets[SET_NOTES + 1];
    set_cache cache;
    scratch_pool scratch_pool;
    bool warned_of_swizzle;
    ARRAY(descriptor_key) keys;
    ARRAY(uint32_t) offsets;
    ARRAY(uint64_t) scratch; /* for the arrays that Vulkan calls take */
    uint64_t barrier_calls;  /* inside nodes, beside the plan's */
    tuff_pass_event event;
    bool label_open, event_open, condition_open;
    const command *failed_command; /* of the step, from its failure until that has been put in words */
    tuff_result result;
    tuff_error error;
} translator;

translator *translator_create(tuff_device *device);
void translator_destroy(translator *translator);

/* Records a portion into its command buffer, which has been begun. */
tuff_result translate_portion(translator *translator, const run_input *run, const portion *portion);

/* The rest is for the parts of the translator. */

static inline const node *step_node(const plan_node *step) {
    return step->source;
}

static inline const resolved_target *step_target(const plan_node *step) {
    return step->detail;
}

/* Returns room for `size` bytes that lasts until the next call, or null with the error filled. */
void *translator_scratch(translator *translator, size_t size);

/* Forgets all that is bound, since native code may have changed it. */
void translator_forget(translator *translator);

/* Each goes around the commands of the step at hand, if `marked` is set. The last is for a step that has failed. */
void translator_open_marks(translator *translator);
void translator_close_marks(translator *translator);
void translator_abandon_marks(translator *translator);

VkImageLayout translator_find_layout(const translator *translator, const value *image, VkImageLayout usual);

/* Returns the layout that an image has in this step, where `usual` is that of the access alone. */
static inline VkImageLayout translator_layout(const translator *translator, const value *image, VkImageLayout usual) {
    return UNLIKELY(translator->step->flags & NODE_RELAID) ? translator_find_layout(translator, image, usual) : usual;
}

tuff_result translate_commands(translator *translator, const command *commands);
tuff_result translate_set(translator *translator, const set_command *command);
tuff_result translate_table_set(translator *translator, const table_set_command *command);
tuff_result translate_transfer(translator *translator, const transfer *transfer);
tuff_result translate_split_dispatch(translator *translator, const uint32_t groups[3]);
tuff_result translate_trace(translator *translator, const uint32_t counts[3]);
tuff_result translate_poison(translator *translator, const plan_use *use);
tuff_result translate_callback(translator *translator, const node *node);
tuff_result translate_image_barriers(translator *translator, const plan_group *group);
void translate_global_barrier(translator *translator, tuff_access src, tuff_access dst);

/* Makes one call for the builds that begin at step `first`, up to `*end` at most, and moves that to where they end. */
tuff_result translate_builds(translator *translator, uint32_t first, uint32_t *end);

static ALWAYS_INLINE void translator_set_masks(translator *translator, const barrier_masks *masks) {
    translator->global_barrier.srcStageMask = masks->src_stages;
    translator->global_barrier.srcAccessMask = masks->src_access;
    translator->global_barrier.dstStageMask = masks->dst_stages;
    translator->global_barrier.dstAccessMask = masks->dst_access;
}

/* Makes the barrier call of a group, if it has one. */
static ALWAYS_INLINE tuff_result translate_barriers(translator *translator, const plan_group *group) {
    if (UNLIKELY(group->image_barrier_count)) {
        return translate_image_barriers(translator, group);
    }
    if (group->barrier.src_stages) {
        translator_set_masks(translator, &group->barrier);
        translator->vk->CmdPipelineBarrier2(translator->commands, &translator->global_dependency);
    }
    return TUFF_OK;
}

/* Pushes the descriptors whose keys are in `keys`, or writes them to a set of the cache, which it gives. */
tuff_result translate_new_set(translator *translator, const set_command *command, uint64_t hash,
                              VkDescriptorSet *handle);

/* The steps of that, for a set that has arrays. The first makes the key of a descriptor, and adds its dynamic offset,
 * if it has one, at `*offsets`. */
tuff_result translate_key(translator *translator, const program_binding *binding, const descriptor *from,
                          descriptor_key *key, uint32_t **offsets);
descriptor_info *translator_write_room(translator *translator, uint32_t write_count, size_t info_count,
                                       set_write *first);
size_t descriptor_info_size(const program_binding *binding);
tuff_result describe_descriptor(translator *translator, const program_binding *binding, const descriptor *from,
                                const descriptor_key *key, void *info);
void describe_write(const program_binding *binding, const void *infos, uint32_t count, const set_write *to);
tuff_result translate_writes(translator *translator, uint32_t index, const set_contents *contents,
                             VkWriteDescriptorSet *writes, uint32_t count, VkDescriptorSet *handle);

/* Binds a set of the cache, with the dynamic offsets in `offsets`. A set that was pushed has no handle. */
static ALWAYS_INLINE void translator_bind_set(translator *translator, uint32_t index, VkDescriptorSet handle,
                                              uint32_t offset_count) {
    VkDescriptorSet *bound = &translator->sets->sets[index];
    if (handle && (offset_count || *bound != handle)) {
        *bound = handle;
        translator->vk->CmdBindDescriptorSets(translator->commands, translator->program->bind_point,
                                              translator->program->layout, index, 1, bound, offset_count,
                                              translator->offsets.items);
    }
}

/* Begins the render pass of a step and of those joined with it. It may go on from, or into, another command buffer. */
tuff_result translate_begin_rendering(translator *translator, uint32_t step, uint32_t portion_end);

/* Inside a render pass: orders each pixel's local reads against the writes of the subpasses before and after them. */
void translate_local_barrier(translator *translator);

/* The commands of draws that are not on the hot path. */
tuff_result translate_draw_command(translator *translator, const command *command);
void translate_viewports(translator *translator, const viewports_command *command);

/* Gives the place of a buffer in its VkBuffer. The offset within the value must be a multiple of `alignment`, and the
 * part at least `least` bytes. */
tuff_result locate_buffer(const operand *buffer, const char *label, uint64_t alignment, uint64_t least,
                          byte_range *range, tuff_error *error);

/* Returns a view of a whole part for native code, or null if the image's usage allows none. */
tuff_result describe_native_image(tuff_device *device, const operand *image, tuff_native_image *native,
                                  tuff_error *error);
tuff_result describe_native_buffer(const operand *buffer, tuff_native_buffer *native, tuff_error *error);

#endif
