/* Errors. An internal function fills a tuff_error and returns its code; the public entry point reports it, once. */
#ifndef TUFF_BASE_ERROR_H
#define TUFF_BASE_ERROR_H

#include "base/base.h"

#include <stdarg.h>

/* These fill the error. Callers use the macros below, which also give the code in a way that analyzers can follow. */
void error_format(tuff_error *error, tuff_result code, const char *format, ...) PRINTF_LIKE(3);
void error_format_list(tuff_error *error, tuff_result code, const char *format, va_list arguments);
void error_format_vulkan(tuff_error *error, VkResult result, const char *call);

#define FAIL(error, code, ...) (error_format(error, code, __VA_ARGS__), (code))
#define FAIL_MEMORY(error) FAIL(error, TUFF_ERROR_HOST_MEMORY, "out of host memory")

/* Gives TUFF_OK for any success code of Vulkan's. Otherwise it fills the error, naming `call`. */
static inline tuff_result check_vulkan(tuff_error *error, VkResult result, const char *call) {
    if (LIKELY(result >= VK_SUCCESS)) {
        return TUFF_OK;
    }
    error_format_vulkan(error, result, call);
    return error->code < TUFF_OK ? error->code : TUFF_ERROR_VULKAN;
}

/* Each adds to the message, before or after it. What does not fit is cut from the end. */
void error_prefix(tuff_error *error, const char *format, ...) PRINTF_LIKE(2);
void error_append(tuff_error *error, const char *format, ...) PRINTF_LIKE(2);

#endif
