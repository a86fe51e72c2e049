# In its fast path for simple rectangles, lavapipe 25.0 takes blend constants from the wrong channels.
tuff_add_test(pipeline-file pipeline_file.c fuzz.c DRIVERS modern swiftshader wine LIBRARIES Tuff::pipeline_file
              ENVIRONMENT LP_PERF=no_rast_linear)

# With Clang: fuzz-pipeline-file, for libFuzzer. The add-on is compiled into it, so that its coverage guides the search.
if(CMAKE_C_COMPILER_ID STREQUAL "Clang" AND TARGET tuff-pipeline_file)
    set(addon "${PROJECT_SOURCE_DIR}/addons/pipeline_file")
    file(GLOB addon_sources "${addon}/*.c")
    add_executable(fuzz-pipeline-file EXCLUDE_FROM_ALL fuzz.c ${addon_sources})
    target_include_directories(fuzz-pipeline-file PRIVATE "${addon}/include")
    target_compile_options(fuzz-pipeline-file PRIVATE -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
    target_link_options(fuzz-pipeline-file PRIVATE -fsanitize=fuzzer,address,undefined)
    target_link_libraries(fuzz-pipeline-file PRIVATE tuff m)
endif()
