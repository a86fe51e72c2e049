#include "plan/infer.h"

enum {
    LONGEST_TRACE = 24
};

static const struct {
    const char *name;
    uint64_t most;
} properties[] = {
    [PROPERTY_WIDTH] = {"width", 1 << 20},           [PROPERTY_HEIGHT] = {"height", 1 << 20},
    [PROPERTY_DEPTH] = {"depth", 1 << 16},           [PROPERTY_MIPS] = {"mip count", MAX_MIPS},
    [PROPERTY_LAYERS] = {"layer count", MAX_LAYERS}, [PROPERTY_SAMPLES] = {"sample count", 64},
    [PROPERTY_FORMAT] = {"format", INT32_MAX},       [PROPERTY_TYPE] = {"type", TUFF_IMAGE_3D},
    [PROPERTY_SIZE] = {"size", 1ull << 48},          [PROPERTY_NUMBER] = {"number", UINT64_MAX},
};

void inference_reset(inference *inference) {
    inference->variables.count = inference->rules.count = inference->watches.count = inference->work.count = 0;
}

void inference_release(inference *inference) {
    ARRAY_RELEASE(inference->allocator, &inference->variables);
    ARRAY_RELEASE(inference->allocator, &inference->rules);
    ARRAY_RELEASE(inference->allocator, &inference->watches);
    ARRAY_RELEASE(inference->allocator, &inference->work);
}

static void describe(tuff_error *error, const char *owner, uint32_t property) {
    if (property != PROPERTY_NUMBER) {
        error_append(error, "the %s of %s \"%s\"", properties[property].name,
                     property == PROPERTY_SIZE ? "buffer" : "image", owner);
    } else {
        error_append(error, owner ? "a number computed from \"%s\"" : "a number%s", owner ? owner : "");
    }
}

static void describe_value(tuff_error *error, const variable *described, uint64_t value) {
    describe(error, described->owner, described->property);
    if (described->property == PROPERTY_FORMAT) {
        error_append(error, " is %s", format_name((VkFormat)value));
    } else {
        error_append(error, " is %llu", (unsigned long long)value);
    }
}

tuff_result infer_check_property(const char *owner, uint32_t property, uint64_t value, tuff_error *error) {
    bool in_range = property == PROPERTY_NUMBER || (value && value <= properties[property].most);
    if (in_range && (property != PROPERTY_FORMAT || format_find((VkFormat)value))) {
        return TUFF_OK;
    }
    error_format(error,
                 property == PROPERTY_FORMAT ? TUFF_ERROR_FORMAT
                 : value                     ? TUFF_ERROR_LIMIT
                                             : TUFF_ERROR_INFERENCE,
                 "%s", "");
    describe(error, owner, property);
    error_append(error, " would be %llu, which is ", (unsigned long long)value);
    error_append(error, property == PROPERTY_FORMAT ? "no format that Tuff knows" : "not from 1 to %llu",
                 (unsigned long long)properties[property].most);
    return error->code;
}

static ALWAYS_INLINE bool is_too_large(const image_shape *shape, uint32_t property) {
    return shape->properties[property] > properties[property].most;
}

tuff_result infer_check_shape(const char *owner, const image_shape *shape, tuff_error *error) {
    bool too_large = is_too_large(shape, PROPERTY_WIDTH) || is_too_large(shape, PROPERTY_HEIGHT) ||
                     is_too_large(shape, PROPERTY_DEPTH) || is_too_large(shape, PROPERTY_MIPS) ||
                     is_too_large(shape, PROPERTY_LAYERS) || is_too_large(shape, PROPERTY_SAMPLES) ||
                     is_too_large(shape, PROPERTY_TYPE);
    if (LIKELY(!too_large && format_find(shape->format))) {
        return TUFF_OK;
    }
    for (uint32_t i = 0; i < PROPERTY_COUNT; i++) {
        if (shape->properties[i]) {
            TRY(infer_check_property(owner, i, shape->properties[i], error));
        }
    }
    return TUFF_OK;
}

tuff_result infer_add_variable(inference *inference, const variable *initial, uint32_t *index, tuff_error *error) {
    *index = MAX(inference->variables.count, 1);
    if (*index >= (1u << 24)) {
        return FAIL(error, TUFF_ERROR_LIMIT, "a graph holds at most 16,777,216 numbers and inferred properties");
    }
    if (!ARRAY_RESERVE(inference->allocator, &inference->variables, *index + 1) ||
        !ARRAY_RESERVE(inference->allocator, &inference->work, *index + 1)) {
        return FAIL_MEMORY(error);
    }
    inference->variables.items[0] = (variable){.known = true, .property = PROPERTY_NUMBER};
    inference->variables.items[*index] = *initial;
    inference->variables.count = *index + 1;
    return TUFF_OK;
}

