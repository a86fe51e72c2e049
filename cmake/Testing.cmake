# How tests are declared. Both functions do nothing unless TUFF_BUILD_TESTS is on.
#
# They share these options:
#   DRIVERS...      the drivers to run on; the four that give values by default, or "none". Each run is NAME.DRIVER
#   CARDS           also run on the drivers of real cards, which execute nothing (tests/support/values.h). This is the
#                   default of a program of the harness that names no DRIVERS
#   NEEDS_VALUES    do not
#   WINDOW          run under an X server of the test's own
#   LAYER           load the test layer on every driver, for its faults and counts
#   LABELS...       CTest labels; "threads" also runs the test under ThreadSanitizer
#   ENVIRONMENT...  NAME=VALUE pairs
#   TIMEOUT         seconds; 300 by default
# A test that exits with 77 is skipped.

set(TUFF_TEST_DRIVERS system modern swiftshader discrete)
set(TUFF_TEST_CARDS radeon radeon:renoir nvidia)

# Sets `usual` to the drivers that a test runs on, from the caller's arg_*, and `on_demand` to those that it runs on only
# with CTest's option -C every-driver.
macro(tuff_choose_drivers)
    set(usual ${arg_DRIVERS})
    set(on_demand "")
    if(NOT usual)
        set(usual ${TUFF_TEST_DRIVERS})
    endif()
    list(REMOVE_ITEM usual none)
    if("modern" IN_LIST usual)
        list(APPEND on_demand latest)
    endif()
    # "discrete" is the same driver and validation as "modern", and a sanitizer makes each run slow.
    if(TUFF_SANITIZE AND "modern" IN_LIST usual AND "discrete" IN_LIST usual)
        list(REMOVE_ITEM usual modern)
        list(APPEND on_demand modern)
    endif()
    # An example or a script shows little on a third CPU driver that the suites do not.
    if(TUFF_SANITIZE AND NOT arg_DRIVERS AND NOT arg_IS_SUITE)
        list(REMOVE_ITEM usual swiftshader)
        list(APPEND on_demand swiftshader)
    endif()
    # A shim keeps its own tables without locks, so ThreadSanitizer would report those.
    if(arg_CARDS AND NOT arg_NEEDS_VALUES AND NOT TUFF_SANITIZE STREQUAL "thread")
        list(APPEND usual ${TUFF_TEST_CARDS})
        list(APPEND on_demand adreno apple)
    endif()
endmacro()

# Registers one test, with the options that the caller has parsed into arg_*.
function(tuff_register_test name label)
    if(NOT arg_TIMEOUT)
        set(arg_TIMEOUT 300)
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

# tuff_add_gpu_command_test(NAME COMMAND PROGRAM ARGUMENT... [options])
# Runs a command on each driver. PROGRAM may be a target. Printing a validation message fails the test.
function(tuff_add_gpu_command_test name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "WINDOW;LAYER;CARDS;NEEDS_VALUES;IS_SUITE" "TIMEOUT" "COMMAND;DRIVERS;LABELS;ENVIRONMENT")
    if(NOT TUFF_BUILD_TESTS)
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
    tuff_choose_drivers()
    set(flags "")
    if(arg_WINDOW)
        list(APPEND flags --window)
    endif()
    if(arg_LAYER)
        list(APPEND flags --layer)
    endif()
    foreach(driver IN LISTS usual on_demand)
        string(REPLACE ":" "-" label ${driver})
        set(test ${name}.${label})
        if(driver MATCHES "^(radeon|nvidia|adreno|apple)")
            string(APPEND test .no-values)
            list(APPEND label no-values)
        endif()
        set(arg_CONFIGURATIONS "")
        if(driver IN_LIST on_demand)
            set(arg_CONFIGURATIONS every-driver)
        endif()
        tuff_register_test(${test} "${label}"
            "${PROJECT_SOURCE_DIR}/scripts/on-driver" --test ${flags} ${driver} "${program}" ${command})
        # The layer puts a space before an id. Tuff's own refusal of bad SPIR-V may quote one with none.
        set_tests_properties(${test} PROPERTIES
            FAIL_REGULAR_EXPRESSION " VUID-;SYNC-HAZARD-;Validation (Error|Warning)")
    endforeach()
endfunction()

# tuff_add_test(NAME SOURCES... [GPU] [INTERNAL] [STANDALONE] [LIBRARIES...] [ARGUMENTS...] [options])
# Builds the cmocka program test-NAME. It runs once, or on each driver with GPU, WINDOW, LAYER or DRIVERS.
# INTERNAL gives it the private headers and symbols; STANDALONE links neither Tuff nor tests/support.
function(tuff_add_test name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "GPU;WINDOW;LAYER;CARDS;NEEDS_VALUES;INTERNAL;STANDALONE" "TIMEOUT"
                          "SOURCES;LIBRARIES;ARGUMENTS;DRIVERS;LABELS;ENVIRONMENT")
    if(NOT TUFF_BUILD_TESTS)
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
    target_link_libraries(${target} PRIVATE deps::cmocka Vulkan::Vulkan Threads::Threads ${CMAKE_DL_LIBS})

    if(arg_GPU OR arg_WINDOW OR arg_LAYER OR arg_DRIVERS)
        set(flags "")
        if(NOT arg_DRIVERS AND NOT arg_STANDALONE)
            set(arg_CARDS ON)
        endif()
        foreach(flag WINDOW LAYER CARDS NEEDS_VALUES)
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
