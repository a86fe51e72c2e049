/* Two resources of a program may be declared at one slot, to see one buffer as two types, or by mistake. It shows to be
 * a mistake when a pass binds them by their names to different things, since the second then replaces the first. */
#ifndef TUFF_RECORD_SHARED_SLOTS_H
#define TUFF_RECORD_SHARED_SLOTS_H

#include "shader/program/program.h"

/* What was last bound by name to a slot that is shared. */
typedef struct shared_slot {
    const program *program;
    uint64_t pass; /* its serial */
    const binding_name *name;
    tuff_value value;
} shared_slot;

/* A recorder keeps so many, by the low bits of the slot. One that is pushed out only costs a warning. */
enum {
    SHARED_SLOTS = 8
};

struct recorder;

/* For a name that has a `sharer`, before it is bound. `given` is null for bytes and samplers. */
void recorder_note_shared_slot(struct recorder *recorder, const binding_name *name, const tuff_value *given);

#endif
