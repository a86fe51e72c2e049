/* The contents of a capture as JSON, with the types and texel layouts that say what their bytes mean. */
#include "inspect/formats.h"
#include "inspect/packing.h"

void write_texel_layout(text *out, const texel_layout *layout) {
    static const char *const kinds[] = {
        [TEXEL_UNORM] = "unorm", [TEXEL_SNORM] = "snorm", [TEXEL_UINT] = "uint",
        [TEXEL_SINT] = "sint",   [TEXEL_FLOAT] = "float", [TEXEL_SHARED_EXPONENT] = "shared exponent"};
    text_print(out, "{\"size\":%u,\"kind\":\"%s\",\"channels\":[", layout->bytes, kinds[layout->kind]);
    for (uint32_t i = 0; i < layout->channel_count; i++) {
        const texel_channel *channel = &layout->channels[i];
        text_print(out, "%s{\"name\":\"%c\",\"shift\":%u,\"bits\":%u}", i ? "," : "", channel->name, channel->shift,
                   channel->bits);
    }
    text_put(out, "]}");
}

void write_type(text *out, const tuff_member *type) {
    static const char *const bases[] = {
        [TUFF_TYPE_OPAQUE] = "opaque", [TUFF_TYPE_BOOL] = "bool",   [TUFF_TYPE_INT] = "int",
        [TUFF_TYPE_UINT] = "uint",     [TUFF_TYPE_FLOAT] = "float", [TUFF_TYPE_ADDRESS] = "address",
        [TUFF_TYPE_STRUCT] = "struct"};
    text_put(out, "{\"name\":");
    text_json_string(out, type->name);
    text_print(out, ",\"base\":\"%s\",\"offset\":%u", bases[type->base], type->offset);
    if (type->base != TUFF_TYPE_STRUCT) {
        text_print(out, ",\"bits\":%u,\"rows\":%u,\"columns\":%u", type->bits, type->rows, type->columns);
    }
    if (type->columns > 1) {
        text_print(out, ",\"matrix_stride\":%u,\"row_major\":%s", type->matrix_stride,
                   type->row_major ? "true" : "false");
    }
    text_put(out, ",\"dimensions\":[");
    for (uint32_t i = 0; i < type->dimension_count; i++) {
        text_print(out, "%s{\"count\":%u,\"stride\":%u}", i ? "," : "", type->dimensions[i], type->array_strides[i]);
    }
    text_put(out, "],\"members\":[");
    for (uint32_t i = 0; i < type->member_count; i++) {
        text_put(out, i ? "," : "");
        write_type(out, &type->members[i]);
    }
    text_put(out, "]}");
}

static const char *aspect_word(VkImageAspectFlags aspect) {
    if (aspect == VK_IMAGE_ASPECT_DEPTH_BIT) {
        return "depth";
    }
    return aspect == VK_IMAGE_ASPECT_STENCIL_BIT ? "stencil" : "color";
}

static void write_image_part(text *out, const packing *packing) {
    const snapshot *image = packing->part;
    text_print(out, ",\"aspect\":\"%s\",\"mip\":%u,\"layers\":[%u,%u],\"extent\":[%u,%u,%u],\"samples\":%u",
               aspect_word(image->layers.aspectMask), image->layers.mipLevel, image->layers.baseArrayLayer,
               image->layers.baseArrayLayer + image->layers.layerCount, image->extent.width, image->extent.height,
               image->extent.depth, image->shape.samples);
    text_print(out, ",\"fetched\":%s,\"texel\":", image->fetched ? "true" : "false");
    write_texel_layout(out, &image->texels);
    if (packing->nans || packing->infinities) {
        uint64_t row = packing->first_bad / image->extent.width;
        text_print(out, ",\"nans\":%" PRIu64 ",\"infinities\":%" PRIu64 ",\"first_bad\":[%u,%u,%u]", packing->nans,
                   packing->infinities, (uint32_t)(packing->first_bad % image->extent.width),
                   (uint32_t)(row % image->extent.height), (uint32_t)(row / image->extent.height));
    }
}

static void write_part(text *out, const packing *packing) {
    const snapshot *part = packing->part;
    text_print(out, "\n{\"node\":%u,\"resource\":%u", part->node, part->resource);
    if (part->format) {
        write_image_part(out, packing);
    } else {
        text_print(out, ",\"bytes\":[%" PRIu64 ",%" PRIu64 "]", part->offset, part->offset + part->size);
    }
    if (!packing->step) {
        text_put(out, ",\"omitted\":");
        text_json_string(out, part->omitted ? part->omitted : "the GPU did not finish the frame");
        text_put(out, "}");
        return;
    }
    if (part->format) {
        text_print(out, ",\"step\":%u", packing->step);
    } else {
        text_print(out, ",\"kept\":%" PRIu64, packing_kept_bytes(packing));
    }
    text_print(out, ",\"unit\":%u,\"data\":\"", packing_unit(packing));
    packing_write(out, packing);
    text_put(out, "\"}");
}

void write_contents(text *out, const capture *capture) {
    const snapshot_set *set = &capture->log->contents;
    packing *packings = memory_allocate_zeroed(out->allocator, (set->items.count + 1) * sizeof *packings);
    if (!packings) {
        out->failed = true;
        return;
    }
    for (uint32_t i = 0; i < set->items.count; i++) {
        packings[i].part = &set->items.items[i];
        if (packings[i].part->bytes && capture->log->received) {
            packing_start(&packings[i]);
        }
    }
    packings_fit(packings, set->items.count, capture->contents_budget);
    text_print(out, ",\n\"contents_budget\":%" PRIu64 ",\"contents\":[", capture->contents_budget);
    for (uint32_t i = 0; i < set->items.count; i++) {
        text_put(out, i ? "," : "");
        write_part(out, &packings[i]);
    }
    text_put(out, "]");
    memory_release(out->allocator, packings);
}
