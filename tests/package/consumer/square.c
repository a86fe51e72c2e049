/* Squares four numbers with the shader that the argument names, and prints them. */
#include <stdio.h>
#include <tuff/tuff.h>

/* Names that Tuff has inside. A static link fails if Tuff lets its own out. */
int file_read(void);
int file_read(void) {
    return 0;
}

int vmaCreateAllocator(void);
int vmaCreateAllocator(void) {
    return 0;
}

int main(int argc, char **argv) {
    tuff_device *device = tuff_create_device(NULL, NULL);
    tuff_program square = tuff_load_program(device, argc > 1 ? argv[1] : "square.comp", NULL);
    tuff_graph *graph = tuff_create_graph(device, NULL);

    const uint32_t input[] = {2, 3, 5, 7};
    tuff_buffer numbers = tuff_upload_buffer(graph, "numbers", input, sizeof input);
    tuff_pass *pass = tuff_begin_pass(graph, NULL);
    tuff_bind_program(pass, square);
    tuff_bind_buffer(pass, "Numbers", numbers);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);

    const uint32_t *squares = tuff_get(graph, numbers).data;
    if (squares) {
        printf("%u %u %u %u\n", squares[0], squares[1], squares[2], squares[3]);
    }
    tuff_destroy_device(device);
    return squares ? file_read() + vmaCreateAllocator() : 1;
}
