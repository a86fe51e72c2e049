tuff_add_example(reduce reduce.c)
tuff_add_gpu_command_test(example-reduce COMMAND example-reduce)

# The loader turns the old validation layer on, and Tuff must still avoid the dynamic offsets that it misreads.
if(NOT CMAKE_CROSSCOMPILING)
    tuff_add_gpu_command_test(example-reduce-loader-validates COMMAND example-reduce DRIVERS system
        ENVIRONMENT TUFF_VALIDATION=0 VK_INSTANCE_LAYERS=VK_LAYER_KHRONOS_validation
                    VK_LAYER_ENABLES=VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT)
endif()
