#include "device/creation/adapter.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    MAX_ADAPTERS = 64
};

typedef struct adapter_list {
    VkPhysicalDevice handles[MAX_ADAPTERS];
    uint32_t count;
    cutback cut;
    uint32_t best;       /* NO_INDEX if none fits */
    tuff_error verdicts; /* a line for each that does not */
} adapter_list;

static tuff_result check_names(const char *const *names, uint32_t count, const char *field, tuff_error *error) {
    for (uint32_t i = 0; i < count; i++) {
        if (!names || !names[i]) {
            return FAIL(error, TUFF_ERROR_ARGUMENT, "name %u of the %u in `%s` is null", i, count, field);
        }
    }
    return TUFF_OK;
}

tuff_result adapter_check_desc(const tuff_device_desc *desc, tuff_error *error) {
    const tuff_adopt_desc *adopt = &desc->adopt;
    if (!desc->allocator.allocate != !desc->allocator.release) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "the allocator needs both `allocate` and `release`, or neither");
    }
    if ((adopt->adapter || adopt->device) && !adopt->instance) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "to adopt an adapter or a device, give its `instance` too");
    }
    if (adopt->device && (!adopt->adapter || !adopt->device_info)) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "to adopt a device, give its `adapter` and its `device_info` too");
    }
    if (adopt->instance && adopt->instance_info &&
        (!adopt->instance_info->pApplicationInfo ||
         adopt->instance_info->pApplicationInfo->apiVersion < VK_API_VERSION_1_3)) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED,
                    "the adopted instance must be made with an apiVersion of 1.3 or later");
    }
    if (desc->required_features & desc->disabled_features) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "a feature is in both `required_features` and `disabled_features`");
    }
    TRY(check_names(desc->instance_extensions, desc->instance_extension_count, "instance_extensions", error));
    TRY(check_names(desc->layers, desc->layer_count, "layers", error));
    return check_names(desc->device_extensions, desc->device_extension_count, "device_extensions", error);
}

uint32_t adapter_find_family(const adapter_survey *survey, VkQueueFlags with, VkQueueFlags without) {
    for (uint32_t i = 0; i < survey->family_count; i++) {
        if (survey->families[i].queueCount && (survey->families[i].queueFlags & (with | without)) == with) {
            return i;
        }
    }
    return NO_INDEX;
}

static void survey_families(adapter_survey *survey, const instance *instance, const VkDeviceCreateInfo *adopted) {
    survey->family_count = MAX_FAMILIES;
    instance->vk.GetPhysicalDeviceQueueFamilyProperties(survey->handle, &survey->family_count, NULL);
    survey->family_count = MIN(survey->family_count, MAX_FAMILIES);
    instance->vk.GetPhysicalDeviceQueueFamilyProperties(survey->handle, &survey->family_count, survey->families);
    for (uint32_t i = 0; i < survey->family_count; i++) {
        VkQueueFamilyProperties *family = &survey->families[i];
        if (family->queueFlags & (VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT)) {
            family->queueFlags |= VK_QUEUE_TRANSFER_BIT;
        }
        if (adopted) {
            family->queueCount = 0;
        }
    }
    for (uint32_t i = 0; adopted && i < adopted->queueCreateInfoCount; i++) {
        const VkDeviceQueueCreateInfo *queues = &adopted->pQueueCreateInfos[i];
        if (!queues->flags && queues->queueFamilyIndex < survey->family_count) {
            survey->families[queues->queueFamilyIndex].queueCount = queues->queueCount;
        }
    }
}

static uint32_t extension_bits(const char *const *names, uint32_t count) {
    uint32_t bits = 0;
    for (uint32_t i = 0; i < EXTENSION_COUNT; i++) {
        bits |= (uint32_t)names_include(names, count, extension_names[i]) << i;
    }
    return bits;
}

