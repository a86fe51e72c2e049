# Three Vulkan layers. "faults" sits above validation, which so never sees a call that was made to fail.
# "discrete" sits below it, so that validation holds the program to the limits of the card that it plays.
# "progress" sits just below it, so that validation too takes the work of a held queue for unfinished.
include(ListCalls.cmake)
list_vulkan_calls("${Vulkan_INCLUDE_DIR}/vulkan/vulkan_core.h" "${CMAKE_CURRENT_BINARY_DIR}/calls.inc")

add_custom_target(tuff_test_layer)

function(add_layer name)
    set(target tuff_layer_${name})
    add_library(${target} SHARED chain.c records.c ${ARGN})
    target_include_directories(${target} SYSTEM PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
    target_link_libraries(${target} PRIVATE Vulkan::Headers Threads::Threads)
    # Counts and faults outlive each instance, and a layer that links another keeps its own entry point.
    target_link_options(${target} PRIVATE LINKER:-z,nodelete,-Bsymbolic)
    set_target_properties(${target} PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/layer")
    configure_file(manifest.json.in "${PROJECT_BINARY_DIR}/layer/${name}.json" @ONLY)
    add_dependencies(tuff_test_layer ${target})
endfunction()

add_layer(faults faults.c faults_calls.c faults_holds.c faults_memory.c)
add_layer(progress progress.c progress_model.c)
target_link_libraries(tuff_layer_faults PRIVATE tuff_layer_progress)
add_layer(discrete discrete.c discrete_formats.c discrete_memory.c discrete_queues.c discrete_surfaces.c)

# It runs before the sanitizers are ready.
add_library(tuff_shim_sanitizers MODULE shim_sanitizers.c)
target_compile_definitions(tuff_shim_sanitizers PRIVATE _GNU_SOURCE)
target_compile_options(tuff_shim_sanitizers PRIVATE -fno-sanitize=all)
target_link_libraries(tuff_shim_sanitizers PRIVATE ${CMAKE_DL_LIBS})
set_target_properties(tuff_shim_sanitizers PROPERTIES LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/layer")
add_dependencies(tuff_test_layer tuff_shim_sanitizers)

# For programs that include "layer/control.h".
add_library(tuff_layer_control INTERFACE)
target_include_directories(tuff_layer_control INTERFACE "${PROJECT_SOURCE_DIR}/tests")
target_link_libraries(tuff_layer_control INTERFACE ${CMAKE_DL_LIBS})
add_dependencies(tuff_layer_control tuff_test_layer)
