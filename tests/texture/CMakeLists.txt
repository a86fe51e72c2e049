tuff_add_test(texture texture.c DRIVERS modern swiftshader wine LIBRARIES Tuff::texture deps::zstd)

# With Clang: fuzz-texture, for libFuzzer. The add-on is compiled into it, so that its coverage guides the search.
if(CMAKE_C_COMPILER_ID STREQUAL "Clang" AND TARGET test-texture)
    get_target_property(addon tuff-texture SOURCE_DIR)
    get_target_property(addon_sources tuff-texture SOURCES)
    list(TRANSFORM addon_sources PREPEND "${addon}/")
    add_executable(fuzz-texture EXCLUDE_FROM_ALL fuzz.c ${addon_sources})
    target_include_directories(fuzz-texture PRIVATE "${addon}/include")
    target_compile_definitions(fuzz-texture PRIVATE TUFF_TEXTURE_ZSTD)
    target_compile_options(fuzz-texture PRIVATE -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
    target_link_options(fuzz-texture PRIVATE -fsanitize=fuzzer,address,undefined)
    target_link_libraries(fuzz-texture PRIVATE tuff deps::stb deps::zstd m)
endif()
