#include "record/geometry.h"

#include "record/recorder.h"
#include "record/resolve.h"

#include <math.h>

#define INPUT_USAGE \
    (VK_BUFFER_USAGE_ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_BIT_KHR | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT)

enum {
    BOX_ALIGNMENT = 8,
    MATRIX_ALIGNMENT = 16,
    MOST_24_BITS = 0xFFFFFF,
    INSTANCE_FLAGS = 0xF
};

/* A build of no primitives still needs an address to read them from. */
static tuff_result take_no_input(recorder *recorder, operand *input, tuff_error *error) {
    chunk_range range;
    TRY(chunks_take(recorder->script->device, &recorder->bytes, TUFF_MEMORY_UPLOAD,
                    sizeof(VkAccelerationStructureInstanceKHR), MATRIX_ALIGNMENT, &range, error));
    *input = (operand){.value = &range.chunk->value, .part = {range.offset, 0}};
    return TUFF_OK;
}

/* Looks up a buffer that the build reads, and gives its part a stated size. */
static tuff_result take_input(recorder *recorder, tuff_buffer handle, const char *label, uint32_t alignment,
                              uint64_t least, operand *input, tuff_error *error) {
    byte_range range;
    TRY(script_get_operand(recorder->script, handle.value, ID_BUFFER, input, error));
    const value *buffer = input->value;
    if (!buffer->size) {
        return FAIL(error, TUFF_ERROR_INFERENCE, "the size of buffer \"%s\", for %s, is not known yet; state it",
                    buffer->name, label);
    }
    TRY(resolve_bytes(input, label, &range, error));
    if (range.offset % alignment || range.size < least) {
        return FAIL(error, TUFF_ERROR_RANGE,
                    "the part for %s is %llu bytes at offset %llu of buffer \"%s\"; it needs at least %llu, at a "
                    "multiple of %u",
                    label, (unsigned long long)range.size, (unsigned long long)range.offset, buffer->name,
                    (unsigned long long)least, alignment);
    }
    if (!buffer->declared && (buffer->backing->usage & INPUT_USAGE) != INPUT_USAGE) {
        return FAIL(error, TUFF_ERROR_FORMAT,
                    "buffer \"%s\", for %s, lacks the usage of a build input or of a device address; add both",
                    buffer->name, label);
    }
    input->part[1] = range.size;
    if (!recorder_add_use(recorder, input, TUFF_ACCESS_ACCEL_BUILD_READ, 0, label)) {
        return FAIL_MEMORY(error);
    }
    return TUFF_OK;
}

/* As take_input(), for a list that may be empty. */
static tuff_result take_list(recorder *recorder, tuff_buffer handle, const char *label, uint32_t alignment,
                             uint64_t least, operand *input, tuff_error *error) {
    if (handle.value.id == EMPTY_BUFFER) {
        return take_no_input(recorder, input, error);
    }
    return take_input(recorder, handle, label, alignment, least, input, error);
}

/* Sets the stride, and gives how many items of `size` bytes the data holds. */
static tuff_result count_items(accel_geometry *taken, uint32_t stride, uint32_t size, uint32_t alignment,
                               uint64_t *count, tuff_error *error) {
    taken->stride = stride ? stride : size;
    if (taken->stride < size || taken->stride % alignment) {
        return FAIL(error, TUFF_ERROR_RANGE, "its stride is %u; it must be a multiple of %u, and at least %u",
                    taken->stride, alignment, size);
    }
    *count = taken->data.part[1] ? (taken->data.part[1] - size) / taken->stride + 1 : 0;
    return TUFF_OK;
}

static tuff_result take_count(accel_geometry *taken, const tuff_accel_geometry *given, uint64_t held, const char *noun,
                              tuff_error *error) {
    const uint32_t wanted = given->count;
    if (!wanted && given->real_zero) {
        taken->form.count = 0;
        return TUFF_OK;
    }
    if (wanted > held || (!wanted && held > UINT32_MAX)) {
        return FAIL(error, TUFF_ERROR_RANGE, "it has %u %s, and its buffers hold %llu", wanted, noun,
                    (unsigned long long)held);
    }
    taken->form.count = wanted ? wanted : (uint32_t)held;
    return TUFF_OK;
}

static tuff_result take_boxes(recorder *recorder, const tuff_accel_geometry *given, accel_geometry *taken,
                              tuff_error *error) {
    uint64_t boxes = 0;
    taken->form.type = VK_GEOMETRY_TYPE_AABBS_KHR;
    TRY(take_list(recorder, given->boxes, "the boxes", BOX_ALIGNMENT, sizeof(VkAabbPositionsKHR), &taken->data, error));
    TRY(count_items(taken, given->stride, sizeof(VkAabbPositionsKHR), BOX_ALIGNMENT, &boxes, error));
    return take_count(taken, given, boxes, "boxes", error);
}

