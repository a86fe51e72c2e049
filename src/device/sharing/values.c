/* Creating, exporting and importing shared images and buffers. */
#include "device/memory/allocation.h"
#include "device/resources/image_spec.h"
#include "device/sharing/shared.h"

/* As resource_begin(), and makes the resource a shared one. */
static tuff_result begin_shared(tuff_device *device, id_kind kind, const void *desc, const char *name, resource **made,
                                tuff_error *error) {
    TRY(resource_begin(device, kind, desc, name, made, error));
    TRY(device_require(device, TUFF_FEATURE_SHARED_MEMORY, "sharing it", error));
    (*made)->shared = memory_allocate_zeroed(&device->allocator, sizeof(shared_memory));
    return (*made)->shared ? TUFF_OK : FAIL_MEMORY(error);
}

static tuff_result create_image(tuff_device *device, const tuff_image_desc *desc, resource **made, tuff_error *error) {
    TRY(begin_shared(device, ID_IMAGE, desc, desc ? desc->name : NULL, made, error));
    assert(desc); // A null one has just been refused.
    resource *image = *made;
    TRY(image_create(device, image, desc, error));
    tuff_exported_memory *record = &image->shared->record;
    part_describe(&image->shape, 0, &record->image);
    record->image.usage = image->usage;
    record->image_flags = image->create_flags;
    record->concurrent = image->concurrent;
    memcpy(record->view_formats, desc->view_formats, sizeof record->view_formats);
    return TUFF_OK;
}

tuff_image tuff_create_shared_image(tuff_device *device, const tuff_image_desc *desc) {
    tuff_error error;
    resource *image;
    tuff_result result = create_image(device, desc, &image, &error);
    return (tuff_image){resource_finish(device, ID_IMAGE, desc ? desc->name : NULL, image, result, &error)};
}

static tuff_result create_buffer(tuff_device *device, const tuff_buffer_desc *desc, resource **made,
                                 tuff_error *error) {
    TRY(begin_shared(device, ID_BUFFER, desc, desc ? desc->name : NULL, made, error));
    assert(desc); // A null one has just been refused.
    resource *buffer = *made;
    if (desc->memory != TUFF_MEMORY_GPU) {
        return FAIL(
            error, TUFF_ERROR_ARGUMENT,
            "a shared buffer cannot be mapped; leave `memory` at 0, and use tuff_get() and tuff_update_buffer()");
    }
    TRY(buffer_create(device, buffer, desc, error));
    buffer->shared->record.buffer_size = buffer->value.size;
    buffer->shared->record.buffer_usage = buffer->usage;
    return TUFF_OK;
}

tuff_buffer tuff_create_shared_buffer(tuff_device *device, const tuff_buffer_desc *desc) {
    tuff_error error;
    resource *buffer;
    tuff_result result = create_buffer(device, desc, &buffer, &error);
    return (tuff_buffer){resource_finish(device, ID_BUFFER, desc ? desc->name : NULL, buffer, result, &error)};
}

tuff_result shared_check_here(const resource *resource, tuff_error *error) {
    if (resource_is_away(resource)) {
        return FAIL(error, TUFF_ERROR_STATE,
                    "shared %s \"%s\" is used while the other side has it; call tuff_acquire_shared() first",
                    value_noun(&resource->value), resource->value.name);
    }
    return TUFF_OK;
}

tuff_result shared_acquire_whole(tuff_device *device, tuff_value handle, resource **found, tuff_error *error) {
    id_kind given = id_kind_of(handle.id);
    resource *any;
    TRY(resource_acquire(device, handle, given == ID_BUFFER || given == ID_DECLARED_BUFFER ? ID_BUFFER : ID_IMAGE, &any,
                         error));
    const char *noun = value_noun(&any->value);
    tuff_result result = TUFF_OK;
    if (!any->shared) {
        result = FAIL(error, TUFF_ERROR_ARGUMENT, "%s \"%s\" is not shared; make it with tuff_create_shared_%s()", noun,
                      any->value.name, noun);
    } else if (handle.part[0] || handle.part[1]) {
        result = FAIL(error, TUFF_ERROR_ARGUMENT, "give the whole of %s \"%s\", not a part", noun, any->value.name);
    }
    if (result != TUFF_OK) {
        object_release(device, &any->object);
        return result;
    }
    *found = any;
    return TUFF_OK;
}

static tuff_result export_resource(tuff_device *device, const resource *exported, tuff_exported_memory *memory,
                                   tuff_error *error) {
    if (exported->shared->imported) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "%s \"%s\" is an import; pass on the descriptor that it came from",
                    value_noun(&exported->value), exported->value.name);
    }
    const VkMemoryGetFdInfoKHR info = {.sType = VK_STRUCTURE_TYPE_MEMORY_GET_FD_INFO_KHR,
                                       .memory = exported->shared->handle,
                                       .handleType = SHARED_MEMORY_HANDLE};
    int fd = -1;
    VkResult result = device->vk.GetMemoryFdKHR(device->handle, &info, &fd);
    // Lavapipe reports success when it has run out of descriptors.
    TRY(shared_check_call(device, result == VK_SUCCESS && fd < 0 ? VK_ERROR_TOO_MANY_OBJECTS : result,
                          "vkGetMemoryFdKHR", error));
    memcpy(memory, &exported->shared->record, sizeof *memory);
    memory->fd = fd;
    shared_write_origin(device, memory->device_uuid, memory->driver_uuid);
    return TUFF_OK;
}

