tuff_add_test(imgui imgui.c imgui_scenes.cpp GPU LIBRARIES Tuff::imgui)

find_package(X11 QUIET)
if(TARGET X11::X11)
    add_library(deps::x11 ALIAS X11::X11)
endif()
tuff_add_test(swapchain main.c frames.c faults.c pacing.c WINDOW LAYER INTERNAL LIBRARIES deps::glfw deps::x11)

find_package(Python3 QUIET COMPONENTS Interpreter)
if(Python3_FOUND AND TARGET example-quad AND TARGET example-mandelbrot)
    tuff_add_gpu_command_test(window-examples WINDOW
        COMMAND "${Python3_EXECUTABLE}" "${CMAKE_CURRENT_SOURCE_DIR}/examples.py" "$<TARGET_FILE_DIR:example-quad>")
endif()
