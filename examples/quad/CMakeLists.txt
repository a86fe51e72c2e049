tuff_add_drawing_example(quad quad.c FILES quad.vert quad.frag LIBRARIES deps::cglm)
