/* Occlusion and pipeline statistics queries. A query is a value: passes write it, and it can be polled or waited for.
 *
 *     tuff_query visible = tuff_create_query(device, NULL);
 *     tuff_begin_query(pass, visible);
 *     tuff_draw(pass, 3, 1, 0, 0);
 *     tuff_end_query(pass, visible);
 *     tuff_end_pass(pass);
 *     uint64_t samples;
 *     tuff_get_query(graph, visible, &samples, 1);
 */
#ifndef TUFF_QUERY_H
#define TUFF_QUERY_H

#include <tuff/pass.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The most subpasses or dispatches that one query can span. With multiview, a subpass counts once for each view. */
#define TUFF_MAX_QUERY_PIECES 256

typedef struct tuff_query {
    tuff_value value;
} tuff_query;

typedef struct tuff_query_desc {
    const char *name;
    /* Zero makes an occlusion query, which is exact if the device can count samples. Anything else needs
     * TUFF_FEATURE_PIPELINE_STATISTICS. */
    VkQueryPipelineStatisticFlags statistics;
    uint64_t reserved[4];
} tuff_query_desc;

/* Makes a query, which the caller owns, or returns a null handle. `desc` may be null. */
TUFF_API tuff_query tuff_create_query(tuff_device *device, const tuff_query_desc *desc);

/* The handle becomes invalid at once. The query is freed after its last pending or running use. */
TUFF_API void tuff_destroy_query(tuff_device *device, tuff_query query);

/* The query counts the commands between these two calls, and the count replaces any earlier result. Both calls must be
 * in one pass, and a pass may have one query of each kind open. You can begin a query only once in a pass, and not in a
 * callback pass. */
TUFF_API void tuff_begin_query(tuff_pass *pass, tuff_query query);
TUFF_API void tuff_end_query(tuff_pass *pass, tuff_query query);

/* Waits for a query, as tuff_wait() does, and writes its `count` results. They are the number of samples that passed,
 * or one number for each statistic, lowest bit first. A query that no pass has written gives TUFF_ERROR_UNWRITTEN. */
TUFF_API tuff_result tuff_get_query(tuff_graph *graph, tuff_query query, uint64_t *results, uint32_t count);

#ifdef __cplusplus
}
#endif

#endif
