/* Whole picture files pass the check, and no part of one does. */
#include "../../addons/texture/picture_check.h"
#include "support/unit.h"

#include <stb_image_write.h>
#include <stdlib.h>
#include <string.h>

enum {
    WIDTH = 19,
    HEIGHT = 5
};

typedef struct file {
    uint8_t bytes[4096];
    size_t size;
} file;

static void append(void *to, void *data, int size) {
    file *out = to;
    assert_true(out->size + (size_t)size <= sizeof out->bytes);
    memcpy(out->bytes + out->size, data, (size_t)size);
    out->size += (size_t)size;
}

#define APPEND_TEXT(to, text) append(to, text, sizeof(text) - 1)

/* The first rows are flat and the others noise, so that an HDR file has both runs and literal stretches. */
static file encode(const char *kind, int width) {
    uint8_t bytes[WIDTH * HEIGHT * 3];
    float floats[WIDTH * HEIGHT * 3];
    for (uint32_t i = 0; i < WIDTH * HEIGHT * 3; i++) {
        bytes[i] = i < 2 * WIDTH * 3 ? 200 : (uint8_t)(i * 2654435761u >> 24);
        floats[i] = bytes[i];
    }
    file made = {0};
    assert_true(!strcmp(kind, "PNG")    ? stbi_write_png_to_func(append, &made, width, HEIGHT, 3, bytes, 0)
                : !strcmp(kind, "JPEG") ? stbi_write_jpg_to_func(append, &made, width, HEIGHT, 3, bytes, 100)
                                        : stbi_write_hdr_to_func(append, &made, width, HEIGHT, 3, floats));
    return made;
}

/* Each part is a block of its own, so that a sanitizer sees a read past its end. */
static void expect_only_the_whole_to_pass(const file *whole, const char *kind) {
    assert_null(check_picture_file(whole->bytes, whole->size));
    for (size_t size = 1; size < whole->size; size++) {
        void *part = malloc(size);
        assert_non_null(part);
        const char *fault = check_picture_file(memcpy(part, whole->bytes, size), size);
        free(part);
        assert_true(fault && strstr(fault, kind) && (size < 8 || strstr(fault, "cut short")));
    }
}

TEST(a_file_that_is_cut_at_any_byte_is_refused) {
    static const char *const kinds[] = {"PNG", "JPEG", "HDR"};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        // An HDR file has no runs if its rows are short.
        const file wide = encode(kinds[i], WIDTH), narrow = encode(kinds[i], 7);
        expect_only_the_whole_to_pass(&wide, kinds[i]);
        expect_only_the_whole_to_pass(&narrow, kinds[i]);
    }
}

TEST(a_wide_hdr_file_may_have_no_runs) {
    file flat = {0};
    APPEND_TEXT(&flat, "#?RGBE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 8\n");
    for (int i = 0; i < 8; i++) {
        APPEND_TEXT(&flat, "\x02\x02\x80\x81");
    }
    expect_only_the_whole_to_pass(&flat, "HDR");
}

TEST(the_end_of_a_thumbnail_is_not_the_end_of_a_jpeg) {
    file plain = encode("JPEG", WIDTH), photo = {0};
    APPEND_TEXT(&photo, "\xFF\xD8\xFF\xFF\xE1\x00\x08\xFF\xD8\xFF\xDA\xFF\xD9");
    append(&photo, plain.bytes + 2, (int)plain.size - 2);
    expect_only_the_whole_to_pass(&photo, "JPEG");
}

TEST(what_follows_the_end_of_a_jpeg_is_ignored) {
    file photo = encode("JPEG", WIDTH);
    APPEND_TEXT(&photo, "ftypmp42\xFF\xDA\xFF");
    assert_null(check_picture_file(photo.bytes, photo.size));
}

TEST(an_hdr_stretch_of_no_length_is_refused) {
    file damaged = {0};
    APPEND_TEXT(&damaged, "#?RGBE\n\n-Y 1 +X 8\n\x02\x02\x00\x08\x88r\x88g\x88x\x88z");
    assert_null(check_picture_file(damaged.bytes, damaged.size));
    damaged.bytes[damaged.size - 2] = 0;
    APPEND_TEXT(&damaged, "\x88z");
    assert_non_null(check_picture_file(damaged.bytes, damaged.size));
}

TEST(other_files_are_named_as_such) {
    assert_string_equal(check_picture_file(NULL, 0), "it is empty");
    assert_string_equal(check_picture_file("GIF89a", 6), "it is not a PNG, JPEG or HDR file");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_file_that_is_cut_at_any_byte_is_refused),
        cmocka_unit_test(a_wide_hdr_file_may_have_no_runs),
        cmocka_unit_test(the_end_of_a_thumbnail_is_not_the_end_of_a_jpeg),
        cmocka_unit_test(what_follows_the_end_of_a_jpeg_is_ignored),
        cmocka_unit_test(an_hdr_stretch_of_no_length_is_refused),
        cmocka_unit_test(other_files_are_named_as_such),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
