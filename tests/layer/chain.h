/* What the layers share: their place in the loader's chain, and the functions of whatever comes next. */
#ifndef TUFF_TESTS_LAYER_CHAIN_H
#define TUFF_TESTS_LAYER_CHAIN_H

#include <stdbool.h>
#include <vulkan/vulkan_core.h>

#define LAYER_EXPORT __attribute__((visibility("default")))
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define MAX_CHAINS 64

typedef enum call_id {
#define CALL(kind, level, type, name, ...) CALL_##name,
#include <calls.inc>
#undef CALL
    CALL_COUNT
} call_id;

/* One for each instance and each device. */
typedef struct chain {
    uint32_t index; /* below MAX_CHAINS, for a layer's own tables */
    VkInstance instance;
    VkDevice device;
    PFN_vkGetInstanceProcAddr get_instance_function;
    PFN_vkGetDeviceProcAddr get_device_function;
    PFN_vkVoidFunction destroy;
    PFN_vkVoidFunction next[CALL_COUNT];
} chain;

/* Finds the chain of any dispatchable handle. That of a null handle can only make an instance. */
const chain *chain_of(const void *handle);

#define NEXT(handle, name) ((PFN_##name)chain_of(handle)->next[CALL_##name])

const char *call_name(call_id call);

/* Returns CALL_COUNT if there is no such function. */
call_id find_call(const char *name);

/* Maps a function that was promoted from a KHR extension to its core name, and any other to itself. */
call_id core_call(call_id call);

/* Finds a structure in a pNext chain. */
void *find_structure(const void *head, VkStructureType type);

/* Each layer defines this: its own version of a function, or null to leave the function alone. */
PFN_vkVoidFunction layer_hook(call_id call);

/* And this: whether it has that function even if the driver does not. */
bool layer_adds(call_id call);

/* For tables of hooks. The conditional makes the compiler check the function's type. */
#define HOOK(name, function) [CALL_##name] = (PFN_vkVoidFunction)(true ? (function) : (PFN_##name)NULL)

#endif
