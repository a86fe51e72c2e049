/* Seeded random frames, valid and not. Each must give TUFF_OK or a user's error, and never a validation message.
 * TUFF_TEST_SEED and TUFF_TEST_FRAMES choose others, or more. */
#include <stdio.h>
#include <stdlib.h>

#include "robust.h"

enum {
    POOL = 12,
    CREATED = 8, /* the rest of a pool is declared */
    FRAMES = 1500
};

static uint64_t state;
static tuff_image images[POOL];
static tuff_buffer buffers[POOL];

static uint32_t below(uint32_t count) {
    state = state * 6364136223846793005ull + 1442695040888963407ull;
    return (uint32_t)(state >> 33) % count;
}

/* The first is the usual one. */
static uint32_t mostly_first(const uint32_t *choices, uint32_t count) {
    return choices[below(3) ? 0 : below(count)];
}

#define ONE_OF(...) ((const uint32_t[]){__VA_ARGS__}[below(COUNT(((const uint32_t[]){__VA_ARGS__})))])
#define USUALLY(...) mostly_first((const uint32_t[]){__VA_ARGS__}, COUNT(((const uint32_t[]){__VA_ARGS__})))

static VkFormat any_format(void) {
    return USUALLY(RGBA8, VK_FORMAT_R8G8B8A8_SRGB, VK_FORMAT_R8_UNORM, VK_FORMAT_R32_UINT, VK_FORMAT_R8G8B8A8_SINT,
                   VK_FORMAT_R8G8B8_UNORM, VK_FORMAT_R32G32B32_SFLOAT, VK_FORMAT_R16G16B16A16_SFLOAT,
                   VK_FORMAT_BC1_RGB_UNORM_BLOCK, VK_FORMAT_D16_UNORM, VK_FORMAT_D32_SFLOAT_S8_UINT, VK_FORMAT_S8_UINT);
}

static tuff_queue any_queue(void) {
    return USUALLY(0, 1, 2, 3, 2, 3, tuff_queue_at(2, 0), tuff_queue_at(1, 0));
}

static tuff_image_desc any_image_desc(void) {
    tuff_image_desc desc = {.format = any_format(), .width = USUALLY(4, 1, 7, 8), .height = USUALLY(4, 1, 3, 8)};
    desc.mips = USUALLY(1, 2, TUFF_ALL);
    uint32_t shape = below(12);
    desc.layers = shape == 0 ? 2 : shape == 1 ? 6 : 1;
    desc.depth = shape == 2 ? 3 : 1;
    desc.samples = shape == 3 ? 4 : 1;
    desc.type = shape == 4 ? below(5) : TUFF_IMAGE_AUTO;
    desc.usage = below(12) ? 0 : below(64);
    desc.mutable_format = !below(4);
    desc.concurrent = !below(6);
    desc.assume_written = below(8);
    desc.resting_access = below(8) ? 0 : 1ull << below(52);
    return desc;
}

static tuff_buffer_desc any_buffer_desc(void) {
    tuff_buffer_desc desc = {.size = USUALLY(1024, 64, 1, 7, 260), .assume_written = true};
    desc.memory = USUALLY(0, 1, 2);
    desc.usage = below(12) ? 0 : below(512);
    return desc;
}

static void renew_created(uint32_t i) {
    tuff_destroy_image(test_device, images[i]);
    tuff_destroy_buffer(test_device, buffers[i]);
    do {
        tuff_image_desc desc = any_image_desc();
        images[i] = tuff_create_image(test_device, &desc);
    } while (!images[i].value.id);
    tuff_buffer_desc desc = any_buffer_desc();
    buffers[i] = tuff_create_buffer(test_device, &desc);
    tuff_get_last_error(test_device, NULL);
}

static void declare_values(void) {
    for (uint32_t i = CREATED; i < POOL; i++) {
        tuff_image_desc like = any_image_desc();
        tuff_image_desc desc = {
            .format = like.format, .width = like.width, .height = like.height, .layers = like.layers};
        tuff_image_desc descs[] = {{0}, {.similar_to = images[below(i)]}, desc, {.format = like.format}};
        images[i] = tuff_declare_image(test_graph, &descs[below(COUNT(descs))]);
        tuff_buffer_desc stated = any_buffer_desc();
        buffers[i] = tuff_declare_buffer(
            test_graph, &(tuff_buffer_desc){.size = below(4) ? stated.size : 0, .memory = stated.memory});
    }
}

static tuff_image any_image(void) {
    tuff_image chosen = images[below(below(2) ? CREATED : POOL)];
    switch (below(24)) {
    case 0:
    case 1:
        return tuff_mip(chosen, below(3));
    case 2:
        return tuff_mips(chosen, below(2), TUFF_ALL);
    case 3:
    case 4:
        return tuff_layer(chosen, below(2));
    case 5:
        return tuff_aspect(chosen, below(8));
    case 6:
        return tuff_view_as(chosen, any_format());
    case 7:
        return tuff_swizzle(chosen, (VkComponentMapping){.g = below(8)});
    default:
        return chosen;
    }
}

