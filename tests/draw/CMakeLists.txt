tuff_add_test(draw main.c canvas.c raster.c depth.c blend.c stages.c vertices.c attachments.c subpasses.c queries.c
              pipelines.c samplers.c mistakes.c multiview.c conditions.c GPU)
tuff_add_gpu_command_test(draw-shader-objects COMMAND test-draw
                          DRIVERS modern discrete ENVIRONMENT TUFF_DEBUG=shader_objects)
