find_program(TUFF_GLSLANG glslangValidator REQUIRED)
set(shader "${CMAKE_CURRENT_BINARY_DIR}/count.spv")
add_custom_command(OUTPUT "${shader}"
    COMMAND "${TUFF_GLSLANG}" --quiet -V -o "${shader}" "${CMAKE_CURRENT_SOURCE_DIR}/count.comp"
    DEPENDS count.comp VERBATIM)

tuff_add_test(canary canary.c "${shader}" GPU STANDALONE LIBRARIES tuff_test_raw ARGUMENTS "${shader}")

# The test layers have canaries of their own.
tuff_add_test(layer-discrete discrete_layer.c STANDALONE DRIVERS discrete LIBRARIES tuff_test_raw)
tuff_add_test(layer-faults faults_layer.c LAYER STANDALONE LIBRARIES tuff_test_raw)

# So does the harness, which also shows that Tuff turns the synchronization checks on.
tuff_add_test(harness harness.c GPU)
