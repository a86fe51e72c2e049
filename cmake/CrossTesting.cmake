# The drivers that tests run on in a cross-build. Testing.cmake describes the two functions.
# Wine has one driver, "system", with no test layer and no X11 for the test to look at. qemu-user has none.

set(TUFF_TEST_TIMEOUT 600)
set(TUFF_TEST_LIBRARIES "")
set(TUFF_TEST_DRIVERS system)

function(tuff_has_driver_for_test out)
    set(${out} OFF PARENT_SCOPE)
    if(NOT WIN32 OR arg_LAYER OR arg_WINDOW)
        return()
    endif()
    if(arg_DRIVERS AND NOT "system" IN_LIST arg_DRIVERS AND NOT "wine" IN_LIST arg_DRIVERS)
        return()
    endif()
    if(TUFF_COMPILER OR arg_SPIRV)
        set(${out} ON PARENT_SCOPE)
    endif()
endfunction()

function(tuff_register_on_drivers name program)
    # Any other name is that of a target which was left out, or of one of this machine's commands.
    if(program MATCHES "^\\$<TARGET_FILE:" OR IS_ABSOLUTE "${program}")
        tuff_register_validated_test(${name}.wine wine ${CMAKE_CROSSCOMPILING_EMULATOR} "${program}" ${ARGN})
    endif()
endfunction()
