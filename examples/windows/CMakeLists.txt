tuff_add_drawing_example(windows windows.c FILES rings.frag)
