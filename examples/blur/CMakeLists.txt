tuff_add_example(blur blur.c LIBRARIES Tuff::texture)
if(TARGET example-blur AND UNIX) # The test runs it through a shell.
    tuff_add_test(example-blur test.c DRIVERS ${TUFF_TEST_DRIVERS} LIBRARIES deps::stb
                  ARGUMENTS $<TARGET_FILE:example-blur>)
endif()
if(TARGET test-example-blur)
    add_dependencies(test-example-blur example-blur)
endif()
