tuff_add_example(vez main.c quad.c LIBRARIES Tuff::vez deps::glfw Tuff::texture)
