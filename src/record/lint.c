#include "record/lint.h"

#include "device/remarks.h"
#include "record/bindings.h"
#include "record/lines.h"
#include "shader/program/code_facts.h"

static recorder_lint *lint_of_pass(const recorder *recorder) {
    recorder_lint *lint = recorder->lint;
    if (lint->pass != recorder->serial) {
        lint->pass = recorder->serial;
        lint->pushed_words = 0;
        lint->checked_program = NULL;
        lint->named.count = 0;
    }
    return lint;
}

PRINTF_LIKE(3) static void warn(const recorder *recorder, const char *subject, const char *format, ...) {
    tuff_device *device = recorder->script->device;
    const char *line = device_current_line(device);
    uint64_t key = remark_key(remark_key(remark_key(0, format), recorder->pass->name), recorder->program->name);
    if (!device_first_remark(device, remark_key(remark_key(key, subject), line))) {
        return;
    }
    tuff_error text;
    va_list arguments;
    va_start(arguments, format);
    error_format_list(&text, TUFF_OK, format, arguments);
    va_end(arguments);
    error_name_pass(&text, recorder->pass, line);
    device_log(device, TUFF_LOG_WARNING, "%s", text.message);
}

/* A bit for each word that has some of these bytes. */
static uint64_t words_of(uint32_t begin, uint32_t end) {
    uint64_t words = 0;
    for (uint32_t word = begin / 4; 4 * word < MIN(end, TUFF_MAX_PUSH_BYTES); word++) {
        words |= 1ull << word;
    }
    return words;
}

void lint_note_push(recorder *recorder, uint32_t begin, uint32_t end) {
    lint_of_pass(recorder)->pushed_words |= words_of(begin, end);
}

/* Nobody knows how much of an array or a struct the code needs, so one counts as set if any of it is. */
static bool is_set(const tuff_member *member, uint64_t pushed) {
    if (member->dimension_count || member->base == TUFF_TYPE_STRUCT) {
        return (pushed & words_of(member->offset, member->offset + member->size)) != 0;
    }
    bool by_rows = member->columns > 1 && member->row_major;
    uint32_t lines = by_rows ? member->rows : member->columns, length = by_rows ? member->columns : member->rows;
    uint64_t needed = 0;
    for (uint32_t line = 0; line < lines; line++) {
        uint32_t begin = member->offset + line * member->matrix_stride;
        needed |= words_of(begin, begin + length * member->bits / 8);
    }
    return !(needed & ~pushed);
}

/* The most that a C compiler could align a struct of these members to, and so pad its end to. */
static uint32_t widest_alignment(const tuff_member *type) {
    uint32_t widest = MAX(type->bits / 8 * (type->rows == 3 ? 4 : type->rows), 4);
    for (uint32_t i = 0; i < type->member_count; i++) {
        uint32_t inner = widest_alignment(&type->members[i]);
        widest = MAX(widest, inner);
    }
    return widest;
}

static void check_push_size(const recorder *recorder) {
    const program *program = recorder->program;
    uint32_t alignment = 4;
    for (uint32_t i = 0; i < program->reflection->resource_count; i++) {
        if (program->reflection->resources[i].kind == TUFF_RESOURCE_PUSH_CONSTANTS) {
            uint32_t widest = widest_alignment(&program->reflection->resources[i].type);
            alignment = MAX(alignment, widest);
        }
    }
    // Past the next multiple of 16, it is an error.
    if (recorder->fresh_push_end > round_up(program->push.size, alignment) &&
        recorder->fresh_push_end <= align_up(program->push.size, 16)) {
        warn(recorder, NULL,
             "%u bytes are pushed, which is larger than the block of %u push bytes in program \"%s\"; check that the C "
             "struct matches the shader's",
             recorder->fresh_push_end, program->push.size, program->name);
    }
}

