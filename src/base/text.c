#include "base/text.h"

void text_add(text *out, const char *bytes, size_t size) {
    out->failed = out->failed || !ARRAY_RESERVE(out->allocator, &out->bytes, (uint64_t)out->bytes.count + size + 1);
    if (out->failed) {
        return;
    }
    if (size) {
        memcpy(out->bytes.items + out->bytes.count, bytes, size);
    }
    out->bytes.count += (uint32_t)size;
    out->bytes.items[out->bytes.count] = '\0';
}

void text_put(text *out, const char *string) {
    text_add(out, string, strlen(string));
}
