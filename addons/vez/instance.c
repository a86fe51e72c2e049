/* Instances, and the names of layers and extensions. */
#include "objects.h"

static const char validation_layer[] = "VK_LAYER_KHRONOS_validation";

/* The first stood for all the others, and today's layer replaces them. */
static const char *const retired_layers[] = {
    "VK_LAYER_LUNARG_standard_validation",  "VK_LAYER_LUNARG_core_validation", "VK_LAYER_LUNARG_object_tracker",
    "VK_LAYER_LUNARG_parameter_validation", "VK_LAYER_GOOGLE_threading",       "VK_LAYER_GOOGLE_unique_objects",
};

/* Each is turned on if it exists. */
static const char *const optional_extensions[] = {
    "VK_KHR_portability_enumeration", "VK_KHR_surface",       "VK_KHR_xcb_surface",     "VK_KHR_xlib_surface",
    "VK_KHR_wayland_surface",         "VK_KHR_win32_surface", "VK_KHR_android_surface", "VK_EXT_metal_surface",
};

/* The validation layer has these itself. */
static const char *const validation_extensions[] = {"VK_EXT_debug_utils", "VK_EXT_validation_features"};

const char *current_layer_name(const char *name) {
    for (size_t i = 0; name && i < COUNT_OF(retired_layers); i++) {
        if (strcmp(name, retired_layers[i]) == 0) {
            return validation_layer;
        }
    }
    return name;
}

static bool has_name(const name_list *list, const char *name) {
    for (uint32_t i = 0; i < list->count; i++) {
        if (strcmp(list->items[i], name) == 0) {
            return true;
        }
    }
    return false;
}

static VkResult add_name(name_list *list, const char *name) {
    if (!name || has_name(list, name)) {
        return name ? VK_SUCCESS : BAD_ARGUMENT;
    }
    char **items = (char **)realloc((void *)list->items, (list->count + 1) * sizeof *items);
    list->items = items ? items : list->items;
    if (!items || !(items[list->count] = duplicate(name, strlen(name) + 1))) {
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    list->count++;
    return VK_SUCCESS;
}

static void free_names(name_list *list) {
    for (uint32_t i = 0; i < list->count; i++) {
        free(list->items[i]);
    }
    free((void *)list->items);
}

static VkResult add_optional_extensions(name_list *list) {
    uint32_t count = 0;
    TRY(vkEnumerateInstanceExtensionProperties(NULL, &count, NULL));
    VkExtensionProperties *offered = calloc(count + 1, sizeof *offered);
    VkResult result =
        offered ? vkEnumerateInstanceExtensionProperties(NULL, &count, offered) : VK_ERROR_OUT_OF_HOST_MEMORY;
    for (uint32_t i = 0; i < count; i++) {
        for (size_t j = 0; result == VK_SUCCESS && j < COUNT_OF(optional_extensions); j++) {
            if (strcmp(offered[i].extensionName, optional_extensions[j]) == 0) {
                result = add_name(list, optional_extensions[j]);
            }
        }
    }
    free(offered);
    return result;
}

static VkResult choose_names(vez_instance *instance, const VezInstanceCreateInfo *info, bool validation) {
    TRY(validation ? add_name(&instance->layers, validation_layer) : VK_SUCCESS);
    for (uint32_t i = 0; i < info->enabledLayerCount; i++) {
        TRY(add_name(&instance->layers, current_layer_name(info->ppEnabledLayerNames[i])));
    }
    for (uint32_t i = 0; i < info->enabledExtensionCount; i++) {
        TRY(add_name(&instance->extensions, info->ppEnabledExtensionNames[i]));
    }
    for (size_t i = 0; validation && i < COUNT_OF(validation_extensions); i++) {
        TRY(add_name(&instance->extensions, validation_extensions[i]));
    }
    return add_optional_extensions(&instance->extensions);
}

static VkResult create_native(vez_instance *instance, const VezInstanceCreateInfo *info, bool validation) {
    const VezApplicationInfo named = info->pApplicationInfo ? *info->pApplicationInfo : (VezApplicationInfo){0};
    const VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                           .pApplicationName = named.pApplicationName,
                                           .applicationVersion = named.applicationVersion,
                                           .pEngineName = named.pEngineName,
                                           .engineVersion = named.engineVersion,
                                           .apiVersion = VK_API_VERSION_1_3};
    const VkValidationFeatureEnableEXT synchronization = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT;
    const VkValidationFeaturesEXT checks = {.sType = VK_STRUCTURE_TYPE_VALIDATION_FEATURES_EXT,
                                            .pNext = info->pNext,
                                            .enabledValidationFeatureCount = 1,
                                            .pEnabledValidationFeatures = &synchronization};
    bool portable = has_name(&instance->extensions, VK_KHR_PORTABILITY_ENUMERATION_EXTENSION_NAME);
    const VkInstanceCreateInfo native = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                         .pNext = validation ? &checks : info->pNext,
                                         .flags = portable ? VK_INSTANCE_CREATE_ENUMERATE_PORTABILITY_BIT_KHR : 0,
                                         .pApplicationInfo = &application,
                                         .enabledLayerCount = instance->layers.count,
                                         .ppEnabledLayerNames = (const char *const *)instance->layers.items,
                                         .enabledExtensionCount = instance->extensions.count,
                                         .ppEnabledExtensionNames = (const char *const *)instance->extensions.items};
    VkInstance handle;
    TRY(vkCreateInstance(&native, NULL, &handle));
    instance->handle = handle;
    return VK_SUCCESS;
}

