if(NOT TARGET deps::cmocka)
    return()
endif()

# It leaves Tuff's symbols to the test, which links either the shared library or the internal archive.
add_library(tuff_test_support STATIC allocator.c checks.c gate.c harness.c programs.c suite.c values.c)
target_link_libraries(tuff_test_support PUBLIC tuff_headers deps::cmocka)

if(NOT CMAKE_CROSSCOMPILING)
    add_library(tuff_test_raw STATIC raw.c)
    target_link_libraries(tuff_test_raw PUBLIC Vulkan::Vulkan deps::cmocka)
endif()
