#include "base/error.h"

#include <stdio.h>

#define NAMED(code) [TUFF_ABSENT - (code)] = #code
static const char *const result_names[] = {
    NAMED(TUFF_ABSENT),
    NAMED(TUFF_NOT_READY),
    NAMED(TUFF_OK),
    NAMED(TUFF_ERROR_ARGUMENT),
    NAMED(TUFF_ERROR_HANDLE),
    NAMED(TUFF_ERROR_STATE),
    NAMED(TUFF_ERROR_RANGE),
    NAMED(TUFF_ERROR_BINDING),
    NAMED(TUFF_ERROR_UNWRITTEN),
    NAMED(TUFF_ERROR_FEEDBACK),
    NAMED(TUFF_ERROR_INFERENCE),
    NAMED(TUFF_ERROR_FORMAT),
    NAMED(TUFF_ERROR_UNSUPPORTED),
    NAMED(TUFF_ERROR_LIMIT),
    NAMED(TUFF_ERROR_FILE),
    NAMED(TUFF_ERROR_SHADER),
    NAMED(TUFF_ERROR_NO_DEVICE),
    NAMED(TUFF_ERROR_HOST_MEMORY),
    NAMED(TUFF_ERROR_DEVICE_MEMORY),
    NAMED(TUFF_ERROR_DEVICE_LOST),
    NAMED(TUFF_ERROR_SURFACE_LOST),
    NAMED(TUFF_ERROR_VULKAN),
    NAMED(TUFF_ERROR_CALLBACK),
};

static const struct {
    VkResult result;
    tuff_result code;
    const char *meaning;
} vulkan_failures[] = {
    {VK_ERROR_OUT_OF_HOST_MEMORY, TUFF_ERROR_HOST_MEMORY, "out of host memory"},
    {VK_ERROR_OUT_OF_DEVICE_MEMORY, TUFF_ERROR_DEVICE_MEMORY, "out of device memory"},
    {VK_ERROR_OUT_OF_POOL_MEMORY, TUFF_ERROR_DEVICE_MEMORY, "out of pool memory"},
    {VK_ERROR_MEMORY_MAP_FAILED, TUFF_ERROR_HOST_MEMORY, "the memory cannot be mapped"},
    {VK_ERROR_DEVICE_LOST, TUFF_ERROR_DEVICE_LOST, "the device is lost"},
    {VK_ERROR_SURFACE_LOST_KHR, TUFF_ERROR_SURFACE_LOST, "the surface is lost"},
    {VK_ERROR_NATIVE_WINDOW_IN_USE_KHR, TUFF_ERROR_STATE, "the window already has a swapchain"},
    {VK_ERROR_INCOMPATIBLE_DRIVER, TUFF_ERROR_NO_DEVICE, "there is no Vulkan driver"},
    {VK_ERROR_INITIALIZATION_FAILED, TUFF_ERROR_VULKAN, "initialization failed"},
    {VK_ERROR_LAYER_NOT_PRESENT, TUFF_ERROR_UNSUPPORTED, "a layer is missing"},
    {VK_ERROR_EXTENSION_NOT_PRESENT, TUFF_ERROR_UNSUPPORTED, "an extension is missing"},
    {VK_ERROR_FEATURE_NOT_PRESENT, TUFF_ERROR_UNSUPPORTED, "a feature is missing"},
    {VK_ERROR_FORMAT_NOT_SUPPORTED, TUFF_ERROR_FORMAT, "the format is not supported"},
    {VK_ERROR_TOO_MANY_OBJECTS, TUFF_ERROR_LIMIT, "there are too many objects"},
};

const char *tuff_get_result_name(tuff_result result) {
    int64_t index = (int64_t)TUFF_ABSENT - result;
    return index >= 0 && index < (int64_t)COUNT_OF(result_names) ? result_names[index] : "an unknown result";
}

#define QUOTE(text) #text
#define DOTTED(major, minor, patch) QUOTE(major) "." QUOTE(minor) "." QUOTE(patch)

const char *tuff_get_version(void) {
    return DOTTED(TUFF_VERSION_MAJOR, TUFF_VERSION_MINOR, TUFF_VERSION_PATCH);
}

void error_format_list(tuff_error *error, tuff_result code, const char *format, va_list arguments) {
    error->code = code;
    error->vulkan = VK_SUCCESS;
    memset(error->reserved, 0, sizeof error->reserved);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
}

void error_format(tuff_error *error, tuff_result code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    error_format_list(error, code, format, arguments);
    va_end(arguments);
}

void error_format_vulkan(tuff_error *error, VkResult result, const char *call) {
    error_format(error, TUFF_ERROR_VULKAN, "%s failed with VkResult %d", call, (int)result);
    for (size_t i = 0; i < COUNT_OF(vulkan_failures); i++) {
        if (vulkan_failures[i].result == result) {
            error_format(error, vulkan_failures[i].code, "%s failed: %s", call, vulkan_failures[i].meaning);
        }
    }
    error->vulkan = result;
}

void error_prefix(tuff_error *error, const char *format, ...) {
    char rest[TUFF_MAX_MESSAGE];
    memcpy(rest, error->message, sizeof rest);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error_append(error, "%s", rest);
}

void error_append(tuff_error *error, const char *format, ...) {
    size_t length = strlen(error->message);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message + length, sizeof error->message - length, format, arguments);
    va_end(arguments);
}
