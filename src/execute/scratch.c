#include "execute/scratch.h"

#include "device/memory/frame_memory.h"

/* The second is for a graph that submits again and again, and never ends. */
enum {
    FRAMES_KEPT = 8,
    SUBMISSIONS_KEPT = 256
};

static tuff_result make_image(tuff_device *device, const image_shape *shape, resource **made, tuff_error *error) {
    image_spec spec = {.shape = *shape, .usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT};
    // Drivers copy and resolve samples by drawing, and some have multisampled images only as attachments.
    if (shape->samples > 1) {
        spec.usage |= VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
    }
    VkMemoryRequirements needs;
    resource *block;
    TRY(image_measure(device, &spec, &needs, error));
    TRY(block_create(device, needs.memoryTypeBits, needs.size, &block, error));
    tuff_result result = image_create_in_block(device, &spec, "scratch", block, 0, made, error);
    object_release(device, &block->object);
    return result;
}

static scratch_item *find_item(const scratch_pool *pool, const scratch_key *key) {
    for (uint32_t i = 0; i < pool->items.count; i++) {
        if (!memcmp(&pool->items.items[i].key, key, sizeof *key)) {
            return &pool->items.items[i];
        }
    }
    return NULL;
}

tuff_result scratch_take(scratch_pool *pool, tuff_device *device, const scratch_key *key, const set_clock *now,
                         value **scratch, tuff_error *error) {
    scratch_item *item = find_item(pool, key);
    if (!item) {
        resource *made;
        if (!ARRAY_RESERVE(&device->allocator, &pool->items, pool->items.count + 1)) {
            return FAIL_MEMORY(error);
        }
        if (key->bytes) {
            TRY(block_create(device, block_buffer_class(device), key->bytes, &made, error));
        } else {
            TRY(make_image(device, &key->shape, &made, error));
        }
        item = &pool->items.items[pool->items.count++];
        *item = (scratch_item){.key = *key, .memory = made};
    }
    item->frame = now->frame;
    item->serial = now->serial;
    *scratch = &item->memory->value;
    return TUFF_OK;
}

void scratch_trim(scratch_pool *pool, tuff_device *device, const set_clock *now) {
    for (uint32_t i = pool->items.count; i-- > 0;) {
        scratch_item *item = &pool->items.items[i];
        if (now->frame - item->frame > FRAMES_KEPT || now->serial - item->serial > SUBMISSIONS_KEPT) {
            object_release(device, &item->memory->object);
            *item = pool->items.items[--pool->items.count];
        }
    }
}

void scratch_release(scratch_pool *pool, tuff_device *device) {
    for (uint32_t i = 0; i < pool->items.count; i++) {
        object_release(device, &pool->items.items[i].memory->object);
    }
    ARRAY_RELEASE(&device->allocator, &pool->items);
}
