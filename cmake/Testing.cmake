# How tests are declared. Both functions do nothing unless TUFF_BUILD_TESTS is on.
#
# They share these options:
#   DRIVERS...      the drivers to run on; the four that give values by default, or "none". Each run is NAME.DRIVER
#                   A build for Windows runs the tests that have "system" or "wine", under Wine
#   CARDS           also run on the drivers of real cards, which execute nothing (tests/support/values.h). This is the
#                   default of a program of the harness that names no DRIVERS
#   NEEDS_VALUES    do not
#   WINDOW          run under an X server of the test's own
#   LAYER           load the test layer on every driver, for its faults and counts
#   SPIRV           it compiles no shader, so a build for Windows without the compiler runs it too
#   LABELS...       CTest labels; "threads" also runs the test under ThreadSanitizer
#   ENVIRONMENT...  NAME=VALUE pairs
#   TIMEOUT         seconds; 300 by default, and 600 in a cross-build
# A test that exits with 77 is skipped.

# Each of these files has the lists of drivers, and two functions that read the caller's options, arg_*:
#   tuff_has_driver_for_test(OUT)                says whether the test can run at all
#   tuff_register_on_drivers(NAME COMMAND...)    registers its runs
if(CMAKE_CROSSCOMPILING)
    include("${CMAKE_CURRENT_LIST_DIR}/CrossTesting.cmake")
else()
    include("${CMAKE_CURRENT_LIST_DIR}/NativeTesting.cmake")
endif()

# Registers one test, with the options that the caller has parsed into arg_*.
function(tuff_register_test name label)
    if(NOT arg_TIMEOUT)
        set(arg_TIMEOUT ${TUFF_TEST_TIMEOUT})
    endif()
    set(environment
        "TUFF_DEPS_DIR=${TUFF_DEPS_DIR}"
        "TUFF_LAYER_DIR=${PROJECT_BINARY_DIR}/layer"
        "TUFF_SOURCE_DIR=${PROJECT_SOURCE_DIR}"
        TUFF_VALIDATION=1
        ${arg_ENVIRONMENT})
    set(labels ${label} ${arg_LABELS})
    # A folder for each test keeps the files of parallel runs apart.
    set(folder "${PROJECT_BINARY_DIR}/run/${name}")
    file(MAKE_DIRECTORY "${folder}")
    add_test(NAME ${name} COMMAND ${ARGN} CONFIGURATIONS ${arg_CONFIGURATIONS} WORKING_DIRECTORY "${folder}")
    set_tests_properties(${name} PROPERTIES
        ENVIRONMENT "${environment}" LABELS "${labels}" TIMEOUT ${arg_TIMEOUT} SKIP_RETURN_CODE 77)
endfunction()

# The same for a test that fails if it prints a validation message.
function(tuff_register_validated_test name label)
    tuff_register_test(${name} "${label}" ${ARGN})
    # The layer puts a space before an id. Tuff's own refusal of bad SPIR-V may quote one with none.
    set_tests_properties(${name} PROPERTIES FAIL_REGULAR_EXPRESSION " VUID-;SYNC-HAZARD-;Validation (Error|Warning)")
endfunction()

# tuff_add_gpu_command_test(NAME COMMAND PROGRAM ARGUMENT... [options])
# Runs a command on each driver. PROGRAM may be a target. Printing a validation message fails the test.
function(tuff_add_gpu_command_test name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "WINDOW;LAYER;CARDS;NEEDS_VALUES;SPIRV;IS_SUITE" "TIMEOUT"
                          "COMMAND;DRIVERS;LABELS;ENVIRONMENT")
    tuff_has_driver_for_test(has_driver)
    if(NOT TUFF_BUILD_TESTS OR NOT has_driver)
        return()
    endif()
    set(command ${arg_UNPARSED_ARGUMENTS} ${arg_COMMAND})
    list(POP_FRONT command program)
    if(TARGET ${program})
        if("threads" IN_LIST arg_LABELS)
            set_property(GLOBAL APPEND PROPERTY TUFF_THREAD_TESTS ${program})
        endif()
        if(TARGET tuff_test_layer)
            add_dependencies(${program} tuff_test_layer)
        endif()
        set(program "$<TARGET_FILE:${program}>")
    endif()
    tuff_register_on_drivers(${name} "${program}" ${command})
endfunction()

# tuff_add_test(NAME SOURCES... [GPU] [INTERNAL] [STANDALONE] [LIBRARIES...] [ARGUMENTS...] [options])
# Builds the cmocka program test-NAME. It runs once, or on each driver with GPU, WINDOW, LAYER or DRIVERS.
# INTERNAL gives it the private headers and symbols; STANDALONE links neither Tuff nor tests/support.
function(tuff_add_test name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "GPU;WINDOW;LAYER;CARDS;NEEDS_VALUES;SPIRV;INTERNAL;STANDALONE" "TIMEOUT"
                          "SOURCES;LIBRARIES;ARGUMENTS;DRIVERS;LABELS;ENVIRONMENT")
    set(needs_driver OFF)
    if(arg_GPU OR arg_WINDOW OR arg_LAYER OR arg_DRIVERS)
        set(needs_driver ON)
    endif()
    tuff_has_driver_for_test(has_driver)
    if(NOT TUFF_BUILD_TESTS OR (needs_driver AND NOT has_driver))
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
    target_link_libraries(${target} PRIVATE deps::cmocka Threads::Threads ${TUFF_TEST_LIBRARIES})

    if(needs_driver)
        set(flags "")
        if(NOT arg_DRIVERS AND NOT arg_STANDALONE)
            set(arg_CARDS ON)
        endif()
        foreach(flag WINDOW LAYER CARDS NEEDS_VALUES SPIRV)
            if(arg_${flag})
                list(APPEND flags ${flag})
            endif()
        endforeach()
        tuff_add_gpu_command_test(${name} IS_SUITE ${flags} COMMAND ${target} ${arg_ARGUMENTS} DRIVERS ${arg_DRIVERS}
            LABELS ${arg_LABELS} ENVIRONMENT ${arg_ENVIRONMENT} TIMEOUT ${arg_TIMEOUT})
    else()
        if("threads" IN_LIST arg_LABELS)
            set_property(GLOBAL APPEND PROPERTY TUFF_THREAD_TESTS ${target})
        endif()
        tuff_register_test(${name} cpu ${target} ${arg_ARGUMENTS})
    endif()
endfunction()
