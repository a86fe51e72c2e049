#include "suite.h"

void fill_on(tuff_graph *graph, tuff_queue queue, tuff_buffer buffer, uint32_t word) {
    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.queue = queue});
    tuff_record_fill_buffer(pass, buffer, word);
    tuff_end_pass(pass);
}

void copy_on(tuff_graph *graph, tuff_queue queue, tuff_buffer src, tuff_buffer dst) {
    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.queue = queue});
    tuff_record_copy(pass, &(tuff_copy_desc){.src = src.value, .dst = dst.value});
    tuff_end_pass(pass);
}

int main(void) {
    return run_gpu_suite(NULL);
}
