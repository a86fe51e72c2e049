/* Clears in the middle of a render pass. */
#include "record/draw.h"

static bool note_clear(recorder *recorder, const VkClearAttachment *clear) {
    render_state *render = &recorder->render;
    bool color = clear->aspectMask == VK_IMAGE_ASPECT_COLOR_BIT, depth = clear->aspectMask & VK_IMAGE_ASPECT_DEPTH_BIT;
    if (!color && (!clear->aspectMask ||
                   (clear->aspectMask & ~(uint32_t)(VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT)))) {
        return recorder_fail(recorder, TUFF_ERROR_ARGUMENT,
                             "a clear of an attachment names colour, or else depth, stencil or both");
    }
    if ((color && clear->colorAttachment >= SLOT_DEPTH) ||
        !render->target->slots[color ? clear->colorAttachment : SLOT_DEPTH].image.value) {
        return recorder_fail(recorder, TUFF_ERROR_RANGE,
                             "the pass does not have the attachment that tuff_clear_attachment() names");
    }
    if (depth && !(clear->clearValue.depthStencil.depth >= 0 && clear->clearValue.depthStencil.depth <= 1)) {
        return recorder_fail(recorder, TUFF_ERROR_RANGE, "depth is cleared to a value that is not from 0 to 1");
    }
    if (color) {
        render->outputs |= 1u << clear->colorAttachment;
    }
    return draw_note_depth_writes(recorder, depth, clear->aspectMask & VK_IMAGE_ASPECT_STENCIL_BIT);
}

void tuff_clear_attachment(tuff_pass *pass, const VkClearAttachment *clear, const VkClearRect *rect) {
    recorder *recorder = pass_enter_as(pass, true, __func__);
    if (recorder && !clear) {
        recorder_fail(recorder, TUFF_ERROR_ARGUMENT, "the clear of an attachment is null");
        return;
    }
    if (recorder && rect && recorder->render.target->view_mask && (rect->baseArrayLayer || rect->layerCount > 1)) {
        recorder_fail(recorder, TUFF_ERROR_RANGE,
                      "the rectangle of a clear names layers, but with a `view_mask` every view is cleared; leave "
                      "`baseArrayLayer` and `layerCount` at 0");
        return;
    }
    if (!recorder || !note_clear(recorder, clear) ||
        (rect && (!rect->rect.extent.width || !rect->rect.extent.height))) {
        return;
    }
    clear_attachment_command *command =
        recorder_emit(recorder, COMMAND_CLEAR_ATTACHMENT, rect != NULL, sizeof *command);
    if (command) {
        command->clear = *clear;
        command->rect = rect ? *rect : (VkClearRect){0};
        draw_end(recorder);
    }
}
