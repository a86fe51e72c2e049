tuff_add_drawing_example(windows windows.c FILES rings.frag)
if(TARGET example-windows)
    tuff_add_gpu_command_test(example-windows COMMAND example-windows --headless --size 64x48 --out windows.png)
endif()
