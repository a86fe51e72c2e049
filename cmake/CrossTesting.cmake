# The functions of Testing.cmake for a cross-build, whose programs run under an emulator. There is no test layer there,
# and under Wine one driver, "system". So a test that needs a layer, X11 or another driver is left out.

set(TUFF_TEST_DRIVERS system)

function(tuff_register_test name label)
    if(NOT arg_TIMEOUT)
        set(arg_TIMEOUT 600)
    endif()
    set(folder "${PROJECT_BINARY_DIR}/run/${name}")
    file(MAKE_DIRECTORY "${folder}")
    add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY "${folder}")
    set(environment "TUFF_DEPS_DIR=${TUFF_DEPS_DIR}" "TUFF_SOURCE_DIR=${PROJECT_SOURCE_DIR}" ${arg_ENVIRONMENT})
    set_tests_properties(${name} PROPERTIES
        ENVIRONMENT "${environment}" LABELS ${label} TIMEOUT ${arg_TIMEOUT} SKIP_RETURN_CODE 77)
endfunction()

# Sets `out` to whether a test on a driver, with the options arg_*, can run. SPIRV says that it compiles no shader.
function(tuff_runs_under_wine out)
    set(${out} ON PARENT_SCOPE)
    if(NOT WIN32 OR arg_LAYER OR arg_WINDOW OR (arg_DRIVERS AND NOT "system" IN_LIST arg_DRIVERS))
        set(${out} OFF PARENT_SCOPE)
    elseif(NOT TUFF_COMPILER AND NOT arg_SPIRV)
        set(${out} OFF PARENT_SCOPE)
    endif()
endfunction()

function(tuff_add_gpu_command_test name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "WINDOW;LAYER;CARDS;NEEDS_VALUES;SPIRV" "TIMEOUT" "COMMAND;DRIVERS;LABELS;ENVIRONMENT")
    tuff_runs_under_wine(runs)
    if(NOT TUFF_BUILD_TESTS OR NOT runs)
        return()
    endif()
    set(command ${arg_UNPARSED_ARGUMENTS} ${arg_COMMAND})
    list(POP_FRONT command program)
    if(TARGET ${program})
        set(program "$<TARGET_FILE:${program}>")
    elseif(NOT IS_ABSOLUTE "${program}")
        return() # It was left out of the build.
    endif()
    tuff_register_test(${name}.wine wine ${CMAKE_CROSSCOMPILING_EMULATOR} "${program}" ${command})
    set_tests_properties(${name}.wine PROPERTIES FAIL_REGULAR_EXPRESSION " VUID-;SYNC-HAZARD-;Validation (Error|Warning)")
endfunction()

function(tuff_add_test name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "GPU;WINDOW;LAYER;CARDS;NEEDS_VALUES;INTERNAL;STANDALONE;SPIRV" "TIMEOUT"
                          "SOURCES;LIBRARIES;ARGUMENTS;DRIVERS;LABELS;ENVIRONMENT")
    tuff_runs_under_wine(runs)
    set(needs_driver OFF)
    if(arg_GPU OR arg_WINDOW OR arg_LAYER OR arg_DRIVERS)
        set(needs_driver ON)
    endif()
    if(NOT TUFF_BUILD_TESTS OR (needs_driver AND NOT runs) OR name IN_LIST TUFF_TESTS_FOR_LINUX_ONLY)
        return()
    endif()
    tuff_return_unless_found(test-${name} deps::cmocka ${arg_LIBRARIES})
    set(target test-${name})
    add_executable(${target} ${arg_UNPARSED_ARGUMENTS} ${arg_SOURCES})
    target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}/tests")
    target_link_libraries(${target} PRIVATE ${arg_LIBRARIES})
    if(NOT arg_STANDALONE)
        target_link_libraries(${target} PRIVATE
            $<TARGET_NAME_IF_EXISTS:tuff_test_support> $<IF:$<BOOL:${arg_INTERNAL}>,tuff_internal,tuff>)
    endif()
    target_link_libraries(${target} PRIVATE deps::cmocka Threads::Threads)
    if(needs_driver)
        tuff_add_gpu_command_test(${name} SPIRV COMMAND ${target} ${arg_ARGUMENTS}
                                  ENVIRONMENT ${arg_ENVIRONMENT} TIMEOUT ${arg_TIMEOUT})
    else()
        tuff_register_test(${name} cpu ${target} ${arg_ARGUMENTS})
    endif()
endfunction()

# These call fork(), glob() or setrlimit(). tests/windows has hot reload and the caches.
set(TUFF_TESTS_FOR_LINUX_ONLY example-blur shader-caches shader-source)
