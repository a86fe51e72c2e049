tuff_add_test(random-programs
    actions.c choose.c compare.c interpret.c native.c parts.c programs.c record.c shaders.c values.c GPU)
tuff_add_test(random-savings savings.c LAYER)
tuff_add_test(random-buffers buffers.c GPU)