static tuff_result assign(inference *inference, uint32_t index, uint64_t value, const variable *source,
                          tuff_error *error) {
    variable *set = &inference->variables.items[index];
    if (set->known && set->value != value) {
        error_format(error, TUFF_ERROR_INFERENCE, "a conflict: ");
        describe_value(error, set, set->value);
        error_append(error, ", but must agree with what is inferred: ");
        describe_value(error, source, value);
        return TUFF_ERROR_INFERENCE;
    }
    if (set->known) {
        return TUFF_OK;
    }
    TRY(infer_check_property(set->owner, set->property, value, error));
    set->known = true;
    set->value = value;
    if (set->target && set->property == PROPERTY_SIZE) {
        *(uint64_t *)set->target = value;
    } else if (set->target) {
        *(uint32_t *)set->target = (uint32_t)value;
    }
    inference->work.items[inference->work.count++] = index;
    return TUFF_OK;
}

/* Returns what is wrong, or null. */
static const char *calculate(infer_op op, uint64_t a, uint64_t b, uint64_t *result) {
    if (!b && op >= INFER_DIVIDE && op <= INFER_ROUND_UP) {
        return "a division by zero";
    }
    switch (op) {
    case INFER_ADD:
        *result = a + b;
        return *result < a ? "an overflow" : NULL;
    case INFER_SUBTRACT:
        *result = a - b;
        return b > a ? "an overflow below zero" : NULL;
    case INFER_ROUND_UP:
    case INFER_MULTIPLY:
        a = op == INFER_ROUND_UP ? divide_up(a, b) : a;
        *result = a * b;
        return b && a > UINT64_MAX / b ? "an overflow" : NULL;
    case INFER_DIVIDE:
    case INFER_DIVIDE_UP:
        *result = op == INFER_DIVIDE ? a / b : divide_up(a, b);
        return NULL;
    case INFER_MIN:
    case INFER_MAX:
        *result = (op == INFER_MIN) == (a < b) ? a : b;
        return NULL;
    case INFER_MIP_EXTENT:
        *result = MAX(a >> (b & 63), 1);
        return NULL;
    default:
        *result = op == INFER_MIP_COUNT ? highest_bit(a | 1) + 1 : a;
        return NULL;
    }
}

static uint32_t input_count(const infer_rule *rule) {
    return rule->op == INFER_IMAGE_BYTES ? PROPERTY_COUNT : 1;
}

/* Returns an input of the rule that is not known, or 0. */
static uint32_t missing_input(const inference *inference, const infer_rule *rule) {
    for (uint32_t i = rule->a; i < rule->a + input_count(rule); i++) {
        if (!inference->variables.items[i].known) {
            return i;
        }
    }
    return inference->variables.items[rule->b].known ? 0 : rule->b;
}

static uint64_t image_bytes(const variable *image, uint64_t packed) {
    image_shape shape;
    for (uint32_t i = 0; i < PROPERTY_COUNT; i++) {
        shape.properties[i] = (uint32_t)image[i].value;
    }
    // A part that is out of bounds gets its own error where it is used.
    image_part part = part_unpack(packed);
    return part_resolve(&part, &shape) ? part_bytes(&shape, &part) : 1;
}

static tuff_result fire(inference *inference, const infer_rule *rule, tuff_error *error) {
    const variable *a = &inference->variables.items[rule->a], *b = &inference->variables.items[rule->b];
    const variable *set = &inference->variables.items[rule->result];
    if (missing_input(inference, rule) || (rule->op == INFER_SUGGEST && (set->known || set->derived))) {
        return TUFF_OK;
    }
    uint64_t result = 0;
    const char *wrong = calculate(
        (infer_op)rule->op, rule->op == INFER_IMAGE_BYTES ? image_bytes(a, b->value) : a->value, b->value, &result);
    if (wrong) {
        error_format(error, TUFF_ERROR_INFERENCE, "%s in arithmetic on two numbers: ", wrong);
        describe_value(error, a, a->value);
        error_append(error, ", and ");
        describe_value(error, b, b->value);
        return TUFF_ERROR_INFERENCE;
    }
    return assign(inference, rule->result, result,
                  rule->op <= INFER_SUGGEST ? a : &(variable){.owner = a->owner, .property = PROPERTY_NUMBER}, error);
}