static tuff_result take_triangles(recorder *recorder, const tuff_accel_geometry *given, accel_geometry *taken,
                                  tuff_error *error) {
    geometry_form *form = &taken->form;
    form->type = VK_GEOMETRY_TYPE_TRIANGLES_KHR;
    form->format = given->vertex_format ? given->vertex_format : VK_FORMAT_R32G32B32_SFLOAT;
    const format_info *format = format_find(form->format);
    if (!format || !(device_format_features(recorder->script->device, form->format)->bufferFeatures &
                     VK_FORMAT_FEATURE_2_ACCELERATION_STRUCTURE_VERTEX_BUFFER_BIT_KHR)) {
        return FAIL(error, TUFF_ERROR_FORMAT, "the device cannot build from vertices of the format %s; use floats",
                    format_name(form->format));
    }
    uint32_t alignment = attribute_alignment(format);
    uint64_t vertices = 0;
    TRY(take_list(recorder, given->vertices, "the vertices", alignment, format->block_bytes, &taken->data, error));
    TRY(count_items(taken, given->stride, format->block_bytes, alignment, &vertices, error));
    form->last_vertex = (uint32_t)MIN(MAX(vertices, 1) - 1, UINT32_MAX);
    form->transformed = value_given(given->transform.value);
    if (form->transformed) {
        TRY(take_input(recorder, given->transform, "the transform", MATRIX_ALIGNMENT, sizeof(VkTransformMatrixKHR),
                       &taken->transform, error));
    }
    if (!value_given(given->indices.value)) {
        form->index_type = VK_INDEX_TYPE_NONE_KHR;
        return take_count(taken, given, vertices / 3, "triangles", error);
    }
    uint32_t index_size = given->short_indices ? 2 : 4;
    form->index_type = given->short_indices ? VK_INDEX_TYPE_UINT16 : VK_INDEX_TYPE_UINT32;
    TRY(take_list(recorder, given->indices, "the indices", index_size, 0, &taken->indices, error));
    return take_count(taken, given, vertices ? taken->indices.part[1] / index_size / 3 : 0, "triangles", error);
}

static tuff_result take_geometry(recorder *recorder, const tuff_accel_geometry *given, const tuff_accel_geometry *first,
                                 accel_geometry *taken, tuff_error *error) {
    bool triangles = value_given(given->vertices.value);
    if (triangles == value_given(given->boxes.value)) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "it needs either `vertices` or `boxes`");
    }
    if (triangles != value_given(first->vertices.value)) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "a bottom level is all triangles or all boxes; build two");
    }
    if (!triangles && (value_given(given->indices.value) || value_given(given->transform.value))) {
        recorder_warn(recorder, WARNING_GEOMETRY, "a geometry of boxes does not use its `indices` or its `transform`");
    }
    taken->form.flags =
        given->non_opaque ? VK_GEOMETRY_NO_DUPLICATE_ANY_HIT_INVOCATION_BIT_KHR : VK_GEOMETRY_OPAQUE_BIT_KHR;
    if (triangles) {
        return take_triangles(recorder, given, taken, error);
    }
    return take_boxes(recorder, given, taken, error);
}

static tuff_result check_most(uint64_t count, uint64_t most, const char *noun, tuff_error *error) {
    if (count > most) {
        return FAIL(error, TUFF_ERROR_LIMIT, "it has %llu %s, and the device allows %llu", (unsigned long long)count,
                    noun, (unsigned long long)most);
    }
    return TUFF_OK;
}

static tuff_result take_bottom_level(recorder *recorder, const tuff_accel_desc *desc, accel_build *build,
                                     tuff_error *error) {
    uint64_t primitives = 0;
    for (uint32_t i = 0; i < desc->geometry_count; i++) {
        tuff_result result =
            take_geometry(recorder, &desc->geometries[i], desc->geometries, &build->geometries[i], error);
        if (result != TUFF_OK) {
            error_prefix(error, "geometry %u: ", i);
            return result;
        }
        primitives += build->geometries[i].form.count;
    }
    return check_most(primitives, recorder->script->device->properties.accel.maxPrimitiveCount, "primitives", error);
}

static tuff_result refer_to(recorder *recorder, tuff_accel handle, map *seen, accel_build *build, accel **bottom,
                            tuff_error *error) {
    operand found;
    TRY(script_get_operand(recorder->script, handle.value, ID_ACCEL, &found, error));
    *bottom = accel_of(found.value);
    if ((*bottom)->top) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "\"%s\" is a top level; an instance needs a bottom level",
                    found.value->name);
    }
    uint64_t hash = hash_word(0, handle.value.id);
    if (map_find(seen, hash, NULL, NULL)) {
        return TUFF_OK;
    }
    build->bottoms[build->bottom_count++] = *bottom;
    if (!map_insert(seen, &recorder->script->device->allocator, hash, *bottom) ||
        !recorder_add_use(recorder, &found, TUFF_ACCESS_ACCEL_BUILD_READ, 0, "an instance")) {
        return FAIL_MEMORY(error);
    }
    return TUFF_OK;
}

