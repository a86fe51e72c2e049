find_package(X11 QUIET)
if(TARGET X11::X11)
    add_library(deps::x11 ALIAS X11::X11)
endif()
tuff_add_test(vez
    main.c support.c instance.c buffers.c images.c native.c shaders.c compute.c draws.c state.c passes.c queues.c
    present.c header.cpp
    WINDOW LAYER LABELS threads LIBRARIES Tuff::vez deps::glfw deps::x11)

if(TARGET tuff-vez)
    tuff_register_test(vez-functions cpu "${CMAKE_CURRENT_SOURCE_DIR}/check-functions" "$<TARGET_FILE:tuff-vez>")
endif()

if(TARGET example-vez)
    tuff_add_gpu_command_test(example-vez WINDOW
        COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/check-example" "$<TARGET_FILE:example-vez>")
endif()