/* Fires the rules that wait for newly known variables. Suggestions go last, so that they give way. */
static tuff_result propagate(inference *inference, tuff_error *error) {
    uint32_t next[2] = {0, 0};
    tuff_result result = TUFF_OK;
    while (next[1] < inference->work.count && result == TUFF_OK) {
        bool suggestions = next[0] == inference->work.count;
        uint32_t watch = inference->variables.items[inference->work.items[next[suggestions]++]].first_watch;
        for (; watch && result == TUFF_OK; watch = inference->watches.items[watch - 1].next) {
            const infer_rule *rule = &inference->rules.items[inference->watches.items[watch - 1].rule];
            result = (rule->op == INFER_SUGGEST) == suggestions ? fire(inference, rule, error) : TUFF_OK;
        }
    }
    inference->work.count = 0;
    return result;
}

/* Marks a variable as derived, and all that are copies of it. */
static void mark_derived(inference *inference, uint32_t index) {
    inference->variables.items[index].derived = true;
    inference->work.items[inference->work.count++] = index;
    while (inference->work.count) {
        uint32_t watch = inference->variables.items[inference->work.items[--inference->work.count]].first_watch;
        for (; watch; watch = inference->watches.items[watch - 1].next) {
            const infer_rule *rule = &inference->rules.items[inference->watches.items[watch - 1].rule];
            if (rule->op == INFER_COPY && !inference->variables.items[rule->result].derived) {
                inference->variables.items[rule->result].derived = true;
                inference->work.items[inference->work.count++] = rule->result;
            }
        }
    }
}

static void watch_variable(inference *inference, uint32_t index) {
    variable *watched = &inference->variables.items[index];
    if (!watched->known) {
        inference->watches.items[inference->watches.count++] =
            (infer_watch){.rule = inference->rules.count - 1, .next = watched->first_watch};
        watched->first_watch = inference->watches.count;
    }
}

tuff_result infer_add_rule(inference *inference, infer_op op, uint32_t result, uint32_t a, uint32_t b,
                           tuff_error *error) {
    infer_rule rule = {.result = result, .a = a, .b = b, .op = (uint8_t)op};
    if (!missing_input(inference, &rule)) {
        tuff_result fired = fire(inference, &rule, error);
        return fired == TUFF_OK ? propagate(inference, error) : fired;
    }
    if (!ARRAY_RESERVE(inference->allocator, &inference->rules, inference->rules.count + 1) ||
        !ARRAY_RESERVE(inference->allocator, &inference->watches, inference->watches.count + PROPERTY_COUNT + 1)) {
        return FAIL_MEMORY(error);
    }
    inference->rules.items[inference->rules.count++] = rule;
    for (uint32_t i = 0; i < input_count(&rule); i++) {
        watch_variable(inference, a + i);
    }
    watch_variable(inference, b);
    variable *set = &inference->variables.items[result];
    bool derives = op > INFER_SUGGEST || (op == INFER_COPY && inference->variables.items[a].derived);
    if (!set->rule || (derives && !set->derived)) {
        set->rule = inference->rules.count;
    }
    if (derives && !set->derived) {
        mark_derived(inference, result);
    }
    return TUFF_OK;
}

tuff_result infer_set_default(inference *inference, uint32_t index, uint64_t value, tuff_error *error) {
    const variable *set = &inference->variables.items[index];
    if (set->known || set->derived) {
        return TUFF_OK;
    }
    TRY(assign(inference, index, value, set, error));
    return propagate(inference, error);
}

tuff_result infer_fail_unknown(const inference *inference, uint32_t index, const char *owner, uint32_t property,
                               tuff_error *error) {
    error_format(error, TUFF_ERROR_INFERENCE, "cannot infer ");
    describe(error, owner, property);
    uint32_t trace[LONGEST_TRACE], length = 0;
    bool circular = false;
    while (index && length < LONGEST_TRACE && !circular) {
        const variable *step = &inference->variables.items[index];
        if (length && step->property != PROPERTY_NUMBER) {
            error_append(error, ", which depends on ");
            describe(error, step->owner, step->property);
        }
        for (uint32_t i = 0; i < length; i++) {
            circular |= trace[i] == index;
        }
        trace[length++] = index;
        index = step->rule ? missing_input(inference, &inference->rules.items[step->rule - 1]) : 0;
    }
    error_append(error, circular ? ": that is circular; state one of them"
                                 : "; state it, or relate it to a value that has it");
    return TUFF_ERROR_INFERENCE;
}

tuff_result infer_get(const inference *inference, uint32_t index, uint64_t *value, tuff_error *error) {
    const variable *found = &inference->variables.items[index];
    *value = found->value;
    if (!found->known) {
        return infer_fail_unknown(inference, index, found->owner, found->property, error);
    }
    return TUFF_OK;
}
