/* Conditional rendering. Nodes are reordered one by one, so each node under a condition begins and ends it itself. */
#include "record/recorder.h"

#include "record/nodes.h"

static bool note_word(recorder *recorder, const operand *word) {
    // Each use of a callback pass must lie in one that it has declared.
    if (recorder->live) {
        return recorder_add_use(recorder, word, TUFF_ACCESS_CONDITION_READ, 0, "the condition");
    }
    // Draws mostly take one word after another from one buffer, and those become one use.
    const uint32_t hint = (uint32_t)hash_word(0, (uintptr_t)word->value);
    return recorder_note_use(recorder, word, TUFF_ACCESS_CONDITION_READ, 0, "the condition", hint, true);
}

bool recorder_resume_condition(recorder *recorder) {
    if (!recorder_has_condition(recorder)) {
        return true;
    }
    const open_condition *open = &recorder->condition;
    if (!note_word(recorder, &open->word)) {
        return false;
    }
    buffer_command *command = recorder_emit(recorder, COMMAND_BEGIN_CONDITION, open->inverted, sizeof *command);
    if (command) {
        command->buffer = open->word;
    }
    return command != NULL;
}

bool recorder_suspend_condition(recorder *recorder) {
    return !recorder_has_condition(recorder) || recorder_emit(recorder, COMMAND_END_CONDITION, 0, sizeof(command));
}

bool recorder_fail_in_condition(recorder *recorder, const char *what) {
    return recorder_fail(recorder, TUFF_ERROR_STATE,
                         "%s is inside the condition on buffer \"%s\", and Vulkan can skip only draws, dispatches and "
                         "clears of attachments; call tuff_end_condition() first",
                         what, recorder->condition.word.value->name);
}

void tuff_begin_condition(tuff_pass *pass, tuff_buffer word, bool inverted) {
    recorder *recorder = pass_enter(pass);
    operand found;
    if (!recorder) {
        return;
    }
    if (device_require(recorder->script->device, TUFF_FEATURE_CONDITIONAL_RENDERING, "tuff_begin_condition()",
                       &recorder->error) != TUFF_OK) {
        recorder_fail_with(recorder, NULL);
        return;
    }
    if (recorder_has_condition(recorder)) {
        recorder_fail(recorder, TUFF_ERROR_STATE,
                      "a condition is begun while that on buffer \"%s\" is open; conditions do not nest, so call "
                      "tuff_end_condition() first",
                      recorder->condition.word.value->name);
        return;
    }
    if (!recorder_get_operand(recorder, word.value, ID_BUFFER, "the condition", &found)) {
        return;
    }
    // A shorter range stays as it is, for the executor to refuse.
    found.part[1] = found.part[1] ? MIN(found.part[1], sizeof(uint32_t)) : sizeof(uint32_t);
    recorder->condition = (open_condition){.word = found, .inverted = inverted};
    recorder->scope_count++;
    if (recorder->rendering) {
        recorder_resume_condition(recorder);
    }
}

void tuff_end_condition(tuff_pass *pass) {
    recorder *recorder = pass_enter(pass);
    if (!recorder) {
        return;
    }
    if (!recorder_has_condition(recorder)) {
        recorder_fail(recorder, TUFF_ERROR_STATE, "tuff_end_condition() is called, but no condition is open");
        return;
    }
    if (recorder->rendering) {
        recorder_suspend_condition(recorder);
    }
    recorder->scope_count--;
}
