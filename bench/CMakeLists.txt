if(NOT TUFF_COMPILER OR NOT TARGET tuff_layer_control)
    return()
endif()
tuff_add_program(tuff-bench
    main.c measure.c partner.c native.c world.c scene.c scene_by_hand.c post.c post_by_hand.c rays.c grid.c draws.c
    threads.c chains.c parts.c startup.c
    LIBRARIES tuff_layer_control)

# The examples' frames are there only if their dependencies are. A program has one table of embedded shaders.
set(shaders "")
foreach(example hair viewer)
    set(has_example "$<TARGET_EXISTS:tuff_${example}>")
    string(TOUPPER ${example} name)
    target_sources(tuff-bench PRIVATE "$<${has_example}:${CMAKE_CURRENT_SOURCE_DIR}/${example}_frame.c>")
    target_link_libraries(tuff-bench PRIVATE $<TARGET_NAME_IF_EXISTS:tuff_${example}>)
    target_compile_definitions(tuff-bench PRIVATE "$<${has_example}:HAVE_${name}>")
    file(GLOB files CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/examples/${example}/shaders/*")
    list(APPEND shaders ${files})
endforeach()
tuff_embed_example_files("${CMAKE_CURRENT_BINARY_DIR}/shaders.c" ${shaders})
target_sources(tuff-bench PRIVATE "$<$<TARGET_EXISTS:tuff_hair>:${CMAKE_CURRENT_BINARY_DIR}/shaders.c>")

find_file(TUFF_CALLGRIND_HEADER valgrind/callgrind.h)
if(TUFF_CALLGRIND_HEADER)
    set_source_files_properties(measure.c PROPERTIES COMPILE_DEFINITIONS HAVE_CALLGRIND)
endif()

# Times are never a test. Each workload runs small and validated, for its output check and its counts.
tuff_add_gpu_command_test(bench COMMAND tuff-bench --check DRIVERS modern)
