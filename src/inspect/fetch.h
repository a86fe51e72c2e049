/* Reads the images that a transfer cannot give as texels: multisampled and compressed ones. A compute shader writes a
 * 32-bit word for each channel, row by row, then sample by sample, and then layer by layer or slice by slice. */
#ifndef TUFF_INSPECT_FETCH_H
#define TUFF_INSPECT_FETCH_H

#include "device/resources/resource.h"
#include "execute/probe.h"
#include "inspect/texel.h"

typedef enum fetch_source {
    FETCH_ARRAY,
    FETCH_MULTISAMPLED_ARRAY,
    FETCH_VOLUME,
    FETCH_SOURCES
} fetch_source;

/* The pipelines of one inspector, each made when it is first needed. All zeros is none. */
typedef struct fetcher {
    VkDescriptorSetLayout set_layout;
    VkPipelineLayout layout;
    VkPipeline pipelines[FETCH_SOURCES][3][4]; /* by source, numeric_class, and channels less one */
} fetcher;

/* Gives a copy that has its image, layers, extent and destination all else that a fetch needs. Unless `pool` is then
 * null, the caller destroys it once the GPU is done with the copy, even after a failure. */
tuff_result fetcher_prepare(fetcher *fetcher, tuff_device *device, resource *image, const texel_layout *texels,
                            probe_copy *copy, VkDescriptorPool *pool, tuff_error *error);

void fetcher_release(fetcher *fetcher, tuff_device *device);

#endif
