#include "execute/declared_spec.h"

#include "device/bindless/heap.h"
#include "device/memory/allocation.h"
#include "device/memory/frame_memory.h"

#define TRANSFER_USAGE (VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT)

/* For `only_target`, beside 0 for an image that no node has used yet. */
#define MAY_BE_STORED UINT32_MAX

void spec_context_init(spec_context *context, tuff_device *device) {
    *context = (spec_context){.device = device, .has_lazy_memory = lazy_memory_types(device) != 0};
}

static declared_image *transient_image(const plan_resource *resource) {
    const uint32_t both = RESOURCE_TRANSIENT | RESOURCE_IMAGE;
    return (resource->flags & both) == both ? declared_image_of(resource->source) : NULL;
}

/* An image that only one render pass uses never leaves a tiler's own memory. Passes with the same target usually merge
 * into one. If they do not, lazy memory is given pages after all, and the result is the same. */
void spec_find_unstored(const spec_context *context, const plan *plan) {
    if (!context->has_lazy_memory) {
        return;
    }
    bool stores_all = context->readable || (plan->debug & (TUFF_DEBUG_NO_FOLD | TUFF_DEBUG_POISON));
    for (uint32_t i = 0; i < plan->resources.count; i++) {
        const plan_resource *resource = &plan->resources.items[i];
        declared_image *image = transient_image(resource);
        if (image) {
            bool wanted_later = resource->flags & (RESOURCE_REMEMBERED | RESOURCE_HEAP_MEMBER);
            image->only_target =
                stores_all || wanted_later || (image->usage & ~(ATTACHMENT_USAGE | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT))
                    ? MAY_BE_STORED
                    : 0;
        }
    }
    for (uint32_t i = 0; i < plan->needed.count; i++) {
        const plan_node *node = &plan->nodes.items[plan->needed.items[i]];
        const plan_use *uses = plan->uses.items + node->first_use;
        for (uint32_t j = 0; j < node->use_count; j++) {
            declared_image *image = transient_image(&plan->resources.items[uses[j].resource]);
            if (!image || !(uses[j].access & ~ACCESS_ORDER)) {
                continue;
            }
            bool attached = (uses[j].flags & USE_ATTACHMENT) && node->target;
            bool same_pass = !image->only_target || image->only_target == node->target;
            image->only_target = attached && same_pass ? node->target : MAY_BE_STORED;
        }
    }
}

bool declared_is_unstored(const value *image) {
    uint32_t target = declared_image_of(image)->only_target;
    return target && target != MAY_BE_STORED;
}

static VkImageUsageFlags usage_for(const image_shape *shape, tuff_access access) {
    // A resolve of depth has a colour access.
    bool color = format_find(shape->format)->aspects == VK_IMAGE_ASPECT_COLOR_BIT;
    return access_image_usage(color ? access : access & ~TUFF_ACCESS_COLOR_RW);
}

/* A callback may take any view, unless the description lists them. */
static format_set views_after_submit(const declared_image *image) {
    return image->in_callback && !image->states_formats ? FORMATS_ALL : image->view_formats;
}

uint64_t declared_move_kind(const value *image) {
    return hash_bytes(hash_bytes(0, image->shape, sizeof *image->shape), image->name, strlen(image->name));
}

void spec_remember_move(spec_context *context, const value *image) {
    const declared_image *declared = declared_image_of(image);
    context->moves[context->move_count++ % REMEMBERED_MOVES] =
        (remembered_move){.kind = declared_move_kind(image),
                          .accesses = declared->accesses,
                          .view_formats = views_after_submit(declared)};
}

/* Gives the accesses and views that an image is likely to have after a submit. */
static remembered_move foresee(const spec_context *context, const value *image) {
    const declared_image *declared = declared_image_of(image);
    remembered_move likely = {.kind = context->move_count ? declared_move_kind(image) : 0,
                              .accesses = declared->accesses,
                              .view_formats = views_after_submit(declared)};
    if (!declared->usage && !declared->states_formats) {
        likely.view_formats = format_set_add(likely.view_formats, format_twin(declared->shape.format));
    }
    for (uint32_t i = 0; i < MIN(context->move_count, REMEMBERED_MOVES); i++) {
        if (context->moves[i].kind == likely.kind) {
            likely.accesses |= context->moves[i].accesses;
            likely.view_formats = format_set_join(likely.view_formats, context->moves[i].view_formats);
        }
    }
    return likely;
}