static void survey_adopted(adapter_survey *survey, const tuff_device_desc *desc, tuff_features excluded) {
    const VkDeviceCreateInfo *info = desc->adopt.device_info;
    if (info->pEnabledFeatures) {
        survey->enabled.core.features = *info->pEnabledFeatures;
    }
    features_merge_chain(&survey->enabled, info->pNext);
    survey->enabled.extensions = extension_bits(info->ppEnabledExtensionNames, info->enabledExtensionCount);
    features_restrict(&survey->enabled, ~0ull, 0);
    survey->features = features_summarize(&survey->enabled, excluded);
}

static tuff_result survey_extensions(adapter_survey *survey, const instance *instance, const tuff_device_desc *desc,
                                     uint32_t *bits, tuff_error *error) {
    extension_list offered = {0};
    tuff_result result = extensions_enumerate(&offered, instance, &desc->allocator, survey->handle, NULL, error);
    for (uint32_t i = 0; i < EXTENSION_COUNT; i++) {
        *bits |= (uint32_t)extensions_include(&offered, extension_names[i]) << i;
    }
    for (uint32_t i = 0; i < shader_extension_count; i++) {
        survey->shader_extensions |= (uint64_t)extensions_include(&offered, shader_extensions[i].name) << i;
    }
    for (uint32_t i = 0; i < desc->device_extension_count; i++) {
        if (!extensions_include(&offered, desc->device_extensions[i])) {
            lacks_add(&survey->lacks, desc->device_extensions[i]);
        }
    }
    ARRAY_RELEASE(&desc->allocator, &offered);
    return result;
}

/* Some adapters cannot check the bounds of buffers whose descriptors change after they are bound. */
static void make_way_for_robustness(adapter_survey *survey, const instance *instance) {
    VkPhysicalDeviceVulkan12Properties v12 = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_2_PROPERTIES};
    VkPhysicalDeviceProperties2 query = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, .pNext = &v12};
    instance->vk.GetPhysicalDeviceProperties2(survey->handle, &query);
    if (!v12.robustBufferAccessUpdateAfterBind) {
        VkPhysicalDeviceVulkan12Features *features = &survey->enabled.rest.v12;
        features->descriptorBindingUniformBufferUpdateAfterBind = VK_FALSE;
        features->descriptorBindingStorageBufferUpdateAfterBind = VK_FALSE;
        features->descriptorBindingUniformTexelBufferUpdateAfterBind = VK_FALSE;
        features->descriptorBindingStorageTexelBufferUpdateAfterBind = VK_FALSE;
    }
}

static bool turns_on(const adapter_survey *survey, const char *name) {
    for (uint32_t i = 0; i < shader_extension_count; i++) {
        if (!strcmp(shader_extensions[i].name, name)) {
            return survey->shader_extensions >> i & 1;
        }
    }
    return survey->enabled.extensions & extension_bits(&name, 1);
}

static void add_shader_features(adapter_survey *survey, const instance *instance, const shader_extension *extension) {
    any_features supported = {.sType = (VkStructureType)extension->feature_type};
    VkPhysicalDeviceFeatures2 query = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, .pNext = &supported};
    instance->vk.GetPhysicalDeviceFeatures2(survey->handle, &query);
    // The user's chain may have the struct, or an extension of another vendor may share it.
    foreign_features *all = &survey->foreign;
    uint32_t place = 0;
    while (place < all->count && all->items[place].sType != supported.sType) {
        place++;
    }
    if (place == all->count) {
        all->items[all->count++] = (any_features){.sType = supported.sType};
    }
    for (uint32_t wanted = extension->features; wanted; wanted &= wanted - 1) {
        all->items[place].bits[lowest_bit(wanted)] |= supported.bits[lowest_bit(wanted)];
    }
}

/* A validation layer reports each extension and struct that is newer than itself, so those stay off under it. */
static void choose_shader_extensions(adapter_survey *survey, const instance *instance) {
    uint32_t layer_version = instance->validation ? instance_find_validation_version(instance) : 0;
    for (uint32_t i = 0; i < shader_extension_count; i++) {
        const shader_extension *extension = &shader_extensions[i];
        if ((layer_version && VK_API_VERSION_PATCH(layer_version) < extension->since) ||
            (extension->depends_on && !turns_on(survey, extension->depends_on))) {
            survey->shader_extensions &= ~(1ull << i);
        }
        if ((survey->shader_extensions >> i & 1) && extension->feature_type) {
            add_shader_features(survey, instance, extension);
        }
    }
}

