/* Creating, exporting and importing shared semaphores, and the rules of each type. */
#include "base/fd.h"
#include "device/sharing/shared.h"

#include <inttypes.h>

static const struct {
    const char *name;
    VkSemaphoreType vulkan_type;
    VkExternalSemaphoreHandleTypeFlagBits handle;
} types[] = {
    [TUFF_SEMAPHORE_BINARY] = {"binary semaphores", VK_SEMAPHORE_TYPE_BINARY,
                               VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT},
    [TUFF_SEMAPHORE_TIMELINE] = {"timeline semaphores", VK_SEMAPHORE_TYPE_TIMELINE,
                                 VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT},
    [TUFF_SEMAPHORE_SYNC_FD] = {"sync files", VK_SEMAPHORE_TYPE_BINARY, VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_SYNC_FD_BIT},
};

static VkSemaphoreTypeCreateInfo type_info(tuff_semaphore_type type) {
    return (VkSemaphoreTypeCreateInfo){.sType = VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO,
                                       .semaphoreType = types[type].vulkan_type};
}

bool tuff_supports_shared_semaphore(tuff_device *device, tuff_semaphore_type type) {
    const VkExternalSemaphoreFeatureFlags both =
        VK_EXTERNAL_SEMAPHORE_FEATURE_EXPORTABLE_BIT | VK_EXTERNAL_SEMAPHORE_FEATURE_IMPORTABLE_BIT;
    if (!device || (uint32_t)type >= COUNT_OF(types) || !tuff_has_features(device, TUFF_FEATURE_SHARED_SEMAPHORES)) {
        return false;
    }
    const VkSemaphoreTypeCreateInfo of_type = type_info(type);
    const VkPhysicalDeviceExternalSemaphoreInfo query = {.sType =
                                                             VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_EXTERNAL_SEMAPHORE_INFO,
                                                         .pNext = &of_type,
                                                         .handleType = types[type].handle};
    VkExternalSemaphoreProperties answer = {.sType = VK_STRUCTURE_TYPE_EXTERNAL_SEMAPHORE_PROPERTIES};
    device->connection.vk.GetPhysicalDeviceExternalSemaphoreProperties(device->adapter, &query, &answer);
    return (answer.externalSemaphoreFeatures & both) == both;
}

static void destroy_semaphore(tuff_device *device, object *object) {
    shared_semaphore *dead = (shared_semaphore *)object;
    if (dead->handle) {
        device->vk.DestroySemaphore(device->handle, dead->handle, NULL);
    }
    memory_release(&device->allocator, dead->name);
}

/* Unless null, `made` is the caller's to release, even on failure. */
static tuff_result make_semaphore(tuff_device *device, tuff_semaphore_type type, const char *name, bool imported,
                                  shared_semaphore **made, tuff_error *error) {
    TRY(device_check_alive(device, error));
    if ((uint32_t)type >= COUNT_OF(types)) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "its type is %d, which is no tuff_semaphore_type", (int)type);
    }
    if (!tuff_supports_shared_semaphore(device, type)) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED,
                    "the device cannot share %s; ask tuff_supports_shared_semaphore(), or hand over with no semaphore",
                    types[type].name);
    }
    shared_semaphore *semaphore = *made = object_create(device, ID_SEMAPHORE, sizeof *semaphore, destroy_semaphore);
    if (!semaphore) {
        return FAIL_MEMORY(error);
    }
    semaphore->type = type;
    semaphore->imported = imported;
    semaphore->name = memory_duplicate_string(&device->allocator, name ? name : "unnamed");
    if (!semaphore->name) {
        return FAIL_MEMORY(error);
    }
    const VkSemaphoreTypeCreateInfo of_type = type_info(type);
    const VkExportSemaphoreCreateInfo export_info = {
        .sType = VK_STRUCTURE_TYPE_EXPORT_SEMAPHORE_CREATE_INFO, .pNext = &of_type, .handleTypes = types[type].handle};
    const VkSemaphoreCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO,
                                        .pNext = imported ? (const void *)&of_type : &export_info};
    VkSemaphore handle;
    TRY(shared_check_call(device, device->vk.CreateSemaphore(device->handle, &info, NULL, &handle), "vkCreateSemaphore",
                          error));
    semaphore->handle = handle;
    device_name_object(device, VK_OBJECT_TYPE_SEMAPHORE, (uint64_t)handle, semaphore->name);
    return TUFF_OK;
}