/* vezCreateDevice() is given only the adapter, and Tuff needs its instance too. */
static VkResult register_adapters(vez_instance *instance) {
    uint32_t count = 0;
    if (vkEnumeratePhysicalDevices(instance->handle, &count, NULL) != VK_SUCCESS || !count) {
        return VK_SUCCESS; // The application hears of it when it looks for adapters itself.
    }
    VkPhysicalDevice *adapters = (VkPhysicalDevice *)calloc(count, sizeof(VkPhysicalDevice));
    VkResult result =
        adapters ? vkEnumeratePhysicalDevices(instance->handle, &count, adapters) : VK_ERROR_OUT_OF_HOST_MEMORY;
    for (uint32_t i = 0; result == VK_SUCCESS && i < count; i++) {
        vez_object *adapter = object_create(KIND_ADAPTER, sizeof *adapter, instance, NULL);
        if (adapter) {
            registry_add(adapter, (uintptr_t)adapters[i]);
        } else {
            result = VK_ERROR_OUT_OF_HOST_MEMORY;
        }
    }
    free((void *)adapters);
    return result;
}

static void release_instance(vez_object *object) {
    vez_instance *instance = (vez_instance *)object;
    registry_sweep(instance);
    if (instance->handle) {
        vkDestroyInstance(instance->handle, NULL);
    }
    free_names(&instance->layers);
    free_names(&instance->extensions);
}

static VkResult open_instance(vez_instance *instance, const VezInstanceCreateInfo *info) {
    const char *variable = getenv("TUFF_VALIDATION");
    bool validation = variable && *variable && strcmp(variable, "0") != 0;
    TRY(choose_names(instance, info, validation));
    TRY(create_native(instance, info, validation));
    return register_adapters(instance);
}

VkResult VKAPI_CALL vezCreateInstance(const VezInstanceCreateInfo *info, VkInstance *instance) {
    if (!info || !instance || (info->enabledLayerCount && !info->ppEnabledLayerNames) ||
        (info->enabledExtensionCount && !info->ppEnabledExtensionNames)) {
        return BAD_ARGUMENT;
    }
    vez_instance *made = object_create(KIND_INSTANCE, sizeof *made, NULL, release_instance);
    VkResult result = made ? open_instance(made, info) : VK_ERROR_OUT_OF_HOST_MEMORY;
    if (result != VK_SUCCESS) {
        object_destroy(made);
        return result;
    }
    registry_add(made, (uintptr_t)made->handle);
    *instance = made->handle;
    return VK_SUCCESS;
}

void VKAPI_CALL vezDestroyInstance(VkInstance instance) {
    object_destroy(registry_take(KIND_INSTANCE, (uintptr_t)instance, NULL));
}

VkResult VKAPI_CALL vezEnumeratePhysicalDevices(VkInstance instance, uint32_t *count, VkPhysicalDevice *adapters) {
    return count && registry_find(KIND_INSTANCE, (uintptr_t)instance, NULL)
               ? vkEnumeratePhysicalDevices(instance, count, adapters)
               : BAD_ARGUMENT;
}

VkResult VKAPI_CALL vezEnumerateInstanceExtensionProperties(const char *layer, uint32_t *count,
                                                            VkExtensionProperties *extensions) {
    return count ? vkEnumerateInstanceExtensionProperties(current_layer_name(layer), count, extensions) : BAD_ARGUMENT;
}

/* Programs look for the retired name before they ask for it. The array has room for one more. */
static void add_retired_layer(VkLayerProperties *layers, uint32_t *count) {
    const VkLayerProperties *current = NULL;
    for (uint32_t i = 0; i < *count; i++) {
        if (strcmp(layers[i].layerName, retired_layers[0]) == 0) {
            return;
        }
        current = strcmp(layers[i].layerName, validation_layer) == 0 ? &layers[i] : current;
    }
    if (current) {
        layers[*count] = *current;
        memcpy(layers[(*count)++].layerName, retired_layers[0], strlen(retired_layers[0]) + 1);
    }
}

VkResult VKAPI_CALL vezEnumerateInstanceLayerProperties(uint32_t *count, VkLayerProperties *layers) {
    uint32_t total = 0;
    TRY(count ? vkEnumerateInstanceLayerProperties(&total, NULL) : BAD_ARGUMENT);
    VkLayerProperties *all = calloc(total + 1, sizeof *all);
    VkResult result = all ? vkEnumerateInstanceLayerProperties(&total, all) : VK_ERROR_OUT_OF_HOST_MEMORY;
    if (result >= VK_SUCCESS) {
        add_retired_layer(all, &total);
        *count = layers ? MIN(*count, total) : total;
        if (layers) {
            memcpy(layers, all, *count * sizeof *all);
        }
        result = *count < total ? VK_INCOMPLETE : result;
    }
    free(all);
    return result;
}
