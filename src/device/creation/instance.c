#include "device/creation/instance.h"

#include <stdio.h>

static const char *const validation_layer = "VK_LAYER_KHRONOS_validation";

/* Each is turned on if it exists. */
static const char *const optional_extensions[] = {
    "VK_EXT_debug_utils",   "VK_KHR_portability_enumeration", "VK_KHR_surface",          "VK_KHR_xcb_surface",
    "VK_KHR_xlib_surface",  "VK_KHR_wayland_surface",         "VK_KHR_win32_surface",    "VK_KHR_android_surface",
    "VK_EXT_metal_surface", "VK_MVK_macos_surface",           "VK_EXT_headless_surface", "VK_EXT_swapchain_colorspace",
};

typedef struct instance_request {
    const instance *instance;
    const tuff_allocator *allocator;
    name_list layers, extensions;
    extension_list offered;
    bool layer_settings; /* the validation layer is new enough to be set up through VK_EXT_layer_settings */
} instance_request;

void log_write(const tuff_log_hook *log, const tuff_log_message *message) {
    if (log->write) {
        log->write(log->user, message);
    } else if (message->flags & TUFF_MESSAGE_FROM_SHADER) {
        (void)fprintf(stderr, "tuff: %s\n", message->text);
    } else if (message->level != TUFF_LOG_INFO) {
        (void)fprintf(stderr, "tuff: %s: %s\n", message->level == TUFF_LOG_ERROR ? "error" : "warning", message->text);
    }
}

bool names_include(const char *const *names, uint32_t count, const char *name) {
    for (uint32_t i = 0; i < count; i++) {
        if (strcmp(names[i], name) == 0) {
            return true;
        }
    }
    return false;
}

tuff_result names_add(name_list *list, const tuff_allocator *allocator, const char *const *names, uint32_t count,
                      tuff_error *error) {
    for (uint32_t i = 0; i < count; i++) {
        if (!names_include(list->items, list->count, names[i])) {
            const char **slot = ARRAY_PUSH(allocator, list);
            if (!slot) {
                return FAIL_MEMORY(error);
            }
            *slot = names[i];
        }
    }
    return TUFF_OK;
}

static tuff_result list_extensions(const instance *instance, VkPhysicalDevice adapter, const char *layer,
                                   uint32_t *count, VkExtensionProperties *items, tuff_error *error) {
    if (adapter) {
        return check_vulkan(error, instance->vk.EnumerateDeviceExtensionProperties(adapter, NULL, count, items),
                            "vkEnumerateDeviceExtensionProperties");
    }
    VkResult result = instance->vk.EnumerateInstanceExtensionProperties(layer, count, items);
    if (result == VK_ERROR_LAYER_NOT_PRESENT) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED, "the layer %s is not installed%s", layer,
                    layer == validation_layer ? "; install the Vulkan validation layers, or turn validation off" : "");
    }
    return check_vulkan(error, result, "vkEnumerateInstanceExtensionProperties");
}

tuff_result extensions_enumerate(extension_list *list, const instance *instance, const tuff_allocator *allocator,
                                 VkPhysicalDevice adapter, const char *layer, tuff_error *error) {
    uint32_t count = 0;
    TRY(list_extensions(instance, adapter, layer, &count, NULL, error));
    if (!ARRAY_RESERVE(allocator, list, (uint64_t)list->count + count + 1)) {
        return FAIL_MEMORY(error);
    }
    TRY(list_extensions(instance, adapter, layer, &count, list->items + list->count, error));
    list->count += count;
    return TUFF_OK;
}

bool extensions_include(const extension_list *list, const char *name) {
    for (uint32_t i = 0; i < list->count; i++) {
        if (strcmp(list->items[i].extensionName, name) == 0) {
            return true;
        }
    }
    return false;
}

static VKAPI_ATTR VkBool32 VKAPI_CALL forward_message(VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                                      VkDebugUtilsMessageTypeFlagsEXT types,
                                                      const VkDebugUtilsMessengerCallbackDataEXT *data, void *log) {
    tuff_log_message message = {.level = TUFF_LOG_INFO, .text = data->pMessage ? data->pMessage : ""};
    char text[2 * TUFF_MAX_MESSAGE];
    if (severity < VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT) {
        // Of all that the layers have to tell, only what a shader has printed is wanted.
        if (!data->pMessageIdName || !strstr(data->pMessageIdName, "DEBUG-PRINTF")) {
            return VK_FALSE;
        }
        message.flags = TUFF_MESSAGE_FROM_SHADER;
    } else if (types != VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT) {
        // General messages are the loader's remarks on the drivers and layers that it found: no fault of the program.
        message.from_validation = true;
        message.level = severity >= VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT ? TUFF_LOG_ERROR : TUFF_LOG_WARNING;
        // Newer layers leave the name of the rule out of the text.
        if (data->pMessageIdName && !strstr(message.text, data->pMessageIdName)) {
            (void)snprintf(text, sizeof text, "Validation %s: [ %s ] %s",
                           message.level == TUFF_LOG_ERROR ? "Error" : "Warning", data->pMessageIdName, message.text);
            message.text = text;
        }
    }
    log_write(log, &message);
    return VK_FALSE;
}

