/* Callback passes. Their commands are recorded as any are, and translated at once, one by one, between native calls. */
#include "execute/transients.h"
#include "execute/translator.h"
#include "record/cells.h"
#include "record/recorder.h"

typedef struct callback_sink {
    live_sink sink; /* first, so that the recorder's pointer leads here */
    translator *translator;
    tuff_access *earlier; /* for each of the step's uses: the accesses of the commands since the last barrier */
    tuff_access *current; /* and those of the command at hand */
} callback_sink;

/* Returns the declared use that holds these cells and allows this access, or null. */
static const plan_use *find_declared(const translator *translator, const value *used, uint64_t begin, uint64_t end,
                                     tuff_access access) {
    const plan *plan = translator->run->plan;
    for (uint32_t i = 0; i < translator->step->use_count; i++) {
        const plan_use *use = &plan->uses.items[translator->step->first_use + i];
        tuff_access allowed = use->access | ACCESS_ORDER | (use->access & TUFF_ACCESS_MEMORY_READ ? ACCESS_READS : 0) |
                              (use->access & TUFF_ACCESS_MEMORY_WRITE ? ACCESS_WRITES : 0);
        if (resource_value(&plan->resources.items[use->resource]) == used && use->begin <= begin && end <= use->end &&
            !(access & ~allowed)) {
            return use;
        }
    }
    return NULL;
}

static tuff_result check_cells(callback_sink *self, const value *used, uint64_t begin, uint64_t end, tuff_access access,
                               const char *label, const plan_use **found, tuff_error *error) {
    const translator *translator = self->translator;
    *found = find_declared(translator, used, begin, end, access);
    if (!*found) {
        return FAIL(error, TUFF_ERROR_BINDING,
                    "%s touches %s \"%s\"%s%s, which the callback pass has not declared; add it to `uses`", label,
                    value_noun(used), used->name, access & ~ACCESS_ORDER ? " for " : "",
                    access & ~ACCESS_ORDER ? access_table[highest_bit(access & ~ACCESS_ORDER)].name : "");
    }
    self->current[*found - (translator->run->plan->uses.items + translator->step->first_use)] |= access & ~ACCESS_ORDER;
    return TUFF_OK;
}

static tuff_result check_side(callback_sink *self, const value *used, const resolved_side *side, const char *label,
                              const plan_use **found, tuff_error *error) {
    if (!side->access) {
        return TUFF_OK;
    }
    if (used->kind != VALUE_IMAGE) {
        return check_cells(self, used, side->bytes.offset, side->bytes.offset + side->bytes.size, side->access, label,
                           found, error);
    }
    for (cell_runs runs = cell_runs_start(used->shape, &side->part); cell_runs_next(&runs, used->shape, &side->part);) {
        TRY(check_cells(self, used, runs.begin, runs.end, side->access, label, found, error));
    }
    return TUFF_OK;
}

/* A value that the pass has not declared may have no shape yet. */
static tuff_result check_known(callback_sink *self, const value *used, const char *label, tuff_error *error) {
    const plan_use *found;
    if (!used || value_is_known(used)) {
        return TUFF_OK;
    }
    return check_cells(self, used, 0, UINT64_MAX, ACCESS_ORDER_READ, label, &found, error);
}

static tuff_result check_use(callback_sink *self, const use *use, const plan_use **found, tuff_error *error) {
    const value *used = use->operand.value;
    resolved_side side = {.bytes = {.size = 1}, .access = use->access};
    if (!used->declared && used->backing->is_chunk) {
        self->current[self->translator->step->use_count] |= use->access;
        return TUFF_OK;
    }
    TRY(check_known(self, used, use->label, error));
    if (used->kind == VALUE_IMAGE) {
        TRY(resolve_use_part(use, used->shape, &side.part, error));
    } else if (used->kind == VALUE_BUFFER) {
        TRY(resolve_bytes(&use->operand, use->label, &side.bytes, error));
    }
    return check_side(self, used, &side, use->label, found, error);
}

