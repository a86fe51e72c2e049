/* From a decoded file to an image on a device. */
#include "decode.h"
#include "files.h"

#include <stdio.h>
#include <stdlib.h>

static void report(tuff_device *device, tuff_result code, const char *name, const char *cause) {
    char message[TUFF_MAX_MESSAGE];
    snprintf(message, sizeof message, "%s \"%.1000s\": %.1000s",
             code == TUFF_OK ? "texture" : "cannot load the texture", name, cause);
    tuff_report(device, code, message);
}

static bool check_support(tuff_device *device, decoder *d) {
    if (!d->options.usage && !tuff_supports_format(device, d->image.format, VK_IMAGE_USAGE_SAMPLED_BIT, 1)) {
        return texture_fail(&d->error, TUFF_ERROR_FORMAT, "the device cannot sample its format, %s",
                            tuff_get_format_info(d->image.format).name);
    }
    return true;
}

static tuff_image load(tuff_device *device, decoder *d) {
    tuff_image image = {0};
    if (texture_decode(d) && check_support(device, d)) {
        d->image.name = d->options.name;
        image = tuff_create_image(device, &d->image);
        if (image.value.id && d->warning) {
            report(device, TUFF_OK, d->options.name, d->warning);
        }
    }
    free(d->texels);
    return image;
}

static tuff_texture_desc options_or_defaults(const tuff_texture_desc *desc, const char *name) {
    tuff_texture_desc options = desc ? *desc : (tuff_texture_desc){0};
    if (!options.name) {
        options.name = name;
    }
    return options;
}

/* The handle of a failure is an error even where an image is optional, and only the core can make one. It is made
 * first, so that the last error is the true cause. */
static tuff_image refuse(tuff_device *device, const decoder *d) {
    tuff_image failed = tuff_create_image(NULL, NULL);
    report(device, d->error.code, d->options.name, d->error.message);
    return failed;
}

tuff_image tuff_load_texture_bytes(tuff_device *device, const void *data, size_t size, const tuff_texture_desc *desc) {
    decoder d = {.bytes = data, .size = size, .options = options_or_defaults(desc, "texture")};
    tuff_image image = load(device, &d);
    return d.error.code ? refuse(device, &d) : image;
}

tuff_image tuff_load_texture(tuff_device *device, const char *path, const tuff_texture_desc *desc) {
    decoder d = {.options = options_or_defaults(desc, path ? path : "")};
    if (!path) {
        texture_fail(&d.error, TUFF_ERROR_ARGUMENT, "`path` is null");
        return refuse(device, &d);
    }
    uint8_t *bytes = texture_read_file(path, &d.size, &d.error);
    if (!bytes) {
        return refuse(device, &d);
    }
    tuff_image image = tuff_load_texture_bytes(device, bytes, d.size, &d.options);
    free(bytes);
    return image;
}
