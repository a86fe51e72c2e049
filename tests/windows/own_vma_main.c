/* Uses a VMA of its own, and Tuff's inside the static library, on one device. */
#include <tuff/tuff.h>
#include <vk_mem_alloc.h>

int main(void) {
    tuff_device *device = tuff_create_device(NULL, NULL);
    const tuff_native_device native = tuff_get_native_device(device);
    const VmaAllocatorCreateInfo info = {.instance = native.instance,
                                         .physicalDevice = native.adapter,
                                         .device = native.device,
                                         .vulkanApiVersion = VK_API_VERSION_1_3};
    VmaAllocator allocator = NULL;
    bool works = device && vmaCreateAllocator(&info, &allocator) == VK_SUCCESS &&
                 tuff_create_buffer(device, &(tuff_buffer_desc){.size = 4}).value.id;
    vmaDestroyAllocator(allocator);
    tuff_destroy_device(device);
    return works ? 0 : 1;
}
