tuff_add_drawing_example(mandelbrot mandelbrot.c LIBRARIES Tuff::pipeline_file)
if(TARGET example-mandelbrot)
    # It reads these at run time, from a folder beside the program.
    foreach(file mandelbrot.comp mandelbrot.comp.pipeline.ron)
        configure_file(${file} "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/mandelbrot/${file}" COPYONLY)
    endforeach()
endif()
