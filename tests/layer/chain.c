#include "chain.h"

#include <stdatomic.h>
#include <string.h>
#include <vulkan/vk_layer.h>

typedef enum call_level {
    LEVEL_INSTANCE,
    LEVEL_DEVICE,
    LEVEL_QUEUE = LEVEL_DEVICE
} call_level;

static const struct {
    const char *name;
    call_level level;
} calls[CALL_COUNT] = {
#define CALL(kind, level, type, name, ...) {#name, LEVEL_##level},
#include <calls.inc>
#undef CALL
};

/* The loader's dispatch table, which an instance or device shares with its children. Null in a free slot. */
static _Atomic(const void *) keys[MAX_CHAINS];
static chain chains[MAX_CHAINS];

const char *call_name(call_id call) {
    return calls[call].name;
}

call_id find_call(const char *name) {
    call_id call = 0;
    while (call < CALL_COUNT && strcmp(calls[call].name, name) != 0) {
        call++;
    }
    return call;
}

call_id core_call(call_id call) {
    size_t stem = strlen(calls[call].name) - 3;
    if (strcmp(calls[call].name + stem, "KHR") != 0) {
        return call;
    }
    for (call_id core = 0; core < call; core++) {
        if (strncmp(calls[core].name, calls[call].name, stem) == 0 && !calls[core].name[stem]) {
            return core;
        }
    }
    return call;
}

void *find_structure(const void *head, VkStructureType type) {
    const VkBaseInStructure *structure = head;
    while (structure && structure->sType != type) {
        structure = structure->pNext;
    }
    return (void *)structure;
}

static chain *claim_chain(const void *handle) {
    for (uint32_t i = 0; i < MAX_CHAINS; i++) {
        const void *unused = NULL;
        if (atomic_compare_exchange_strong(&keys[i], &unused, *(const void *const *)handle)) {
            chains[i] = (chain){.index = i};
            return &chains[i];
        }
    }
    return NULL;
}

static void load_functions(chain *link, call_level level) {
    for (call_id call = 0; call < CALL_COUNT; call++) {
        if (calls[call].level != level || call == CALL_vkCreateInstance) {
            continue;
        }
        link->next[call] = level == LEVEL_DEVICE ? link->get_device_function(link->device, calls[call].name)
                                                 : link->get_instance_function(link->instance, calls[call].name);
        // Hooks call the core name, which a program for an older Vulkan may have only from an extension.
        if (link->next[call] && !link->next[core_call(call)]) {
            link->next[core_call(call)] = link->next[call];
        }
    }
}

static void VKAPI_CALL destroy_device(VkDevice device, const VkAllocationCallbacks *allocator) {
    const chain *link = chain_of(device);
    PFN_vkDestroyDevice destroy = (PFN_vkDestroyDevice)link->destroy;
    atomic_store(&keys[link->index], NULL);
    destroy(device, allocator);
}

static VkResult VKAPI_CALL create_device(VkPhysicalDevice adapter, const VkDeviceCreateInfo *info,
                                         const VkAllocationCallbacks *allocator, VkDevice *device) {
    VkLayerDeviceCreateInfo *loader = find_structure(info, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);
    while (loader->function != VK_LAYER_LINK_INFO) {
        loader = find_structure(loader->pNext, VK_STRUCTURE_TYPE_LOADER_DEVICE_CREATE_INFO);
    }
    VkLayerDeviceLink below = *loader->u.pLayerInfo;
    loader->u.pLayerInfo = below.pNext;

    VkInstance instance = chain_of(adapter)->instance;
    PFN_vkCreateDevice create = (PFN_vkCreateDevice)below.pfnNextGetInstanceProcAddr(instance, "vkCreateDevice");
    VkResult result = create(adapter, info, allocator, device);
    if (result != VK_SUCCESS) {
        return result;
    }
    PFN_vkVoidFunction destroy = below.pfnNextGetDeviceProcAddr(*device, "vkDestroyDevice");
    chain *link = claim_chain(*device);
    if (!link) {
        ((PFN_vkDestroyDevice)destroy)(*device, allocator);
        return VK_ERROR_TOO_MANY_OBJECTS;
    }
    link->device = *device;
    link->get_device_function = below.pfnNextGetDeviceProcAddr;
    link->destroy = destroy;
    load_functions(link, LEVEL_DEVICE);
    link->next[CALL_vkDestroyDevice] = (PFN_vkVoidFunction)destroy_device;
    return VK_SUCCESS;
}

