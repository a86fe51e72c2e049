/* Bindings that reach no shader. A binding made by slot outlasts the program that is bound, so only the end of the pass
 * shows that nothing took it. */
#include "record/recorder.h"

#include "record/bindings.h"

#include <tuff/bindless.h>

static bool is_bound(const recorder *recorder, uint32_t set, uint32_t binding) {
    return recorder_bound_at(recorder, set, binding, 0) || recorder_table_extent(recorder, set, binding) > 1;
}

/* Returns a binding at which the program reads the heap though the pass has bound something, or NO_INDEX. */
static uint32_t find_heap_clash(const recorder *recorder, const program *reader) {
    for (uint32_t bindings = reader ? reader->heap_bindings : 0; bindings; bindings &= bindings - 1) {
        if (is_bound(recorder, TUFF_HEAP_SET, lowest_bit(bindings))) {
            return lowest_bit(bindings);
        }
    }
    return NO_INDEX;
}

void recorder_note_heap_use(recorder *recorder) {
    const program *earlier = recorder->heap_reader;
    if (!earlier || earlier->includes_heap || find_heap_clash(recorder, earlier) == NO_INDEX) {
        recorder->heap_reader = recorder->program;
    }
}

/* A shader that includes the heap's header means the heap. One that declares the array itself means what is bound,
 * unless that may have been bound for another program of the pass. */
static void report_heap_clash(recorder *recorder, const program *reader, uint32_t binding) {
    bool bound_for_another = recorder->declared_slots & slot_bit(TUFF_HEAP_SET, binding);
    if (reader->includes_heap && bound_for_another) {
        return;
    }
    error_format(&recorder->error, TUFF_ERROR_BINDING,
                 "set %d, binding %u is bound, but program \"%s\" reads the bindless heap there; to have a table of "
                 "your own in that set, make the program with TUFF_PROGRAM_DISABLE_HEAP in its `flags`",
                 TUFF_HEAP_SET, binding, reader->name);
    if (reader->includes_heap || bound_for_another) {
        recorder_warn(recorder, WARNING_HEAP_SET, "%s", recorder->error.message);
    } else {
        recorder_fail_with(recorder, NULL);
    }
}

/* Elements are known to be dropped only if the pass has had one program. */
static void check_elements(recorder *recorder, uint32_t set, uint32_t binding) {
    const program *program = recorder->program;
    uint32_t extent = recorder_table_extent(recorder, set, binding), most = 0;
    if (recorder->program_changes != 1) {
        return;
    }
    for (const binding_name *name = program->names; name < program->names + program->name_count; name++) {
        if (name->set == set && name->binding == binding) {
            most = MAX(most, name->count);
        }
    }
    if (most && extent > most) {
        recorder_warn(recorder, WARNING_SLOT,
                      "element %u of set %u, binding %u is bound, but program \"%s\" has only %u there", extent - 1,
                      set, binding, program->name, most);
    }
}

/* A renderer may bind a frame's block in every pass, needed or not. So only a slot that no program has had is odd. */
static void check_slots(recorder *recorder) {
    recorder->warnings.known_slots |= recorder->declared_slots;
    for (uint32_t set = 0; set < TUFF_MAX_SETS; set++) {
        for (uint32_t binding = 0; binding < recorder->sets[set].count; binding++) {
            if (!is_bound(recorder, set, binding)) {
                continue;
            }
            if (recorder->declared_slots & slot_bit(set, binding)) {
                check_elements(recorder, set, binding);
            } else if (!(recorder->warnings.known_slots & slot_bit(set, binding))) {
                recorder_warn(recorder, WARNING_SLOT,
                              "set %u, binding %u is bound, but no program of the pass declares it", set, binding);
            }
        }
    }
}

void recorder_check_dropped(recorder *recorder) {
    uint32_t clash = find_heap_clash(recorder, recorder->heap_reader);
    if (clash != NO_INDEX) {
        report_heap_clash(recorder, recorder->heap_reader, clash);
    } else if (recorder->program && checks_slots(recorder->script->device) && !script_failed(recorder->script)) {
        check_slots(recorder);
    }
}
