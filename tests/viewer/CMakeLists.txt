if(NOT TARGET tuff_viewer OR NOT TARGET deps::assimp)
    return()
endif()

# Compiling the shaders takes most of the time, so the pixels are checked on two drivers. command.py runs the example on
# the others, and tests/cards on the drivers of real cards, each under the lint.
tuff_add_test(viewer frames.c light.c materials.c main.c DRIVERS discrete swiftshader ENVIRONMENT TUFF_DEBUG=lint
              LIBRARIES tuff_viewer tuff_viewer_shaders)

find_package(Python3 COMPONENTS Interpreter)
if(Python3_FOUND)
    tuff_add_gpu_command_test(viewer-command ENVIRONMENT TUFF_DEBUG=lint
        COMMAND "${Python3_EXECUTABLE}" -B "${CMAKE_CURRENT_SOURCE_DIR}/command.py" $<TARGET_FILE:example-viewer>)
endif()