static tuff_semaphore finish(tuff_device *device, const char *name, shared_semaphore *made, tuff_result result,
                             tuff_error *error) {
    if (made && result == TUFF_OK) {
        return (tuff_semaphore){.id = made->object.uid};
    }
    error_prefix(error, "semaphore \"%.200s\": ", name ? name : "unnamed");
    device_report(device, error);
    object_release(device, (object *)made);
    device_collect(device);
    return (tuff_semaphore){.failed = true};
}

tuff_semaphore tuff_create_shared_semaphore(tuff_device *device, tuff_semaphore_type type, const char *name) {
    if (!device) {
        return (tuff_semaphore){.failed = true};
    }
    tuff_error error;
    shared_semaphore *made = NULL;
    tuff_result result = make_semaphore(device, type, name, false, &made, &error);
    return finish(device, name, made, result, &error);
}

static tuff_result import_semaphore(tuff_device *device, const tuff_exported_semaphore *given, const char *name,
                                    shared_semaphore **made, tuff_error *error) {
    if (!given) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "the description is null");
    }
    TRY(make_semaphore(device, given->type, name, true, made, error));
    const bool is_sync_file = given->type == TUFF_SEMAPHORE_SYNC_FD;
    VkImportSemaphoreFdInfoKHR info = {.sType = VK_STRUCTURE_TYPE_IMPORT_SEMAPHORE_FD_INFO_KHR,
                                       .semaphore = (*made)->handle,
                                       .flags = is_sync_file ? VK_SEMAPHORE_IMPORT_TEMPORARY_BIT : 0,
                                       .handleType = types[given->type].handle,
                                       .fd = -1};
    if (!is_sync_file) {
        TRY(shared_check_origin(device, given->device_uuid, given->driver_uuid, error));
    }
    if (!is_sync_file || given->fd != -1) {
        TRY(fd_duplicate(given->fd, &info.fd, error));
    }
    VkResult result = device->vk.ImportSemaphoreFdKHR(device->handle, &info);
    if (result != VK_SUCCESS) {
        fd_close_refused(info.fd, given->fd);
    }
    atomic_set(&(*made)->has_signal, is_sync_file);
    return shared_check_call(device, result, "vkImportSemaphoreFdKHR", error);
}

tuff_semaphore tuff_import_shared_semaphore(tuff_device *device, const tuff_exported_semaphore *semaphore,
                                            const char *name) {
    if (!device) {
        return (tuff_semaphore){.failed = true};
    }
    tuff_error error;
    shared_semaphore *made = NULL;
    tuff_result result = import_semaphore(device, semaphore, name, &made, &error);
    return finish(device, name, made, result, &error);
}

tuff_result semaphore_acquire(tuff_device *device, tuff_semaphore handle, shared_semaphore **found, tuff_error *error) {
    *found = object_acquire(device, handle.id, ID_SEMAPHORE);
    if (!*found) {
        fail_handle(error, handle.id, ID_SEMAPHORE);
        return TUFF_ERROR_HANDLE;
    }
    return TUFF_OK;
}

static tuff_result export_semaphore(tuff_device *device, shared_semaphore *semaphore, tuff_exported_semaphore *exported,
                                    tuff_error *error) {
    const bool is_sync_file = semaphore->type == TUFF_SEMAPHORE_SYNC_FD;
    if (!exported) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "the struct to fill is null");
    }
    if (semaphore->imported) {
        return FAIL(error, TUFF_ERROR_ARGUMENT,
                    "semaphore \"%s\" is an import; pass on the descriptor that it came from", semaphore->name);
    }
    if (is_sync_file && !atomic_get(&semaphore->has_signal)) {
        return FAIL(error, TUFF_ERROR_STATE,
                    "semaphore \"%s\" has no signal to make a sync file of; export it once after each "
                    "tuff_release_shared()",
                    semaphore->name);
    }
    const VkSemaphoreGetFdInfoKHR info = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_GET_FD_INFO_KHR,
                                          .semaphore = semaphore->handle,
                                          .handleType = types[semaphore->type].handle};
    int fd = -1;
    TRY(shared_check_call(device, device->vk.GetSemaphoreFdKHR(device->handle, &info, &fd), "vkGetSemaphoreFdKHR",
                          error));
    atomic_set(&semaphore->has_signal, false);
    exported->fd = fd;
    exported->type = semaphore->type;
    shared_write_origin(device, exported->device_uuid, exported->driver_uuid);
    return TUFF_OK;
}