static tuff_result export_memory(tuff_device *device, tuff_value handle, tuff_exported_memory *memory,
                                 tuff_error *error) {
    if (!memory) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "the struct to fill is null");
    }
    resource *found;
    TRY(shared_acquire_whole(device, handle, &found, error));
    tuff_result result = export_resource(device, found, memory, error);
    object_release(device, &found->object);
    return result;
}

tuff_result tuff_export_memory(tuff_device *device, tuff_value value, tuff_exported_memory *memory) {
    if (memory) {
        *memory = (tuff_exported_memory){.fd = -1};
    }
    if (!device) {
        return TUFF_ERROR_ARGUMENT;
    }
    tuff_error error;
    if (export_memory(device, value, memory, &error) == TUFF_OK) {
        return TUFF_OK;
    }
    error_prefix(&error, "tuff_export_memory(): ");
    return device_report(device, &error);
}

static tuff_result begin_import(tuff_device *device, id_kind kind, const tuff_exported_memory *memory, const char *name,
                                resource **made, tuff_error *error) {
    TRY(begin_shared(device, kind, memory, name, made, error));
    assert(memory); // A null one has just been refused.
    TRY(shared_check_origin(device, memory->device_uuid, memory->driver_uuid, error));
    (*made)->shared->record = *memory;
    (*made)->shared->imported = true;
    return TUFF_OK;
}

/* Gives an import the state that a release leaves: see graph/sharing.c. */
static tuff_result start_away(tuff_device *device, resource *imported, tuff_error *error) {
    const state_entry released = {.layout = imported->image ? VK_IMAGE_LAYOUT_GENERAL : VK_IMAGE_LAYOUT_UNDEFINED,
                                  .written = true};
    atomic_set(&imported->shared->place, PLACE_AWAY);
    atomic_set(&imported->needs_settling, true);
    return resource_set_state(device, imported, &released, error);
}

/* Vulkan wants the very image that the exporter made, so Tuff adds no usage and no flag of its own. */
static tuff_result import_image(tuff_device *device, const tuff_exported_memory *memory, const char *name,
                                resource **made, tuff_error *error) {
    TRY(begin_import(device, ID_IMAGE, memory, name, made, error));
    resource *image = *made;
    const tuff_image_info *info = &memory->image;
    if (!info->format || !info->usage) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "%s",
                    memory->buffer_size ? "the memory is that of a buffer; use tuff_import_shared_buffer()"
                                        : "an import needs the `format` and the `usage` that it was made with");
    }
    tuff_image_desc desc = {.format = info->format,
                            .width = info->width,
                            .height = info->height,
                            .depth = info->depth,
                            .mips = info->mips,
                            .layers = info->layers,
                            .samples = info->samples,
                            .type = info->type,
                            .usage = info->usage,
                            .concurrent = memory->concurrent,
                            .flags = memory->image_flags};
    if (desc.flags & VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT) {
        memcpy(desc.view_formats, memory->view_formats, sizeof desc.view_formats);
    }
    TRY(image_check_ordinary(&desc, error));
    TRY(image_describe(device, image, &desc, error));
    image->usage = desc.usage;
    image->create_flags = desc.flags | (desc.type == TUFF_IMAGE_CUBE ? VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT : 0);
    TRY(image_check_support(device, &image->shape, image->usage, image->create_flags, error));
    const image_spec spec = spec_of_image(image);
    format_list formats;
    const VkImageCreateInfo create_info = spec_create_info(device, &spec, image->concurrent, &formats);
    TRY(shared_allocate_image(device, image, &create_info, error));
    device_name_object(device, VK_OBJECT_TYPE_IMAGE, (uint64_t)image->image, image->value.name);
    return start_away(device, image, error);
}

tuff_image tuff_import_shared_image(tuff_device *device, const tuff_exported_memory *memory, const char *name) {
    tuff_error error;
    resource *image;
    tuff_result result = import_image(device, memory, name, &image, &error);
    return (tuff_image){resource_finish(device, ID_IMAGE, name, image, result, &error)};
}

static tuff_result import_buffer(tuff_device *device, const tuff_exported_memory *memory, const char *name,
                                 resource **made, tuff_error *error) {
    TRY(begin_import(device, ID_BUFFER, memory, name, made, error));
    resource *buffer = *made;
    buffer->value.size = memory->buffer_size;
    buffer->usage = memory->buffer_usage & buffer_full_usage(device);
    if (!buffer->value.size || !buffer->usage) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "%s",
                    memory->image.format
                        ? "the memory is that of an image; use tuff_import_shared_image()"
                        : "an import needs the `buffer_size` and `buffer_usage` that it was made with");
    }
    // Only a dedicated allocation needs the very buffer that the exporter made.
    if (memory->dedicated && buffer->usage != memory->buffer_usage) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED,
                    "this device lacks the usage 0x%x of the dedicated buffer; export one with a narrower `usage`",
                    memory->buffer_usage & ~buffer->usage);
    }
    TRY(buffer_make(device, buffer, memory->dedicated, error));
    return start_away(device, buffer, error);
}

tuff_buffer tuff_import_shared_buffer(tuff_device *device, const tuff_exported_memory *memory, const char *name) {
    tuff_error error;
    resource *buffer;
    tuff_result result = import_buffer(device, memory, name, &buffer, &error);
    return (tuff_buffer){resource_finish(device, ID_BUFFER, name, buffer, result, &error)};
}
