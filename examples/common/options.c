/* The command line. */
#include "private.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_OPTIONS = 16,
    MAX_SIDE = 16384
};

/* Reads a decimal number, and moves past it. */
static bool read_number(const char **text, uint32_t *number) {
    char *end;
    unsigned long long value = strtoull(*text, &end, 10);
    bool good = **text >= '0' && **text <= '9' && value <= UINT32_MAX;
    *number = (uint32_t)value;
    *text = end;
    return good;
}

static bool read_size(const char *text, example_settings *settings) {
    return read_number(&text, &settings->width) && *text++ == 'x' && read_number(&text, &settings->height) && !*text &&
           settings->width - 1 < MAX_SIDE && settings->height - 1 < MAX_SIDE;
}

static _Noreturn void refuse(const example_desc *desc, const char *option, const char *problem) {
    fprintf(stderr, "example-%s: %s %s; see --help\n", desc->name, option, problem);
    exit(EXIT_USAGE);
}

static _Noreturn void show_help(const example_desc *desc, const example_option *options) {
    printf("usage: example-%s [OPTION]...\n%s%s\n", desc->name, desc->about ? desc->about : "",
           desc->about ? "\n" : "");
    for (const example_option *option = options; option->name; option++) {
        printf("  %-12s %-5s  %s\n", option->name,
               option->count  ? "N"
               : option->text ? "VALUE"
                              : "",
               option->help ? option->help : "");
    }
    exit(EXIT_SUCCESS);
}

static void read_arguments(int argc, char **argv, const example_desc *desc, const example_option *options) {
    for (int i = 1; i < argc; i++) {
        const example_option *option = options;
        while (option->name && strcmp(option->name, argv[i]) != 0) {
            option++;
        }
        if (strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0) {
            show_help(desc, options);
        } else if (!option->name) {
            refuse(desc, argv[i], "is not an option");
        } else if (option->flag) {
            *option->flag = true;
        } else if (++i == argc) {
            refuse(desc, option->name, "needs a value");
        } else if (option->text) {
            *option->text = argv[i];
        } else {
            const char *text = argv[i];
            if (!read_number(&text, option->count) || *text) {
                refuse(desc, option->name, "needs a whole number");
            }
        }
    }
}

example_settings read_options(int argc, char **argv, const example_desc *desc) {
    example_settings settings = {.width = desc->width ? desc->width : 960, .height = desc->height ? desc->height : 540};
    const char *size = NULL, *frames = NULL;
    example_option options[MAX_OPTIONS] = {
        {"--headless", "draw off screen, with no window", .flag = &settings.headless},
        {"--frames", "stop after this many frames, each 1/60 s", .text = &frames},
        {"--size", "the width and height, as in 640x480", .text = &size},
        {"--out", "save the last frame to this PNG file", .text = &settings.out},
    };
    size_t count = 4;
    if (desc->ui) {
        options[count++] = (example_option){"--no-ui", "leave out the panel", .flag = &settings.no_ui};
    }
    memcpy(options + count, desc->options, sizeof desc->options);
    read_arguments(argc, argv, desc, options);
    if (size && !read_size(size, &settings)) {
        refuse(desc, "--size", "needs a width and a height from 1 to 16384, as in 640x480");
    }
    if (frames && (!read_number(&frames, &settings.frames) || *frames || !settings.frames)) {
        refuse(desc, "--frames", "needs a whole number above 0");
    }
    return settings;
}
