/* Acceleration structures. */
#ifndef TUFF_DEVICE_ACCEL_H
#define TUFF_DEVICE_ACCEL_H

#include "device/resources/resource.h"

/* The object of kind ID_ACCEL. Its resource has the buffer that it lies in and, if it can be compacted, a pool with one
 * query for the size that it would then have. */
typedef struct accel {
    resource resource;
    VkAccelerationStructureKHR handle;
    VkDeviceAddress address;
    VkBuildAccelerationStructureFlagsKHR flags;
    bool top;

    /* Under the run lock: of the latest build that was submitted. Each bottom level is there once, with a reference. */
    uint64_t shape; /* see accel_build; 0 before the first */
    ARRAY(struct accel *) bottoms;
    rest_state bottoms_at_rest;  /* the reads that all of those are at rest for */
    uint64_t bottoms_generation; /* that holds while this is the graph context's */

    /* Under the run lock: the latest build so far in the plan that is being gathered, or null. */
    const struct accel_build *planned;
} accel;

static inline accel *accel_of(const value *value) {
    return (accel *)value->backing;
}

typedef struct accel_spec {
    const char *name;
    uint64_t size;
    VkBuildAccelerationStructureFlagsKHR flags;
    bool top, measured;
} accel_spec;

/* Unless null, `made` is the caller's to release, even on failure. */
tuff_result accel_create(tuff_device *device, const accel_spec *spec, accel **made, tuff_error *error);

#endif
