tuff_add_test(robust main.c arguments.c calls_device.c calls_graph.c calls_pass.c sequences.c spoil.c world.c GPU)
