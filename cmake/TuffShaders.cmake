# tuff_embed_shaders(TARGET HEADER SHADERS FILE... [DEFINES NAME[=VALUE]...] [INCLUDE_DIRECTORIES FOLDER...])
#
# Runs `tuff header` at build time, and again when a shader or something that it includes changes. The sources of
# TARGET then #include "HEADER" for the SPIR-V and the structs of the blocks.
function(tuff_embed_shaders target header)
    cmake_parse_arguments(PARSE_ARGV 2 arg "" "" "SHADERS;DEFINES;INCLUDE_DIRECTORIES")
    if(NOT arg_SHADERS OR arg_UNPARSED_ARGUMENTS)
        message(FATAL_ERROR "tuff_embed_shaders() takes a target, a header's name, and SHADERS with at least one file")
    endif()
    set(files "")
    foreach(file IN LISTS arg_SHADERS)
        cmake_path(ABSOLUTE_PATH file NORMALIZE)
        list(APPEND files "${file}")
    endforeach()
    list(TRANSFORM arg_DEFINES PREPEND -D OUTPUT_VARIABLE options)
    foreach(folder IN LISTS arg_INCLUDE_DIRECTORIES)
        cmake_path(ABSOLUTE_PATH folder NORMALIZE)
        list(APPEND options "-I${folder}")
    endforeach()

    set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}_shaders")
    set(output "${folder}/${header}")
    cmake_path(GET output PARENT_PATH output_folder)
    file(MAKE_DIRECTORY "${output_folder}")
    add_custom_command(OUTPUT "${output}"
        COMMAND Tuff::cli header ${files} ${options} --out "${output}" --depfile "${output}.d"
        DEPENDS ${files} Tuff::cli
        DEPFILE "${output}.d"
        COMMENT "Embedding shaders in ${header}"
        VERBATIM)
    target_sources(${target} PRIVATE "${output}")
    target_include_directories(${target} PRIVATE "${folder}")
endfunction()