static void VKAPI_CALL destroy_instance(VkInstance instance, const VkAllocationCallbacks *allocator) {
    const chain *link = chain_of(instance);
    PFN_vkDestroyInstance destroy = (PFN_vkDestroyInstance)link->destroy;
    atomic_store(&keys[link->index], NULL);
    destroy(instance, allocator);
}

static VkResult VKAPI_CALL create_instance(const VkInstanceCreateInfo *info, const VkAllocationCallbacks *allocator,
                                           VkInstance *instance) {
    VkLayerInstanceCreateInfo *loader = find_structure(info, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO);
    while (loader->function != VK_LAYER_LINK_INFO) {
        loader = find_structure(loader->pNext, VK_STRUCTURE_TYPE_LOADER_INSTANCE_CREATE_INFO);
    }
    PFN_vkGetInstanceProcAddr get_function = loader->u.pLayerInfo->pfnNextGetInstanceProcAddr;
    loader->u.pLayerInfo = loader->u.pLayerInfo->pNext;

    VkResult result = ((PFN_vkCreateInstance)get_function(NULL, "vkCreateInstance"))(info, allocator, instance);
    if (result != VK_SUCCESS) {
        return result;
    }
    PFN_vkVoidFunction destroy = get_function(*instance, "vkDestroyInstance");
    chain *link = claim_chain(*instance);
    if (!link) {
        ((PFN_vkDestroyInstance)destroy)(*instance, allocator);
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    }
    link->instance = *instance;
    link->get_instance_function = get_function;
    link->destroy = destroy;
    load_functions(link, LEVEL_INSTANCE);
    link->next[CALL_vkCreateDevice] = (PFN_vkVoidFunction)create_device;
    link->next[CALL_vkDestroyInstance] = (PFN_vkVoidFunction)destroy_instance;
    return VK_SUCCESS;
}

static const chain before_instance = {.next = {HOOK(vkCreateInstance, create_instance)}};

const chain *chain_of(const void *handle) {
    for (uint32_t i = 0; handle && i < MAX_CHAINS; i++) {
        if (atomic_load_explicit(&keys[i], memory_order_relaxed) == *(const void *const *)handle) {
            return &chains[i];
        }
    }
    return &before_instance;
}

/* Chooses between the layer's hook and `below`, which is what the next layer has for that name. */
static PFN_vkVoidFunction choose_function(const chain *link, const char *name, PFN_vkVoidFunction below) {
    call_id call = find_call(name);
    if (call == CALL_COUNT || (!below && !layer_adds(call))) {
        return below;
    }
    PFN_vkVoidFunction hook = layer_hook(call);
    return hook ? hook : link->next[call] ? link->next[call] : below;
}

static PFN_vkVoidFunction VKAPI_CALL get_device_function(VkDevice device, const char *name) {
    if (strcmp(name, "vkGetDeviceProcAddr") == 0) {
        return (PFN_vkVoidFunction)get_device_function;
    }
    const chain *link = chain_of(device);
    return choose_function(link, name, link->get_device_function(device, name));
}

static PFN_vkVoidFunction VKAPI_CALL get_instance_function(VkInstance instance, const char *name) {
    if (strcmp(name, "vkGetInstanceProcAddr") == 0) {
        return (PFN_vkVoidFunction)get_instance_function;
    }
    if (strcmp(name, "vkGetDeviceProcAddr") == 0) {
        return (PFN_vkVoidFunction)get_device_function;
    }
    if (strcmp(name, "vkCreateInstance") == 0) {
        return choose_function(&before_instance, name, (PFN_vkVoidFunction)create_instance);
    }
    // Some layers ask for this with no instance.
    if (strcmp(name, "vkCreateDevice") == 0) {
        return choose_function(&before_instance, name, (PFN_vkVoidFunction)create_device);
    }
    const chain *link = chain_of(instance);
    return link->instance ? choose_function(link, name, link->get_instance_function(instance, name)) : NULL;
}

LAYER_EXPORT VkResult VKAPI_CALL vkNegotiateLoaderLayerInterfaceVersion(VkNegotiateLayerInterface *pVersionStruct) {
    pVersionStruct->loaderLayerInterfaceVersion = 2;
    pVersionStruct->pfnGetInstanceProcAddr = get_instance_function;
    pVersionStruct->pfnGetDeviceProcAddr = get_device_function;
    pVersionStruct->pfnGetPhysicalDeviceProcAddr = NULL;
    return VK_SUCCESS;
}
