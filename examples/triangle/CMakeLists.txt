tuff_add_drawing_example(triangle triangle.c)
if(TARGET example-triangle)
    tuff_add_gpu_command_test(example-triangle COMMAND example-triangle --headless --size 64x48 --out triangle.png)
endif()
