/* Values by name: checks them against the shader's types, and lays them out in the push constants or a block. */
#include "record/blocks.h"

#include "record/bindings.h"
#include "record/known_members.h"

#include <tuff/values.h>

/* A name, and where it leads in one program. */
typedef struct field {
    const char *name;
    const program *program;
    member_place place;
    uniform_block *block; /* null for a push constant */
} field;

/* What a pass keeps once it has set or found anything by name. It lies in the recorder's data. */
typedef struct named_values {
    uint64_t stamp; /* in the ids of its fields */
    uniform_block *blocks;
    field *fields;
    uint32_t field_count, field_capacity;
} named_values;

/* Packed components that a user gives. */
typedef struct components {
    tuff_base_type base;
    uint32_t bits;
    const void *values;
    uint32_t count;
} components;

static named_values *get_named(recorder *recorder) {
    if (recorder->named_pass != recorder->serial) {
        recorder->named = arena_allocate_zeroed(&recorder->data, sizeof *recorder->named);
        if (!recorder->named) {
            recorder_fail_memory(recorder);
            return NULL;
        }
        recorder->named_pass = recorder->serial;
    }
    return recorder->named;
}

static bool fail_field(recorder *recorder, const char *name) {
    error_prefix(&recorder->error, "value \"%s\" of program \"%s\": ", name, recorder->program->name);
    return recorder_fail_with(recorder, NULL);
}

static bool resolve(recorder *recorder, field *field) {
    if (!field->name) {
        return recorder_fail(recorder, TUFF_ERROR_ARGUMENT, "the name of a value is null");
    }
    if (!recorder->program) {
        return recorder_fail(recorder, TUFF_ERROR_STATE,
                             "value \"%s\" is named with no program bound; call tuff_bind_program() first",
                             field->name);
    }
    field->program = NULL;
    field->block = NULL;
    if (known_members_find(&recorder->known_members, &recorder->script->device->allocator, recorder->program,
                           field->name, &field->place, &recorder->error) != TUFF_OK) {
        return fail_field(recorder, field->name);
    }
    if (field->place.block->kind == TUFF_RESOURCE_UNIFORM_BUFFER) {
        named_values *named = get_named(recorder);
        field->block = named ? block_find(recorder, &named->blocks, &field->place) : NULL;
        if (!field->block) {
            return false;
        }
    } else if (field->place.block_size > TUFF_MAX_PUSH_BYTES) {
        error_format(&recorder->error, TUFF_ERROR_LIMIT, "its block passes the limit of %d bytes", TUFF_MAX_PUSH_BYTES);
        return fail_field(recorder, field->name);
    }
    field->program = recorder->program;
    return true;
}

static const char *setter_for(const member_place *place) {
    if (place->base == TUFF_TYPE_ADDRESS) {
        return "tuff_set_address()";
    }
    if (place->bits != 32) {
        return "tuff_set_components()";
    }
    if (place->base == TUFF_TYPE_FLOAT) {
        return "tuff_set_float() or tuff_set_floats()";
    }
    return place->base == TUFF_TYPE_INT ? "tuff_set_int() or tuff_set_ints()" : "tuff_set_uint() or tuff_set_uints()";
}

static void begin_type_error(recorder *recorder, tuff_result code, const member_place *place) {
    error_format(&recorder->error, code, "its type is ");
    append_member_type(&recorder->error, place);
}

static NOINLINE void fail_components(recorder *recorder, const field *field, const components *given) {
    const member_place *place = &field->place;
    tuff_error *error = &recorder->error;
    uint32_t each = place->rows * place->columns;
    if (!given->values) {
        error_format(error, TUFF_ERROR_ARGUMENT, "its components are null");
    } else if (given->base < TUFF_TYPE_INT || given->base > TUFF_TYPE_ADDRESS) {
        error_format(error, TUFF_ERROR_ARGUMENT, "the type of its components must be an int, uint, float or address");
    } else if (given->base != place->base || given->bits != place->bits) {
        begin_type_error(recorder, TUFF_ERROR_BINDING, place);
        error_append(error, ", and it is given components of the type ");
        append_member_type(error, &(member_place){.base = given->base, .bits = given->bits, .rows = 1});
        error_append(error, "; use %s", setter_for(place));
    } else {
        begin_type_error(recorder, TUFF_ERROR_RANGE, place);
        error_append(error, ", which takes %u components", each);
        if (place->elements > 1) {
            error_append(error, " for each element, up to %u in all", each * place->elements);
        }
        error_append(error, ", and it is given %u", given->count);
    }
    fail_field(recorder, field->name);
}

