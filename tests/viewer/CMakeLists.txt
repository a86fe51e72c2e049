if(NOT TARGET tuff_viewer OR NOT TARGET deps::assimp)
    return()
endif()

# tests/cards runs the example on the drivers of real cards, also under the lint.
tuff_add_test(viewer frames.c light.c materials.c main.c GPU NEEDS_VALUES ENVIRONMENT TUFF_DEBUG=lint
              LIBRARIES tuff_viewer tuff_viewer_shaders)

find_package(Python3 COMPONENTS Interpreter)
if(Python3_FOUND)
    tuff_add_gpu_command_test(viewer-command DRIVERS discrete ENVIRONMENT TUFF_DEBUG=lint
        COMMAND "${Python3_EXECUTABLE}" -B "${CMAKE_CURRENT_SOURCE_DIR}/command.py" $<TARGET_FILE:example-viewer>)
endif()
