# How tests are declared. Both functions do nothing unless TUFF_BUILD_TESTS is on.
#
# They share these options:
#   DRIVERS...      the drivers to run on; all four by default. Each run is the test NAME.DRIVER
#   WINDOW          run under an X server of the test's own
#   LAYER           load the test layer on every driver, for its faults and counts
#   LABELS...       CTest labels; "threads" also runs the test under ThreadSanitizer
#   ENVIRONMENT...  NAME=VALUE pairs
#   TIMEOUT         seconds; 300 by default
# A test that exits with 77 is skipped.

set(TUFF_TEST_DRIVERS system modern swiftshader discrete)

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
    add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY "${folder}")
    set_tests_properties(${name} PROPERTIES
        ENVIRONMENT "${environment}" LABELS "${labels}" TIMEOUT ${arg_TIMEOUT} SKIP_RETURN_CODE 77)
endfunction()

# tuff_add_gpu_command_test(NAME COMMAND PROGRAM ARGUMENT... [options])
# Runs a command on each driver. PROGRAM may be a target. Printing a validation message fails the test.
function(tuff_add_gpu_command_test name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "WINDOW;LAYER" "TIMEOUT" "COMMAND;DRIVERS;LABELS;ENVIRONMENT")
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
    if(NOT arg_DRIVERS)
        set(arg_DRIVERS ${TUFF_TEST_DRIVERS})
    endif()
    set(flags "")
    if(arg_WINDOW)
        list(APPEND flags --window)
    endif()
    if(arg_LAYER)
        list(APPEND flags --layer)
    endif()
    foreach(driver IN LISTS arg_DRIVERS)
        tuff_register_test(${name}.${driver} ${driver}
            "${PROJECT_SOURCE_DIR}/scripts/on-driver" --test ${flags} ${driver} "${program}" ${command})
        # The layer puts a space before an id. Tuff's own refusal of bad SPIR-V may quote one with none.
        set_tests_properties(${name}.${driver} PROPERTIES
            FAIL_REGULAR_EXPRESSION " VUID-;SYNC-HAZARD-;Validation (Error|Warning)")
    endforeach()
endfunction()

# tuff_add_test(NAME SOURCES... [GPU] [INTERNAL] [STANDALONE] [LIBRARIES...] [ARGUMENTS...] [options])
# Builds the cmocka program test-NAME. It runs once, or on each driver with GPU, WINDOW, LAYER or DRIVERS.
# INTERNAL gives it the private headers and symbols; STANDALONE links neither Tuff nor tests/support.
function(tuff_add_test name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "GPU;WINDOW;LAYER;INTERNAL;STANDALONE" "TIMEOUT"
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
        foreach(flag WINDOW LAYER)
            if(arg_${flag})
                list(APPEND flags ${flag})
            endif()
        endforeach()
        tuff_add_gpu_command_test(${name} ${flags} COMMAND ${target} ${arg_ARGUMENTS} DRIVERS ${arg_DRIVERS}
            LABELS ${arg_LABELS} ENVIRONMENT ${arg_ENVIRONMENT} TIMEOUT ${arg_TIMEOUT})
    else()
        if("threads" IN_LIST arg_LABELS)
            set_property(GLOBAL APPEND PROPERTY TUFF_THREAD_TESTS ${target})
        endif()
        tuff_register_test(${name} cpu ${target} ${arg_ARGUMENTS})
    endif()
endfunction()
