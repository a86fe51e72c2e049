/* The texture add-on. Every file is written by the tests themselves. */
#include <stb_image.h>
#ifndef _WIN32
#include <unistd.h>
#endif

#include "support/files.h"
#include "support/harness.h"
#include "writers.h"

#define RGBA VK_FORMAT_R8G8B8A8_UNORM

static const ktx2_shape cubes = {RGBA, 2, 2, 0, 2, 6, 2, {192, 48}};

static tuff_image load(const file *f, const tuff_texture_desc *desc) {
    tuff_image image = tuff_load_texture_bytes(test_device, f->bytes, f->size, desc);
    if (!image.value.id) {
        tuff_error error;
        tuff_get_last_error(test_device, &error);
        fail_msg("%s", error.message);
    }
    return image;
}

static tuff_image_info info_of(tuff_image image) {
    return tuff_get_image_info(test_device, image);
}

static void expect_refusal(const file *f, tuff_result code, const char *cause) {
    assert_false(
        tuff_load_texture_bytes(test_device, f->bytes, f->size, &(tuff_texture_desc){.name = "wall"}).value.id);
    expect_error(code, "wall", cause);
}

static VkFormat decoded_format(const file *f, tuff_texture_color color) {
    tuff_image_desc *decoded = tuff_decode_texture(f->bytes, f->size, &(tuff_texture_desc){.color = color}, NULL);
    assert_non_null(decoded);
    VkFormat format = decoded->format;
    tuff_free_decoded_texture(decoded);
    return format;
}

TEST(pictures_are_known_by_content_and_get_mips) {
    for (picture_kind kind = PNG; kind <= JPEG; kind++) {
        file f = picture_file(kind);
        put_bytes("café au lait.dds", f.bytes, f.size);
        tuff_image image = tuff_load_texture(test_device, "café au lait.dds", NULL);
        assert_int_equal(info_of(image).format, VK_FORMAT_R8G8B8A8_SRGB);
        assert_int_equal(info_of(image).mips, 3);
        const uint8_t *texels = read_image_bytes(tuff_mip(image, 0), 32);
        for (size_t i = 0; i < 8; i++) {
            expect_near_bytes(texels + 4 * i, counting() + 3 * i, 3, kind == JPEG ? 3 : 0);
            assert_int_equal(texels[4 * i + 3], 255);
        }
    }
    file f = picture_file(PNG);
    expect_color(tuff_mip(load(&f, &(tuff_texture_desc){.color = TUFF_TEXTURE_LINEAR}), 2), 10, 11, 12, 255, 2);
    assert_int_equal(info_of(load(&f, &(tuff_texture_desc){.no_mips = true})).mips, 1);
}

TEST(a_program_that_has_stb_flip_its_own_pictures_does_not_flip_these) {
    file f = picture_file(PNG);
    stbi_set_flip_vertically_on_load(1);
    stbi_flip_vertically_on_write(1);
    tuff_image image = load(&f, NULL);
    tuff_result saved = tuff_save_image(test_graph, image, "upright.png");
    stbi_set_flip_vertically_on_load(0);
    stbi_flip_vertically_on_write(0);
    expect_ok(saved);
    expect_near_bytes(read_image_bytes(tuff_mip(image, 0), 32), counting(), 3, 0);
    image = tuff_load_texture(test_device, "upright.png", NULL);
    expect_near_bytes(read_image_bytes(tuff_mip(image, 0), 32), counting(), 3, 0);
}

TEST(hdr_keeps_values_above_one) {
    file f = picture_file(HDR);
    const float expected[] = {0.25f, 0.5f, 1, 1, 1000, 500, 248, 1}; // the channels share an exponent
    assert_memory_equal(read_image_bytes(tuff_mip(load(&f, NULL), 0), 128), expected, sizeof expected);
}

TEST(sixteen_bits_are_kept_and_colours_made_linear) {
    // Two 8-bit channels are relabelled as one of 16 bits. stb_image reads no checksums.
    file f = {0};
    stbi_write_png_to_func(add_bytes, &f, 1, 1, 2, (uint8_t[]){0x80, 0x01}, 0);
    f.bytes[24] = 16;
    f.bytes[25] = 0;
    const uint16_t *data = read_image_bytes(load(&f, &(tuff_texture_desc){.color = TUFF_TEXTURE_LINEAR}), 8);
    assert_int_equal(data[0], 0x8001);
    const uint16_t *colour = read_image_bytes(load(&f, NULL), 8);
    assert_in_range(colour[0], 14027, 14030); // sRGB 0.5 is 0.21404
    assert_int_equal(colour[3], 0xFFFF);
}

