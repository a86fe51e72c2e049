tuff_add_test(bindings main.c ../core/kit.c dropped.c empty.c sequences.c split.c tables.c values.c vertices.c LAYER)
