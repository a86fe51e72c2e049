tuff_add_test(device main.c creation.c cutback.c resources.c lifetime.c handover.c memory.c formats.c LAYER INTERNAL)
tuff_add_test(cards cards.c cards_portability.c cards_surfaces.c INTERNAL DRIVERS discrete)
tuff_add_test(device-threads threads.c INTERNAL DRIVERS modern LABELS threads)
tuff_add_test(no-driver no_driver.c ENVIRONMENT VK_DRIVER_FILES=none.json VK_ICD_FILENAMES=none.json)
