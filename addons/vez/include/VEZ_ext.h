/* Images that V-EZ code shares with native Vulkan code.
 *
 *     vezImportVkImage(device, native, format, extent, VK_SAMPLE_COUNT_1_BIT, VK_IMAGE_LAYOUT_GENERAL);
 *     vezQueueSubmit(queue, 1, &work_that_uses_it, &fence); // leaves it in the same layout
 *     vezRemoveImportedVkImage(device, native);
 */
#ifndef VEZ_EXT_H
#define VEZ_EXT_H

#include "VEZ.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Lets the other functions take the first mip and layer of a native image, which is now in `layout`. It must have the
 * usage that they need, and be concurrent if several queue families are to use it. */
VEZ_API VkResult VKAPI_CALL vezImportVkImage(VkDevice device, VkImage image, VkFormat format, VkExtent3D extent,
                                             VkSampleCountFlagBits samples, VkImageLayout layout);

/* Forgets an imported image, and leaves it to the caller. vezDestroyImage() would destroy it as well. */
VEZ_API VkResult VKAPI_CALL vezRemoveImportedVkImage(VkDevice device, VkImage image);

/* Gives the layout that every submit leaves an image in, and that native code must leave it in too. The first call for
 * an image waits for the device, if the image has had to change to that layout. */
VEZ_API VkResult VKAPI_CALL vezGetImageLayout(VkDevice device, VkImage image, VkImageLayout *layout);

#ifdef __cplusplus
}
#endif

#endif
