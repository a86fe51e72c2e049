/* Snapshots: copies, in the host's memory, of what the steps of a plan write. A capture shows them, the live panel
 * watches one of them, and find_nan searches them. execute/probe.h says how they are copied. */
#ifndef TUFF_INSPECT_SNAPSHOT_H
#define TUFF_INSPECT_SNAPSHOT_H

#include "inspect/fetch.h"
#include "record/chunks.h"
#include "record/stream.h"

/* The most memory that the snapshots of one set take. Those that would pass it are left out, and say so. */
#define SNAPSHOT_MEMORY_LIMIT (2ull << 30)

/* Some layers of one mip and one aspect of an image, or some bytes of a buffer, as they were after one step. The texels
 * are packed, row by row, in planes: one for each sample of each slice or layer. */
typedef struct snapshot {
    const char *pass_name, *name;
    uint32_t node, resource; /* for the owner of its set to fill */
    uint64_t key;            /* likewise: see tuff_frame_image */

    const format_info *format; /* null for a buffer */
    VkImageSubresourceLayers layers;
    VkExtent3D extent;
    image_shape shape; /* of the whole image */
    texel_layout texels;
    bool fetched; /* its texels are what a shader reads, and not the format's own bytes */

    uint64_t offset; /* in the buffer */
    uint64_t size;
    const unsigned char *bytes; /* null if it was not taken */
    const char *omitted;        /* why it was not, in words that follow "Not shown: " */
    const plan_use *use;        /* only while the plan lasts */
} snapshot;

static inline uint32_t snapshot_planes(const snapshot *image) {
    return image->layers.layerCount * image->extent.depth * image->shape.samples;
}

static inline const unsigned char *snapshot_texel(const snapshot *image, uint32_t x, uint32_t y, uint32_t plane) {
    return image->bytes + (((size_t)plane * image->extent.height + y) * image->extent.width + x) * image->texels.bytes;
}

/* Snapshots that are let go together, with all that the GPU uses to take them. It also keeps programs alive, so that
 * their names and reflection can be pointed to. Ready for use once `names.allocator` is set. */
typedef struct snapshot_set {
    ARRAY(snapshot) items;
    arena names;
    chunk_stream memory;
    ARRAY(VkDescriptorPool) pools;
    map programs;
} snapshot_set;

/* Gathers the copies of one plan for the executor. */
typedef struct snapshot_taker {
    tuff_device *device;
    fetcher fetcher;
    const plan *plan;
    const plan_node *step; /* the one at hand */
    ARRAY(probe_copy) copies;
    ARRAY(step_copies) steps; /* by the plan's nodes */
} snapshot_taker;

/* Each of these that gives a bool gives false when the host has no memory. */

/* Adds to a set a snapshot, not yet taken, of each part that the step at hand writes. */
bool snapshots_list(const snapshot_taker *taker, snapshot_set *set);

/* Adds a copy of a part to the step at hand, and gives where it will lie. If there can be none, it sets `omitted`. */
bool snapshot_take(snapshot_taker *taker, snapshot_set *set, snapshot *part, const unsigned char **bytes);

/* Adds a command that overwrites a part with zeros. `added` says whether the queue and the resource allow one. */
bool snapshot_zero(snapshot_taker *taker, const snapshot *part, bool *added);

bool snapshots_hold_program(tuff_device *device, snapshot_set *set, const program *program);

/* Lets the host read a set whose copies the GPU has finished. */
tuff_result snapshots_receive(tuff_device *device, snapshot_set *set, tuff_error *error);

/* The GPU must have finished the copies, or never have been given them. The first keeps the set's arrays. */
void snapshots_reset(tuff_device *device, snapshot_set *set);
void snapshots_release(tuff_device *device, snapshot_set *set);

void snapshot_taker_release(snapshot_taker *taker);

#endif