TEST(exif_turns_a_photo_upright) {
    static const char *const orders[] = {"01234567", "32107654", "76543210", "45670123",
                                         "04152637", "40516273", "73625140", "37261504"};
    for (uint8_t turn = 1; turn <= 8; turn++) {
        uint8_t segment[] = "\xFF\xE1\0\x22"
                            "Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0?\0\0\0\0\0";
        uint8_t chunk[] = "\0\0\0\x1A"
                          "eXIfII*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0?\0\0\0\0\0\0\0sum";
        segment[29] = chunk[26] = turn;
        file files[] = {picture_file(JPEG), picture_file(PNG)};
        insert_bytes(&files[0], 2, segment, sizeof segment);
        insert_bytes(&files[1], 33, chunk, sizeof chunk);
        for (size_t i = 0; i < 2; i++) {
            tuff_image_desc *turned = tuff_decode_texture(files[i].bytes, files[i].size, NULL, NULL);
            tuff_image_desc *stored =
                tuff_decode_texture(files[i].bytes, files[i].size, &(tuff_texture_desc){.ignore_exif = true}, NULL);
            assert_non_null(turned);
            assert_non_null(stored);
            assert_int_equal(turned->width, turn < 5 ? 4 : 2);
            for (size_t texel = 0; texel < 8; texel++) {
                assert_int_equal(((const uint32_t *)turned->data)[texel],
                                 ((const uint32_t *)stored->data)[orders[turn - 1][texel] - '0']);
            }
            tuff_free_decoded_texture(turned);
            tuff_free_decoded_texture(stored);
        }
    }
}

TEST(ktx2_gives_every_shape_with_and_without_zstandard) {
    const struct {
        ktx2_shape shape;
        uint32_t layers;
    } cases[] = {
        {cubes, 12},
        {{RGBA, 5, 3, 0, 3, 1, 3, {180, 24, 12}}, 3},
        {{VK_FORMAT_R16_SFLOAT, 4, 2, 4, 0, 1, 3, {64, 8, 2}}, 1},
        {{RGBA, 4, 0, 0, 0, 1, 2, {16, 8}}, 1},
        {{VK_FORMAT_BC7_SRGB_BLOCK, 10, 6, 0, 0, 1, 4, {96, 32, 16, 16}}, 1},
    };
    for (size_t i = 0; i < 2 * sizeof cases / sizeof *cases; i++) {
        const ktx2_shape *shape = &cases[i / 2].shape;
        file f = ktx2_file(*shape, i % 2);
        char path[32];
        snprintf(path, sizeof path, "ktx2/%zu.ktx2", i);
        put_bytes(path, f.bytes, f.size);
        tuff_image image = load(&f, NULL);
        assert_int_equal(info_of(image).format, shape->format);
        assert_int_equal(info_of(image).layers, cases[i / 2].layers);
        assert_int_equal(info_of(image).depth, shape->depth ? shape->depth : 1);
        size_t size = shape->sizes[0] + shape->sizes[1] + shape->sizes[2] + shape->sizes[3];
        assert_memory_equal(read_image_bytes(image, size), counting(), size);
    }
}

TEST(ktx2_gets_alpha_mips_on_request_and_a_warning_for_a_swizzle) {
    file f = ktx2_file((ktx2_shape){VK_FORMAT_R8G8B8_UNORM, 2, 2, 0, 0, 1, 0, {12}}, false);
    expect_color(tuff_mip(load(&f, NULL), 1), 4, 5, 6, 255, 1);
    assert_int_equal(test_count_warnings("KTXswizzle"), 0);
    set_word(&f, 56, f.size);
    set_word(&f, 60, 20);
    add_bytes(&f, (char[]){"\x10\0\0\0KTXswizzle\0rrr1"}, 20);
    put_bytes("ktx2/swizzle.ktx2", f.bytes, f.size);
    load(&f, NULL);
    assert_int_equal(test_count_warnings("KTXswizzle"), 1);
}

