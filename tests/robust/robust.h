/* A list of valid calls of the public functions, whose arguments can be spoiled one at a time.
 *
 *     CALL(ALONE, tuff_fill_buffer(GRAPH, buffer(world.dst), 7))
 *
 * Each of the functions that wrap an argument gives it back as it is, unless `spoiling` has chosen that argument. Then
 * it gives one of the bad arguments that it knows, and notes the error that the headers promise for it.
 */
#ifndef TUFF_TESTS_ROBUST_ROBUST_H
#define TUFF_TESTS_ROBUST_ROBUST_H

#include "support/suite.h"

#define COUNT(array) ((uint32_t)(sizeof(array) / sizeof *(array)))
#define RGBA8 VK_FORMAT_R8G8B8A8_UNORM

/* Handles of every kind that lasts. */
typedef struct handles {
    tuff_image image;
    tuff_buffer buffer;
    tuff_sampler sampler;
    tuff_program program;
    tuff_query query;
} handles;

/* Handles of every kind that ends with its graph. */
typedef struct declared {
    tuff_image image;
    tuff_buffer buffer;
    tuff_number number;
} declared;

/* All that the calls use. Images are 4 by 4 texels of RGBA8, and buffers have 256 bytes. */
typedef struct test_world {
    tuff_image picture, canvas, target, samples, depth, scratch_image;
    tuff_buffer src, dst, zeros, mappable, scratch_buffer; /* nothing writes `zeros`, so it is safe as commands */
    tuff_sampler sampler;
    tuff_program compute, graphics;
    tuff_query query;
    tuff_graph *recording;
    uint32_t bytes[256];

    tuff_device *other_device;
    tuff_graph *other_graph, *foreign_recording;
    handles stale, foreign;
    declared of_other_graph, of_last_frame;

    tuff_pass *pass, *ended_pass; /* of the call that is being made */
} test_world;

extern test_world world;

void open_world(void);
void close_world(void);

/* Runs test_graph and returns the first error on the device since the last such call, with its message. */
tuff_result end_frame(tuff_error *error);

typedef enum call_place {
    ALONE,
    IN_COMPUTE, /* with world.compute and all of its bindings bound; a dispatch follows */
    IN_RENDER,  /* with world.graphics, vertices and indices bound; a draw follows */
    IN_CALLBACK /* that has declared world.dst and world.canvas */
} call_place;

typedef struct call {
    const char *text;
    call_place place;
    tuff_features needs;
    void (*make)(void);
} call;

#define MAX_CALLS 512
extern call calls[MAX_CALLS];
extern uint32_t call_count;

#define CALL(place, ...) CALL_NUMBERED(__COUNTER__, 0, place, #__VA_ARGS__, __VA_ARGS__)
#define CALL_WITH(needs, place, ...) CALL_NUMBERED(__COUNTER__, needs, place, #__VA_ARGS__, __VA_ARGS__)
#define CALL_NUMBERED(...) DEFINE_CALL(__VA_ARGS__)
#define DEFINE_CALL(number, needs, place, text, ...)                     \
    static void call_##number(void) {                                    \
        __VA_ARGS__;                                                     \
    }                                                                    \
    __attribute__((constructor)) static void add_call_##number(void) {   \
        calls[call_count++] = (call){text, place, needs, call_##number}; \
    }

/* Adds a call to test_graph, in a pass of the kind that it needs. */
void make_call(const call *chosen);

/* Begins a pass that is ready for a dispatch or a draw. */
tuff_pass *begin_ready_pass(call_place place);

typedef struct spoiler {
    uint32_t argument, variant; /* to spoil; the argument is UINT32_MAX for none */
    uint32_t seen;              /* wrapped arguments so far */
    const char *how;            /* null if there is no such variant */
    tuff_result expected;
} spoiler;

extern spoiler spoiling;

/* As an expected result: there is nowhere to report to, or some calls allow it, so the call must only do no harm. */
#define HARMLESS TUFF_RESULT_MAX_ENUM

#define DEVICE spoil_device()
#define GRAPH spoil_graph()
#define PASS spoil_pass()
tuff_device *spoil_device(void);
tuff_graph *spoil_graph(void);
tuff_pass *spoil_pass(void);

/* Which bad handles to leave out: null where it is allowed, and bad parts where the whole is meant. */
enum {
    MAY_BE_NULL = 1,
    WHOLE = 2,
    ANY_KIND = 4
};

tuff_value spoil_value(tuff_value good, bool is_image, uint32_t rules);
tuff_sampler spoil_sampler(tuff_sampler good, uint32_t rules);
tuff_program spoil_program(tuff_program good, uint32_t rules);
tuff_query spoil_query(tuff_query good, uint32_t rules);
tuff_number spoil_number(tuff_number good, uint32_t rules);
tuff_graph *recording(tuff_graph *good);

#define image_as(good, rules) ((tuff_image){spoil_value((good).value, true, rules)})
#define buffer_as(good, rules) ((tuff_buffer){spoil_value((good).value, false, rules)})
#define image(good) image_as(good, 0)
#define buffer(good) buffer_as(good, 0)
#define image_value(good) spoil_value((good).value, true, ANY_KIND)
#define buffer_value(good) spoil_value((good).value, false, ANY_KIND)
#define sampler(good) spoil_sampler(good, 0)
#define program(good) spoil_program(good, 0)
#define query(good) spoil_query(good, 0)
#define number(value) spoil_number(tuff_constant(test_graph, value), 0)

/* A pointer that must not be null. */
#define needed(...) \
    (spoil_integer(0, TUFF_ERROR_ARGUMENT, (const uint64_t[]){1}, 1, "a null pointer") ? NULL : (__VA_ARGS__))

/* `good`, or one of the numbers that follow, each of which is TUFF_ERROR_ and `code`. */
#define but(good, code, ...)                                                                                          \
    spoil_integer(good, TUFF_ERROR_##code, (const uint64_t[]){__VA_ARGS__}, COUNT(((const uint64_t[]){__VA_ARGS__})), \
                  #good " as one of " #__VA_ARGS__)

uint64_t spoil_integer(uint64_t good, tuff_result code, const uint64_t *bad, uint32_t count, const char *how);

/* For a call that can only be tried with bad handles, or on a device that lacks its feature. */
void expect_refusal(void);

#define NO_SUCH_ENUM 12345
#define NO_SUCH_ACCESS (1ull << 63)
#define NO_SUCH_QUEUES 77, tuff_queue_at(9, 0), tuff_queue_at(0, 99)

#endif
