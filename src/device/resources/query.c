/* Query objects. */
#include "device/memory/allocation.h"

#include <tuff/query.h>

static tuff_result create_query(tuff_device *device, const tuff_query_desc *desc, resource **made, tuff_error *error) {
    const VkQueryPipelineStatisticFlags core = (VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT << 1) - 1;
    const VkQueryPipelineStatisticFlags mesh = VK_QUERY_PIPELINE_STATISTIC_TASK_SHADER_INVOCATIONS_BIT_EXT |
                                               VK_QUERY_PIPELINE_STATISTIC_MESH_SHADER_INVOCATIONS_BIT_EXT;
    TRY(resource_begin(device, ID_QUERY, desc, desc->name, made, error));
    TRY(device_require(device, desc->statistics ? TUFF_FEATURE_PIPELINE_STATISTICS : 0, "a query with `statistics`",
                       error));
    if (desc->statistics & ~(core | mesh)) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "`statistics` has the unknown bits 0x%x",
                    desc->statistics & ~(core | mesh));
    }
    if ((desc->statistics & mesh) && !device->features.mesh.meshShaderQueries) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED, "the device cannot count task or mesh shader invocations");
    }
    const VkQueryPoolCreateInfo info = {.sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO,
                                        .queryType = desc->statistics ? VK_QUERY_TYPE_PIPELINE_STATISTICS
                                                                      : VK_QUERY_TYPE_OCCLUSION,
                                        .queryCount = TUFF_MAX_QUERY_PIECES,
                                        .pipelineStatistics = desc->statistics};
    VkQueryPool pool;
    TRY(check_vulkan(error, device->vk.CreateQueryPool(device->handle, &info, NULL, &pool), "vkCreateQueryPool"));
    resource *query = *made;
    device_name_object(device, VK_OBJECT_TYPE_QUERY_POOL, (uint64_t)pool, query->value.name);
    query->query_pool = pool;
    query->statistics = desc->statistics;
    query->value.size = 1;
    return TUFF_OK;
}

tuff_query tuff_create_query(tuff_device *device, const tuff_query_desc *desc) {
    const tuff_query_desc defaults = {0};
    desc = desc ? desc : &defaults;
    tuff_error error;
    resource *query;
    tuff_result result = create_query(device, desc, &query, &error);
    return (tuff_query){resource_finish(device, ID_QUERY, desc->name, query, result, &error)};
}

void tuff_destroy_query(tuff_device *device, tuff_query query) {
    object_end_handle(device, query.value.id, ID_QUERY);
}