TEST(a_stated_color_picks_the_twin_of_each_format_that_has_one) {
    unsigned twins = 0;
    for (VkFormat format = 1; format <= VK_FORMAT_ASTC_12x12_SRGB_BLOCK; format++) {
        tuff_format_info info = tuff_get_format_info(format);
        if (info.aspects != VK_IMAGE_ASPECT_COLOR_BIT || info.block_bytes == 3) {
            continue;
        }
        file f = ktx2_file((ktx2_shape){format, 1, 1, 0, 0, 1, 1, {info.block_bytes}}, false);
        VkFormat other = decoded_format(&f, info.srgb ? TUFF_TEXTURE_LINEAR : TUFF_TEXTURE_SRGB);
        assert_true(other != format || !info.srgb);
        if (other != format) {
            const char *from = strstr(info.name, info.srgb ? "_SRGB" : "_UNORM");
            assert_non_null(from);
            char name[64];
            snprintf(name, sizeof name, "%.*s%s", (int)(from - info.name), info.name, info.srgb ? "_UNORM" : "_SRGB");
            expect_text(tuff_get_format_info(other).name, name);
            twins++;
        }
    }
    assert_int_equal(twins, 2 * 27);
}

TEST(dds_layers_are_regrouped_by_mip) {
    file f = dx10_file(28, 2, 2, 2, 12 * 20);
    set_word(&f, 136, 4); // two cubes
    put_bytes("dds/cubes.dds", f.bytes, f.size);
    const uint8_t *texels = read_image_bytes(load(&f, NULL), 240);
    for (size_t layer = 0; layer < 12; layer++) {
        assert_memory_equal(texels + 16 * layer, counting() + 20 * layer, 16);
        assert_memory_equal(texels + 192 + 4 * layer, counting() + 20 * layer + 16, 4);
    }
}

TEST(old_dds_headers_give_blocks_volumes_and_masks) {
    file f = dds_header(8, 4, 4, "DXT1");
    add_bytes(&f, counting(), 40);
    put_bytes("dds/blocks.dds", f.bytes, f.size);
    tuff_image image = load(&f, &(tuff_texture_desc){.color = TUFF_TEXTURE_SRGB});
    assert_int_equal(info_of(image).format, VK_FORMAT_BC1_RGBA_SRGB_BLOCK);
    assert_memory_equal(read_image_bytes(image, 40), counting(), 40);

    f = dds_header(1, 1, 0, NULL); // two slices of R5G6B5
    set_word(&f, 24, 2);
    set_word(&f, 112, 0x200000);
    const uint32_t pixel_format[] = {0x40, 0, 16, 0xF800, 0x7E0, 0x1F};
    for (size_t i = 0; i < 6; i++) {
        set_word(&f, 80 + 4 * i, pixel_format[i]);
    }
    add_bytes(&f, (uint8_t[]){0x00, 0xF8, 0xF0, 0x07}, 4);
    put_bytes("dds/volume.dds", f.bytes, f.size);
    image = load(&f, NULL);
    assert_int_equal(info_of(image).depth, 2);
    assert_memory_equal(read_image_bytes(image, 8), "\xFF\0\0\xFF\0\xFF\x84\xFF", 8);
}

TEST(dds_luminance_is_grey_even_with_masks_outside_the_texel) {
    for (uint32_t shift = 0; shift <= 16; shift += 16) {
        file f = dds_header(1, 1, 1, NULL);
        set_word(&f, 80, 0x20001);
        set_word(&f, 88, 16);
        set_word(&f, 92, 0xFFu << shift);
        set_word(&f, 104, 0xFF00u << shift);
        add_bytes(&f, (uint8_t[]){70, 200}, 2);
        put_bytes("dds/luminance.dds", f.bytes, f.size);
        expect_color(load(&f, NULL), 70, 70, 70, 200, 0);
    }
}

TEST(tga_may_run_from_right_to_left) {
    file f = picture_file(TGA);
    f.bytes[17] |= 0x10;
    assert_memory_equal(read_image_bytes(tuff_mip(load(&f, NULL), 0), 32), "\x09\x0A\x0B\xFF\x06", 5);
}

