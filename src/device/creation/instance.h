/* The Vulkan instance, and the way from its messages and ours to the log hook. */
#ifndef TUFF_DEVICE_INSTANCE_H
#define TUFF_DEVICE_INSTANCE_H

#include "base/error.h"
#include "base/memory.h"
#include "base/os.h"
#include "device/creation/loader.h"

typedef struct instance {
    instance_functions vk;
    VkInstance handle;
    VkDebugUtilsMessengerEXT messenger;
    bool owned, validation, debug_utils, surfaces;
} instance;

/* Makes or adopts an instance. `log` must outlast it. Call instance_close() whatever the result. */
tuff_result instance_open(instance *instance, const tuff_device_desc *desc, const tuff_log_hook *log,
                          tuff_error *error);
void instance_close(instance *instance);
void instance_destroy_surface(const instance *instance, VkSurfaceKHR surface);

/* Returns the Vulkan version of the validation layer that is installed, or 0. */
uint32_t instance_find_validation_version(const instance *instance);

/* Gives a message to the hook, or with no hook writes a warning or an error to stderr. */
void log_write(const tuff_log_hook *log, const tuff_log_message *message);

bool names_include(const char *const *names, uint32_t count, const char *name);

typedef ARRAY(VkExtensionProperties) extension_list;

/* Adds the extensions of an adapter, or with a null one those of the instance or of its `layer`. */
tuff_result extensions_enumerate(extension_list *list, const instance *instance, const tuff_allocator *allocator,
                                 VkPhysicalDevice adapter, const char *layer, tuff_error *error);
bool extensions_include(const extension_list *list, const char *name);

typedef ARRAY(const char *) name_list;

/* Adds those that the list does not have yet. */
tuff_result names_add(name_list *list, const tuff_allocator *allocator, const char *const *names, uint32_t count,
                      tuff_error *error);

#endif