static tuff_buffer any_buffer(void) {
    tuff_buffer chosen = buffers[below(below(2) ? CREATED : POOL)];
    uint32_t offset = ONE_OF(0, 1, 4, 12, 16, 256), size = ONE_OF(0, 0, 3, 4, 48, 256);
    return below(4) ? chosen : tuff_range(chosen, offset, size ? size : VK_WHOLE_SIZE);
}

static tuff_value any_value(void) {
    return below(2) ? any_image().value : any_buffer().value;
}

static tuff_box any_box(void) {
    uint32_t fields[6] = {0};
    for (uint32_t i = 0; i < 6 && below(4); i++) {
        fields[below(6)] = ONE_OF(1, 1, 2, 4);
    }
    return below(2) ? (tuff_box){0} : (tuff_box){fields[0], fields[1], fields[2], fields[3], fields[4], fields[5]};
}

static tuff_region any_region(void) {
    tuff_region region = {.box = any_box()};
    region.row_pitch = USUALLY(0, 0, 16, 17, 32, 96);
    region.slice_pitch = USUALLY(0, 0, 0, 64, 100, 384);
    return region;
}

static tuff_access any_access(void) {
    tuff_access access = 1ull << below(52);
    return below(4) ? access : access | 1ull << below(52);
}

static void add_transfer(void) {
    tuff_pass *pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.queue = any_queue()});
    tuff_image src = any_image(), dst = any_image();
    tuff_value from = any_value(), to = any_value();
    tuff_buffer bytes = any_buffer();
    tuff_region region = any_region();
    tuff_box box = any_box();
    VkOffset3D offset = {(int32_t)box.x, (int32_t)box.y, (int32_t)box.z};
    uint32_t bits = below(16);
    switch (below(12)) {
    case 0:
        tuff_record_blit(pass, &(tuff_blit_desc){src, dst, region.box, box, bits & 1, bits & 2, bits & 4, bits & 8});
        break;
    case 1:
        tuff_record_resolve(pass, &(tuff_resolve_desc){src, dst, region.box, offset});
        break;
    case 2:
        tuff_record_clear_image(pass, dst, (VkClearColorValue){0});
        break;
    case 3:
        tuff_record_clear_depth(pass, dst, 0, bits);
        break;
    case 4:
        tuff_record_fill_buffer(pass, bytes, bits);
        break;
    case 5:
        tuff_record_generate_mips(pass, dst);
        break;
    case 6:
        tuff_record_update_image(pass, dst, &region, world.bytes, sizeof world.bytes);
        break;
    case 7:
        tuff_record_update_buffer(pass, bytes, world.bytes, bits + 1);
        break;
    default:
        tuff_record_copy(pass, &(tuff_copy_desc){from, to, bits & 1 ? region : (tuff_region){0},
                                                 bits & 6 ? (VkOffset3D){0} : offset});
    }
    tuff_end_pass(pass);
}

static void add_dispatch(void) {
    tuff_pass *pass = begin_ready_pass(IN_COMPUTE);
    do {
        tuff_slot slot = {.binding = below(7)};
        if (slot.binding < 2) {
            tuff_bind_buffer_at(pass, slot, any_buffer());
        } else if (slot.binding == 4) {
            // A separate sampler is not checked against the images that it meets, so it must suit every format.
            tuff_bind_sampler_at(pass, slot, tuff_get_sampler(test_device, VK_FILTER_NEAREST, below(2)));
        } else if (slot.binding == 6) {
            VkFormat format = any_format();
            tuff_bind_texel_buffer_at(pass, slot, any_buffer(), format);
        } else {
            tuff_bind_image_at(pass, slot, any_image());
        }
        if (!below(8)) {
            tuff_access access = any_access();
            tuff_use(pass, any_value(), access);
        }
        tuff_dispatch(pass, 1, 1, 1);
    } while (below(2));
    tuff_end_pass(pass);
}

static void add_render_pass(void) {
    tuff_render_pass_desc desc = {.queue = any_queue()};
    tuff_color_attachment *color = desc.color;
    color->image = any_image();

    color->load = below(4);
    color->store = below(3);
    color->resolve = below(8) ? (tuff_image){0} : any_image();
    desc.depth.image = below(4) ? (tuff_image){0} : below(2) ? world.depth : any_image();
    desc.depth.load = below(4);
    desc.depth.read_only = !below(4);
    desc.area.extent.width = desc.area.extent.height = USUALLY(0, 1, 4);
    tuff_pass *pass = tuff_begin_render_pass(test_graph, &desc);
    tuff_bind_program(pass, world.graphics);
    tuff_bind_vertex_buffer(pass, 0, world.zeros);
    tuff_set_blend(pass, TUFF_ALL, USUALLY(TUFF_BLEND_OFF, TUFF_BLEND_ADD));
    for (uint32_t i = below(3); i > 0; i--) {
        tuff_draw(pass, 3, 1, 0, 0);
        if (!below(4)) {
            tuff_next_subpass(pass);
        }
    }
    tuff_end_pass(pass);
}

