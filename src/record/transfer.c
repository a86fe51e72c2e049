/* Transfers, each a node of its own. Their regions are checked once sizes are final: see record/resolve.h. */
#include "record/recorder.h"

#include "record/boxes.h"
#include "record/nodes.h"
#include "record/resolve.h"

void recorder_add_transfer(recorder *recorder, const transfer *transfer, uint32_t traits) {
    if (UNLIKELY(recorder_has_condition(recorder))) {
        recorder_fail_in_condition(recorder, "a transfer");
        return;
    }
    bool clears = transfer->op == TRANSFER_CLEAR_COLOR || transfer->op == TRANSFER_CLEAR_DEPTH;
    recorder_begin_node(recorder, clears ? NODE_CLEAR : NODE_COMMANDS);
    recorder->node.traits = (uint8_t)(traits | TRAIT_IS_TRANSFER);
    recorder->node.cost = 1;
    recorder->node.transfer = arena_duplicate(&recorder->data, transfer, sizeof *transfer);
    if (recorder->node.transfer) {
        recorder_end_node(recorder);
    } else {
        recorder_fail_memory(recorder);
    }
}

static void warn_of_unused_fields(recorder *recorder, const transfer *copy) {
    const value *src = copy->src.value, *dst = copy->dst.value;
    if (src->kind != dst->kind && (copy->dst_box.x || copy->dst_box.y || copy->dst_box.z)) {
        recorder_warn(recorder, WARNING_COPY,
                      "the copy from %s \"%s\" to %s \"%s\" does not use its `dst_offset`; place the texels with "
                      "`region.box`, and the bytes with tuff_range()",
                      value_noun(src), src->name, value_noun(dst), dst->name);
    }
    if (src->kind == VALUE_IMAGE && dst->kind == VALUE_IMAGE && (copy->row_pitch || copy->slice_pitch)) {
        recorder_warn(recorder, WARNING_COPY, "the copy between images \"%s\" and \"%s\" does not use its pitches",
                      src->name, dst->name);
    }
}

/* Looks up the operands, then adds the transfer. A transfer with no source has ID_OBJECT_KINDS for its kind. */
static void add(tuff_pass *pass, const char *function, transfer *transfer, tuff_value src, id_kind src_kind,
                tuff_value dst, id_kind dst_kind) {
    recorder *recorder = pass_enter_as(pass, false, function);
    if (recorder && id_is_empty(src_kind == ID_OBJECT_KINDS ? dst.id : src.id)) {
        if (!id_is_empty(dst.id) &&
            recorder_get_operand(recorder, dst, dst_kind, transfer_label(transfer, true), &transfer->dst)) {
            recorder_add_empty_upload(recorder, &transfer->dst);
        }
        return;
    }
    if (!recorder ||
        (src_kind != ID_OBJECT_KINDS &&
         !recorder_get_operand(recorder, src, src_kind, transfer_label(transfer, false), &transfer->src)) ||
        !recorder_get_operand(recorder, dst, dst_kind, transfer_label(transfer, true), &transfer->dst)) {
        return;
    }
    if (transfer->dst.value->kind > VALUE_BUFFER || (transfer->src.value && transfer->src.value->kind > VALUE_BUFFER)) {
        recorder_fail(recorder, TUFF_ERROR_ARGUMENT, "only buffers and images can be copied");
        return;
    }
    if (transfer->op == TRANSFER_COPY && transfer->src.value) {
        warn_of_unused_fields(recorder, transfer);
    }
    if (transfer->op == TRANSFER_COPY && transfer->src.value && transfer->src.value->kind == VALUE_BUFFER) {
        transfer->dst_box = transfer->src_box;
        transfer->src_box = (tuff_box){0};
    }
    recorder_add_transfer(recorder, transfer, 0);
}

static bool is_given(tuff_pass *pass, const void *desc) {
    recorder *recorder = pass_enter(pass);
    if (recorder && !desc) {
        recorder_fail(recorder, TUFF_ERROR_ARGUMENT, "the description of a transfer is null");
    }
    return recorder && desc;
}

/* A negative offset becomes one that is out of bounds. */
static tuff_box box_at(VkOffset3D offset) {
    return (tuff_box){.x = (uint32_t)offset.x, .y = (uint32_t)offset.y, .z = (uint32_t)offset.z};
}

/* A transfer of an empty box is one from an empty part. */
static tuff_value source_unless(bool empty, tuff_value src) {
    return empty && src.id ? (tuff_value){.id = EMPTY_IMAGE} : src;
}

void tuff_record_copy(tuff_pass *pass, const tuff_copy_desc *desc) {
    if (is_given(pass, desc)) {
        bool offset = desc->dst_offset.x || desc->dst_offset.y || desc->dst_offset.z;
        transfer copy = {.op = TRANSFER_COPY,
                         .src_box = desc->region.box,
                         .dst_box = box_at(desc->dst_offset),
                         .one_mip = offset || !region_is_plain(&desc->region)};
        copy.row_pitch = desc->region.row_pitch;
        copy.slice_pitch = desc->region.slice_pitch;
        add(pass, __func__, &copy, source_unless(region_is_empty(&desc->region), desc->src), ID_NONE, desc->dst,
            ID_NONE);
    }
}