TEST(a_file_cut_anywhere_is_refused) {
    file files[PICTURE_KINDS + 3] = {ktx2_file(cubes, false), ktx2_file(cubes, true), dx10_file(28, 2, 2, 2, 40)};
    for (picture_kind kind = PNG; kind < PICTURE_KINDS; kind++) {
        files[3 + kind] = picture_file(kind);
    }
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        for (size_t size = 0; size < files[i].size; size++) {
            tuff_error error;
            assert_null(tuff_decode_texture(files[i].bytes, size, NULL, &error));
            assert_int_equal(error.code, TUFF_ERROR_FILE);
        }
        files[i].size--;
        expect_refusal(&files[i], TUFF_ERROR_FILE, "cut short");
    }
}

TEST(each_refusal_names_its_cause) {
    static const struct {
        uint32_t at, word;
        tuff_result code;
        const char *cause;
    } changes[] = {
        {44, 1, TUFF_ERROR_UNSUPPORTED, "Basis"},
        {44, 3, TUFF_ERROR_UNSUPPORTED, "zlib"},
        {44, 2, TUFF_ERROR_FILE, "Zstandard"},
        {12, 9999, TUFF_ERROR_FORMAT, "9999"},
        {20, 100000, TUFF_ERROR_LIMIT, "32768 a side"},
        {20, 4, TUFF_ERROR_FILE, "not square"},
        {32, 0x80000000, TUFF_ERROR_LIMIT, "layers"},
        {32, 1, TUFF_ERROR_FILE, "length of mip 0"},
        {40, 3, TUFF_ERROR_FILE, "3 mips"},
        {4, 0x31312020, TUFF_ERROR_FILE, "not a PNG"},
    };
    for (size_t i = 0; i < sizeof changes / sizeof *changes; i++) {
        file f = ktx2_file(cubes, false);
        set_word(&f, changes[i].at, changes[i].word);
        expect_refusal(&f, changes[i].code, changes[i].cause);
    }
    file f = dx10_file(2, 32768, 1, 1, 0);
    expect_refusal(&f, TUFF_ERROR_LIMIT, "17179869184 bytes");
    for (uint32_t model = 166; model <= 167; model++) { // UASTC and its HDR form, which only the descriptor tells
        f = ktx2_file((ktx2_shape){VK_FORMAT_UNDEFINED, 4, 4, 0, 0, 1, 1, {16}}, false);
        set_word(&f, 48, 104);
        set_word(&f, 104 + 12, model);
        expect_refusal(&f, TUFF_ERROR_UNSUPPORTED, "Basis");
    }
    f = dds_header(4, 4, 1, "YUY2");
    expect_refusal(&f, TUFF_ERROR_FORMAT, "YUY2");
    f = ktx2_file((ktx2_shape){VK_FORMAT_R64G64B64_SFLOAT, 1, 1, 0, 0, 1, 1, {24}}, false);
    expect_refusal(&f, TUFF_ERROR_FORMAT, "cannot sample its format, R64G64B64_SFLOAT");
    assert_false(tuff_load_texture(test_device, "absent.png", NULL).value.id);
    expect_error(TUFF_ERROR_FILE, "absent.png", "No such file");
    assert_false(tuff_load_texture(test_device, ".", NULL).value.id);
    expect_error(TUFF_ERROR_FILE, "directory");
    assert_false(tuff_load_texture(NULL, NULL, NULL).value.id);
    assert_false(tuff_load_texture_bytes(NULL, f.bytes, f.size, NULL).value.id);
}

TEST(a_failed_load_is_no_absent_image) {
    tuff_image failed = tuff_load_texture(test_device, "absent.png", NULL);
    tuff_image_desc desc = {.format = RGBA, .width = 1, .similar_to = failed};
    assert_false(tuff_create_image(test_device, &desc).value.id);
}

static void expect_saved(tuff_image image, int channels, const char *first_texel, int tolerance) {
    expect_ok(tuff_save_image(test_graph, image, "saved é.PNG"));
    int width, height, stored;
    uint8_t *texels = stbi_load("saved é.PNG", &width, &height, &stored, 0);
    assert_non_null(texels);
    assert_int_equal(stored, channels);
    assert_int_equal(width, tuff_infer_image_info(test_graph, image).width);
    expect_near_bytes(texels, first_texel, (size_t)channels, tolerance);
    stbi_image_free(texels);
}

static tuff_image cleared(tuff_image_desc desc, VkClearColorValue color) {
    desc.width = desc.height = 4;
    tuff_image image = tuff_declare_image(test_graph, &desc);
    tuff_clear_image(test_graph, image, color);
    return image;
}

