tuff_add_example(reduce reduce.c)
tuff_add_gpu_command_test(example-reduce COMMAND example-reduce)
