# What these check does not depend on the driver.
tuff_add_test(compilers-hlsl hlsl.c DRIVERS system)
tuff_add_test(compilers-hook hook.c DRIVERS system)
# The stand-ins for slangc and dxc are shell scripts.
if(UNIX)
    tuff_add_test(compilers-outside outside.c DRIVERS system)
endif()
if(UNIX AND TARGET tuff-cli)
    find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
    tuff_add_gpu_command_test(compilers-command DRIVERS system
        COMMAND "${Python3_EXECUTABLE}" -B "${CMAKE_CURRENT_SOURCE_DIR}/test_command.py" "$<TARGET_FILE:tuff-cli>")
endif()
# Skipped unless slangc is installed.
tuff_add_test(compilers-slang slang.c DRIVERS modern)
