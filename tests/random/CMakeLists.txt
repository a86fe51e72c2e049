# Most of the time would go to lavapipe's compiler. So that optimizes nothing, and the runs share one cache.
tuff_add_test(random-programs
    actions.c changes.c choose.c choose_render.c compare.c describe.c disturb.c driver_faults.c formats.c frames.c
    interpret.c items.c native.c parts.c peer.c programs.c record.c repeats.c rules.c shaders.c tally.c values.c
    GPU LIBRARIES $<$<BOOL:${UNIX}>:m>
    ENVIRONMENT GALLIVM_PERF=nopt "MESA_SHADER_CACHE_DIR=${CMAKE_CURRENT_BINARY_DIR}/shader-cache")
tuff_add_test(random-savings savings.c LAYER)
tuff_add_test(random-buffers buffers.c GPU)

# The debugging tools copy and zero memory between the planner's steps, and must change no result.
if(TARGET test-random-programs)
    tuff_add_gpu_command_test(random-inspected DRIVERS discrete COMMAND test-random-programs
        ENVIRONMENT TUFF_TEST_COUNT=8 TUFF_DEBUG=find_nan,lint TUFF_CAPTURE=frame.json TUFF_CAPTURE_CONTENTS=1
                    GALLIVM_PERF=nopt "MESA_SHADER_CACHE_DIR=${CMAKE_CURRENT_BINARY_DIR}/shader-cache")
endif()
