/* Sums ten million numbers. The size of each pass is computed from the size of the one before, which is never asked. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <tuff/tuff.h>

#define COUNT 10000000
#define FAN_IN 256 /* numbers that one invocation adds */
#define PASSES 3   /* enough for 256^3 numbers */

/* Sums have 64 bits, as two words. Neighbouring invocations read neighbouring numbers. */
static const char reduce_glsl[] = "#version 460\n"
                                  "layout(local_size_x = 64) in;\n"
                                  "layout(binding = 0) readonly buffer Numbers { uint words[]; };\n"
                                  "layout(binding = 1) writeonly buffer Sums { uvec2 sums[]; };\n"
                                  "layout(push_constant) uniform Sizes { uint count, sum_count, words_each; };\n"
                                  "void main() {\n"
                                  "    uint id = gl_GlobalInvocationID.x, low = 0, high = 0, carry;\n"
                                  "    if (id >= sum_count) return;\n"
                                  "    for (uint i = id; i < count; i += sum_count) {\n"
                                  "        low = uaddCarry(low, words[i * words_each], carry);\n"
                                  "        high += carry + (words_each == 2 ? words[i * 2 + 1] : 0);\n"
                                  "    }\n"
                                  "    sums[id] = uvec2(low, high);\n"
                                  "}\n";

/* Returns a buffer with one sum for every FAN_IN numbers, each of which has `words_each` words. */
static tuff_buffer reduce(tuff_graph *graph, tuff_program program, tuff_buffer numbers, uint32_t words_each) {
    tuff_number count = tuff_divide(graph, tuff_size(graph, numbers), tuff_constant(graph, 4 * words_each));
    tuff_number sum_count = tuff_divide_up(graph, count, tuff_constant(graph, FAN_IN));
    tuff_buffer sums = tuff_declare_buffer(graph, &(tuff_buffer_desc){.name = "sums"});
    tuff_set_buffer_size(graph, sums, tuff_multiply(graph, sum_count, tuff_constant(graph, sizeof(uint64_t))));

    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.name = "reduce"});
    tuff_bind_program(pass, program);
    tuff_bind_buffer(pass, "Numbers", numbers);
    tuff_bind_buffer(pass, "Sums", sums);
    tuff_push_number(pass, 0, count);
    tuff_push_number(pass, 4, sum_count);
    tuff_push_at(pass, 8, &words_each, sizeof words_each);
    tuff_dispatch_numbers(pass, sum_count, (tuff_number){0}, (tuff_number){0});
    tuff_end_pass(pass);
    return sums;
}

int main(int argc, char **argv) {
    if (argc > 1) {
        fprintf(stderr, "Usage: %s\nSums ten million numbers on the GPU, and checks the sum.\n", argv[0]);
        return 2;
    }
    uint32_t *numbers = malloc(COUNT * sizeof *numbers);
    if (!numbers) {
        fputs("there is no memory for the numbers\n", stderr);
        return EXIT_FAILURE;
    }
    uint64_t expected = 0;
    for (uint32_t i = 0; i < COUNT; i++) {
        numbers[i] = i * 2654435761u;
        expected += numbers[i];
    }

    tuff_device *device = tuff_create_device(&(tuff_device_desc){.name = "example-reduce"}, NULL);
    tuff_graph *graph = tuff_create_graph(device, NULL);
    tuff_program program =
        tuff_create_program(device, &(tuff_program_desc){.shaders = {{.name = "reduce.comp", .source = reduce_glsl}}});
    tuff_buffer sums = tuff_upload_buffer(graph, "numbers", numbers, COUNT * sizeof *numbers);
    free(numbers);
    for (uint32_t i = 0; i < PASSES; i++) {
        sums = reduce(graph, program, sums, i == 0 ? 1 : 2);
    }
    tuff_bytes result = tuff_get(graph, sums);

    bool right = false;
    if (result.result == TUFF_OK) {
        uint64_t sum = *(const uint64_t *)result.data;
        right = result.size == sizeof sum && sum == expected;
        printf("the sum of %d numbers is %" PRIu64 " on the GPU and %" PRIu64 " on the CPU\n", COUNT, sum, expected);
    }
    tuff_destroy_device(device);
    return right ? EXIT_SUCCESS : EXIT_FAILURE;
}
