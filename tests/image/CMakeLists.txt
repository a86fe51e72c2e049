tuff_add_test(image main.c kit.c blocks.c formats.c submits.c volumes.c LAYER)
