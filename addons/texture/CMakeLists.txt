tuff_add_addon(texture dds.c decode.c exif.c files.c ktx2.c load.c picture.c save.c ../../cli/picture_check.c
               LIBRARIES deps::stb deps::zstd)
