/* The names of things in a capture. */
#include "inspect/formats.h"

typedef struct word {
    uint64_t value;
    const char *name;
} word;

// clang-format off
#define LAYOUT(name) {VK_IMAGE_LAYOUT_##name, #name}
#define STAGE(name, suffix) {VK_PIPELINE_STAGE_2_##name##_BIT##suffix, #name}
#define ACCESS(name, suffix) {VK_ACCESS_2_##name##_BIT##suffix, #name}

static const word layouts[] = {
    LAYOUT(UNDEFINED), LAYOUT(GENERAL), LAYOUT(PREINITIALIZED), LAYOUT(PRESENT_SRC_KHR),
    LAYOUT(COLOR_ATTACHMENT_OPTIMAL), LAYOUT(DEPTH_STENCIL_ATTACHMENT_OPTIMAL), LAYOUT(DEPTH_STENCIL_READ_ONLY_OPTIMAL),
    LAYOUT(SHADER_READ_ONLY_OPTIMAL), LAYOUT(TRANSFER_SRC_OPTIMAL), LAYOUT(TRANSFER_DST_OPTIMAL),
    LAYOUT(READ_ONLY_OPTIMAL), LAYOUT(ATTACHMENT_OPTIMAL), {LOCAL_READ_LAYOUT, "RENDERING_LOCAL_READ"},
};
// clang-format on

const char *layout_word(VkImageLayout layout) {
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        if (layouts[i].value == (uint64_t)layout) {
            return layouts[i].name;
        }
    }
    return "OTHER";
}

static void write_flags(text *out, uint64_t flags, const word *words, size_t count) {
    const char *separator = "";
    text_put(out, "[");
    for (size_t i = 0; i < count; i++) {
        if (flags & words[i].value) {
            text_print(out, "%s\"%s\"", separator, words[i].name);
            flags &= ~words[i].value;
            separator = ",";
        }
    }
    if (flags) {
        text_print(out, "%s\"0x%" PRIx64 "\"", separator, flags);
    }
    text_put(out, "]");
}

// Vulkan's 64-bit flags are constant variables, which ISO C does not allow in a static table.
void write_stages(text *out, VkPipelineStageFlags2 stages) {
    // clang-format off
    const word words[] = {
        STAGE(DRAW_INDIRECT,), STAGE(INDEX_INPUT,), STAGE(VERTEX_ATTRIBUTE_INPUT,), STAGE(VERTEX_SHADER,),
        STAGE(TESSELLATION_CONTROL_SHADER,), STAGE(TESSELLATION_EVALUATION_SHADER,), STAGE(GEOMETRY_SHADER,),
        STAGE(TASK_SHADER, _EXT), STAGE(MESH_SHADER, _EXT), STAGE(EARLY_FRAGMENT_TESTS,), STAGE(FRAGMENT_SHADER,),
        STAGE(LATE_FRAGMENT_TESTS,), STAGE(COLOR_ATTACHMENT_OUTPUT,), STAGE(COMPUTE_SHADER,),
        STAGE(RAY_TRACING_SHADER, _KHR), STAGE(COPY,), STAGE(BLIT,), STAGE(RESOLVE,), STAGE(CLEAR,),
        STAGE(ACCELERATION_STRUCTURE_BUILD, _KHR), STAGE(CONDITIONAL_RENDERING, _EXT), STAGE(HOST,),
        STAGE(ALL_COMMANDS,),
    };
    // clang-format on
    write_flags(out, stages, words, COUNT_OF(words));
}