TEST(any_image_is_saved_as_png) {
    const VkClearColorValue color = {{1, 0.2f, 0, 0.6f}};
    expect_saved(cleared((tuff_image_desc){.format = VK_FORMAT_B8G8R8A8_UNORM}, color), 4, "\xFF\x33\0\x99", 0);
    expect_saved(cleared((tuff_image_desc){.format = VK_FORMAT_B8G8R8A8_SRGB}, color), 4, "\xFF\x7C\0\x99", 1);
    expect_saved(cleared((tuff_image_desc){.format = VK_FORMAT_R16G16_SFLOAT, .depth = 2}, color), 3, "\xFF\x7C\0", 1);
    expect_saved(cleared((tuff_image_desc){.format = RGBA, .samples = 4}, color), 4, "\xFF\x33\0\x99", 0);
    expect_saved(cleared((tuff_image_desc){.format = VK_FORMAT_R16_UINT}, (VkClearColorValue){.uint32 = {7}}), 1, "\7",
                 0);

    tuff_image depth = tuff_declare_image(
        test_graph, &(tuff_image_desc){.format = tuff_get_depth_format(test_device, true), .width = 4});
    tuff_clear_depth(test_graph, depth, 0.2f, 9);
    expect_saved(depth, 1, "\x33", 0);
    expect_saved(tuff_aspect(depth, VK_IMAGE_ASPECT_STENCIL_BIT), 1, "\x09", 0);

    file f = ktx2_file(cubes, false);
    expect_saved(tuff_layer(tuff_mip(load(&f, NULL), 1), 2), 4, "\xC8\xC9\xCA\xCB", 0);
    f = dds_header(4, 4, 1, "DXT1");
    add_bytes(&f, (uint8_t[8]){0x00, 0xF8}, 8);
    expect_saved(load(&f, NULL), 4, "\xFF\0\0\xFF", 0);
}

TEST(a_saved_hdr_file_loads_again) {
    const VkClearColorValue color = {{64, 2, 0.5f, 1}};
    tuff_image image = cleared((tuff_image_desc){.format = VK_FORMAT_R16G16B16A16_SFLOAT}, color);
    expect_ok(tuff_save_image(test_graph, image, "light.hdr"));
    assert_memory_equal(read_image_bytes(tuff_mip(tuff_load_texture(test_device, "light.hdr", NULL), 0), 256), &color,
                        16);
}

TEST(a_failed_save_leaves_the_graph_usable) {
    tuff_image image = cleared((tuff_image_desc){.format = RGBA}, (VkClearColorValue){{1, 0, 0, 1}});
    assert_int_equal(tuff_save_image(test_graph, image, "image.gif"), TUFF_ERROR_ARGUMENT);
    expect_error(TUFF_ERROR_ARGUMENT, "image.gif", ".png or .hdr");
    assert_int_equal(tuff_save_image(test_graph, image, "absent/image.png"), TUFF_ERROR_FILE);
    expect_error(TUFF_ERROR_FILE, "absent/image.png", "No such file");
    assert_int_equal(tuff_save_image(NULL, image, "image.png"), TUFF_ERROR_ARGUMENT);
    expect_color(image, 255, 0, 0, 255, 0);
}

TEST(a_file_is_saved_with_the_stated_channels_and_tells_them_when_loaded) {
    static const char *const texels[] = {"\xFF", "\xFF\x99", "\xFF\x33\0", "\xFF\x33\0\x99"};
    tuff_image image = cleared((tuff_image_desc){.format = RGBA}, (VkClearColorValue){{1, 0.2f, 0, 0.6f}});
    for (uint32_t channels = 1; channels <= 4; channels++) {
        expect_ok(tuff_save_image_as(test_graph, image, "no ending", &(tuff_save_desc){TUFF_SAVE_PNG, channels}));
        int width, height, stored;
        uint8_t *read = stbi_load("no ending", &width, &height, &stored, 0);
        assert_non_null(read);
        assert_int_equal(stored, channels);
        assert_memory_equal(read, texels[channels - 1], channels);
        stbi_image_free(read);
        uint32_t found = 0;
        tuff_load_texture(test_device, "no ending", &(tuff_texture_desc){.file_channels = &found});
        assert_int_equal(found, channels);
    }
    expect_ok(tuff_save_image_as(test_graph, image, "light.png", &(tuff_save_desc){.format = TUFF_SAVE_HDR}));
    assert_true(stbi_is_hdr("light.png"));
    tuff_save_image_as(test_graph, image, "light.hdr", &(tuff_save_desc){.channels = 4});
    expect_error(TUFF_ERROR_ARGUMENT, "light.hdr", "no alpha");
    tuff_save_image_as(test_graph, image, "image.png", &(tuff_save_desc){.channels = 5});
    expect_error(TUFF_ERROR_ARGUMENT, "image.png", "`channels`");
}

