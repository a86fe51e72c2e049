if(NOT TUFF_COMPILER OR NOT TARGET tuff_layer_control)
    return()
endif()
tuff_add_program(tuff-bench main.c measure.c partner.c native.c scene.c draws.c threads.c chains.c parts.c startup.c
    LIBRARIES tuff_layer_control)

# Times are never a test. Each workload runs once, small and validated, for its output check and its counts.
tuff_add_gpu_command_test(bench COMMAND tuff-bench --check DRIVERS modern)
