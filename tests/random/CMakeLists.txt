tuff_add_test(random-programs
    actions.c changes.c choose.c choose_render.c compare.c describe.c disturb.c formats.c frames.c interpret.c items.c
    native.c parts.c programs.c record.c repeats.c rules.c shaders.c tally.c values.c GPU LIBRARIES $<$<BOOL:${UNIX}>:m>)
tuff_add_test(random-savings savings.c LAYER)
tuff_add_test(random-buffers buffers.c GPU)