/* The usages that an image gets for the passes after a submit, as far as its format allows them. */
static VkImageUsageFlags usage_after_submit(const declared_image *image, tuff_access likely) {
    VkImageUsageFlags usage = TRANSFER_USAGE | usage_for(&image->shape, likely);
    if (likely & TUFF_ACCESS_MEMORY_RW) {
        return ~0u;
    }
    if (!image->usage) {
        // Few programs draw to a volume, and allowing it can change how the volume is tiled.
        usage |= image->shape.type == TUFF_IMAGE_3D ? ~(VkImageUsageFlags)ATTACHMENT_USAGE : ~0u;
    }
    return usage;
}

static VkImageUsageFlags usage_for_inspector(const image_shape *shape) {
    bool fetched = shape->samples > 1 || format_find(shape->format)->block_width > 1;
    return TRANSFER_USAGE | (fetched ? VK_IMAGE_USAGE_SAMPLED_BIT : 0);
}

image_spec declared_spec(const spec_context *context, const plan_resource *resource) {
    const declared_image *image = declared_image_of(resource->source);
    const VkFormat own = image->shape.format;
    image_spec spec = {.shape = image->shape, .usage = image->usage | usage_for(&image->shape, resource->access)};
    format_set views = image->moved ? views_after_submit(image) : image->view_formats;
    VkImageUsageFlags optional = !spec.usage || (resource->access & TUFF_ACCESS_MEMORY_RW) ? ~0u : 0;
    if (resource->flags & RESOURCE_REMEMBERED) {
        const remembered_move likely = foresee(context, resource->source);
        views = likely.view_formats;
        optional |= usage_after_submit(image, likely.accesses);
    }
    if (context->readable) {
        optional |= usage_for_inspector(&image->shape);
    }
    if (views) {
        spec.view_formats = format_set_views_of(views, own);
        // All formats are the compatible ones, so views of blocks count only by name.
        spec.flags = image_flags_for_views(own, spec.view_formats) |
                     image_flags_for_views(own, format_set_views_of(image->view_formats, own));
    }
    if (optional) {
        spec.usage |= optional & spec_full_usage(context->device, &spec);
    }
    if (declared_is_unstored(resource->source)) {
        // What else it has comes from a clear that has become a load op.
        spec.usage = (spec.usage & ATTACHMENT_USAGE) | VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT;
    }
    if (image->is_input && (spec.usage & ATTACHMENT_USAGE)) {
        spec.usage |= VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
    }
    spec_add_spare_flags(context->device, &spec);
    return spec;
}

bool declared_needs_move(const spec_context *context, const value *image, tuff_access access) {
    const image_spec made = spec_of_image(image->backing);
    format_set views = format_set_views_of(views_after_submit(declared_image_of(image)), made.shape.format);
    if (views == FORMATS_ALL && made.view_formats != FORMATS_ALL) {
        return true;
    }
    if (views == FORMATS_ALL) {
        views = format_set_views_of(declared_image_of(image)->view_formats, made.shape.format);
    }
    for (; views && views != FORMATS_ALL; views >>= 8) {
        if (!spec_allows_format(&made, format_at(views & 0xFF))) {
            return true;
        }
    }
    VkImageUsageFlags needed = usage_for(&made.shape, access | heap_access(image->heap_kinds));
    if (declared_image_of(image)->is_input && (needed & ATTACHMENT_USAGE)) {
        needed |= VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
    }
    if (access & TUFF_ACCESS_MEMORY_RW) {
        needed |= spec_full_usage(context->device, &made);
    }
    return (needed & ~made.usage) != 0;
}
