#include "picture_check.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct cursor {
    const uint8_t *at;
    size_t left;
} cursor;

/* Steps over some bytes and returns them, or null if the file has too few. */
static const uint8_t *take(cursor *file, uint64_t count) {
    if (count > file->left) {
        return NULL;
    }
    file->at += count;
    file->left -= (size_t)count;
    return file->at - count;
}

/* Steps to just after the next such byte. */
static bool pass_byte(cursor *file, uint8_t byte) {
    const uint8_t *found = memchr(file->at, byte, file->left);
    return found && take(file, (size_t)(found - file->at) + 1);
}

static bool pass_text(cursor *file, const char *text) {
    return file->left >= strlen(text) && !memcmp(file->at, text, strlen(text)) && take(file, strlen(text));
}

static uint32_t big_endian(const uint8_t *bytes, size_t count) {
    uint32_t value = 0;
    for (size_t i = 0; i < count; i++) {
        value = value << 8 | bytes[i];
    }
    return value;
}

/* A chunk is a length, a name, the data and a checksum. */
static bool png_is_whole(cursor *file) {
    for (const uint8_t *head; (head = take(file, 8)) && take(file, big_endian(head, 4) + 4ull);) {
        if (!memcmp(head + 4, "IEND", 4)) {
            return true;
        }
    }
    return false;
}

/* Segments are stepped over by their lengths, since one may hold a thumbnail with an end of its own. */
static bool jpeg_is_whole(cursor *file) {
    enum {
        FIRST_SEGMENT = 0xC0, /* below it: a 0xFF in the coded data */
        FIRST_RESTART = 0xD0,
        END = 0xD9,
        MARK = 0xFF
    };
    while (pass_byte(file, MARK) && file->left) {
        uint8_t marker = *file->at;
        if (marker == END) {
            return true;
        }
        if (marker >= FIRST_SEGMENT && marker != MARK && (marker < FIRST_RESTART || marker > END)) {
            const uint8_t *head = take(file, 3);
            if (!head || big_endian(head + 1, 2) < 2 || !take(file, big_endian(head + 1, 2) - 2)) {
                return false;
            }
        }
    }
    return false;
}

/* Reads a side such as "-Y 480". Gives 0 if there is none. */
static uint32_t take_hdr_side(cursor *file, const char *axis) {
    char digits[10] = {0};
    bool named = pass_text(file, axis);
    while (pass_text(file, " ")) {
    }
    for (size_t i = 0; named && i + 1 < sizeof digits && file->left && *file->at >= '0' && *file->at <= '9'; i++) {
        digits[i] = (char)*take(file, 1);
    }
    while (pass_text(file, " ")) {
    }
    return (uint32_t)strtoul(digits, NULL, 10);
}

/* Each channel of a row is a series of runs and of literal stretches. */
static bool pass_hdr_row(cursor *file, uint32_t width) {
    const uint8_t *head = take(file, 4);
    if (!head || big_endian(head, 4) != (0x02020000 | width)) {
        return false;
    }
    for (uint32_t done = 0; done < 4 * width;) {
        const uint8_t *code = take(file, 1);
        if (!code || !*code || !take(file, *code > 128 ? 1 : *code)) {
            return false;
        }
        done += *code > 128 ? *code - 128u : *code;
    }
    return true;
}

static bool hdr_is_whole(cursor *file) {
    while (pass_byte(file, '\n') && !pass_text(file, "\n")) {
    }
    uint32_t height = take_hdr_side(file, "-Y"), width = take_hdr_side(file, "+X");
    if (!height || !width || !pass_byte(file, '\n') || file->left < 4) {
        return false;
    }
    bool has_runs = width >= 8 && width < 0x8000 && big_endian(file->at, 4) >> 15 == 0x02020000 >> 15;
    for (uint32_t row = 0; row < height; row++) {
        if (has_runs ? !pass_hdr_row(file, width) : !take(file, 4ull * width)) {
            return false;
        }
    }
    return true;
}

const char *check_picture_file(const void *bytes, size_t size) {
    static const struct {
        const char *signature;
        bool (*is_whole)(cursor *file);
        const char *fault;
    } kinds[] = {
        {"\x89PNG\r\n\x1A\n", png_is_whole, "this PNG file is cut short or damaged"},
        {"\xFF\xD8", jpeg_is_whole, "this JPEG file is cut short or damaged"},
        {"#?R", hdr_is_whole, "this HDR file is cut short, damaged, or not in the order -Y +X"},
    };
    cursor file = {bytes, size};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        if (pass_text(&file, kinds[i].signature)) {
            return kinds[i].is_whole(&file) ? NULL : kinds[i].fault;
        }
    }
    return size ? "it is not a PNG, JPEG or HDR file" : "it is empty";
}
