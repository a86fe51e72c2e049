tuff_add_test(bindings main.c ../core/kit.c dropped.c empty.c split.c tables.c values.c vertices.c LAYER)
