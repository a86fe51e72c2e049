# The examples' own tests look at results, so the drivers that execute nothing have this one.
tuff_add_gpu_command_test(examples WINDOW CARDS DRIVERS none ENVIRONMENT TUFF_DEBUG=lint
    COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/run-examples" "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