static void call_back(tuff_pass *pass, void *data) {
    const tuff_use_desc *use = data;
    if (use->overwrites) {
        tuff_get_pass_image(pass, (tuff_image){use->value});
    }
}

static tuff_result touch_bytes(const tuff_bytes *bytes, void *data) {
    (void)data;
    ((volatile char *)bytes->data)[bytes->size - 1];
    return TUFF_OK;
}

static void add_graph_call(void) {
    tuff_value first = any_value(), second = any_value();
    tuff_image picture = any_image(), other = any_image();
    tuff_buffer bytes = any_buffer();
    tuff_access access = any_access(), host = TUFF_ACCESS_HOST_READ * (1 + below(3));
    tuff_queue queue = any_queue();
    tuff_region region = any_region();
    uint32_t readback[256];
    switch (below(14)) {
    case 0:
        tuff_discard(test_graph, first);
        break;
    case 1:
        tuff_release(test_graph, first, access, queue);
        break;
    case 2:
        tuff_wait_values(test_graph, (tuff_value[]){first, second}, 2, below(2) ? 0 : TUFF_FOREVER);
        break;
    case 3:
        tuff_get(test_graph, below(2) ? bytes : tuff_download_image(test_graph, picture));
        break;
    case 4:
        tuff_map(test_graph, bytes, host);
        tuff_unmap(test_graph, bytes);
        break;
    case 5:
        tuff_match_images(test_graph, picture, other, below(256));
        break;
    case 6:
        tuff_set_scaled_extent(test_graph, picture, other, 1 + below(2), 2);
        break;
    case 7:
        tuff_set_buffer_size(test_graph, bytes, tuff_width(test_graph, picture));
        break;
    case 8: {
        tuff_use_desc use = {first, access, !below(4)};
        tuff_add_callback_pass(test_graph, &(tuff_callback_pass_desc){.queue = queue,
                                                                      .side_effects = true,
                                                                      .uses = &use,
                                                                      .use_count = 1,
                                                                      .record = call_back,
                                                                      .data = &use,
                                                                      .data_size = sizeof use});
        break;
    }
    case 9:
        tuff_add_host_pass(test_graph, &(tuff_host_pass_desc){.side_effects = true,
                                                              .uses = &(tuff_use_desc){bytes.value, host},
                                                              .use_count = 1,
                                                              .run = touch_bytes});
        break;
    case 10:
        tuff_read_image(test_device, picture, &region, readback, sizeof readback);
        break;
    case 11:
        tuff_write_image(test_device, picture, &region, world.bytes, sizeof world.bytes);
        break;
    default:
        tuff_copy(test_graph, first, second);
    }
}

static void add_listed_call(void) {
    const call *chosen = &calls[below(call_count)];
    spoiling = (spoiler){.argument = below(4) ? UINT32_MAX : below(6)};
    spoiling.variant = below(4);

    if (tuff_has_features(test_device, chosen->needs)) {
        make_call(chosen);
    }
}

static uint64_t setting(const char *name, uint64_t otherwise) {
    const char *text = getenv(name);
    return text ? strtoull(text, NULL, 10) : otherwise;
}

GPU_TEST(random_frames_run_or_fail_cleanly) {
    void (*const steps[])(void) = {add_transfer,    add_transfer,   add_transfer,   add_dispatch,    add_dispatch,
                                   add_render_pass, add_graph_call, add_graph_call, add_listed_call, add_listed_call};
    open_world();
    state = setting("TUFF_TEST_SEED", 1);
    uint64_t frames = setting("TUFF_TEST_FRAMES", FRAMES), ran = 0;
    for (uint32_t i = 0; i < CREATED; i++) {
        renew_created(i);
    }
    for (uint64_t frame = 0; frame < frames; frame++) {
        declare_values();
        do {
            steps[below(COUNT(steps))]();
        } while (below(3) && tuff_get_graph_error(test_graph, NULL) == TUFF_OK);
        if (!below(8)) {
            renew_created(below(CREATED));
        }
        tuff_result result = tuff_run(test_graph);
        assert_true(result == TUFF_OK || (result < TUFF_OK && result >= TUFF_ERROR_FILE));
        ran += result == TUFF_OK;
    }
    tuff_fill_buffer(test_graph, world.dst, 5);
    expect_filled(world.dst, 5);
    close_world();
    print_message("%llu of %llu frames were valid\n", (unsigned long long)ran, (unsigned long long)frames);
    assert_true(ran > frames / 10 && ran < frames - frames / 10);
}
