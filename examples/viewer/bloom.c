/* Bloom: the picture is halved again and again, and the halves are blurred back up into one another. */
#include "viewer.h"

enum {
    SMALLEST_SIDE = 8
};

tuff_image spread_bloom(const frame *frame, tuff_image color, tuff_buffer exposure) {
    tuff_image_desc desc = {.name = "bloom",
                            .format = HDR_FORMAT,
                            .width = (frame->width + 1) / 2,
                            .height = (frame->height + 1) / 2,
                            .mips = 1};
    while (desc.height >> desc.mips >= SMALLEST_SIDE) {
        desc.mips++;
    }
    tuff_image bloom = tuff_declare_image(frame->graph, &desc);

    tuff_pass *pass = begin_program(frame->graph, "shrink bloom", TUFF_QUEUE_ANY, frame->programs->shrink);
    tuff_bind_buffer(pass, "Exposure", exposure);
    for (uint32_t mip = 0; mip < desc.mips; mip++) {
        tuff_bind_image(pass, "larger", mip ? tuff_mip(bloom, mip - 1) : color);
        dispatch_into(pass, tuff_mip(bloom, mip));
    }
    tuff_end_pass(pass);

    pass = begin_program(frame->graph, "spread bloom", TUFF_QUEUE_ANY, frame->programs->spread);
    for (uint32_t mip = desc.mips - 1; mip > 0; mip--) {
        tuff_bind_image(pass, "smaller", tuff_mip(bloom, mip));
        dispatch_into(pass, tuff_mip(bloom, mip - 1));
    }
    tuff_end_pass(pass);
    return tuff_mip(bloom, 0);
}
