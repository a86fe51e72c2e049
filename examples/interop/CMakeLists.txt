tuff_add_example(interop interop.c host.c LIBRARIES Vulkan::Vulkan)
tuff_add_gpu_command_test(example-interop COMMAND example-interop)
