# The installed package needs a release build, and is checked by ./dev package --check.
tuff_register_test(symbols cpu
    "${CMAKE_CURRENT_SOURCE_DIR}/check-symbols" "$<TARGET_FILE:tuff>" "$<TARGET_FILE:tuff_static>")
