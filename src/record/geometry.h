/* What a build of an acceleration structure is made from. */
#ifndef TUFF_RECORD_GEOMETRY_H
#define TUFF_RECORD_GEOMETRY_H

#include "device/resources/accel.h"
#include "record/stream.h"

#include <tuff/rays.h>

/* All that an update must leave as it is. Has no padding. */
typedef struct geometry_form {
    VkGeometryTypeKHR type;
    VkGeometryFlagsKHR flags;
    VkFormat format;
    VkIndexType index_type;
    uint32_t count, last_vertex;
    uint32_t transformed;
} geometry_form;

typedef struct accel_geometry {
    geometry_form form;
    uint32_t stride;
    operand data, indices, transform; /* in bounds and aligned; `data` is the vertices, boxes or instances */
} accel_geometry;

typedef struct accel_build {
    accel *dst;
    const accel *compacts; /* if not null, the build is a copy of this, and has no geometry or scratch */
    accel_geometry *geometries;
    uint32_t geometry_count;
    accel **bottoms; /* each once */
    uint32_t bottom_count;
    operand scratch; /* with room to align its address */
    uint64_t shape;  /* a hash of the geometries' forms; never 0 */
    VkBuildAccelerationStructureFlagsKHR flags;
    bool top, update;
} accel_build;

/* Fills in the geometries, bottom levels and shape of a build, and adds their reads to the recorder's node. `seen` is
 * scratch. The message does not name the pass. */
tuff_result geometry_take(struct recorder *recorder, const tuff_accel_desc *desc, map *seen, accel_build *build,
                          tuff_error *error);

/* Describes a build to Vulkan, with `geometries` as room. Addresses are real only if its buffers are `placed`. */
VkAccelerationStructureBuildGeometryInfoKHR geometry_describe(const accel_build *build, bool placed,
                                                              VkAccelerationStructureGeometryKHR *geometries);

static inline VkDeviceAddress operand_address(const operand *buffer) {
    return buffer->value->backing->address + buffer->value->offset + buffer->part[0];
}

#endif