static void check_push_reads(const recorder *recorder, uint64_t pushed) {
    const program *program = recorder->program;
    if (!(words_of(0, program->push.size) & ~pushed)) {
        return;
    }
    bool has_reads = false; // Finding them is slow, so it waits for a member that is not set.
    uint64_t reads = 0;
    for (uint32_t i = 0; i < program->reflection->resource_count; i++) {
        const tuff_shader_resource *block = &program->reflection->resources[i];
        for (uint32_t j = 0; block->kind == TUFF_RESOURCE_PUSH_CONSTANTS && j < block->type.member_count; j++) {
            const tuff_member *member = &block->type.members[j];
            if (!block->used_stages || is_set(member, pushed)) {
                continue;
            }
            if (!has_reads) {
                reads = program_find_push_reads(program, &recorder->script->device->allocator);
                has_reads = true;
            }
            if (reads & words_of(member->offset, member->offset + 1)) {
                warn(recorder, NULL,
                     "program \"%s\" reads push constant \"%s\" (bytes %u to %u), which the pass has not set; call "
                     "tuff_push() with all %u bytes",
                     program->name, member->name, member->offset, member->offset + member->size, program->push.size);
                return;
            }
        }
    }
}

static bool same_slot(const binding_name *a, const binding_name *b) {
    return a->set == b->set && a->binding == b->binding;
}

void lint_note_name(recorder *recorder, const binding_name *name) {
    recorder_lint *lint = lint_of_pass(recorder);
    named_binding *note = lint->named.items;
    for (uint32_t left = lint->named.count; left && !same_slot(note->name, name); left--) {
        note++;
    }
    if (!lint->named.count || note == lint->named.items + lint->named.count) {
        note = ARRAY_PUSH(&recorder->script->device->allocator, &lint->named);
    }
    if (note) {
        *note = (named_binding){.name = name, .program = recorder->program};
    }
    recorder->dirty |= DIRTY_PUSH; // So that the next draw comes to lint_command(), and notes what was bound.
}

/* Returns a name that the program has for a slot, unless one of them is `bound_as`, or its code does not use the slot.
 */
static const char *find_other_name(const program *program, const binding_name *bound_as) {
    const program_set *set = &program->sets[bound_as->set];
    bool is_used = false;
    for (uint32_t i = 0; (program->set_mask >> bound_as->set & 1) && i < set->binding_count; i++) {
        is_used |= set->bindings[i].binding == bound_as->binding;
    }
    const char *other = NULL;
    for (const binding_name *name = program->names; is_used && name < program->names + program->name_count; name++) {
        if (same_slot(name, bound_as) && !strcmp(name->name, bound_as->name)) {
            return NULL;
        }
        if (same_slot(name, bound_as) && !other) {
            other = name->name;
        }
    }
    return other;
}

static void check_inherited(const recorder *recorder, named_binding *note) {
    const bound *entry = recorder_bound_at(recorder, note->name->set, note->name->binding, 0);
    if (!entry) {
        return;
    }
    if (!note->has_descriptor) {
        note->descriptor = entry->descriptor;
        note->has_descriptor = true;
    }
    // If it has changed with no name, it was bound by number, and so on purpose.
    const operand *then = &note->descriptor.operand, *now = &entry->descriptor.operand;
    bool unchanged = then->value == now->value && then->part[0] == now->part[0] && then->part[1] == now->part[1];
    const char *other =
        unchanged && note->program != recorder->program ? find_other_name(recorder->program, note->name) : NULL;
    if (other) {
        warn(recorder, other,
             "binding \"%s\" of program \"%s\" is not bound by that name, and inherits what was bound as \"%s\" for "
             "program \"%s\", since both are set %u, binding %u; bind it",
             other, recorder->program->name, note->name->name, note->program->name, note->name->set,
             note->name->binding);
    }
}

void lint_command(recorder *recorder) {
    recorder_lint *lint = lint_of_pass(recorder);
    if (recorder->fresh_push_end > recorder->program->push.size) {
        check_push_size(recorder);
    }
    // Bytes stay set for the rest of the pass, so only a program's first command can lack any.
    if (lint->checked_program != recorder->program) {
        lint->checked_program = recorder->program;
        check_push_reads(recorder, lint->pushed_words);
    }
    for (uint32_t i = 0; i < lint->named.count; i++) {
        check_inherited(recorder, &lint->named.items[i]);
    }
}

recorder_lint *lint_create(const tuff_allocator *allocator) {
    return memory_allocate_zeroed(allocator, sizeof(recorder_lint));
}

void lint_destroy(recorder_lint *lint, const tuff_allocator *allocator) {
    if (lint) {
        ARRAY_RELEASE(allocator, &lint->named);
        memory_release(allocator, lint);
    }
}
