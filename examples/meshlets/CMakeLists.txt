tuff_add_drawing_example(meshlets meshlets.c FILES meshlet.glsl meshlet.task meshlet.mesh meshlet.frag
                         LIBRARIES deps::cglm)
tuff_add_gpu_command_test(example-meshlets COMMAND example-meshlets --headless --size 64x48 DRIVERS modern system)