tuff_result tuff_export_semaphore(tuff_device *device, tuff_semaphore semaphore, tuff_exported_semaphore *exported) {
    if (exported) {
        *exported = (tuff_exported_semaphore){.fd = -1};
    }
    if (!device) {
        return TUFF_ERROR_ARGUMENT;
    }
    tuff_error error;
    shared_semaphore *found;
    tuff_result result = semaphore_acquire(device, semaphore, &found, &error);
    if (result == TUFF_OK) {
        result = export_semaphore(device, found, exported, &error);
        object_release(device, &found->object);
    }
    if (result != TUFF_OK) {
        error_prefix(&error, "tuff_export_semaphore(): ");
        device_report(device, &error);
    }
    return result;
}

void tuff_destroy_semaphore(tuff_device *device, tuff_semaphore semaphore) {
    object_end_handle(device, semaphore.id, ID_SEMAPHORE);
}

VkSemaphore tuff_get_native_semaphore(tuff_device *device, tuff_semaphore semaphore) {
    if (!device) {
        return VK_NULL_HANDLE;
    }
    tuff_error error;
    shared_semaphore *found;
    if (semaphore_acquire(device, semaphore, &found, &error) != TUFF_OK) {
        device_report(device, &error);
        return VK_NULL_HANDLE;
    }
    VkSemaphore handle = found->handle;
    object_release(device, &found->object);
    return handle;
}

static tuff_result check_sync_file(const shared_semaphore *semaphore, bool signals, tuff_error *error) {
    bool has_signal = atomic_get(&semaphore->has_signal);
    if (signals && semaphore->imported) {
        return FAIL(error, TUFF_ERROR_ARGUMENT,
                    "semaphore \"%s\" is an imported sync file, which can only be waited for; create one to signal",
                    semaphore->name);
    }
    if (signals && has_signal) {
        return FAIL(error, TUFF_ERROR_STATE,
                    "semaphore \"%s\" still has its last signal; take that out with tuff_export_semaphore()",
                    semaphore->name);
    }
    if (!signals && !has_signal) {
        return FAIL(error, TUFF_ERROR_STATE,
                    "semaphore \"%s\" has no signal to wait for: a sync file serves once, so import the next",
                    semaphore->name);
    }
    return TUFF_OK;
}

tuff_result semaphore_prepare_use(const shared_semaphore *semaphore, bool signals, uint64_t *value, tuff_error *error) {
    if (semaphore->type != TUFF_SEMAPHORE_TIMELINE) {
        if (*value) {
            return FAIL(error, TUFF_ERROR_ARGUMENT, "it has a `timeline_value`, but semaphore \"%s\" is no timeline",
                        semaphore->name);
        }
        return semaphore->type == TUFF_SEMAPHORE_SYNC_FD ? check_sync_file(semaphore, signals, error) : TUFF_OK;
    }
    uint64_t highest = atomic_get(&semaphore->highest_value);
    if (!*value) {
        *value = highest + 1;
    }
    if (signals && *value <= highest) {
        return FAIL(error, TUFF_ERROR_ARGUMENT,
                    "`timeline_value` is %" PRIu64 ", but semaphore \"%s\" has been given %" PRIu64
                    " already, and can only go up",
                    *value, semaphore->name, highest);
    }
    return TUFF_OK;
}

void semaphore_note_use(shared_semaphore *semaphore, bool signals, uint64_t value) {
    atomic_set(&semaphore->has_signal, signals);
    atomic_set(&semaphore->highest_value, MAX(value, atomic_get(&semaphore->highest_value)));
}
