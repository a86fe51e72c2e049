/* tuff info */
#include "cli.h"

enum {
    MAX_ADAPTERS = 64
};

static void print_adapter(uint32_t index, const tuff_adapter_info *adapter) {
    static const char *const types[] = {"other", "integrated GPU", "discrete GPU", "virtual GPU", "CPU"};
    const VkPhysicalDeviceProperties *properties = &adapter->properties;
    printf("%c %u: %s (%s, Vulkan %u.%u.%u)\n", adapter->chosen ? '*' : ' ', index, properties->deviceName,
           types[properties->deviceType <= VK_PHYSICAL_DEVICE_TYPE_CPU ? properties->deviceType : 0],
           VK_API_VERSION_MAJOR(properties->apiVersion), VK_API_VERSION_MINOR(properties->apiVersion),
           VK_API_VERSION_PATCH(properties->apiVersion));
    if (adapter->lacks[0]) {
        printf("     does not fit: %s\n", adapter->lacks);
    }
}

static void print_chosen(const tuff_adapter_info *adapter) {
    const VkPhysicalDeviceLimits *limits = &adapter->properties.limits;
    printf("\nChosen: %s\n\nOptional features:\n", adapter->properties.deviceName);
    for (tuff_features feature = 1; feature; feature <<= 1) {
        if (tuff_get_feature_name(feature)) {
            printf("  %-3s  %s\n", adapter->features & feature ? "yes" : "no", tuff_get_feature_name(feature));
        }
    }
    printf("\nLimits:\n  %u descriptor sets\n  %u bytes of push constants\n  %u invocations in a workgroup\n"
           "  %u bytes of shared memory\n  %u texels across a 2D image\n",
           limits->maxBoundDescriptorSets, limits->maxPushConstantsSize, limits->maxComputeWorkGroupInvocations,
           limits->maxComputeSharedMemorySize, limits->maxImageDimension2D);
}

status command_info(const arguments *args) {
    tuff_device_desc desc = {.name = "tuff", .adapter = argument(args, OPTION_DEVICE), .log = {print_log_message}};
    tuff_adapter_info *adapters = allocate(MAX_ADAPTERS, sizeof *adapters), *chosen = NULL;
    tuff_error error = {0};
    uint32_t count = tuff_list_adapters(&desc, adapters, MAX_ADAPTERS, &error);
    if (!count) {
        return FAILURE("%s", error.code ? error.message : "Vulkan finds no adapter");
    }
    printf("Tuff %s\n\nAdapters:\n", tuff_get_version());
    for (uint32_t i = 0; i < count && i < MAX_ADAPTERS; i++) {
        print_adapter(i, &adapters[i]);
        chosen = adapters[i].chosen ? &adapters[i] : chosen;
    }
    if (!chosen) {
        fflush(stdout);
        return FAILURE("no adapter fits");
    }
    print_chosen(chosen);
    return STATUS_OK;
}
