/* Gives the Tuff objects behind V-EZ handles, so that a program can move to Tuff's own API one pass at a time.
 *
 *     tuff_graph *graph = tuff_create_graph(tuff_get_vez_device(device), NULL);
 *     tuff_generate_mips(graph, tuff_get_vez_image(device, texture));
 *     tuff_run(graph); // ordered with each vezQueueSubmit() before and after it
 */
#ifndef TUFF_VEZ_H
#define TUFF_VEZ_H

#include <VEZ.h>
#include <tuff/swapchain.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Each returns the Tuff object behind a handle, or null for an unknown handle. The V-EZ object owns it, and destroys it
 * with itself. Any thread may call these. */
VEZ_API tuff_device *VKAPI_CALL tuff_get_vez_device(VkDevice device);
VEZ_API tuff_buffer VKAPI_CALL tuff_get_vez_buffer(VkDevice device, VkBuffer buffer);
VEZ_API tuff_image VKAPI_CALL tuff_get_vez_image(VkDevice device, VkImage image);
VEZ_API tuff_sampler VKAPI_CALL tuff_get_vez_sampler(VkDevice device, VkSampler sampler);
VEZ_API tuff_program VKAPI_CALL tuff_get_vez_program(VkDevice device, VezPipeline pipeline);
VEZ_API tuff_swapchain VKAPI_CALL tuff_get_vez_swapchain(VkDevice device, VezSwapchain swapchain);

#ifdef __cplusplus
}
#endif

#endif
