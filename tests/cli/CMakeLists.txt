if(NOT TARGET tuff-cli)
    return()
endif()
find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)

tuff_add_test(cli-picture-check picture_check.c ../../addons/texture/picture_check.c STANDALONE LIBRARIES deps::stb)

# The header is made by the CMake function, and the test fills a block through its structs.
tuff_add_test(cli-header header.c DRIVERS system)
if(TARGET test-cli-header)
    tuff_embed_shaders(test-cli-header embedded.h SHADERS shaders/layouts.comp shaders/resources.frag
                       DEFINES BIAS=1000 INCLUDE_DIRECTORIES shaders/library)
endif()

set(script "${Python3_EXECUTABLE}" -B "${CMAKE_CURRENT_SOURCE_DIR}/test_cli.py" "$<TARGET_FILE:tuff-cli>")
set(arg_ENVIRONMENT "CC=${CMAKE_C_COMPILER}" "CXX=${CMAKE_CXX_COMPILER}")
tuff_register_test(cli cpu ${script} Usage Reflect Header)

# Each run makes a device, so one driver gets every case, and one more the main ones.
tuff_add_gpu_command_test(cli-run COMMAND ${script} Run RunFormats RunFailures DRIVERS system)
tuff_add_gpu_command_test(cli-run COMMAND ${script} Run DRIVERS discrete)