static NOINLINE void spread_out(unsigned char *block, const member_place *place, const unsigned char *from,
                                uint32_t elements) {
    const size_t size = place->bits / 8, column_size = size * place->rows;
    for (size_t element = 0; element < elements; element++) {
        for (size_t column = 0; column < place->columns; column++, from += column_size) {
            unsigned char *to = block + place->offset + element * place->element_stride + column * place->column_stride;
            if (place->row_stride == size) {
                memcpy(to, from, column_size);
                continue;
            }
            for (size_t row = 0; row < place->rows; row++) {
                memcpy(to + row * place->row_stride, from + row * size, size);
            }
        }
    }
}

static ALWAYS_INLINE void lay_out(unsigned char *block, const member_place *place, const void *from,
                                  uint32_t elements) {
    const size_t element_size = place->element_end - place->offset;
    if (place->is_packed && (elements == 1 || place->element_stride == element_size)) {
        memcpy(block + place->offset, from, elements * element_size);
    } else {
        spread_out(block, place, from, elements);
    }
}

static ALWAYS_INLINE void write_field(recorder *recorder, const field *field, const void *values, uint32_t elements,
                                      const late_value *late) {
    const member_place *place = &field->place;
    uint32_t end = place->element_end + (elements - 1) * place->element_stride;
    if (!field->block) {
        lay_out(recorder_open_push(recorder, place->offset, end), place, values, elements);
    } else if (block_open(recorder, recorder->named->blocks, field->block)) {
        lay_out(field->block->bytes, place, values, elements);
        block_close(recorder, field->block, place->offset, end, late);
    }
}

/* An array that is given no elements is still bound, since the shader may be told to read none of them. */
static void set_no_elements(recorder *recorder, const field *field) {
    if (field->block && block_open(recorder, recorder->named->blocks, field->block)) {
        block_close(recorder, field->block, 0, 0, NULL);
    }
}

static void set_field(recorder *recorder, const field *field, const components *given) {
    const member_place *place = &field->place;
    uint32_t each = MAX(place->rows * place->columns, 1), elements = given->count / each;
    if (!given->count) {
        set_no_elements(recorder, field);
    } else if (UNLIKELY(!given->values || given->base != place->base || given->bits != place->bits ||
                        given->count % each || elements > place->elements)) {
        fail_components(recorder, field, given);
    } else {
        write_field(recorder, field, given->values, elements, NULL);
    }
}

void tuff_set_components(tuff_pass *pass, const char *name, tuff_base_type type, uint32_t bits, const void *values,
                         uint32_t count) {
    recorder *recorder = pass_enter(pass);
    field found = {.name = name};
    if (recorder && resolve(recorder, &found)) {
        set_field(recorder, &found, &(components){type, bits, values, count});
    }
}

void tuff_set_floats(tuff_pass *pass, const char *name, const float *values, uint32_t count) {
    tuff_set_components(pass, name, TUFF_TYPE_FLOAT, 32, values, count);
}

void tuff_set_ints(tuff_pass *pass, const char *name, const int32_t *values, uint32_t count) {
    tuff_set_components(pass, name, TUFF_TYPE_INT, 32, values, count);
}

void tuff_set_uints(tuff_pass *pass, const char *name, const uint32_t *values, uint32_t count) {
    tuff_set_components(pass, name, TUFF_TYPE_UINT, 32, values, count);
}

void tuff_set_float(tuff_pass *pass, const char *name, float value) {
    tuff_set_floats(pass, name, &value, 1);
}

void tuff_set_int(tuff_pass *pass, const char *name, int32_t value) {
    tuff_set_ints(pass, name, &value, 1);
}

void tuff_set_uint(tuff_pass *pass, const char *name, uint32_t value) {
    tuff_set_uints(pass, name, &value, 1);
}

/* Looks up a member that is to hold `bits` bits of an integer. `needs` says what types can. */
static bool resolve_integer(recorder *recorder, field *field, uint32_t bits, const char *needs) {
    if (!recorder || !resolve(recorder, field)) {
        return false;
    }
    const member_place *place = &field->place;
    if (place->base == TUFF_TYPE_FLOAT || place->bits < 32 || place->bits * place->rows != bits) {
        begin_type_error(recorder, TUFF_ERROR_BINDING, place);
        error_append(&recorder->error, ", and %s", needs);
        return fail_field(recorder, field->name);
    }
    return true;
}