void write_access_mask(text *out, VkAccessFlags2 mask) {
    // clang-format off
    const word words[] = {
        ACCESS(INDIRECT_COMMAND_READ,), ACCESS(INDEX_READ,), ACCESS(VERTEX_ATTRIBUTE_READ,), ACCESS(UNIFORM_READ,),
        ACCESS(SHADER_READ,), ACCESS(SHADER_SAMPLED_READ,), ACCESS(SHADER_STORAGE_READ,), ACCESS(SHADER_STORAGE_WRITE,),
        ACCESS(COLOR_ATTACHMENT_READ,), ACCESS(COLOR_ATTACHMENT_WRITE,), ACCESS(DEPTH_STENCIL_ATTACHMENT_READ,),
        ACCESS(DEPTH_STENCIL_ATTACHMENT_WRITE,), ACCESS(TRANSFER_READ,), ACCESS(TRANSFER_WRITE,),
        ACCESS(ACCELERATION_STRUCTURE_READ, _KHR), ACCESS(ACCELERATION_STRUCTURE_WRITE, _KHR), ACCESS(HOST_READ,),
        ACCESS(HOST_WRITE,), ACCESS(MEMORY_READ,), ACCESS(MEMORY_WRITE,), ACCESS(CONDITIONAL_RENDERING_READ, _EXT),
    };
    // clang-format on
    write_flags(out, mask, words, COUNT_OF(words));
}

void write_accesses(text *out, tuff_access access) {
    // The two ordering bits have one name.
    access = access & ACCESS_ORDER_WRITE ? access & ~ACCESS_ORDER_READ : access;
    text_put(out, "[");
    for (; access; access &= access - 1) {
        const char *name = access_table[lowest_bit(access)].name;
        text_print(out, "\"%s\"%s", name ? name : "other", access & (access - 1) ? "," : "");
    }
    text_put(out, "]");
}

const char *kind_word(const logged_node *node) {
    static const char *const words[LOGGED_KINDS] = {
        [LOGGED_RENDER] = "render",     [LOGGED_COMMANDS] = "compute",       [LOGGED_CALLBACK] = "callback",
        [LOGGED_TRANSFER] = "transfer", [LOGGED_READBACK] = "readback",      [LOGGED_CLEAR] = "clear",
        [LOGGED_SYNC] = "sync",         [LOGGED_PRESENT] = "present",        [LOGGED_POISON] = "poison",
        [LOGGED_HOST] = "host",         [LOGGED_OBSERVATION] = "observation"};
    return words[node->kind];
}

const char *fate_word(const logged_node *node) {
    static const char *const words[] = {
        [FATE_PENDING] = "dropped", [FATE_RUNS] = "ran", [FATE_CULLED] = "culled", [FATE_FOLDED] = "folded"};
    return node->absent ? "absent" : node->fate == FATE_RUNS && node->into != NO_INDEX ? "merged" : words[node->fate];
}

void write_queue_name(text *out, const tuff_device *device, uint32_t queue) {
    const device_queue *named = &device->queues[queue];
    const char *ability = named->flags & VK_QUEUE_GRAPHICS_BIT  ? "graphics"
                          : named->flags & VK_QUEUE_COMPUTE_BIT ? "compute"
                                                                : "transfer";
    text_print(out, "%s %u.%u", ability, named->family, named->index);
}

static bool ends_with(const char *path, const char *ending) {
    size_t length = strlen(path), count = strlen(ending);
    for (size_t i = 0; i < count && count <= length; i++) {
        char letter = path[length - count + i];
        if ((letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter) != ending[i]) {
            return false;
        }
    }
    return count <= length;
}

tuff_capture_format format_of_path(const char *path) {
    static const word endings[] = {{TUFF_CAPTURE_TRACE, ".trace.json"}, {TUFF_CAPTURE_JSON, ".json"},
                                   {TUFF_CAPTURE_DOT, ".dot"},          {TUFF_CAPTURE_DOT, ".gv"},
                                   {TUFF_CAPTURE_HTML, ".html"},        {TUFF_CAPTURE_HTML, ".htm"}};
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        if (ends_with(path, endings[i].name)) {
            return (tuff_capture_format)endings[i].value;
        }
    }
    return TUFF_CAPTURE_AUTO;
}
