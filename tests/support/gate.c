#include "gate.h"

VkSemaphore create_timeline(tuff_device *device) {
    VkSemaphoreTypeCreateInfo type = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO,
                                      .semaphoreType = VK_SEMAPHORE_TYPE_TIMELINE};
    VkSemaphoreCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, .pNext = &type};
    VkSemaphore semaphore;
    assert_int_equal(vkCreateSemaphore(tuff_get_native_device(device).device, &info, NULL, &semaphore), VK_SUCCESS);
    return semaphore;
}

VkSemaphore close_gate(void) {
    VkSemaphoreSubmitInfo wait = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_SUBMIT_INFO,
                                  .semaphore = create_timeline(test_device),
                                  .value = 1,
                                  .stageMask = VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT};
    tuff_add_sync(test_graph, &(tuff_sync_desc){.wait_semaphores = &wait, .wait_count = 1});
    return wait.semaphore;
}

void open_gate(VkSemaphore gate) {
    VkDevice device = tuff_get_native_device(test_device).device;
    VkSemaphoreSignalInfo signal = {.sType = VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, .semaphore = gate, .value = 1};
    assert_int_equal(vkSignalSemaphore(device, &signal), VK_SUCCESS);
    expect_ok(tuff_wait_idle(test_device));
    vkDestroySemaphore(device, gate, NULL);
}
