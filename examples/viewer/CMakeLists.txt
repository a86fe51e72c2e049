file(GLOB shaders CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" shaders/*)
tuff_add_drawing_example(viewer main.c panel.c FILES ${shaders} LIBRARIES deps::cglm Tuff::texture)
if(NOT TARGET example-viewer)
    return()
endif()

# The tests and the benchmark link these too.
add_library(tuff_viewer OBJECT
    antialias.c bloom.c camera.c depth.c develop.c exposure.c frame.c light.c occlusion.c parts.c shadows.c sky.c viewer.c
    patterns.c scene.c shapes.c swiftshader.c temple.c)
target_include_directories(tuff_viewer PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(tuff_viewer PUBLIC tuff_example_common deps::cglm Tuff::texture)
target_link_libraries(example-viewer PRIVATE tuff_viewer)
if(TARGET deps::assimp)
    target_sources(tuff_viewer PRIVATE gltf.c gltf_materials.c)
    target_link_libraries(tuff_viewer PUBLIC tuff_example_gltf)
else()
    target_sources(tuff_viewer PRIVATE no_gltf.c)
endif()

# The test embeds the same shaders.
add_library(tuff_viewer_shaders OBJECT EXCLUDE_FROM_ALL "${CMAKE_CURRENT_BINARY_DIR}/viewer_files.c")
target_link_libraries(tuff_viewer_shaders PRIVATE tuff_example_common)
