/* Runs example-blur, whose path is the argument, and compares its files with a blur worked out on the CPU. */
#include <stb_image.h>
#include <stb_image_write.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

#include "support/files.h"
#include "support/harness.h"

enum {
    WIDTH = 37,
    HEIGHT = 23
};

static const char *program;
static char output[4096];

/* Returns the exit status, and leaves what it printed in `output`. */
static int run_blur(const char *environment, const char *arguments) {
    char command[1024];
    setenv("BLUR", program, 1);
    snprintf(command, sizeof command, "%s \"$TUFF_TEST_LAUNCHER\" \"$BLUR\" %s 2>&1", environment, arguments);
    FILE *pipe = popen(command, "r");
    assert_non_null(pipe);
    output[fread(output, 1, sizeof output - 1, pipe)] = 0;
    fputs(output, stderr);
    int status = pclose(pipe);
    assert_true(WIFEXITED(status));
    return WEXITSTATUS(status);
}

static const uint8_t *noise(void) {
    static uint8_t bytes[WIDTH * HEIGHT * 4];
    for (uint32_t i = 0, state = 1; i < sizeof bytes; i++) {
        state = state * 1664525 + 1013904223;
        bytes[i] = (uint8_t)(state >> 24);
    }
    return bytes;
}

static int clamp(int value, int size) {
    return value < 0 ? 0 : value < size ? value : size - 1;
}

static void expect_blurred(const char *in, const char *out, int radius, int channels) {
    char arguments[256];
    snprintf(arguments, sizeof arguments, "'%s' '%s' --radius %d", in, out, radius);
    int width, height, stored;
    uint8_t *src = stbi_load(in, &width, &height, &stored, channels);
    assert_int_equal(run_blur("", arguments), 0);
    assert_string_equal(output, "");
    uint8_t *dst = stbi_load(out, &width, &height, &stored, 0);
    assert_true(src && dst && width == WIDTH && height == HEIGHT && stored == channels);
    uint8_t expected[WIDTH * HEIGHT * 4];
    for (int i = 0; i < WIDTH * HEIGHT * channels; i++) {
        int x = i / channels % WIDTH, y = i / channels / WIDTH, sum = 0, taps = 0;
        for (int v = y - radius; v <= y + radius; v++) {
            for (int u = x - radius; u <= x + radius; u++, taps++) {
                sum += src[(clamp(v, HEIGHT) * WIDTH + clamp(u, WIDTH)) * channels + i % channels];
            }
        }
        expected[i] = (uint8_t)((sum + taps / 2) / taps);
    }
    expect_near_bytes(dst, expected, (size_t)WIDTH * HEIGHT * channels, 1);
    free(src);
    free(dst);
}

static size_t read_file(const char *path, void *data, size_t capacity) {
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    size_t size = fread(data, 1, capacity, file);
    fclose(file);
    return size;
}

/* The rest is about files, so one driver is enough. */
static void skip_unless_first_driver(void) {
    if (!test_driver_is("system")) {
        skip();
    }
}

TEST(odd_size_with_alpha_and_an_accented_path_is_within_one_of_the_reference) {
    stbi_write_png("café au lait.png", WIDTH, HEIGHT, 4, noise(), 0);
    expect_blurred("café au lait.png", "très flou.png", 2, 4);
}

TEST(jpeg_takes_a_radius_wider_than_itself) {
    skip_unless_first_driver();
    stbi_write_jpg("photo.JPG", WIDTH, HEIGHT, 3, noise(), 90);
    expect_blurred("photo.JPG", "photo.png", 40, 3);
}

TEST(grey_with_alpha_is_blurred_in_place) {
    skip_unless_first_driver();
    stbi_write_png("grey.png", WIDTH, HEIGHT, 2, noise(), 0);
    expect_blurred("grey.png", "grey.png", 1, 2);
}