#ifndef _WIN32
static void expect_red_file(const char *path) {
    expect_color(tuff_load_texture(test_device, path, &(tuff_texture_desc){.no_mips = true}), 255, 0, 0, 255, 0);
}

TEST(a_save_goes_through_links_and_keeps_permissions) {
    static const char *const names[] = {"link.png", "target.png", "twin.png"};
    for (int i = 0; i < 3; i++) {
        remove(names[i]);
    }
    tuff_image green = cleared((tuff_image_desc){.format = RGBA}, (VkClearColorValue){{0, 1, 0, 1}});
    tuff_image red = cleared((tuff_image_desc){.format = RGBA}, (VkClearColorValue){{1, 0, 0, 1}});
    assert_int_equal(symlink("target.png", "link.png"), 0);
    expect_ok(tuff_save_image(test_graph, green, "link.png")); // which leads to nothing yet
    assert_int_equal(chmod("target.png", 0600), 0);
    expect_ok(tuff_save_image(test_graph, red, "link.png"));
    expect_red_file("target.png");
    struct stat status;
    assert_true(lstat("link.png", &status) == 0 && S_ISLNK(status.st_mode));
    assert_true(stat("target.png", &status) == 0 && (status.st_mode & 0777) == 0600);

    expect_ok(tuff_save_image(test_graph, green, "target.png"));
    assert_int_equal(link("target.png", "twin.png"), 0);
    expect_ok(tuff_save_image(test_graph, red, "twin.png"));
    expect_red_file("target.png");
}

TEST(a_pipe_can_be_written_and_read) {
    int ends[2];
    char in[32], out[32];
    assert_int_equal(pipe(ends), 0);
    snprintf(in, sizeof in, "/dev/fd/%d", ends[0]);
    snprintf(out, sizeof out, "/dev/fd/%d", ends[1]);
    tuff_image red = cleared((tuff_image_desc){.format = RGBA}, (VkClearColorValue){{1, 0, 0, 1}});
    expect_ok(tuff_save_image_as(test_graph, red, out, &(tuff_save_desc){.format = TUFF_SAVE_PNG}));
    close(ends[1]);
    expect_red_file(in);
    close(ends[0]);
}
#endif

int main(void) {
    const struct CMUnitTest tests[] = {
        gpu_test(pictures_are_known_by_content_and_get_mips),
        gpu_test(a_program_that_has_stb_flip_its_own_pictures_does_not_flip_these),
        gpu_test(hdr_keeps_values_above_one),
        gpu_test(sixteen_bits_are_kept_and_colours_made_linear),
        gpu_test(exif_turns_a_photo_upright),
        gpu_test(ktx2_gives_every_shape_with_and_without_zstandard),
        gpu_test(ktx2_gets_alpha_mips_on_request_and_a_warning_for_a_swizzle),
        gpu_test(a_stated_color_picks_the_twin_of_each_format_that_has_one),
        gpu_test(dds_layers_are_regrouped_by_mip),
        gpu_test(old_dds_headers_give_blocks_volumes_and_masks),
        gpu_test(dds_luminance_is_grey_even_with_masks_outside_the_texel),
        gpu_test(tga_may_run_from_right_to_left),
        gpu_test(a_file_cut_anywhere_is_refused),
        gpu_test(each_refusal_names_its_cause),
        gpu_test(a_failed_load_is_no_absent_image),
        gpu_test(any_image_is_saved_as_png),
        gpu_test(a_saved_hdr_file_loads_again),
        gpu_test(a_failed_save_leaves_the_graph_usable),
        gpu_test(a_file_is_saved_with_the_stated_channels_and_tells_them_when_loaded),
#ifndef _WIN32
        gpu_test(a_save_goes_through_links_and_keeps_permissions),
        gpu_test(a_pipe_can_be_written_and_read),
#endif
    };
    return run_gpu_tests(tests, NULL);
}
