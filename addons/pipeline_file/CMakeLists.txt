tuff_add_addon(pipeline_file apply.c graphics.c layout.c load.c reader.c ron.c shaders.c)
