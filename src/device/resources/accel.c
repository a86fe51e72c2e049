#include "device/resources/accel.h"

#include "device/memory/allocation.h"

#include <tuff/rays.h>

static void destroy_accel(tuff_device *device, object *object) {
    accel *dead = (accel *)object;
    if (dead->handle) {
        device->vk.DestroyAccelerationStructureKHR(device->handle, dead->handle, NULL);
    }
    for (uint32_t i = 0; i < dead->bottoms.count; i++) {
        object_release(device, &dead->bottoms.items[i]->resource.object);
    }
    ARRAY_RELEASE(&device->allocator, &dead->bottoms);
    resource_destroy(device, object);
}

static tuff_result make_structure(tuff_device *device, accel *made, tuff_error *error) {
    VkAccelerationStructureCreateInfoKHR info = {
        .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_CREATE_INFO_KHR,
        .buffer = made->resource.buffer,
        .size = made->resource.value.size,
        .type =
            made->top ? VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR : VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR,
    };
    VkAccelerationStructureKHR handle;
    TRY(device_check_call(device, device->vk.CreateAccelerationStructureKHR(device->handle, &info, NULL, &handle),
                          "vkCreateAccelerationStructureKHR", error));
    made->handle = handle;
    device_name_object(device, VK_OBJECT_TYPE_ACCELERATION_STRUCTURE_KHR, (uint64_t)handle, made->resource.value.name);
    VkAccelerationStructureDeviceAddressInfoKHR address = {
        .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_DEVICE_ADDRESS_INFO_KHR, .accelerationStructure = handle};
    made->address = device->vk.GetAccelerationStructureDeviceAddressKHR(device->handle, &address);
    return TUFF_OK;
}

static tuff_result make_query(tuff_device *device, resource *made, tuff_error *error) {
    VkQueryPoolCreateInfo info = {.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                  .queryType = VK_QUERY_TYPE_ACCELERATION_STRUCTURE_COMPACTED_SIZE_KHR,
                                  .queryCount = 1};
    VkQueryPool pool;
    TRY(device_check_call(device, device->vk.CreateQueryPool(device->handle, &info, NULL, &pool), "vkCreateQueryPool",
                          error));
    made->query_pool = pool;
    device_name_object(device, VK_OBJECT_TYPE_QUERY_POOL, (uint64_t)pool, made->value.name);
    return TUFF_OK;
}

tuff_result accel_create(tuff_device *device, const accel_spec *spec, accel **made, tuff_error *error) {
    *made = NULL;
    TRY(device_check_alive(device, error));
    device_collect(device);
    if (!(*made = object_create(device, ID_ACCEL, sizeof(accel), destroy_accel))) {
        return FAIL_MEMORY(error);
    }
    resource *storage = &(*made)->resource;
    object_track(&storage->object);
    (*made)->top = spec->top;
    (*made)->flags = spec->flags;
    TRY(resource_init(device, storage, VALUE_ACCEL, spec->name, error));
    storage->value.size = spec->size;
    storage->usage = VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_STORAGE_BIT_KHR | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;
    TRY(buffer_make(device, storage, false, error));
    TRY(make_structure(device, *made, error));
    return spec->measured ? make_query(device, storage, error) : TUFF_OK;
}

void tuff_destroy_accel(tuff_device *device, tuff_accel accel) {
    object_end_handle(device, accel.value.id, ID_ACCEL);
}

typedef struct accel_facts {
    uint64_t size;
    VkDeviceAddress address;
    VkAccelerationStructureKHR handle;
} accel_facts;

static accel_facts get_facts(tuff_device *device, tuff_accel handle, bool for_native_use) {
    resource *found = NULL;
    tuff_error error;
    if (device && resource_acquire(device, handle.value, ID_ACCEL, &found, &error) != TUFF_OK) {
        device_report(device, &error);
    }
    if (!found) {
        return (accel_facts){0};
    }
    object_note_queues(&found->object, for_native_use ? EVERY_QUEUE : 0);
    const accel *structure = accel_of(&found->value);
    accel_facts facts = {.size = found->value.size, .address = structure->address, .handle = structure->handle};
    object_release(device, &found->object);
    return facts;
}

uint64_t tuff_get_accel_size(tuff_device *device, tuff_accel accel) {
    return get_facts(device, accel, false).size;
}

VkDeviceAddress tuff_get_accel_address(tuff_device *device, tuff_accel accel) {
    return get_facts(device, accel, true).address;
}

VkAccelerationStructureKHR tuff_get_native_accel(tuff_device *device, tuff_accel accel) {
    return get_facts(device, accel, true).handle;
}
