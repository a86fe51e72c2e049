#include "record/early_checks.h"

#include "record/resolve.h"

tuff_result check_part_early(const operand *part, tuff_error *error) {
    const value *whole = part->value;
    if (whole->kind != VALUE_IMAGE) {
        bool outside = part->part[0] == BAD_OFFSET ||
                       (whole->kind == VALUE_BUFFER && whole->stated && part->part[0] > whole->size);
        if (outside && whole->kind == VALUE_BUFFER) {
            return fail_byte_range(part, "the part", error);
        }
        return TUFF_OK;
    }
    const image_part asked = part_unpack(part->part[0]);
    if (asked.bad) {
        return FAIL(error, TUFF_ERROR_RANGE,
                    "the part of image \"%s\" is out of bounds for any image, is outside the part that it was taken "
                    "from, or has an unknown format or swizzle",
                    whole->name);
    }
    image_shape stated = whole->declared ? declared_image_of(whole)->stated : *whole->shape;
    // A depth that is inferred later can add to TUFF_ALL mips, and can make the layers of a part slices.
    if (whole->declared && declared_image_of(whole)->all_mips && !stated.depth) {
        stated.mips = 0;
    }
    bool has_layers = stated.layers > 1 || (stated.layers && stated.type && stated.type != TUFF_IMAGE_3D);
    uint32_t mips = asked.mip + MAX(asked.mip_count, 1), layers = asked.layer + MAX(asked.layer_count, 1);
    if (stated.mips && mips > stated.mips) {
        return FAIL(error, TUFF_ERROR_RANGE,
                    "the part is out of bounds: it reaches mip %u of image \"%s\", which has %u mips", mips - 1,
                    whole->name, stated.mips);
    }
    if (has_layers && layers > stated.layers) {
        return FAIL(error, TUFF_ERROR_RANGE,
                    "the part is out of bounds: it reaches layer %u of image \"%s\", which has %u layers", layers - 1,
                    whole->name, stated.layers);
    }
    return TUFF_OK;
}

tuff_result check_bound_part(const operand *part, tuff_error *error) {
    if (!part->value) {
        return fail_handle(error, EMPTY_IMAGE, ID_IMAGE);
    }
    if (part->value->kind == VALUE_BUFFER) {
        return fail_byte_range(part, "the part", error);
    }
    return check_part_early(part, error);
}