/* Leaves the extensions of swapchains, of the optional features that are kept, and those that the description names. */
static void drop_helpful_extensions(adapter_survey *survey, const tuff_device_desc *desc) {
    const uint32_t helpful = 1u << EXTENSION_MUTABLE_SWAPCHAIN | 1u << EXTENSION_DYNAMIC_STATE_2 |
                             1u << EXTENSION_DYNAMIC_STATE_3 | 1u << EXTENSION_VERTEX_INPUT |
                             1u << EXTENSION_DEPTH_CLIP | 1u << EXTENSION_LOCAL_READ | 1u << EXTENSION_MEMORY_BUDGET |
                             1u << EXTENSION_PRESENT_ID | 1u << EXTENSION_PRESENT_WAIT;
    survey->enabled.extensions &= ~helpful | extension_bits(desc->device_extensions, desc->device_extension_count);
    for (uint32_t i = 0; i < shader_extension_count; i++) {
        if (!names_include(desc->device_extensions, desc->device_extension_count, shader_extensions[i].name)) {
            survey->shader_extensions &= ~(1ull << i);
        }
    }
}

static tuff_result survey_new(adapter_survey *survey, const instance *instance, const tuff_device_desc *desc,
                              tuff_features excluded, tuff_error *error) {
    feature_set supported = {0};
    TRY(survey_extensions(survey, instance, desc, &supported.extensions, error));
    instance->vk.GetPhysicalDeviceFeatures2(survey->handle, features_link(&supported, NULL));
    feature_set wanted = {.extensions = extension_bits(desc->device_extensions, desc->device_extension_count)};
    features_merge_chain(&wanted, desc->feature_chain);
    survey->enabled = supported;
    features_drop_costly(&survey->enabled);
    if (wanted.core.features.robustBufferAccess) {
        make_way_for_robustness(survey, instance);
    }
    // An older validation layer does not know the extension, and reports its layout and its barriers.
    if (instance->validation && instance_find_validation_version(instance) < VK_MAKE_API_VERSION(0, 1, 4, 309)) {
        survey->enabled.extensions &= ~(1u << EXTENSION_LOCAL_READ);
    }
    if (survey->cut == CUTBACK_ALL_OPTIONAL) {
        drop_helpful_extensions(survey, desc);
    }
    survey->features = features_summarize(&survey->enabled, excluded);
    features_restrict(&survey->enabled, survey->features, desc->disabled_features);
    features_add(&survey->enabled, &wanted, &supported, &survey->lacks);
    TRY(features_copy_foreign(&survey->foreign, instance, survey->handle, desc->feature_chain, &survey->lacks, error));
    choose_shader_extensions(survey, instance);
    return TUFF_OK;
}

static tuff_result survey_adapter(adapter_survey *survey, const instance *instance, const tuff_device_desc *desc,
                                  const adapter_list *list, uint32_t index, tuff_error *error) {
    memset(survey, 0, sizeof *survey);
    survey->cut = list->cut;
    survey->handle = list->handles[index];
    survey->index = index;
    instance->vk.GetPhysicalDeviceProperties(survey->handle, &survey->properties);
    uint32_t version = survey->properties.apiVersion;
    if (version < VK_API_VERSION_1_3) {
        error_append(&survey->lacks, "Vulkan 1.3 (its driver has %u.%u)", VK_API_VERSION_MAJOR(version),
                     VK_API_VERSION_MINOR(version));
        return TUFF_OK;
    }
    bool adopted = desc->adopt.device && desc->adopt.adapter == survey->handle;
    survey_families(survey, instance, adopted ? desc->adopt.device_info : NULL);
    uint32_t graphics = adapter_find_family(survey, VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT, 0);
    if (graphics == NO_INDEX) {
        lacks_add(&survey->lacks, "a queue for both graphics and compute");
    }
    tuff_features excluded = desc->disabled_features | (TUFF_HAS_COMPILER ? 0 : TUFF_FEATURE_COMPILER);
    if (graphics == NO_INDEX || !survey->families[graphics].timestampValidBits) {
        excluded |= TUFF_FEATURE_TIMESTAMPS;
    }
    if (adopted) {
        survey_adopted(survey, desc, excluded);
    } else {
        TRY(survey_new(survey, instance, desc, excluded | (instance->surfaces ? 0 : TUFF_FEATURE_SWAPCHAIN), error));
    }
    features_check_baseline(&survey->enabled, &survey->lacks);
    lacks_add_features(&survey->lacks, desc->required_features & ~survey->features);
    return TUFF_OK;
}