void tuff_record_blit(tuff_pass *pass, const tuff_blit_desc *desc) {
    if (is_given(pass, desc) &&
        ((uint32_t)desc->filter <= VK_FILTER_LINEAR ||
         recorder_fail(pass->recorder, TUFF_ERROR_ARGUMENT, "the filter of a blit is not valid"))) {
        transfer blit = {.op = TRANSFER_BLIT,
                         .src_box = desc->src_box,
                         .dst_box = desc->dst_box,
                         .filter = (uint8_t)desc->filter,
                         .flips = (uint8_t)(desc->flip_x | desc->flip_y << 1 | desc->flip_z << 2)};
        bool empty = desc->real_zero && (box_is_empty(&desc->src_box) || box_is_empty(&desc->dst_box));
        add(pass, __func__, &blit, source_unless(empty, desc->src.value), ID_IMAGE, desc->dst.value, ID_IMAGE);
    }
}

void tuff_record_resolve(tuff_pass *pass, const tuff_resolve_desc *desc) {
    if (is_given(pass, desc)) {
        transfer resolve = {.op = TRANSFER_RESOLVE, .src_box = desc->src_box, .dst_box = box_at(desc->dst_offset)};
        bool empty = desc->real_zero && box_is_empty(&desc->src_box);
        add(pass, __func__, &resolve, source_unless(empty, desc->src.value), ID_IMAGE, desc->dst.value, ID_IMAGE);
    }
}

void tuff_record_clear_image(tuff_pass *pass, tuff_image image, VkClearColorValue color) {
    add(pass, __func__, &(transfer){.op = TRANSFER_CLEAR_COLOR, .clear = {.color = color}}, (tuff_value){0},
        ID_OBJECT_KINDS, image.value, ID_IMAGE);
}

void tuff_record_clear_depth(tuff_pass *pass, tuff_image image, float depth, uint32_t stencil) {
    transfer clear = {.op = TRANSFER_CLEAR_DEPTH, .clear = {.depthStencil = {.depth = depth, .stencil = stencil}}};
    add(pass, __func__, &clear, (tuff_value){0}, ID_OBJECT_KINDS, image.value, ID_IMAGE);
}

void tuff_record_fill_buffer(tuff_pass *pass, tuff_buffer buffer, uint32_t word) {
    transfer fill = {.op = TRANSFER_FILL, .clear = {.color = {.uint32 = {word}}}};
    add(pass, __func__, &fill, (tuff_value){0}, ID_OBJECT_KINDS, buffer.value, ID_BUFFER);
}

void tuff_record_generate_mips(tuff_pass *pass, tuff_image image) {
    add(pass, __func__, &(transfer){.op = TRANSFER_MIPS}, (tuff_value){0}, ID_OBJECT_KINDS, image.value, ID_IMAGE);
}

void recorder_add_upload(recorder *recorder, const operand *dst, const tuff_region *region, const void *data,
                         size_t size, chunk_stream *staging) {
    tuff_device *device = recorder->script->device;
    if (!size || region_is_empty(region)) {
        recorder_add_empty_upload(recorder, dst);
        return;
    }
    if (!data) {
        recorder_fail(recorder, TUFF_ERROR_ARGUMENT, "the bytes to upload to %s \"%s\" are null",
                      value_noun(dst->value), dst->value->name);
        return;
    }
    transfer upload = {.op = TRANSFER_COPY, .dst = *dst, .upload = true, .one_mip = !region_is_plain(region)};
    host_rows rows = host_bytes_as_row(size);
    if (region && upload.one_mip) {
        upload.dst_box = region->box;
        if ((region->row_pitch || region->slice_pitch) &&
            resolve_host_rows(dst, region, size, &rows, &recorder->error) != TUFF_OK) {
            recorder_fail_with(recorder, "an upload");
            return;
        }
    }
    uint64_t packed = host_rows_packed_size(&rows);
    chunk_range range;
    if (chunks_take(device, staging, TUFF_MEMORY_UPLOAD, packed, dst->value->kind == VALUE_IMAGE ? TEXEL_ALIGNMENT : 16,
                    &range, &recorder->error) != TUFF_OK) {
        recorder_fail_with(recorder, "an upload");
        return;
    }
    unsigned char *to = range.chunk->mapped + range.offset;
    for (uint64_t slice = 0; slice < rows.slices; slice++) {
        for (uint64_t row = 0; row < rows.rows; row++, to += rows.row_bytes) {
            memcpy(to, (const char *)data + slice * rows.slice_pitch + row * rows.row_pitch, (size_t)rows.row_bytes);
        }
    }
    upload.src = (operand){.value = &range.chunk->value, .part = {range.offset, packed}};
    recorder_add_transfer(recorder, &upload, staging == &recorder->bytes ? 0 : TRAIT_IS_STAGED);
}

void tuff_record_update_buffer(tuff_pass *pass, tuff_buffer dst, const void *data, size_t size) {
    recorder *recorder = pass_enter_as(pass, false, __func__);
    operand found;
    if (recorder && (size || !id_is_empty(dst.value.id)) &&
        recorder_get_operand(recorder, dst.value, ID_BUFFER, "the destination of an upload", &found)) {
        recorder_add_upload(recorder, &found, NULL, data, size, &recorder->bytes);
    }
}

void tuff_record_update_image(tuff_pass *pass, tuff_image dst, const tuff_region *region, const void *data,
                              size_t size) {
    recorder *recorder = pass_enter_as(pass, false, __func__);
    operand found;
    if (recorder && (size || !id_is_empty(dst.value.id)) &&
        recorder_get_operand(recorder, dst.value, ID_IMAGE, "the destination of an upload", &found)) {
        recorder_add_upload(recorder, &found, region, data, size, &recorder->bytes);
    }
}
