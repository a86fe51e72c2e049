tuff_add_test(inspect times.c hooks.c captures.c scene.c main.c ../faults/jobs.c
              GPU LAYER INTERNAL LABELS threads LIBRARIES tuff_layer_control)

tuff_add_test(tools tools/kit.c tools/contents.c tools/find_nan.c tools/lint.c tools/lines.c GPU NEEDS_VALUES)
tuff_add_test(tools-hardship tools/kit.c tools/hardship.c DRIVERS discrete)
tuff_add_test(panel tools/kit.c tools/panel.c tools/panel_window.cpp DRIVERS modern LIBRARIES Tuff::imgui)

# These write captures for the scripts below, which read them as their real consumers do.
add_executable(test-inspect-frames frames.c scene.c)
target_link_libraries(test-inspect-frames PRIVATE tuff)
add_executable(test-inspect-pictures pictures.c)
target_link_libraries(test-inspect-pictures PRIVATE tuff)

find_package(Python3 COMPONENTS Interpreter)
if(Python3_FOUND)
    set(python "${Python3_EXECUTABLE}" -B)
    tuff_add_gpu_command_test(inspect-formats
        COMMAND ${python} "${CMAKE_CURRENT_SOURCE_DIR}/formats.py" $<TARGET_FILE:test-inspect-frames>)
    tuff_add_gpu_command_test(inspect-page DRIVERS discrete
        COMMAND ${python} "${CMAKE_CURRENT_SOURCE_DIR}/page.py" $<TARGET_FILE:test-inspect-frames>)
    tuff_add_gpu_command_test(inspect-contents DRIVERS modern
        COMMAND ${python} "${CMAKE_CURRENT_SOURCE_DIR}/page_contents.py" $<TARGET_FILE:test-inspect-pictures>)
endif()
