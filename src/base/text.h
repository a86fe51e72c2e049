/* Text that grows. */
#ifndef TUFF_BASE_TEXT_H
#define TUFF_BASE_TEXT_H

#include "base/memory.h"

/* Ready for use once `allocator` is set. A zero follows the bytes. After a failure nothing more is added. */
typedef struct text {
    const tuff_allocator *allocator;
    ARRAY(char) bytes;
    bool failed;
} text;

void text_add(text *out, const char *bytes, size_t size);
void text_put(text *out, const char *string);

#endif
