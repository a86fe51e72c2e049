if(CMAKE_CROSSCOMPILING)
    # These need no test layer. Nearly every test that has a shader compiles it, and so needs the compiler.
    if(WIN32)
        include_directories(SYSTEM windows/posix)
        # GCC checks the formats of cmocka and the harness against a printf() of the 1990s.
        add_compile_options("$<$<COMPILE_LANGUAGE:C>:-includeposix.h>" -Wno-format)
    endif()
    tuff_add_folders(support plan)
    if(WIN32)
        tuff_add_folders(package windows)
    endif()
    if(WIN32 AND TUFF_COMPILER)
        tuff_add_folders(compilers docs draw inspect modern pipeline_file random robust shader texture)
    endif()
    return()
endif()

tuff_add_folders(*)

# All that the tsan preset has to build.
get_property(thread_tests GLOBAL PROPERTY TUFF_THREAD_TESTS)
add_custom_target(tuff_thread_tests)
add_dependencies(tuff_thread_tests tuff_test_layer ${thread_tests})
