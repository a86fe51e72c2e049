#include "record/recorder.h"

void recorder_note_shared_slot(recorder *recorder, const binding_name *name, const tuff_value *given) {
    shared_slot *last = &recorder->shared_slots[(name->binding + 3 * name->set) % SHARED_SLOTS];
    bool replaces = last->pass == recorder->serial && last->program == recorder->program &&
                    last->name->set == name->set && last->name->binding == name->binding &&
                    last->name->sharer != name->sharer;
    if (replaces && (!given || memcmp(given, &last->value, sizeof *given) != 0)) {
        recorder_warn(recorder, WARNING_SHARED_SLOT,
                      "\"%s\" and \"%s\" share set %u, binding %u in program \"%s\", so the one that is bound last "
                      "stands for both; give them different bindings, or none",
                      last->name->name, name->name, name->set, name->binding, recorder->program->name);
    }
    *last = (shared_slot){recorder->program, recorder->serial, name, given ? *given : (tuff_value){0}};
}
