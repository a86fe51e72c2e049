tuff_add_test(memory main.c retirement.c giving_back.c placement.c LAYER INTERNAL DRIVERS discrete swiftshader CARDS)
if(TARGET test-memory)
    # giving_back.c has the clock.
    target_link_options(test-memory PRIVATE LINKER:--wrap=os_nanoseconds)
endif()
