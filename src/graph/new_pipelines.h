/* Pipelines that a run needs and that its graph has not had before. A driver may take long to compile one, so they are
 * made ahead of translation, while the run lock is free for other graphs. Translation still makes any that is missing,
 * such as those of callback passes, and reports what is wrong with one. */
#ifndef TUFF_GRAPH_NEW_PIPELINES_H
#define TUFF_GRAPH_NEW_PIPELINES_H

#include "model/plan.h"
#include "record/resolve.h"

#include <tuff/graph.h>

/* A program as some node binds it. */
typedef struct wanted_pipeline {
    const program_command *command;
    const resolved_target *target; /* null unless it draws */
} wanted_pipeline;

/* All zeros is ready for use. */
typedef struct new_pipelines {
    map known; /* by pipeline_hash(); the items mean nothing */
    ARRAY(wanted_pipeline) wanted;
} new_pipelines;

static ALWAYS_INLINE uint64_t pipeline_hash(const program_command *command, const resolved_target *target) {
    const program *bound = command->program;
    uint64_t hash = hash_word((uintptr_t)bound, (bound->original ? bound->original : bound)->object.uid);
    return target ? hash_word(hash + command->state->pipeline_key, target->formats_hash) : hash;
}

/* Whether a node binds a program in a way that is not known. */
static ALWAYS_INLINE bool pipelines_any_new(const new_pipelines *pipelines, const node *node,
                                            const resolved_target *target) {
    for (const program_command *command = node->last_program; command; command = command->earlier) {
        if (UNLIKELY(!map_find(&pipelines->known, pipeline_hash(command, target), NULL, NULL))) {
            return true;
        }
    }
    return false;
}

/* Fills `wanted` from the nodes that a culled plan needs. Gives false when there is no memory. */
bool pipelines_list_new(new_pipelines *pipelines, const tuff_allocator *allocator, const plan *plan);

/* Makes them, on the application's threads if it has given any. */
void pipelines_make_new(new_pipelines *pipelines, tuff_device *device, const tuff_job_hook *jobs);

void pipelines_release(new_pipelines *pipelines, const tuff_allocator *allocator);

#endif
