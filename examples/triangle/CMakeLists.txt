tuff_add_drawing_example(triangle triangle.c)
