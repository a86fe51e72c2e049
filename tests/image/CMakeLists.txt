tuff_add_test(image main.c kit.c formats.c LAYER)
