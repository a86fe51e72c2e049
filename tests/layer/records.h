/* What a layer remembers about memory and images, by device and handle. Safe on any thread. */
#ifndef TUFF_TESTS_LAYER_RECORDS_H
#define TUFF_TESTS_LAYER_RECORDS_H

#include <stdbool.h>
#include <vulkan/vulkan_core.h>

typedef struct record {
    VkDeviceSize size;
    bool device_local;
    bool linear, transient; /* of an image */
    char *device_bytes;     /* the driver's mapping */
    char *host_bytes;       /* what the program sees of memory that is not coherent */
} record;

/* Returns false if the host is out of memory. */
bool record_add(VkDevice device, uint64_t handle, record value);

/* Each returns whether there was such a record, and copies it to `value`. */
bool record_find(VkDevice device, uint64_t handle, record *value);
bool record_remove(VkDevice device, uint64_t handle, record *value);

#endif
