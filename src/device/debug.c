/* What changes when a program is being debugged: the switches of TUFF_DEBUG, and the tools that watch a device. */
#include "device/creation/create.h"

#include <ctype.h>

static const struct {
    const char *name;
    tuff_debug_flags flags;
} debug_names[] = {
    {"no_cull", TUFF_DEBUG_NO_CULL},
    {"no_reorder", TUFF_DEBUG_NO_REORDER},
    {"no_alias", TUFF_DEBUG_NO_ALIAS},
    {"no_merge", TUFF_DEBUG_NO_MERGE},
    {"no_fold", TUFF_DEBUG_NO_FOLD},
    {"one_queue", TUFF_DEBUG_ONE_QUEUE},
    {"no_optimize", TUFF_DEBUG_NO_OPTIMIZE},
    {"serialize", TUFF_DEBUG_SERIALIZE},
    {"find_nan", TUFF_DEBUG_FIND_NAN},
    {"lint", TUFF_DEBUG_LINT},
    {"no_plan_reuse", TUFF_DEBUG_NO_PLAN_REUSE},
    {"poison", TUFF_DEBUG_POISON},
    {"printf", TUFF_DEBUG_PRINTF},
    {"shader_objects", TUFF_DEBUG_SHADER_OBJECTS},
};

static tuff_debug_flags find_debug_flag(tuff_device *device, const char *word, size_t length) {
    tuff_error known = {0};
    for (size_t i = 0; i < COUNT_OF(debug_names); i++) {
        const char *name = debug_names[i].name;
        size_t same = 0;
        while (same < length && tolower((unsigned char)word[same]) == name[same]) {
            same++;
        }
        if (same == length && !name[length]) {
            return debug_names[i].flags;
        }
        lacks_add(&known, name);
    }
    device_log(device, TUFF_LOG_WARNING, "TUFF_DEBUG has the unknown name \"%.*s\"; the names are %s",
               (int)MIN(length, 100), word, known.message);
    return 0;
}

/* The layer cannot tell which pass has printed, so Tuff does the printing for a user who asks the layer for it. */
static bool asks_layer_to_print(void) {
    static const char *const switches[] = {"VK_KHRONOS_VALIDATION_PRINTF_ENABLE", "VK_VALIDATION_PRINTF_ENABLE",
                                           "VK_LAYER_PRINTF_ENABLE", "VK_LAYER_PRINTF_ONLY_PRESET"};
    environment_buffer buffer;
    for (size_t i = 0; i < COUNT_OF(switches); i++) {
        const char *text = environment_text(switches[i], &buffer);
        if (text && (*text == '1' || tolower((unsigned char)*text) == 't')) {
            return true;
        }
    }
    const char *enables = environment_text("VK_LAYER_ENABLES", &buffer);
    return enables && strstr(enables, "DEBUG_PRINTF");
}

tuff_debug_flags debug_read_flags(tuff_device *device) {
    tuff_debug_flags flags = device->connection.validation && asks_layer_to_print() ? TUFF_DEBUG_PRINTF : 0;
    environment_buffer buffer;
    for (const char *text = environment_text("TUFF_DEBUG", &buffer); text && *text;) {
        size_t length = strcspn(text, ", ;\t\r\n");
        flags |= length ? find_debug_flag(device, text, length) : 0;
        text += MAX(length, 1);
    }
    return flags;
}

/* Wine lists no layers, although those of its host do run. There, an old layer is one that is not among the tools. */
static bool has_old_validation_layer(const instance *instance, bool is_among_tools) {
    uint32_t version = instance_find_validation_version(instance);
    return version ? version < VK_MAKE_API_VERSION(0, 1, 4, 309) : !is_among_tools;
}

static bool environment_lists_validation(void) {
    environment_buffer buffer;
    const char *layers = environment_text("VK_INSTANCE_LAYERS", &buffer);
    return layers && strstr(layers, "VK_LAYER_KHRONOS_validation");
}

static bool lists_validation(const VkInstanceCreateInfo *info) {
    for (uint32_t i = 0; info && info->ppEnabledLayerNames && i < info->enabledLayerCount; i++) {
        if (!strcmp(info->ppEnabledLayerNames[i], "VK_LAYER_KHRONOS_validation")) {
            return true;
        }
    }
    return false;
}

/* The application or the environment may have turned a tool on, so the adapter is asked. Validation 1.3.239 does not
 * answer that, so the layers of an adopted instance and of the loader's variable count too. */
void debug_find_tools(tuff_device *device, const VkInstanceCreateInfo *adopted) {
    VkPhysicalDeviceToolProperties tools[8];
    uint32_t count = COUNT_OF(tools);
    for (uint32_t i = 0; i < count; i++) {
        tools[i] = (VkPhysicalDeviceToolProperties){.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_TOOL_PROPERTIES};
    }
    const instance_functions *vk = &device->connection.vk;
    if (!vk->GetPhysicalDeviceToolProperties ||
        vk->GetPhysicalDeviceToolProperties(device->adapter, &count, tools) < VK_SUCCESS) {
        count = 0;
    }
    bool is_among_tools = false;
    for (uint32_t i = 0; i < count; i++) {
        is_among_tools |= (tools[i].purposes & VK_TOOL_PURPOSE_VALIDATION_BIT) != 0;
    }
    bool validated =
        is_among_tools || device->info.validation || lists_validation(adopted) || environment_lists_validation();
    // A label costs a driver about as much as a dispatch does, and only a tool can show it.
    if (!count && !validated) {
        device->vk.CmdBeginDebugUtilsLabelEXT = NULL;
        device->vk.CmdEndDebugUtilsLabelEXT = NULL;
    }
    device->tools.checks_synchronization = validated;
    device->tools.ignore_dynamic_offsets = validated && has_old_validation_layer(&device->connection, is_among_tools);
    device->tools.misread_timelines = validated && !device->tools.ignore_dynamic_offsets;
}
