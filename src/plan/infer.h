/* Inference: variables, and rules that set one from others. A rule fires as soon as its inputs are known, so the order
 * of the rules does not matter, and each is looked at a fixed number of times. */
#ifndef TUFF_PLAN_INFER_H
#define TUFF_PLAN_INFER_H

#include "base/error.h"
#include "base/memory.h"
#include "model/image.h"

/* After the properties of an image. */
enum {
    PROPERTY_SIZE = PROPERTY_COUNT,
    PROPERTY_NUMBER
};

typedef enum infer_op {
    INFER_COPY,
    INFER_SUGGEST, /* a copy that gives way to any other rule */
    INFER_ADD,
    INFER_SUBTRACT,
    INFER_MULTIPLY,
    INFER_DIVIDE,
    INFER_DIVIDE_UP,
    INFER_ROUND_UP,
    INFER_MIN,
    INFER_MAX,
    INFER_MIP_EXTENT,  /* of `a` at mip `b` */
    INFER_MIP_COUNT,   /* down from the extent `a` */
    INFER_IMAGE_BYTES, /* `a` is the first of an image's variables, and `b` a packed part of it */
} infer_op;

typedef struct variable {
    uint64_t value;
    void *target;      /* where its value also goes: a uint64_t for a size, else a uint32_t. May be null */
    const char *owner; /* the name of the value that it belongs to or comes from; may be null */
    uint32_t first_watch;
    uint32_t rule; /* the first that could set it, plus 1 */
    uint8_t property;
    bool known;
    bool derived; /* arithmetic is to set it, so it takes no default and no suggestion */
} variable;

typedef struct infer_rule {
    uint32_t result, a, b;
    uint8_t op;
} infer_rule;

typedef struct infer_watch {
    uint32_t rule, next; /* `next` is an index plus 1 */
} infer_watch;

/* All zeros, with `allocator` set, is empty. Variable 0 stands for none. */
typedef struct inference {
    const tuff_allocator *allocator;
    ARRAY(variable) variables;
    ARRAY(infer_rule) rules;
    ARRAY(infer_watch) watches;
    ARRAY(uint32_t) work;
} inference;

void inference_reset(inference *inference);
void inference_release(inference *inference);

tuff_result infer_add_variable(inference *inference, const variable *initial, uint32_t *index, tuff_error *error);

/* Each fails if this leads to a conflict, an overflow, a division by zero, or a value that a property cannot have. */
tuff_result infer_add_rule(inference *inference, infer_op op, uint32_t result, uint32_t a, uint32_t b,
                           tuff_error *error);
tuff_result infer_set_default(inference *inference, uint32_t index, uint64_t value, tuff_error *error);

/* Fails unless the value is one that the property can have. */
tuff_result infer_check_property(const char *owner, uint32_t property, uint64_t value, tuff_error *error);

/* The same for each property that a shape has. */
tuff_result infer_check_shape(const char *owner, const image_shape *shape, tuff_error *error);

/* Says why a property is not known. `index` is its variable, or 0. */
tuff_result infer_fail_unknown(const inference *inference, uint32_t index, const char *owner, uint32_t property,
                               tuff_error *error);

/* Gives a variable that must be known by now. */
tuff_result infer_get(const inference *inference, uint32_t index, uint64_t *value, tuff_error *error);

#endif