static VkDebugUtilsMessengerCreateInfoEXT messenger_info(const tuff_log_hook *log) {
    return (VkDebugUtilsMessengerCreateInfoEXT){
        .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
        .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT |
                           VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT |
                           VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
        .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_GENERAL_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT |
                       VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT,
        .pfnUserCallback = forward_message,
        .pUserData = (void *)log,
    };
}

static tuff_result choose_layers(instance_request *request, const tuff_device_desc *desc, bool validation,
                                 tuff_error *error) {
    TRY(names_add(&request->layers, request->allocator, &validation_layer, validation, error));
    TRY(names_add(&request->layers, request->allocator, desc->layers, desc->layer_count, error));
    for (uint32_t i = 0; i < request->layers.count; i++) {
        TRY(extensions_enumerate(&request->offered, request->instance, request->allocator, NULL,
                                 request->layers.items[i], error));
#ifdef VK_EXT_layer_settings
        if (validation && i == 0) {
            request->layer_settings = extensions_include(&request->offered, VK_EXT_LAYER_SETTINGS_EXTENSION_NAME);
        }
#endif
    }
    return TUFF_OK;
}

static tuff_result choose_extensions(instance_request *request, const tuff_device_desc *desc, bool validation,
                                     tuff_error *error) {
    const tuff_allocator *allocator = request->allocator;
    TRY(extensions_enumerate(&request->offered, request->instance, allocator, NULL, NULL, error));
    for (uint32_t i = 0; i < desc->instance_extension_count; i++) {
        if (!extensions_include(&request->offered, desc->instance_extensions[i])) {
            return FAIL(error, TUFF_ERROR_UNSUPPORTED, "no Vulkan driver or layer has the instance extension %s",
                        desc->instance_extensions[i]);
        }
    }
    TRY(names_add(&request->extensions, allocator, desc->instance_extensions, desc->instance_extension_count, error));
    for (size_t i = 0; i < COUNT_OF(optional_extensions); i++) {
        bool offered = extensions_include(&request->offered, optional_extensions[i]);
        TRY(names_add(&request->extensions, allocator, &optional_extensions[i], offered, error));
    }
    const char *set_up = request->layer_settings ? "VK_EXT_layer_settings" : "VK_EXT_validation_features";
    return names_add(&request->extensions, allocator, &set_up, validation, error);
}

static tuff_result create_instance(instance *instance, const instance_request *request, const tuff_device_desc *desc,
                                   const tuff_log_hook *log, tuff_error *error) {
    VkDebugUtilsMessengerCreateInfoEXT messenger = messenger_info(log);
    const VkValidationFeatureEnableEXT synchronization = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT;
    const VkValidationFeaturesEXT checks = {.sType = VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
                                            .enabledValidationFeatureCount = 1,
                                            .pEnabledValidationFeatures = &synchronization};
    messenger.pNext = &checks;
#ifdef VK_EXT_layer_settings
    const VkBool32 on = VK_TRUE;
    const VkLayerSettingEXT settings[] = {
        {validation_layer, "validate_sync", VK_LAYER_SETTING_TYPE_BOOL32_EXT, 1, &on},
        {validation_layer, "syncval_shader_accesses_heuristic", VK_LAYER_SETTING_TYPE_BOOL32_EXT, 1, &on},
    };
    const VkLayerSettingsCreateInfoEXT new_checks = {.sType = VK_STRUCTURE_TYPE_LAYER_SETTINGS_CREATE_INFO_EXT,
                                                     .settingCount = COUNT_OF(settings),
                                                     .pSettings = settings};
    if (request->layer_settings) {
        messenger.pNext = &new_checks;
    }
#endif
    const name_list *extensions = &request->extensions;
    bool portable = names_include(extensions->items, extensions->count, VK_KHR_PORTABILITY_ENUMERATION_EXTENSION_NAME);
    const VkApplicationInfo application = {
        .sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
        .pApplicationName = desc->name,
        .pEngineName = "Tuff",
        .engineVersion = VK_MAKE_API_VERSION(0, TUFF_VERSION_MAJOR, TUFF_VERSION_MINOR, TUFF_VERSION_PATCH),
        .apiVersion = VK_API_VERSION_1_3,
    };
    const VkInstanceCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
        .pNext = instance->validation ? &messenger : NULL,
        .flags = portable ? VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR : 0,
        .pApplicationInfo = &application,
        .enabledLayerCount = request->layers.count,
        .ppEnabledLayerNames = request->layers.items,
        .enabledExtensionCount = extensions->count,
        .ppEnabledExtensionNames = extensions->items,
    };
    VkInstance handle;
    VkResult result = instance->vk.CreateInstance(&info, NULL, &handle);
    if (check_vulkan(error, result, "vkCreateInstance") != TUFF_OK) {
        if (result == VK_ERROR_INCOMPATIBLE_DRIVER) {
            error_append(error, "; install your GPU's, or Mesa's lavapipe to run on the CPU");
        }
        return error->code;
    }
    instance->handle = handle;
    instance->owned = true;
    instance->debug_utils = names_include(extensions->items, extensions->count, VK_EXT_DEBUG_UTILS_EXTENSION_NAME);
    instance->surfaces = names_include(extensions->items, extensions->count, VK_KHR_SURFACE_EXTENSION_NAME);
    return TUFF_OK;
}

