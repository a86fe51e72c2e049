/* Declared, created and imported values of random shapes. */
#include "run.h"

#include <stdio.h>

static void choose_shape(chooser *c, value *made, bool lasting) {
    static const value_kind kinds[] = {BUFFER, BUFFER, BUFFER, COLOR_IMAGE, COLOR_IMAGE, COLOR_IMAGE, DEPTH_IMAGE};
    *made = (value){.kind = DICE_PICK(&c->dice, kinds), .mips = 1, .layers = 1, .lasting = lasting};
    if (made->kind == BUFFER) {
        made->size = BINDING_WORDS * (1 + below(c, 4));
        made->mappable = percent(c, 25);
        return;
    }
    made->side = percent(c, 70) ? 8 : 4;
    made->mips = 1 + below(c, 3);
    made->layers = 1 + below(c, 3);
    made->size = part_size(whole_part(made));
}

void make_value(program *p, value *made, bool lasting) {
    static const tuff_access rests[] = {TUFF_ACCESS_FRAGMENT_SAMPLED, TUFF_ACCESS_TRANSFER_WRITE,
                                        TUFF_ACCESS_COMPUTE_READ};
    chooser *c = &p->chooser;
    choose_shape(c, made, lasting);
    step upload = {.kind = STEP_UPDATE, .dst = whole_part(made), .key = dice_word(&c->dice)};
    bool filled = percent(c, lasting ? 70 : 35);
    if (filled) {
        interpret_step(&upload);
    }
    const void *data = filled ? made->words : NULL;
    size_t data_size = filled ? 4 * made->size : 0;
    char name[16];
    snprintf(name, sizeof name, "value %d", (int)(made - c->values));
    if (made->kind == BUFFER) {
        tuff_memory memory = made->mappable ? TUFF_MEMORY_UPLOAD + below(c, 2) : TUFF_MEMORY_GPU;
        tuff_buffer_desc desc = {
            .name = name, .size = 4 * made->size, .memory = memory, .data = data, .data_size = data_size};
        made->handle = (lasting ? tuff_create_buffer(test_device, &desc) : tuff_declare_buffer(p->graph, &desc)).value;
    } else {
        made->resting = lasting && made->kind == COLOR_IMAGE && percent(c, 20) ? DICE_PICK(&c->dice, rests) : 0;
        tuff_image_desc desc = {.name = name,
                                .format = made->kind == COLOR_IMAGE ? VK_FORMAT_R32_UINT : VK_FORMAT_D32_SFLOAT,
                                .width = made->side,
                                .height = made->side,
                                .mips = made->mips,
                                .layers = made->layers,
                                .data = data,
                                .data_size = data_size,
                                .resting_access = made->resting,
                                .concurrent = lasting && percent(c, 15)};
        made->handle = (lasting ? tuff_create_image(test_device, &desc) : tuff_declare_image(p->graph, &desc)).value;
    }
    made->native = made->resting || (lasting && made->kind != DEPTH_IMAGE && percent(c, 25));
    made->written_in_frame = false;
    expect_ok(made->handle.id ? TUFF_OK : TUFF_ERROR_HANDLE);
}

void import_value(program *p, value *made, value_kind kind) {
    *made = kind == BUFFER ? (value){.kind = kind, .size = MAX_WORDS, .mips = 1, .layers = 1}
                           : (value){.kind = kind, .side = 8, .mips = 2, .layers = 2, .size = 2 * (64 + 16)};
    made->lasting = made->native = true;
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