static bool contains_in_any_case(const char *text, const char *part) {
    for (; *text; text++) {
        size_t i = 0;
        while (part[i] && tolower((unsigned char)text[i]) == tolower((unsigned char)part[i])) {
            i++;
        }
        if (!part[i]) {
            return true;
        }
    }
    return false;
}

/* The name or index that the caller steers by, or null. */
static const char *steering(const tuff_device_desc *desc, environment_buffer *buffer) {
    if (desc->adopt.adapter) {
        return NULL;
    }
    return desc->adapter && *desc->adapter ? desc->adapter : environment_text("TUFF_DEVICE", buffer);
}

static bool is_asked_for(const adapter_survey *survey, const tuff_device_desc *desc) {
    environment_buffer buffer;
    const char *wanted = steering(desc, &buffer);
    if (!wanted) {
        return !desc->adopt.adapter || desc->adopt.adapter == survey->handle;
    }
    // A number that is too large for an index is a model's, as in "4090".
    char *end;
    unsigned long index = strtoul(wanted, &end, 10);
    if (!*end && index < MAX_ADAPTERS) {
        return index == survey->index;
    }
    return contains_in_any_case(survey->properties.deviceName, wanted);
}

/* Higher is better. Of one type, a portability driver goes last, since it may lack a part of Vulkan. */
static uint32_t rank(const adapter_survey *survey) {
    static const uint8_t ranks[] = {[VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU] = 5,
                                    [VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU] = 4,
                                    [VK_PHYSICAL_DEVICE_TYPE_VIRTUAL_GPU] = 3,
                                    [VK_PHYSICAL_DEVICE_TYPE_OTHER] = 2,
                                    [VK_PHYSICAL_DEVICE_TYPE_CPU] = 1};
    uint32_t type = (uint32_t)survey->properties.deviceType;
    return 2u * (type < COUNT_OF(ranks) ? ranks[type] : 1) + !(survey->enabled.extensions >> EXTENSION_PORTABILITY & 1);
}

static tuff_result enumerate_adapters(adapter_list *list, const instance *instance, tuff_error *error) {
    *list = (adapter_list){.best = NO_INDEX};
    VkResult result = instance->vk.EnumeratePhysicalDevices(instance->handle, &list->count, NULL);
    if (result == VK_SUCCESS && list->count) {
        list->count = MIN(list->count, MAX_ADAPTERS);
        result = instance->vk.EnumeratePhysicalDevices(instance->handle, &list->count, list->handles);
    }
    if (result == VK_ERROR_INITIALIZATION_FAILED || (result == VK_SUCCESS && !list->count)) {
        return FAIL(error, TUFF_ERROR_NO_DEVICE,
                    "no Vulkan driver has an adapter; install your GPU's, or Mesa's lavapipe to run on the CPU");
    }
    return check_vulkan(error, result, "vkEnumeratePhysicalDevices");
}

