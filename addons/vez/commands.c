/* The life of a command buffer, and the passes that it is cut into. */
#include "commands.h"

#include <stdio.h>

static THREAD_LOCAL vez_commands *current;

vez_commands *commands_current(void) {
    return current;
}

void commands_fail(vez_commands *commands, const char *function, const char *mistake) {
    char message[256];
    (void)snprintf(message, sizeof message, "%s(): %s", function, mistake);
    tuff_fail_graph(commands->recording, TUFF_ERROR_ARGUMENT, message);
}

vez_commands *commands_inside_rendering(const char *function) {
    return current && commands_check(current, current->rendering, function,
                                     "it needs a render pass; begin one with vezCmdBeginRenderPass()")
               ? current
               : NULL;
}

vez_commands *commands_outside_rendering(const char *function) {
    return current && commands_check(current, !current->rendering, function,
                                     "it is not allowed in a render pass; call vezCmdEndRenderPass() first")
               ? current
               : NULL;
}

void *commands_find(vez_commands *commands, object_kind kind, uint64_t handle, const char *function) {
    void *found = commands ? registry_find(kind, handle, device_of(commands)) : NULL;
    if (commands && !found) {
        char message[256];
        describe_unknown_handle(message, sizeof message, kind, function);
        tuff_fail_graph(commands->recording, TUFF_ERROR_HANDLE, message);
    }
    return found;
}

void commands_start_pass(vez_commands *commands, tuff_pass *pass) {
    commands->pass = pass;
    commands->serial++;
    commands->dirty = DIRTY_ALL;
}

void commands_end_pass(vez_commands *commands) {
    tuff_end_pass(commands->pass);
    commands->pass = NULL;
}

tuff_pass *commands_plain_pass(vez_commands *commands) {
    if (!commands->pass) {
        commands_start_pass(
            commands,
            tuff_begin_pass(commands->recording, &(tuff_pass_desc){.name = "V-EZ commands", .queue = commands->queue}));
    }
    return commands->pass;
}

static void stop_recording(vez_commands *commands, command_phase phase) {
    commands_end_pass(commands);
    commands->rendering = false;
    commands->phase = phase;
    current = current == commands ? NULL : current;
}

static void release_commands(vez_object *object) {
    vez_commands *commands = (vez_commands *)object;
    stop_recording(commands, PHASE_EMPTY);
    tuff_destroy_graph(commands->recording);
    bindings_release(commands);
}

static VkCommandBuffer allocate(vez_device *device, tuff_queue queue) {
    vez_commands *made = object_create(KIND_COMMANDS, sizeof *made, device, release_commands);
    if (!made || !(made->recording = tuff_create_recording(device->tuff, "V-EZ command buffer"))) {
        object_destroy(made);
        return VK_NULL_HANDLE;
    }
    made->queue = queue;
    return (VkCommandBuffer)register_by_address(made);
}

VkResult VKAPI_CALL vezAllocateCommandBuffers(VkDevice device, const VezCommandBufferAllocateInfo *info,
                                              VkCommandBuffer *commands) {
    const vez_queue *queue =
        info && commands ? find_object(find_device(device), KIND_QUEUE, (uintptr_t)info->queue, __func__) : NULL;
    if (!queue) {
        return BAD_ARGUMENT;
    }
    for (uint32_t i = 0; i < info->commandBufferCount; i++) {
        commands[i] = allocate(device_of(queue), queue->id);
        if (!commands[i]) {
            vezFreeCommandBuffers(device, i, commands);
            memset((void *)commands, 0, info->commandBufferCount * sizeof(VkCommandBuffer));
            return VK_ERROR_OUT_OF_HOST_MEMORY;
        }
    }
    return VK_SUCCESS;
}

void VKAPI_CALL vezFreeCommandBuffers(VkDevice device, uint32_t count, const VkCommandBuffer *commands) {
    for (uint32_t i = 0; commands && i < count; i++) {
        destroy_handle(device, KIND_COMMANDS, (uintptr_t)commands[i], __func__);
    }
}

static vez_commands *reset(VkCommandBuffer handle) {
    vez_commands *commands = registry_find(KIND_COMMANDS, (uintptr_t)handle, NULL);
    if (commands) {
        stop_recording(commands, PHASE_EMPTY);
        tuff_reset_graph(commands->recording);
    }
    return commands;
}

VkResult VKAPI_CALL vezResetCommandBuffer(VkCommandBuffer commands) {
    return reset(commands) ? VK_SUCCESS : BAD_ARGUMENT;
}

VkResult VKAPI_CALL vezBeginCommandBuffer(VkCommandBuffer commands, VkCommandBufferUsageFlags flags) {
    (void)flags;
    current = reset(commands);
    if (!current) {
        return BAD_ARGUMENT;
    }
    state_reset(&current->state);
    bindings_reset(current);
    current->phase = PHASE_RECORDING;
    return VK_SUCCESS;
}

VkResult VKAPI_CALL vezEndCommandBuffer(void) {
    vez_commands *commands = current;
    if (!commands) {
        return BAD_ARGUMENT;
    }
    commands_outside_rendering(__func__);
    stop_recording(commands, PHASE_ENDED);
    return vez_result(tuff_get_graph_error(commands->recording, NULL));
}