TEST(sixteen_bit_grey_gives_eight) {
    skip_unless_first_driver();
    // Two bytes a texel are 8-bit grey with alpha or 16-bit grey: only the header and its checksum differ.
    uint8_t png[8192];
    stbi_write_png("deep.png", WIDTH, HEIGHT, 2, noise(), 0);
    size_t size = read_file("deep.png", png, sizeof png);
    png[24] = 16;
    png[25] = 0;
    uint32_t crc = ~0u;
    for (int bit = 12 * 8; bit < 29 * 8; bit++) {
        crc = crc >> 1 ^ ((crc ^ png[bit / 8] >> bit % 8) & 1 ? 0xEDB88320u : 0);
    }
    for (int i = 0; i < 4; i++) {
        png[29 + i] = (uint8_t)(~crc >> (24 - 8 * i));
    }
    put_bytes("deep.png", png, size);
    assert_true(stbi_is_16_bit("deep.png"));
    expect_blurred("deep.png", "shallow.png", 0, 1);
}

TEST(hdr_is_blurred_as_a_screen_would_show_it) {
    skip_unless_first_driver();
    static float light[WIDTH * HEIGHT * 3];
    const uint8_t *bytes = noise();
    for (size_t i = 0; i < sizeof light / sizeof *light; i++) {
        light[i] = (float)bytes[i] / 200;
    }
    stbi_write_hdr("light.hdr", WIDTH, HEIGHT, 3, light);
    expect_blurred("light.hdr", "a png by any name", 1, 3);
}

TEST(failed_run_says_why_and_leaves_the_output_untouched) {
    skip_unless_first_driver();
    char bytes[8192];
    stbi_write_png("good.png", WIDTH, HEIGHT, 3, noise(), 0);
    put_bytes("cut.png", bytes, read_file("good.png", bytes, sizeof bytes) / 2);
    stbi_write_jpg("cut.jpg", WIDTH, HEIGHT, 3, noise(), 90);
    put_bytes("cut.jpg", bytes, read_file("cut.jpg", bytes, sizeof bytes) - 200);
    put_bytes("empty.png", "", 0);
    put_bytes("kept.png", "precious", 8);
    const struct {
        const char *environment, *arguments, *text;
        int status;
    } cases[] = {
        {"", "missing.png kept.png", "missing.png\": No such file", 1},
        {"", ". kept.png", "Is a directory", 1},
        {"", "cut.png kept.png", "cut.png\": this PNG file is cut short", 1},
        {"", "cut.jpg kept.png", "cut.jpg\": this JPEG file is cut short", 1},
        {"", "empty.png kept.png", "empty.png\": it is empty", 1},
        {"VK_DRIVER_FILES=none.json VK_ICD_FILENAMES=none.json", "good.png kept.png", "driver", 1},
        {"", "good.png no/folder.png", "cannot save \"no/folder.png\"", 1},
        {"", "good.png kept.png --radius -1", "not \"-1\"", 2},
        {"", "good.png kept.png --radius 2.5", "not \"2.5\"", 2},
        {"", "good.png kept.png --radius", "--radius needs", 2},
        {"", "good.png kept.png --sigma", "--sigma", 2},
        {"", "good.png", "Usage", 2},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_int_equal(run_blur(cases[i].environment, cases[i].arguments), cases[i].status);
        expect_text(output, cases[i].text);
        assert_int_equal(read_file("kept.png", bytes, sizeof bytes), 8);
        assert_memory_equal(bytes, "precious", 8);
    }
}

int main(int argc, char **argv) {
    program = argc > 1 ? argv[1] : "example-blur";
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(odd_size_with_alpha_and_an_accented_path_is_within_one_of_the_reference),
        cmocka_unit_test(jpeg_takes_a_radius_wider_than_itself),
        cmocka_unit_test(grey_with_alpha_is_blurred_in_place),
        cmocka_unit_test(sixteen_bit_grey_gives_eight),
        cmocka_unit_test(hdr_is_blurred_as_a_screen_would_show_it),
        cmocka_unit_test(failed_run_says_why_and_leaves_the_output_untouched),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
