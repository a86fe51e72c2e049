/* Vulkan's rules of synchronization, written down again from the specification. Nothing here reads Tuff's tables. */
#ifndef TUFF_TESTS_PLAN_RULES_H
#define TUFF_TESTS_PLAN_RULES_H

#include "model/plan.h"

/* An atom is one kind of access in one pipeline stage. */
typedef uint64_t atom_set;
typedef VkPipelineStageFlags2 stage_set;

typedef struct atom {
    tuff_access bit;
    stage_set stage;
    VkAccessFlags2 access;
    bool writes;
} atom;

/* What the four masks of a barrier reach. */
typedef struct scopes {
    stage_set first, second;
    atom_set flushed, visible;
} scopes;

const atom *first_atom(atom_set atoms);

/* The atoms of an access that a queue with these abilities can make. */
atom_set atoms_of(tuff_access access, VkQueueFlags queue);
atom_set write_atoms(atom_set atoms);
atom_set host_atom(void);
stage_set stages_of(atom_set atoms);

scopes scopes_of(const barrier_masks *masks);

/* The barrier from these writes to reads by the host. */
barrier_masks host_barrier(tuff_access writes, VkQueueFlags queue);

/* Whether a queue has each stage, and each access belongs to one of the stages beside it. */
bool masks_are_valid(const barrier_masks *masks, VkQueueFlags queue);

bool layout_allows(VkImageLayout layout, tuff_access access);

/* The layout in which native code, and a descriptor of the heap, expect an image for an access. */
VkImageLayout stated_layout(tuff_access access);

#endif