static tuff_result make_instance(instance *instance, instance_request *request, const tuff_device_desc *desc,
                                 const tuff_log_hook *log, tuff_error *error) {
    TRY(choose_layers(request, desc, instance->validation, error));
    TRY(choose_extensions(request, desc, instance->validation, error));
    return create_instance(instance, request, desc, log, error);
}

static void adopt_instance(instance *instance, const tuff_adopt_desc *adopt) {
    const VkInstanceCreateInfo *info = adopt->instance_info;
    instance->handle = adopt->instance;
    if (info) {
        const char *const *names = info->ppEnabledExtensionNames;
        instance->debug_utils = names_include(names, info->enabledExtensionCount, VK_EXT_DEBUG_UTILS_EXTENSION_NAME);
        instance->surfaces = names_include(names, info->enabledExtensionCount, VK_KHR_SURFACE_EXTENSION_NAME);
        instance->validation = names_include(info->ppEnabledLayerNames, info->enabledLayerCount, validation_layer);
    }
}

tuff_result instance_open(instance *instance, const tuff_device_desc *desc, const tuff_log_hook *log,
                          tuff_error *error) {
    environment_buffer buffer;
    const char *variable = environment_text("TUFF_VALIDATION", &buffer);
    bool validation = desc->validation || (variable && strcmp(variable, "0") != 0);
    *instance = (struct instance){0};
    TRY(vulkan_load_globals(&instance->vk, error));
    if (desc->adopt.instance) {
        adopt_instance(instance, &desc->adopt);
    } else {
        instance->validation = validation;
        instance_request request = {.instance = instance, .allocator = &desc->allocator};
        tuff_result result = make_instance(instance, &request, desc, log, error);
        ARRAY_RELEASE(request.allocator, &request.layers);
        ARRAY_RELEASE(request.allocator, &request.extensions);
        ARRAY_RELEASE(request.allocator, &request.offered);
        TRY(result);
    }
    TRY(vulkan_load_instance(&instance->vk, instance->handle, error));
    if (!validation || !instance->debug_utils) {
        return TUFF_OK;
    }
    PFN_vkCreateDebugUtilsMessengerEXT create = instance->vk.CreateDebugUtilsMessengerEXT;
    const VkDebugUtilsMessengerCreateInfoEXT info = messenger_info(log);
    VkDebugUtilsMessengerEXT messenger = VK_NULL_HANDLE;
    TRY(check_vulkan(error, create ? create(instance->handle, &info, NULL, &messenger) : VK_ERROR_EXTENSION_NOT_PRESENT,
                     "vkCreateDebugUtilsMessengerEXT"));
    instance->messenger = messenger;
    return TUFF_OK;
}

uint32_t instance_find_validation_version(const instance *instance) {
    VkLayerProperties layers[64];
    uint32_t count = COUNT_OF(layers);
    if (instance->vk.EnumerateInstanceLayerProperties(&count, layers) < VK_SUCCESS) {
        return 0;
    }
    for (uint32_t i = 0; i < count; i++) {
        if (!strcmp(layers[i].layerName, validation_layer)) {
            return layers[i].specVersion;
        }
    }
    return 0;
}

void instance_close(instance *instance) {
    if (instance->messenger) {
        instance->vk.DestroyDebugUtilsMessengerEXT(instance->handle, instance->messenger, NULL);
    }
    if (instance->owned) {
        instance->vk.DestroyInstance(instance->handle, NULL);
    }
}

void instance_destroy_surface(const instance *instance, VkSurfaceKHR surface) {
    if (instance->vk.DestroySurfaceKHR) {
        instance->vk.DestroySurfaceKHR(instance->handle, surface, NULL);
    }
}
