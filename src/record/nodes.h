/* The beginning and the end of each kind of node. */
#ifndef TUFF_RECORD_NODES_H
#define TUFF_RECORD_NODES_H

#include "record/recorder.h"

/* For commands that have no work. The first adds what the bound program could write to the node's uses. */
bool recorder_add_possible_writes(recorder *recorder);
void recorder_add_empty_dispatch(recorder *recorder, VkPipelineBindPoint bind_point);
void recorder_add_empty_upload(recorder *recorder, const operand *dst);

/* Whether the pass can dispatch or trace with the bound program. */
bool recorder_check_dispatch(recorder *recorder, VkPipelineBindPoint bind_point);

/* Begins the node of a dispatch or a trace, with the bound program and all that it needs. The caller adds its command,
 * then calls recorder_end_dispatch(). */
bool recorder_begin_dispatch(recorder *recorder, VkPipelineBindPoint bind_point);
void recorder_end_dispatch(recorder *recorder);

/* Around the commands of a node, for the queries that are open. */
bool recorder_resume_queries(recorder *recorder);
bool recorder_suspend_queries(recorder *recorder);

/* The same for the condition, if one is open. */
bool recorder_resume_condition(recorder *recorder);
bool recorder_suspend_condition(recorder *recorder);

/* Fails for `what`, which is work that the open condition could not skip. */
bool recorder_fail_in_condition(recorder *recorder, const char *what);

/* For both at once. */
static inline bool recorder_resume_scopes(recorder *recorder) {
    return LIKELY(!recorder->scope_count) || (recorder_resume_queries(recorder) && recorder_resume_condition(recorder));
}

static inline bool recorder_suspend_scopes(recorder *recorder) {
    return LIKELY(!recorder->scope_count) ||
           (recorder_suspend_condition(recorder) && recorder_suspend_queries(recorder));
}

/* Ends the node of the subpass. */
void recorder_end_subpass(recorder *recorder, bool last);

/* Adds a transfer node. */
void recorder_add_transfer(recorder *recorder, const transfer *transfer, uint32_t traits);

/* Stages the host's bytes in `staging`, and adds their copy to a buffer or an image. */
void recorder_add_upload(recorder *recorder, const operand *dst, const tuff_region *region, const void *data,
                         size_t size, chunk_stream *staging);

#endif
