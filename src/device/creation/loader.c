#include "device/creation/loader.h"

#include "base/os.h"

#if defined(_WIN32)
static const char *const library_names[] = {"vulkan-1.dll"};
#define HOW_TO_INSTALL "install the driver of your GPU, which includes it"
#elif defined(__APPLE__)
static const char *const library_names[] = {"libvulkan.1.dylib", "/usr/local/lib/libvulkan.1.dylib",
                                            "libMoltenVK.dylib"};
#define HOW_TO_INSTALL "install the Vulkan SDK, or ship it and MoltenVK with the program"
#else
static const char *const library_names[] = {"libvulkan.so.1", "libvulkan.so"};
#define HOW_TO_INSTALL "install it with your GPU's Vulkan driver, or with Mesa's lavapipe to run on the CPU"
#endif

typedef struct function_row {
    const char *name;
    size_t offset; /* in instance_functions */
} function_row;

#define ROW(name) {"vk" #name, offsetof(instance_functions, name)},
static const function_row global_rows[] = {GLOBAL_FUNCTIONS(ROW)};
static const function_row core_rows[] = {INSTANCE_CORE_FUNCTIONS(ROW)};
static const function_row optional_rows[] = {INSTANCE_OPTIONAL_FUNCTIONS(ROW)};

/* Returns the name of a function that is missing, or null. */
static const char *load_rows(instance_functions *vk, VkInstance instance, const function_row *rows, size_t count) {
    const char *missing = NULL;
    for (size_t i = 0; i < count; i++) {
        PFN_vkVoidFunction function = vk->GetInstanceProcAddr(instance, rows[i].name);
        memcpy((char *)vk + rows[i].offset, (const void *)&function, sizeof function);
        if (!function) {
            missing = rows[i].name;
        }
    }
    return missing;
}

static tuff_result require_functions(const char *missing, tuff_error *error) {
    if (missing) {
        return FAIL(error, TUFF_ERROR_NO_DEVICE,
                    "Vulkan's loader has no %s; Tuff needs Vulkan 1.3, so update the driver of your GPU", missing);
    }
    return TUFF_OK;
}

tuff_result vulkan_load_globals(instance_functions *vk, tuff_error *error) {
    *vk = (instance_functions){0};
    for (size_t i = 0; i < COUNT_OF(library_names) && !vk->GetInstanceProcAddr; i++) {
        vk->GetInstanceProcAddr =
            (PFN_vkGetInstanceProcAddr)os_load_function(library_names[i], "vkGetInstanceProcAddr");
    }
    if (!vk->GetInstanceProcAddr) {
        return FAIL(error, TUFF_ERROR_NO_DEVICE, "Vulkan's loader, %s, was not found; " HOW_TO_INSTALL,
                    library_names[0]);
    }
    return require_functions(load_rows(vk, VK_NULL_HANDLE, global_rows, COUNT_OF(global_rows)), error);
}

tuff_result vulkan_load_instance(instance_functions *vk, VkInstance instance, tuff_error *error) {
    load_rows(vk, instance, optional_rows, COUNT_OF(optional_rows));
    return require_functions(load_rows(vk, instance, core_rows, COUNT_OF(core_rows)), error);
}
