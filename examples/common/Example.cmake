# tuff_embed_example_files(TABLE FILES...) writes the C file TABLE, in which example_program() finds the files by name.
function(tuff_embed_example_files table)
    set(embed "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/Embed.cmake")
    list(TRANSFORM ARGN PREPEND "${CMAKE_CURRENT_SOURCE_DIR}/" REGEX "^[^/][^:]" OUTPUT_VARIABLE files)
    add_custom_command(OUTPUT "${table}" COMMAND "${CMAKE_COMMAND}" "-DOUTPUT=${table}" "-DFILES=${files}" -P "${embed}"
                       DEPENDS "${embed}" ${files} VERBATIM)
endfunction()

# tuff_add_drawing_example(NAME SOURCES... [FILES...] [LIBRARIES...])
# Makes example-NAME on examples/common. FILES, such as shaders, are embedded for example_program().
function(tuff_add_drawing_example name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "FILES;LIBRARIES")
    set(libraries Tuff::glfw Tuff::imgui Tuff::texture ${arg_LIBRARIES})
    tuff_return_unless_found(example-${name} ${libraries})
    set(table "${CMAKE_CURRENT_BINARY_DIR}/${name}_files.c")
    tuff_embed_example_files("${table}" ${arg_FILES})
    tuff_add_example(${name} ${arg_UNPARSED_ARGUMENTS} "${table}" LIBRARIES tuff_example_common ${arg_LIBRARIES})
endfunction()
