tuff_add_test(modern main.c bindless.c addresses.c meshes.c rays.c ray_programs.c scene.c ../draw/canvas.c GPU)
tuff_add_gpu_command_test(modern-shader-objects COMMAND test-modern DRIVERS modern
                          ENVIRONMENT TUFF_DEBUG=shader_objects TUFF_TEST_FILTER=*mesh*)
