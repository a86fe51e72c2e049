# What only Windows can get wrong. These tests run without the shader compiler too, on SPIR-V that is made here.
if(NOT WIN32)
    return()
endif()

find_program(TUFF_GLSLANG glslangValidator REQUIRED)
function(compile_shader output source)
    add_custom_command(OUTPUT ${output} DEPENDS "${source}" VERBATIM
                       COMMAND "${TUFF_GLSLANG}" --quiet -V ${ARGN} -o ${output} "${source}")
endfunction()
compile_shader(stores_1.inc "${CMAKE_CURRENT_SOURCE_DIR}/store.comp" -x -DVALUE=1)
compile_shader(stores_2.inc "${CMAKE_CURRENT_SOURCE_DIR}/store.comp" -x -DVALUE=2)
compile_shader(square.spv "${PROJECT_SOURCE_DIR}/tests/package/consumer/square.comp")
add_custom_target(tuff_square_spirv ALL DEPENDS square.spv)

tuff_add_test(windows paths.c window.c stores_1.inc stores_2.inc GPU SPIRV
              LIBRARIES Tuff::glfw Tuff::pipeline_file Tuff::texture)
target_include_directories(test-windows PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")

tuff_add_test(windows-process process.c INTERNAL)

tuff_add_program(test-windows-canary canary.c)
tuff_register_test(windows-canary.wine wine test-windows-canary)
set_tests_properties(windows-canary.wine PROPERTIES PASS_REGULAR_EXPRESSION SYNC-HAZARD-WRITE-AFTER-WRITE)

add_executable(test-own-vma own_vma_main.c own_vma.cpp)
target_link_libraries(test-own-vma PRIVATE tuff_static deps::vma)
tuff_add_gpu_command_test(own-vma SPIRV COMMAND test-own-vma)

tuff_register_test(symbols cpu "${CMAKE_CURRENT_SOURCE_DIR}/check-symbols"
                   "$<TARGET_FILE:tuff>" "$<TARGET_FILE:tuff_static>" "$<TARGET_FILE:test-own-vma>")
tuff_add_gpu_command_test(installed SPIRV COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/check-installed" "${PROJECT_BINARY_DIR}"
                          "${CMAKE_CURRENT_BINARY_DIR}/square.spv" ${TUFF_COMPILER})

tuff_add_gpu_command_test(clang-cl SPIRV TIMEOUT 1800 COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/clang_cl.py"
                          "${PROJECT_BINARY_DIR}" ${TUFF_COMPILER})
# Both use the same files of drive C, and the same place on the screen.
set_tests_properties(windows.wine clang-cl.wine PROPERTIES RESOURCE_LOCK wine_desktop)