static tuff_result check_transfer(callback_sink *self, const transfer *transfer, tuff_error *error) {
    translator *translator = self->translator;
    resolved_transfer resolved;
    const plan_use *found = NULL;
    TRY(check_known(self, transfer->src.value, transfer_label(transfer, false), error));
    TRY(check_known(self, transfer->dst.value, transfer_label(transfer, true), error));
    TRY(resolve_transfer(translator->device, transfer, &resolved, error));
    if (resolved.needs < translator->step->needs &&
        !(translator->device->queues[translator->step->queue].flags & (resolved.needs | VK_QUEUE_GRAPHICS_BIT))) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED, "its queue cannot do this transfer; ask for the graphics queue");
    }
    TRY(check_side(self, transfer->src.value ? transfer->src.value : transfer->dst.value, &resolved.src,
                   transfer_label(transfer, false), &found, error));
    return check_side(self, transfer->dst.value, &resolved.dst, transfer_label(transfer, true), &found, error);
}

/* Commands take effect one at a time here too. The last entry stands for all bound bytes. */
static void separate_commands(callback_sink *self) {
    const plan *plan = self->translator->run->plan;
    const plan_use *uses = plan->uses.items + self->translator->step->first_use;
    uint32_t count = self->translator->step->use_count;
    tuff_access before = 0, anything = 0;
    bool conflict = false;
    for (uint32_t i = 0; i <= count; i++) {
        for (uint32_t j = 0; self->current[i] && j <= count; j++) {
            bool overlap = i == j || (i < count && j < count && uses[i].resource == uses[j].resource &&
                                      uses[i].begin < uses[j].end && uses[j].begin < uses[i].end);
            conflict |= overlap && self->earlier[j] && ((self->earlier[j] | self->current[i]) & ACCESS_WRITES);
        }
        before |= self->earlier[i];
        anything |= self->current[i] | (i < count ? uses[i].access : 0);
    }
    if (conflict) {
        translate_global_barrier(self->translator, before,
                                 anything & plan->queues[self->translator->step->queue].accesses &
                                     ~(ACCESS_ORDER | TUFF_ACCESS_HOST_RW));
        self->translator->barrier_calls++;
    }
    for (uint32_t i = 0; i <= count; i++) {
        self->earlier[i] = self->current[i] | (conflict ? 0 : self->earlier[i]);
    }
}

static tuff_result take(live_sink *sink, const node *node, tuff_error *error) {
    callback_sink *self = (callback_sink *)sink;
    translator *translator = self->translator;
    const plan_use *found;
    memset(self->current, 0, (translator->step->use_count + 1) * sizeof *self->current);
    if ((node->flags & NODE_READS_HEAP) && !(translator->step->flags & NODE_READS_HEAP)) {
        return FAIL(error, TUFF_ERROR_BINDING,
                    "a program reads the bindless heap, which the callback pass has not declared; set `reads_heap`");
    }
    if (node->needs == VK_QUEUE_COMPUTE_BIT &&
        !(translator->device->queues[translator->step->queue].flags & VK_QUEUE_COMPUTE_BIT)) {
        return FAIL(error, TUFF_ERROR_UNSUPPORTED, "its queue cannot dispatch; ask for the compute queue");
    }
    for (uint32_t i = 0; i < node->use_count; i++) {
        TRY(check_use(self, &node->uses[i], &found, error));
    }
    if (node->traits & TRAIT_IS_TRANSFER) {
        TRY(check_transfer(self, node->transfer, error));
    }
    if (node->kind != NODE_RENDER) {
        separate_commands(self);
    }
    translator_forget(translator);
    tuff_result result = node->traits & TRAIT_IS_TRANSFER ? translate_transfer(translator, node->transfer)
                         : node->commands                 ? translate_commands(translator, node->commands)
                                                          : TUFF_OK;
    if (result != TUFF_OK) {
        *error = translator->error;
    }
    return result;
}

