/* Short ways to make values and passes, on test_device and test_graph. */
#ifndef TUFF_TESTS_CORE_KIT_H
#define TUFF_TESTS_CORE_KIT_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "layer/control.h"
#include "support/gate.h"
#include "support/suite.h"

#define STAGING_BUDGET (1u << 20)
#define RGBA8 VK_FORMAT_R8G8B8A8_UNORM
#define R32 VK_FORMAT_R32_UINT

#define COUNT(array) ((uint32_t)(sizeof(array) / sizeof *(array)))
#define WORDS(...) (const uint32_t[]){__VA_ARGS__}, sizeof((const uint32_t[]){__VA_ARGS__})
#define declare_buffer(...) tuff_declare_buffer(test_graph, &(tuff_buffer_desc){__VA_ARGS__})
#define declare_image(...) tuff_declare_image(test_graph, &(tuff_image_desc){__VA_ARGS__})
#define create_buffer(...) tuff_create_buffer(test_device, &(tuff_buffer_desc){__VA_ARGS__})
#define create_image(...) tuff_create_image(test_device, &(tuff_image_desc){__VA_ARGS__})
#define upload_words(name, ...) tuff_upload_buffer(test_graph, name, WORDS(__VA_ARGS__))
#define create_words(name, ...) create_buffer_with(name, WORDS(__VA_ARGS__))
#define expect_texels(image, ...) expect_words(tuff_download_image(test_graph, image), __VA_ARGS__)
#define constant(value) tuff_constant(test_graph, value)

/* Compiles `glsl` the first time that this text is asked for. */
tuff_program cached_program(const char *glsl);

/* dst[i] = src[i] + the pushed word, with `Src` and `Dst` at bindings 0 and 1, in workgroups of 64. */
extern const char add_glsl[];
/* data[i] = data[i] * 10 + the pushed word, so that the digits tell which passes ran and in what order. */
extern const char digit_glsl[];
/* Writes the first eight pushed words to `Dst`, as far as it reaches. */
extern const char echo_glsl[];
/* Each texel of the r32ui image `dst` is that of the sampled `src`, plus the pushed word. */
extern const char add_image_glsl[];

tuff_buffer create_buffer_with(const char *name, const void *data, size_t size);

/* Returns the words 0, 1, 2 and so on, at most COUNTING_WORDS of them. */
#define COUNTING_WORDS 65536
const uint32_t *counting(void);

/* Returns a declared R32 image whose texels count up from 0. */
tuff_image counting_image(const char *name, uint32_t width, uint32_t height);

/* Begins a pass with a compute program bound. */
tuff_pass *begin_compute(const char *name, const char *glsl);

/* Dispatches one workgroup and ends the pass. */
void dispatch_and_end(tuff_pass *pass);

/* Each adds one pass of the programs above. Those on buffers reach 64 words, and add() declares its result. */
tuff_buffer add(tuff_buffer src, uint32_t amount);
void add_into(tuff_graph *graph, tuff_queue queue, tuff_buffer src, tuff_buffer dst, uint32_t amount);
void append_digit(tuff_graph *graph, tuff_queue queue, tuff_buffer buffer, uint32_t digit);
void add_to_image(tuff_graph *graph, tuff_queue queue, tuff_image src, tuff_image dst, uint32_t amount);

void clear_to(tuff_image image, uint32_t word);

/* Returns how often the test has called a Vulkan function, or all with a prefix as in "vkCmdCopy*". */
uint64_t vulkan_calls(const char *name);

const VkPhysicalDeviceLimits *device_limits(void);

#endif
