/* The uniform blocks whose members a pass sets by name. */
#ifndef TUFF_RECORD_BLOCKS_H
#define TUFF_RECORD_BLOCKS_H

#include "record/recorder.h"
#include "shader/program/members.h"

/* The values of one block. Commands read a copy of them that is bound as bytes. That copy is changed in place until a
 * command may have taken it, and after that the next change binds a new one. */
typedef struct uniform_block {
    struct uniform_block *next;
    tuff_slot slot;
    const char *name;
    uint32_t size;
    unsigned char *bytes;
    patch *lates;           /* what is filled in when the pass runs, at offsets in the block */
    operand copy;           /* the latest that was bound */
    const char *stream_end; /* where the pass's commands ended then; they have moved on if any has taken it */
} uniform_block;

/* Returns the block of a member from a pass's list, to which it adds one that is new, or null. */
uniform_block *block_find(recorder *recorder, uniform_block **list, const member_place *place);

/* Each change of `block->bytes` goes between these two. The second takes the bytes that have changed, and what is
 * filled in there later, which may be null. */
bool block_open(recorder *recorder, const uniform_block *list, uniform_block *block);
void block_close(recorder *recorder, uniform_block *block, uint32_t begin, uint32_t end, const late_value *late);

#endif
