/* What the tests of callback passes and of host passes share. */
#ifndef TUFF_TESTS_CORE_JOB_H
#define TUFF_TESTS_CORE_JOB_H

#include "kit.h"

typedef struct job {
    tuff_buffer buffer, other;
    tuff_image image;
    uint32_t word;
} job;

/* The words of the jobs that were called, as digits. */
extern uint32_t called;

#define USES(...) \
    .uses = (tuff_use_desc[]){__VA_ARGS__}, .use_count = sizeof((tuff_use_desc[]){__VA_ARGS__}) / sizeof(tuff_use_desc)
#define add_callback(function, task, ...)       \
    tuff_add_callback_pass(                     \
        test_graph, &(tuff_callback_pass_desc){ \
                        .name = #function, .record = function, .data = &task, .data_size = sizeof task, __VA_ARGS__})
#define add_host(function, task, ...)          \
    tuff_add_host_pass(test_graph,             \
                       &(tuff_host_pass_desc){ \
                           .name = #function, .run = function, .data = &task, .data_size = sizeof task, __VA_ARGS__})

/* Appends the word of a job to `called`. */
void note_call(tuff_pass *pass, void *data);

#endif
