/* Calls Vulkan itself, and names no library but Tuff when it links. */
#include <tuff/tuff.h>

int main(void) {
    tuff_device *device = tuff_create_device(NULL, NULL);
    bool works = device && vkDeviceWaitIdle(tuff_get_native_device(device).device) == VK_SUCCESS;
    tuff_destroy_device(device);
    return works ? 0 : 1;
}
