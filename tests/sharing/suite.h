/* Each test has a second device on the same adapter, "the peer". */
#ifndef TUFF_TESTS_SHARING_SUITE_H
#define TUFF_TESTS_SHARING_SUITE_H

#include "layer/control.h"
#include "support/suite.h"

#include <unistd.h>

extern tuff_device *peer_device;
extern tuff_graph *peer_graph;

int set_up_peer(void **state);
int tear_down_peer(void **state);
#define with_peer(function) cmocka_unit_test_setup_teardown(function, set_up_peer, tear_down_peer)
#define SHARING_TEST(name) SUITE_TEST(name, with_peer)

/* One memory, as test_device and the peer have it. At first it is test_device's. */
typedef struct pair {
    tuff_value ours, theirs;
} pair;

/* These skip the test on the drivers of real cards if their stand-in for the kernel makes no file descriptors. */
tuff_exported_memory export_memory(tuff_value value);
pair share_buffer(const tuff_buffer_desc *desc);
pair share_image(const tuff_image_desc *desc);

/* Counts the file descriptors of the process, once both devices have freed what was destroyed. */
int count_open_files(void);

/* 8 by 8 words. */
extern const tuff_image_desc small_image;

#define HANDOVER(value, ...) (&(tuff_handover_desc){.values = &(value), .value_count = 1, __VA_ARGS__})

/* Each releases on one device and acquires on the other, with no semaphore. */
void pass_to_peer(pair shared);
void pass_back(pair shared);

/* Each sets, or checks, every word of a buffer or of an R32_UINT image. */
void fill_words(tuff_graph *graph, tuff_value value, uint32_t word);
void expect_every_word(tuff_graph *graph, tuff_value value, uint32_t word);

#endif