static value *find_by_id(live_sink *sink, uint64_t id) {
    const translator *translator = ((callback_sink *)sink)->translator;
    const plan *plan = translator->run->plan;
    for (uint32_t i = 0; id && i < translator->step->use_count; i++) {
        value *used =
            resource_value(&plan->resources.items[plan->uses.items[translator->step->first_use + i].resource]);
        if (!used->declared && used->backing->object.uid == id) {
            return used;
        }
    }
    return NULL;
}

tuff_result translate_callback(translator *translator, const node *node) {
    script *script = translator->run->script;
    size_t size = (translator->step->use_count + 1) * sizeof(tuff_access);
    callback_sink self = {.sink = {.take = take, .find = find_by_id},
                          .translator = translator,
                          .earlier = arena_allocate_zeroed(&script->arena, size),
                          .current = arena_allocate_zeroed(&script->arena, size)};
    // The pass lies with the script's, so that using it after its callback is an error like any other.
    tuff_pass *pass =
        self.earlier && self.current ? pass_begin(script, &(tuff_pass_desc){.name = node->pass->name}) : NULL;
    if (pass) {
        const pass_callback *callback = node_callback(node);
        pass->recorder->live = &self.sink;
        if (node->kind != NODE_RENDER || recorder_start_live_rendering(pass->recorder, node->target, callback->state)) {
            callback->record(pass, callback->data);
        }
        pass_end(pass->recorder);
    }
    translator_forget(translator);
    if (script_failed(script) || pass) {
        return script_get_error(script, &translator->error);
    }
    return FAIL_MEMORY(&translator->error);
}

static callback_sink *enter_callback(tuff_pass *pass, const char *function) {
    recorder *recorder = pass_enter(pass);
    if (recorder && !recorder->live) {
        recorder_fail(recorder, TUFF_ERROR_STATE,
                      "%s() is called outside a callback pass; see tuff_add_callback_pass()", function);
    }
    return recorder ? (callback_sink *)recorder->live : NULL;
}

VkCommandBuffer tuff_get_command_buffer(tuff_pass *pass) {
    const callback_sink *self = enter_callback(pass, __func__);
    return self ? self->translator->commands : VK_NULL_HANDLE;
}

static const plan_use *find_native(tuff_pass *pass, tuff_value handle, id_kind kind, const char *function,
                                   operand *found) {
    callback_sink *self = enter_callback(pass, function);
    use asked = {.access = ACCESS_ORDER_READ, .label = function, .flags = USE_DECLARED};
    const plan_use *declared = NULL;
    if (!self || id_is_empty(handle.id) ||
        !recorder_get_operand(pass->recorder, handle, kind, function, &asked.operand)) {
        return NULL;
    }
    if (check_use(self, &asked, &declared, &pass->recorder->error) != TUFF_OK) {
        recorder_fail_with(pass->recorder, NULL);
        return NULL;
    }
    *found = asked.operand;
    return declared;
}

tuff_native_buffer tuff_get_pass_buffer(tuff_pass *pass, tuff_buffer buffer) {
    tuff_native_buffer native = {0};
    operand found;
    if (find_native(pass, buffer.value, ID_BUFFER, "tuff_get_pass_buffer()", &found) &&
        describe_native_buffer(&found, &native, &pass->recorder->error) != TUFF_OK) {
        recorder_fail_with(pass->recorder, NULL);
    }
    return native;
}

tuff_native_image tuff_get_pass_image(tuff_pass *pass, tuff_image image) {
    tuff_native_image native = {0};
    operand found;
    const plan_use *declared = find_native(pass, image.value, ID_IMAGE, "tuff_get_pass_image()", &found);
    if (declared && describe_native_image(pass->script->device, &found, &native, &pass->recorder->error) != TUFF_OK) {
        recorder_fail_with(pass->recorder, NULL);
        return (tuff_native_image){0};
    }
    native.layout = declared ? use_layout(declared) : VK_IMAGE_LAYOUT_UNDEFINED;
    return native;
}
