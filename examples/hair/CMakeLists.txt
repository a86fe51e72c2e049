file(GLOB shaders CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" shaders/*)
tuff_add_drawing_example(hair main.c panel.c FILES ${shaders} LIBRARIES deps::cglm)
if(NOT TARGET example-hair)
    return()
endif()

add_library(tuff_hair OBJECT
    bust.c camera.c finish.c forward.c frame.c groom.c mesh.c occlusion.c renderer.c shadow.c simulate.c
    strands.c subsurface.c)
target_include_directories(tuff_hair PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(tuff_hair PUBLIC tuff_example_common deps::cglm)
target_link_libraries(example-hair PRIVATE tuff_hair)
if(NOT TARGET deps::assimp)
    target_sources(tuff_hair PRIVATE no_model.c)
    tuff_add_gpu_command_test(example-hair COMMAND example-hair --headless --frames 2 --size 320x240 --density 2
                              --out bust.png DRIVERS system)
    return()
endif()
target_sources(tuff_hair PRIVATE model.c)
target_link_libraries(tuff_hair PUBLIC tuff_example_gltf)

# tests/hair runs the renderer on every driver. This is the program around it, with its panel.
find_file(TUFF_TEST_MODEL WusonOBJ.obj PATHS /usr/share/assimp/models/OBJ DOC "A model of assimp-testmodels")
tuff_add_gpu_command_test(example-hair DRIVERS modern
    COMMAND example-hair --headless --frames 2 --size 320x240 --density 2 --model "${TUFF_TEST_MODEL}"
            --without shadows,hair,subsurface --view normals --out fur.png)

# The test embeds the same shaders.
add_library(tuff_hair_shaders OBJECT EXCLUDE_FROM_ALL "${CMAKE_CURRENT_BINARY_DIR}/hair_files.c")
target_link_libraries(tuff_hair_shaders PRIVATE tuff_example_common)
