/* Declared, created and imported values of random shapes. */
#include "run.h"

#include <stdio.h>
#include <string.h>

static bool is_supported(const value *image, format format, uint32_t samples) {
    VkImageUsageFlags usage =
        image->kind == COLOR_IMAGE ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;
    return tuff_supports_format(test_device, vulkan_format(format), usage | VK_IMAGE_USAGE_SAMPLED_BIT, samples);
}

static void choose_image(chooser *c, value *made) {
    if (made->kind == COLOR_IMAGE) {
        made->format = choose_color_format(c);
        made->viewable = c->themes.formats && (!made->lasting || percent(c, 70));
    } else {
        bool stencil = c->themes.stencil && percent(c, 75) && is_supported(made, FORMAT_DEPTH_STENCIL, 1);
        made->format = stencil ? FORMAT_DEPTH_STENCIL : FORMAT_DEPTH;
    }
    if (c->themes.samples && percent(c, 45) && is_supported(made, made->format, MANY_SAMPLES)) {
        made->side = 4;
        made->samples = MANY_SAMPLES;
        made->layers = 1 + below(c, 2);
    } else {
        made->side = percent(c, c->themes.samples ? 40 : 70) ? 8 : 4;
        made->mips = 1 + below(c, 3);
        if (made->kind == COLOR_IMAGE && c->themes.volumes && percent(c, 50)) {
            made->slices = 16 / made->side;
        } else {
            made->layers = 1 + below(c, 3);
        }
    }
    made->concurrent = made->lasting && percent(c, 15);
    made->size = part_size(whole_part(made));
}

void choose_shape(chooser *c, value *made, bool lasting) {
    static const value_kind kinds[] = {BUFFER, BUFFER, BUFFER, COLOR_IMAGE, COLOR_IMAGE, COLOR_IMAGE, DEPTH_IMAGE};
    static const tuff_access rests[] = {TUFF_ACCESS_FRAGMENT_SAMPLED, TUFF_ACCESS_TRANSFER_WRITE,
                                        TUFF_ACCESS_COMPUTE_READ};
    *made = (value){.format = FORMAT_UINT, .mips = 1, .layers = 1, .samples = 1, .lasting = lasting};
    made->kind = (c->themes.stencil || c->themes.samples) && percent(c, 15) ? DEPTH_IMAGE : DICE_PICK(&c->dice, kinds);
    made->filled = percent(c, lasting ? 70 : 35);
    if (made->kind == BUFFER) {
        made->size = BINDING_WORDS * (1 + below(c, 4));
        made->memory = percent(c, 25) ? TUFF_MEMORY_UPLOAD + below(c, 2) : TUFF_MEMORY_GPU;
    } else {
        choose_image(c, made);
    }
    // Native code knows one kind of image.
    if (lasting && made->format == FORMAT_UINT && made->samples == 1 && !made->slices) {
        made->resting = made->kind == COLOR_IMAGE && percent(c, 20) ? DICE_PICK(&c->dice, rests) : 0;
        made->native = made->resting || percent(c, 25);
    }
    made->shared = lasting && c->themes.sharing && made->memory == TUFF_MEMORY_GPU && !made->native && percent(c, 70);
}

static tuff_buffer make_buffer(const program *p, const value *made, const tuff_buffer_desc *desc) {
    if (made->shared) {
        return tuff_create_shared_buffer(test_device, desc);
    }
    return made->lasting ? tuff_create_buffer(test_device, desc) : tuff_declare_buffer(p->graph, desc);
}

static tuff_image make_image(const program *p, const value *made, const tuff_image_desc *desc) {
    if (made->shared) {
        return tuff_create_shared_image(test_device, desc);
    }
    return made->lasting ? tuff_create_image(test_device, desc) : tuff_declare_image(p->graph, desc);
}

static void make_handle(const program *p, value *made, const uint32_t *data) {
    size_t data_size = data ? 4 * made->size : 0;
    char name[16];
    snprintf(name, sizeof name, "value %d", (int)(made - p->chooser.values));
    if (made->kind == BUFFER) {
        tuff_buffer_desc desc = {
            .name = name, .size = 4 * made->size, .memory = made->memory, .data = data, .data_size = data_size};
        made->handle = make_buffer(p, made, &desc).value;
    } else {
        tuff_image_desc desc = {.name = name,
                                .format = vulkan_format(made->format),
                                .width = made->side,
                                .height = made->side,
                                .depth = made->slices,
                                .mips = made->mips,
                                .layers = made->layers,
                                .samples = made->samples,
                                .data = data,
                                .data_size = data_size,
                                .resting_access = made->resting,
                                .mutable_format = made->lasting && made->viewable,
                                .concurrent = made->concurrent};
        made->handle = make_image(p, made, &desc).value;
    }
    expect_ok(made->handle.id ? TUFF_OK : TUFF_ERROR_HANDLE);
}

void open_value(program *p, value *made) {
    step fill = {.kind = STEP_UPDATE, .dst = whole_part(made), .key = dice_word(&p->chooser.dice)};
    if (!is_transferable(fill.dst)) {
        fill.kind = STEP_CLEAR;
    }
    memset(made->words, 0, sizeof made->words);
    if (made->filled) {
        interpret_step(&fill);
    }
    uint32_t data[MAX_WORDS];
    for (uint32_t i = 0; i < made->size; i++) {
        data[i] = made->words[i].bits;
    }
    make_handle(p, made, made->filled && fill.kind == STEP_UPDATE ? data : NULL);
    if (made->filled && fill.kind == STEP_CLEAR) {
        record_alone(made->lasting ? test_graph : p->graph, &fill);
        if (made->lasting) {
            expect_ok(tuff_run(test_graph));
        }
    }
    made->written_in_frame = false;
}

void import_value(program *p, value *made, value_kind kind) {
    *made = kind == BUFFER ? (value){.kind = kind, .size = MAX_WORDS, .mips = 1, .layers = 1}
                           : (value){.kind = kind, .side = 8, .mips = 2, .layers = 2, .size = 2 * (64 + 16)};
    made->format = FORMAT_UINT;
    made->samples = 1;
    made->lasting = made->imported = made->native = true;
    step fill = {.kind = STEP_CLEAR, .dst = whole_part(made), .key = dice_word(&p->chooser.dice)};
    interpret_step(&fill);
    made->handle = native_import(kind, fill.key, TUFF_QUEUE_GRAPHICS + below(&p->chooser, kind == BUFFER ? 3 : 2));
    expect_ok(made->handle.id ? TUFF_OK : TUFF_ERROR_HANDLE);
}

void destroy_value(const value *value) {
    if (value->kind == BUFFER) {
        tuff_destroy_buffer(test_device, (tuff_buffer){value->handle});
    } else {
        tuff_destroy_image(test_device, (tuff_image){value->handle});
    }
}
