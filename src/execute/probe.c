/* The marks around a step: its debug label, and what the inspector asks for. */
#include "execute/probe_copies.h"

void probe_open(const tuff_pass_hooks *hooks, tuff_pass_event *event, node_probe *timed) {
    if (hooks->before) {
        hooks->before(hooks->user, event);
    }
    if (timed) {
        timed->thread = os_thread_id();
        timed->cpu_begin = os_nanoseconds();
    }
}

void probe_close(const tuff_pass_hooks *hooks, tuff_pass_event *event, node_probe *timed) {
    if (timed) {
        timed->cpu_end = os_nanoseconds();
    }
    if (hooks->after) {
        hooks->after(hooks->user, event);
    }
}

static node_probe *timed_step(const translator *translator) {
    node_probe *nodes = translator->run->probe->nodes;
    return nodes ? &nodes[translator->step - translator->run->plan->nodes.items] : NULL;
}

/* Both ends wait for all earlier commands, so the steps of one queue never count the same time twice. */
static void write_timestamp(const translator *translator, const node_probe *timed, uint32_t end) {
    if (timed && timed->query != NO_INDEX) {
        translator->vk->CmdWriteTimestamp2(translator->commands, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT,
                                           translator->run->probe->pools[timed->query / QUERIES_A_POOL],
                                           timed->query % QUERIES_A_POOL + end * timed->views);
    }
}

static const step_copies *copies_of_step(const translator *translator) {
    const run_probe *probe = translator->run->probe;
    return probe_takes_snapshots(probe) ? &probe->steps[translator->step - translator->run->plan->nodes.items] : NULL;
}

void translator_open_marks(translator *translator) {
    const char *name = step_node(translator->step)->pass->name;
    const step_copies *copies = copies_of_step(translator);
    if (copies && copies->before) {
        translate_probe_copies(translator, copies->first, copies->before);
    }
    if (translator->vk->CmdBeginDebugUtilsLabelEXT) {
        VkDebugUtilsLabelEXT label = {.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, .pLabelName = name};
        translator->vk->CmdBeginDebugUtilsLabelEXT(translator->commands, &label);
        translator->label_open = true;
    }
    if (translator->run->probe) {
        const device_queue *queue = &translator->device->queues[translator->step->queue];
        translator->event = (tuff_pass_event){.name = name,
                                              .commands = translator->commands,
                                              .queue = queue->handle,
                                              .queue_family = queue->family,
                                              .in_render_pass = !copies && (translator->step->flags & NODE_JOINED)};
        translator->event_open = true;
        probe_open(&translator->run->probe->hooks, &translator->event, timed_step(translator));
        write_timestamp(translator, timed_step(translator), 0);
    }
}

static void close_label(translator *translator) {
    if (translator->label_open) {
        translator->vk->CmdEndDebugUtilsLabelEXT(translator->commands);
    }
    translator->label_open = false;
}

void translator_close_marks(translator *translator) {
    const step_copies *copies = copies_of_step(translator);
    bool followed = translator->step->kind == NODE_RENDER && translator->step->follower != NO_INDEX;
    if (translator->run->probe) {
        write_timestamp(translator, timed_step(translator), 1);
        translator->event.in_render_pass = followed && !copies;
        translator->event_open = false;
        probe_close(&translator->run->probe->hooks, &translator->event, timed_step(translator));
    }
    close_label(translator);
    // The plan has no barrier between passes that it merged, so they need that of the copies even if there are none.
    if (copies && (copies->after || followed)) {
        translate_probe_copies(translator, copies->first + copies->before, copies->after);
    }
}

void translator_abandon_marks(translator *translator) {
    if (translator->event_open) {
        // It may have failed on either side of the beginning of its render pass; "inside" is the safe thing to say.
        translator->event.in_render_pass = translator->step->kind == NODE_RENDER;
        translator->event_open = false;
        probe_close(&translator->run->probe->hooks, &translator->event, NULL);
    }
    // These commands are never submitted, but Mesa leaks the name of a label that is left open.
    close_label(translator);
}
