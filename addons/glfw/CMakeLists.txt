tuff_add_addon(glfw window.c LIBRARIES deps::glfw)
