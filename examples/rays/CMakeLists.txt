tuff_add_drawing_example(rays rays.c FILES hit.glsl camera.rgen sky.rmiss cube.rchit sphere.rint sphere.rchit)
tuff_add_gpu_command_test(example-rays COMMAND example-rays --headless --size 64x48 DRIVERS modern system)
