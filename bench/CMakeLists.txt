if(NOT TUFF_COMPILER OR NOT TARGET tuff_layer_control)
    return()
endif()
tuff_add_program(tuff-bench
    main.c measure.c partner.c native.c world.c scene.c scene_by_hand.c post.c post_by_hand.c rays.c grid.c draws.c
    threads.c chains.c parts.c startup.c
    LIBRARIES tuff_layer_control)

# examples/hair is added after this folder, and only if its dependencies are there.
set(has_hair "$<TARGET_EXISTS:tuff_hair>")
target_sources(tuff-bench PRIVATE "$<${has_hair}:${CMAKE_CURRENT_SOURCE_DIR}/hair_frame.c>")
target_link_libraries(tuff-bench PRIVATE $<TARGET_NAME_IF_EXISTS:tuff_hair> $<TARGET_NAME_IF_EXISTS:tuff_hair_shaders>)
target_compile_definitions(tuff-bench PRIVATE "$<${has_hair}:HAVE_HAIR>")

find_file(TUFF_CALLGRIND_HEADER valgrind/callgrind.h)
if(TUFF_CALLGRIND_HEADER)
    set_source_files_properties(measure.c PROPERTIES COMPILE_DEFINITIONS HAVE_CALLGRIND)
endif()

# Times are never a test. Each workload runs small and validated, for its output check and its counts.
tuff_add_gpu_command_test(bench COMMAND tuff-bench --check DRIVERS modern)