/* Finds the best adapter, and describes the first `capacity`. It leaves `survey` at the last. */
static tuff_result judge_adapters(adapter_list *list, const instance *instance, const tuff_device_desc *desc,
                                  adapter_survey *survey, tuff_adapter_info *infos, uint32_t capacity,
                                  tuff_error *error) {
    TRY(enumerate_adapters(list, instance, error));
    uint32_t best_rank = 0;
    for (uint32_t i = 0; i < list->count; i++) {
        TRY(survey_adapter(survey, instance, desc, list, i, error));
        const char *lacks = survey->lacks.message;
        bool asked_for = is_asked_for(survey, desc);
        if (asked_for && !*lacks && rank(survey) > best_rank) {
            best_rank = rank(survey);
            list->best = i;
        }
        error_append(&list->verdicts, "\n  %u: %s %s%s", i, survey->properties.deviceName,
                     asked_for ? "lacks " : "is not the one asked for", asked_for ? lacks : "");
        if (i < capacity) {
            infos[i] = (tuff_adapter_info){.properties = survey->properties, .features = survey->features};
            memcpy(infos[i].lacks, lacks, MIN(strlen(lacks), sizeof infos[i].lacks - 1));
        }
    }
    if (list->best < capacity) {
        infos[list->best].chosen = true;
    }
    return TUFF_OK;
}

tuff_result adapter_choose(const instance *instance, const tuff_device_desc *desc, adapter_survey *survey,
                           tuff_error *error) {
    adapter_list list;
    TRY(judge_adapters(&list, instance, desc, survey, NULL, 0, error));
    if (list.best != NO_INDEX) {
        return survey->index == list.best ? TUFF_OK : survey_adapter(survey, instance, desc, &list, list.best, error);
    }
    environment_buffer buffer;
    const char *wanted = steering(desc, &buffer);
    if (wanted) {
        return FAIL(error, TUFF_ERROR_NO_DEVICE, "no adapter fits %s\"%.200s\":%s",
                    wanted == desc->adapter ? "" : "TUFF_DEVICE=", wanted, list.verdicts.message);
    }
    return FAIL(error, TUFF_ERROR_NO_DEVICE, "%s:%s",
                desc->adopt.device ? "the adopted device, as it was made, does not fit" : "no adapter fits",
                list.verdicts.message);
}

tuff_result adapter_cut_back(const instance *instance, const tuff_device_desc *desc, cutback cut,
                             adapter_survey *survey, tuff_error *error) {
    const tuff_features rays =
        TUFF_FEATURE_ACCELERATION_STRUCTURES | TUFF_FEATURE_RAY_QUERIES | TUFF_FEATURE_RAY_PIPELINES;
    const tuff_features harmless =
        TUFF_FEATURE_SWAPCHAIN | TUFF_FEATURE_TIMESTAMPS | TUFF_FEATURE_COMPILER | TUFF_FEATURE_MULTIVIEW;
    feature_set named = {.extensions = extension_bits(desc->device_extensions, desc->device_extension_count)};
    features_merge_chain(&named, desc->feature_chain);
    tuff_features required =
        features_with_needs(desc->required_features | features_summarize(&named, 0), named.extensions);
    tuff_device_desc reduced = *desc;
    reduced.disabled_features |= (cut == CUTBACK_RAY_TRACING ? rays : ~harmless) & ~required;
    adapter_list list = {.cut = cut};
    list.handles[survey->index] = survey->handle;
    return survey_adapter(survey, instance, &reduced, &list, survey->index, error);
}

static tuff_result list_adapters(adapter_list *list, const tuff_device_desc *desc, tuff_adapter_info *adapters,
                                 uint32_t capacity, tuff_error *error) {
    TRY(adapter_check_desc(desc, error));
    instance instance;
    adapter_survey survey;
    tuff_result result = instance_open(&instance, desc, &desc->log, error);
    if (result == TUFF_OK) {
        result = judge_adapters(list, &instance, desc, &survey, adapters, adapters ? capacity : 0, error);
    }
    instance_close(&instance);
    return result;
}

uint32_t tuff_list_adapters(const tuff_device_desc *desc, tuff_adapter_info *adapters, uint32_t capacity,
                            tuff_error *error) {
    const tuff_device_desc defaults = {0};
    tuff_error unwanted;
    error = error ? error : &unwanted;
    *error = (tuff_error){0};
    adapter_list list;
    return list_adapters(&list, desc ? desc : &defaults, adapters, capacity, error) == TUFF_OK ? list.count : 0;
}
