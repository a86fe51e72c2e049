tuff_add_test(loops main.c endless.c history.c readback.c LAYER DRIVERS modern)
