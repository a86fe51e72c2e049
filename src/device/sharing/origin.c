/* What shared memory and shared semaphores have in common: where a descriptor comes from, and how it is refused. */
#include "device/sharing/shared.h"

void shared_write_origin(const tuff_device *device, uint8_t *device_uuid, uint8_t *driver_uuid) {
    memcpy(device_uuid, device->properties.v11.deviceUUID, VK_UUID_SIZE);
    memcpy(driver_uuid, device->properties.v11.driverUUID, VK_UUID_SIZE);
}

tuff_result shared_check_origin(const tuff_device *device, const uint8_t *device_uuid, const uint8_t *driver_uuid,
                                tuff_error *error) {
    const char *adapter = device->info.properties.deviceName;
    if (memcmp(device_uuid, device->properties.v11.deviceUUID, VK_UUID_SIZE) != 0) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED,
                    "it comes from another adapter: its `device_uuid` is not that of \"%s\". Make both devices on one",
                    adapter);
    }
    if (memcmp(driver_uuid, device->properties.v11.driverUUID, VK_UUID_SIZE) != 0) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED,
                    "it comes from another driver, or another version of it: its `driver_uuid` is not that of \"%s\"",
                    adapter);
    }
    return TUFF_OK;
}

tuff_result shared_check_call(tuff_device *device, VkResult result, const char *call, tuff_error *error) {
    if (result == VK_ERROR_INVALID_EXTERNAL_HANDLE) {
        error_format(error, TUFF_ERROR_ARGUMENT,
                     "%s: the driver refuses the file descriptor; it must be one that was exported as described", call);
    } else if (result == VK_ERROR_TOO_MANY_OBJECTS) {
        error_format(error, TUFF_ERROR_LIMIT, "%s: the process has too many open files or allocations", call);
    } else {
        return device_check_call(device, result, call, error);
    }
    error->vulkan = result;
    return error->code;
}
