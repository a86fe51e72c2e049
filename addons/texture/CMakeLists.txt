tuff_add_addon(texture dds.c decode.c exif.c files.c ktx2.c load.c picture.c picture_check.c save.c LIBRARIES deps::stb)

# The command needs this add-on, and must build without Zstandard.
if(TARGET tuff-texture AND TARGET deps::zstd)
    target_link_libraries(tuff-texture PRIVATE "$<BUILD_INTERFACE:deps::zstd>")
    target_compile_definitions(tuff-texture PRIVATE TUFF_TEXTURE_ZSTD)
endif()