void tuff_set_number(tuff_pass *pass, const char *name, tuff_number number) {
    recorder *recorder = pass_enter(pass);
    field found = {.name = name};
    late_value late;
    if (!resolve_integer(recorder, &found, 32, "a number needs an int or a uint")) {
        return;
    }
    if (!found.block) {
        tuff_push_number(pass, found.place.offset, number);
    } else if (recorder_get_number(recorder, number, &late)) {
        write_field(recorder, &found, &(uint32_t){0}, 1, &late);
    }
}

void tuff_set_address(tuff_pass *pass, const char *name, tuff_buffer buffer) {
    recorder *recorder = pass_enter(pass);
    field found = {.name = name};
    late_value late;
    if (!resolve_integer(recorder, &found, 64, "an address needs a buffer reference, a uint64_t or a uvec2")) {
        return;
    }
    if (!found.block) {
        tuff_push_address(pass, found.place.offset, buffer);
    } else if (buffer.value.id == EMPTY_BUFFER) {
        write_field(recorder, &found, &(VkDeviceAddress){0}, 1, NULL);
    } else if (recorder_get_address(recorder, buffer, &late)) {
        write_field(recorder, &found, &(VkDeviceAddress){0}, 1, &late);
    }
}

static field *add_field(recorder *recorder, named_values *named) {
    if (named->field_count == named->field_capacity) {
        uint32_t capacity = MAX(2 * named->field_capacity, 8);
        field *more = capacity <= POOL_LIMIT ? ARENA_NEW(&recorder->data, field, capacity) : NULL;
        if (!more) {
            return NULL;
        }
        if (named->fields) {
            memcpy(more, named->fields, named->field_count * sizeof *more);
        } else {
            named->stamp = device_new_stamp(recorder->script->device);
        }
        named->fields = more;
        named->field_capacity = capacity;
    }
    return &named->fields[named->field_count++];
}

tuff_field tuff_find_field(tuff_pass *pass, const char *name) {
    recorder *recorder = pass_enter(pass);
    field found = {.name = name};
    named_values *named = recorder && resolve(recorder, &found) ? get_named(recorder) : NULL;
    if (!named) {
        return (tuff_field){0};
    }
    found.name = arena_duplicate_string(&recorder->data, name);
    field *added = found.name ? add_field(recorder, named) : NULL;
    if (!added) {
        recorder_fail_memory(recorder);
        return (tuff_field){0};
    }
    *added = found;
    return (tuff_field){id_make(named->stamp, ID_NONE, named->field_count - 1)};
}

void tuff_set_components_at(tuff_pass *pass, tuff_field field, tuff_base_type type, uint32_t bits, const void *values,
                            uint32_t count) {
    recorder *recorder = pass_enter(pass);
    if (UNLIKELY(!recorder)) {
        return;
    }
    const named_values *named = recorder->named_pass == recorder->serial ? recorder->named : NULL;
    if (UNLIKELY(!named || (field.id ^ id_make(named->stamp, ID_NONE, 0)) >= named->field_count)) {
        recorder_fail(recorder, TUFF_ERROR_HANDLE,
                      "the field is null, or from another pass; call tuff_find_field() in each pass");
        return;
    }
    struct field *found = &named->fields[id_index(field.id)];
    if (LIKELY(found->program == recorder->program) || resolve(recorder, found)) {
        set_field(recorder, found, &(components){type, bits, values, count});
    }
}

void tuff_set_floats_at(tuff_pass *pass, tuff_field field, const float *values, uint32_t count) {
    tuff_set_components_at(pass, field, TUFF_TYPE_FLOAT, 32, values, count);
}

void tuff_set_ints_at(tuff_pass *pass, tuff_field field, const int32_t *values, uint32_t count) {
    tuff_set_components_at(pass, field, TUFF_TYPE_INT, 32, values, count);
}

void tuff_set_uints_at(tuff_pass *pass, tuff_field field, const uint32_t *values, uint32_t count) {
    tuff_set_components_at(pass, field, TUFF_TYPE_UINT, 32, values, count);
}