static bool is_invertible(const VkTransformMatrixKHR *transform) {
    const float(*m)[4] = transform->matrix;
    double determinant = 0;
    for (uint32_t i = 0; i < 3; i++) {
        uint32_t j = (i + 1) % 3, k = (i + 2) % 3;
        determinant += m[0][i] * ((double)m[1][j] * m[2][k] - (double)m[1][k] * m[2][j]);
    }
    return determinant != 0 && isfinite(determinant);
}

static tuff_result write_instance(const tuff_accel_instance *given, const accel *bottom, unsigned char *to,
                                  tuff_error *error) {
    if (given->custom_index > MOST_24_BITS || given->hit_group > MOST_24_BITS || given->flags > INSTANCE_FLAGS) {
        return FAIL(error, TUFF_ERROR_RANGE, "its `custom_index` or `hit_group` is past 24 bits, or a flag is unknown");
    }
    VkAccelerationStructureInstanceKHR instance = {
        .transform = {{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}}},
        .instanceCustomIndex = given->custom_index,
        .mask = given->mask || given->real_zero ? given->mask : UINT8_MAX,
        .instanceShaderBindingTableRecordOffset = given->hit_group,
        .flags = given->flags,
        .accelerationStructureReference = bottom->address,
    };
    if (memcmp(given->transform, &(VkTransformMatrixKHR){0}, sizeof given->transform) != 0) {
        memcpy(&instance.transform, given->transform, sizeof given->transform);
    }
    if (!is_invertible(&instance.transform)) {
        return FAIL(error, TUFF_ERROR_ARGUMENT,
                    "its `transform` has no inverse; to hide an instance, give it a `mask` of 0 and `real_zero`");
    }
    memcpy(to, &instance, sizeof instance);
    return TUFF_OK;
}

static tuff_result take_instances(recorder *recorder, const tuff_accel_desc *desc, map *seen, accel_build *build,
                                  tuff_error *error) {
    const size_t size = sizeof(VkAccelerationStructureInstanceKHR);
    chunk_range range;
    TRY(chunks_take(recorder->script->device, &recorder->bytes, TUFF_MEMORY_UPLOAD, MAX(desc->instance_count, 1) * size,
                    MATRIX_ALIGNMENT, &range, error));
    build->geometries->data = (operand){.value = &range.chunk->value, .part = {range.offset}};
    for (uint32_t i = 0; i < desc->instance_count; i++) {
        accel *bottom = NULL;
        tuff_result result = refer_to(recorder, desc->instances[i].accel, seen, build, &bottom, error);
        if (result == TUFF_OK) {
            result = write_instance(&desc->instances[i], bottom, range.chunk->mapped + range.offset + i * size, error);
        }
        if (result != TUFF_OK) {
            error_prefix(error, "instance %u: ", i);
            return result;
        }
    }
    return TUFF_OK;
}

static tuff_result take_top_level(recorder *recorder, const tuff_accel_desc *desc, map *seen, accel_build *build,
                                  tuff_error *error) {
    bool from_buffer = value_given(desc->instance_buffer.value);
    TRY(check_most(MAX(desc->instance_count, desc->max_instances),
                   recorder->script->device->properties.accel.maxInstanceCount, "instances", error));
    build->geometries->form = (geometry_form){.type = VK_GEOMETRY_TYPE_INSTANCES_KHR, .count = desc->instance_count};
    build->bottoms = ARENA_NEW(&recorder->data, accel *, from_buffer ? desc->bottom_level_count : desc->instance_count);
    if (!build->bottoms) {
        return FAIL_MEMORY(error);
    }
    map_clear(seen);
    if (!from_buffer) {
        return take_instances(recorder, desc, seen, build, error);
    }
    for (uint32_t i = 0; i < desc->bottom_level_count; i++) {
        accel *bottom;
        TRY(refer_to(recorder, desc->bottom_levels[i], seen, build, &bottom, error));
    }
    if (!desc->instance_count && desc->instance_buffer.value.id == EMPTY_BUFFER) {
        return take_no_input(recorder, &build->geometries->data, error);
    }
    return take_input(recorder, desc->instance_buffer, "the instances", MATRIX_ALIGNMENT,
                      desc->instance_count * sizeof(VkAccelerationStructureInstanceKHR), &build->geometries->data,
                      error);
}

