tuff_add_folders(*)

# All that the tsan preset has to build.
get_property(thread_tests GLOBAL PROPERTY TUFF_THREAD_TESTS)
add_custom_target(tuff_thread_tests)
add_dependencies(tuff_thread_tests tuff_test_layer ${thread_tests})
