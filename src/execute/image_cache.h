/* The VkImages that declared images have been given, kept from frame to frame. A declared image takes the one of its
 * kind that lies at its place in a block, so a steady frame makes none, and its views and descriptor sets recur too. */
#ifndef TUFF_EXECUTE_IMAGE_CACHE_H
#define TUFF_EXECUTE_IMAGE_CACHE_H

#include "device/memory/frame_memory.h"
#include "device/resources/image_spec.h"

/* What all images of one specification have in common. */
typedef struct image_kind {
    image_spec spec;
    VkMemoryRequirements needs;
    uint64_t frame; /* the latest that wanted it */
} image_kind;

/* An image of some kind, bound at one place. */
typedef struct placed_image {
    image_kind *kind;
    uint64_t block; /* its uid */
    uint64_t offset;
    uint64_t frame; /* the latest that wanted it */
    resource *image;
} placed_image;

/* All zeros is an empty cache. */
typedef struct image_cache {
    ARRAY(image_kind *) kinds;
    ARRAY(placed_image *) images;
    map kinds_by_spec, images_by_place;
    uint64_t frame;
    uint64_t generation; /* counts the times that entries were dropped: a pointer to one holds while this does */
} image_cache;

/* Each finds an entry, or makes it. `name` is for messages and debuggers. */
tuff_result image_cache_find_kind(image_cache *cache, tuff_device *device, const image_spec *spec, const char *name,
                                  image_kind **kind, tuff_error *error);
tuff_result image_cache_place(image_cache *cache, tuff_device *device, image_kind *kind, resource *block,
                              uint64_t offset, const char *name, placed_image **placed, tuff_error *error);

static inline void image_cache_touch(const image_cache *cache, placed_image *placed) {
    placed->frame = placed->kind->frame = cache->frame;
}

/* Drops what has gone unwanted for this many frames, and all the images in `block`, which may be null.
 * `queues` has a bit for each that may have used them. */
void image_cache_drop(image_cache *cache, tuff_device *device, uint64_t frames_kept, const resource *block,
                      uint32_t queues);
void image_cache_release(image_cache *cache, tuff_device *device);

#endif
