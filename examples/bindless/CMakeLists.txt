tuff_add_drawing_example(bindless bindless.c FILES scene.glsl cull.comp cube.vert cube.frag LIBRARIES deps::cglm)
tuff_add_gpu_command_test(example-bindless COMMAND example-bindless --headless --size 64x48 DRIVERS modern discrete system)