static tuff_result check_desc(const tuff_accel_desc *desc, tuff_error *error) {
    bool from_buffer = value_given(desc->instance_buffer.value);
    if ((desc->geometries != NULL) + (desc->instances != NULL) + from_buffer > 1) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "give only one of `geometries`, `instances` and `instance_buffer`");
    }
    if ((desc->geometry_count && !desc->geometries) || (desc->instance_count && !desc->instances && !from_buffer) ||
        (desc->bottom_level_count && !desc->bottom_levels)) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "an array is null though it has a count");
    }
    if (from_buffer && desc->instance_count && !desc->bottom_level_count) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "`instance_buffer` needs `bottom_levels`, to say what it refers to");
    }
    return TUFF_OK;
}

tuff_result geometry_take(recorder *recorder, const tuff_accel_desc *desc, map *seen, accel_build *build,
                          tuff_error *error) {
    TRY(check_desc(desc, error));
    tuff_accel_desc empty;
    static const tuff_accel_geometry no_triangles = {.vertices = {{.id = EMPTY_BUFFER}}};
    if (desc->geometries && !desc->geometry_count) {
        empty = (tuff_accel_desc){.geometries = &no_triangles, .geometry_count = 1};
        desc = &empty;
    }
    TRY(check_most(desc->geometry_count, recorder->script->device->properties.accel.maxGeometryCount, "geometries",
                   error));
    build->top = !desc->geometry_count;
    build->geometry_count = MAX(desc->geometry_count, 1);
    build->geometries = arena_allocate_zeroed(&recorder->data, build->geometry_count * sizeof *build->geometries);
    if (!build->geometries) {
        return FAIL_MEMORY(error);
    }
    if (build->top) {
        TRY(take_top_level(recorder, desc, seen, build, error));
    } else {
        TRY(take_bottom_level(recorder, desc, build, error));
    }
    for (uint32_t i = 0; i < build->geometry_count; i++) {
        build->shape = hash_bytes(build->shape, &build->geometries[i].form, sizeof(geometry_form)) | 1;
    }
    return TUFF_OK;
}

/* A query for sizes looks only at whether an address is null. */
static VkDeviceOrHostAddressConstKHR locate(const operand *buffer, bool placed) {
    return (VkDeviceOrHostAddressConstKHR){.deviceAddress = !buffer->value ? 0
                                                            : placed       ? operand_address(buffer)
                                                                           : MATRIX_ALIGNMENT};
}

static VkAccelerationStructureGeometryDataKHR describe_data(const accel_geometry *geometry, bool placed) {
    VkDeviceOrHostAddressConstKHR data = locate(&geometry->data, placed);
    if (geometry->form.type == VK_GEOMETRY_TYPE_INSTANCES_KHR) {
        return (VkAccelerationStructureGeometryDataKHR){
            .instances = {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_INSTANCES_DATA_KHR, .data = data}};
    }
    if (geometry->form.type == VK_GEOMETRY_TYPE_AABBS_KHR) {
        return (VkAccelerationStructureGeometryDataKHR){
            .aabbs = {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_AABBS_DATA_KHR,
                      .data = data,
                      .stride = geometry->stride}};
    }
    return (VkAccelerationStructureGeometryDataKHR){
        .triangles = {.sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_TRIANGLES_DATA_KHR,
                      .vertexFormat = geometry->form.format,
                      .vertexData = data,
                      .vertexStride = geometry->stride,
                      .maxVertex = geometry->form.last_vertex,
                      .indexType = geometry->form.index_type,
                      .indexData = locate(&geometry->indices, placed),
                      .transformData = locate(&geometry->transform, placed)}};
}

VkAccelerationStructureBuildGeometryInfoKHR geometry_describe(const accel_build *build, bool placed,
                                                              VkAccelerationStructureGeometryKHR *geometries) {
    for (uint32_t i = 0; i < build->geometry_count; i++) {
        geometries[i] = (VkAccelerationStructureGeometryKHR){
            .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_GEOMETRY_KHR,
            .geometryType = build->geometries[i].form.type,
            .geometry = describe_data(&build->geometries[i], placed),
            .flags = build->geometries[i].form.flags,
        };
    }
    return (VkAccelerationStructureBuildGeometryInfoKHR){
        .sType = VK_STRUCTURE_TYPE_ACCELERATION_STRUCTURE_BUILD_GEOMETRY_INFO_KHR,
        .type =
            build->top ? VK_ACCELERATION_STRUCTURE_TYPE_TOP_LEVEL_KHR : VK_ACCELERATION_STRUCTURE_TYPE_BOTTOM_LEVEL_KHR,
        .flags = build->flags,
        .mode = build->update ? VK_BUILD_ACCELERATION_STRUCTURE_MODE_UPDATE_KHR
                              : VK_BUILD_ACCELERATION_STRUCTURE_MODE_BUILD_KHR,
        .geometryCount = build->geometry_count,
        .pGeometries = geometries,
    };
}
