/* For libFuzzer: the readers of KTX2 and DDS, with no device. test-texture leaves files to start from in its folder. */
#include <stdlib.h>
#include <string.h>
#include <tuff/texture.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < 4 || (memcmp(data, "DDS ", 4) != 0 && memcmp(data, "\xABKTX", 4) != 0)) {
        return 0;
    }
    const tuff_texture_desc desc = {.max_bytes = 1 << 20, .color = (tuff_texture_color)(size % 3)};
    tuff_error error;
    tuff_image_desc *image = tuff_decode_texture(data, size, &desc, &error);
    if (!image) {
        if (error.code >= 0 || !error.message[0]) {
            abort();
        }
        return 0;
    }
    if (!tuff_get_format_info(image->format).name || !image->data_size || image->data_size > desc.max_bytes) {
        abort();
    }
    volatile uint8_t last = ((const uint8_t *)image->data)[image->data_size - 1];
    (void)last;
    tuff_free_decoded_texture(image);
    return 0;
}
