tuff_add_test(frames main.c overlap.c steady.c LAYER DRIVERS modern discrete CARDS)
