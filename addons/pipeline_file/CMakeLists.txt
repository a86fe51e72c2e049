tuff_add_addon(pipeline_file graphics.c layout.c load.c reader.c ron.c shaders.c)
