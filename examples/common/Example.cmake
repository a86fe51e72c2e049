# tuff_add_drawing_example(NAME SOURCES... [FILES...] [LIBRARIES...])
# Makes example-NAME on examples/common. FILES, such as shaders, are embedded for example_program().
function(tuff_add_drawing_example name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "FILES;LIBRARIES")
    set(libraries Tuff::glfw Tuff::imgui deps::stb ${arg_LIBRARIES})
    tuff_return_unless_found(example-${name} ${libraries})
    set(embed "${CMAKE_CURRENT_FUNCTION_LIST_DIR}/Embed.cmake")
    set(table "${CMAKE_CURRENT_BINARY_DIR}/${name}_files.c")
    list(TRANSFORM arg_FILES PREPEND "${CMAKE_CURRENT_SOURCE_DIR}/" REGEX "^[^/][^:]")
    add_custom_command(OUTPUT "${table}" COMMAND "${CMAKE_COMMAND}" "-DOUTPUT=${table}" "-DFILES=${arg_FILES}" -P "${embed}"
                       DEPENDS "${embed}" ${arg_FILES} VERBATIM)
    tuff_add_example(${name} ${arg_UNPARSED_ARGUMENTS} "${table}" LIBRARIES tuff_example_common ${arg_LIBRARIES})
endfunction()
