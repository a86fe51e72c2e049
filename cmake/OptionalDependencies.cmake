# What add-ons, examples and tests may use. Each target exists only if its library was found:
# deps::cmocka, deps::stb, deps::glfw, deps::cglm, deps::assimp and deps::imgui.

# Makes deps::NAME from a header and a library. Further arguments are folders under include/ to look in.
function(tuff_find_optional name header library)
    find_path(TUFF_${name}_INCLUDE_DIR ${header} PATH_SUFFIXES ${ARGN})
    find_library(TUFF_${name}_LIBRARY NAMES ${library})
    mark_as_advanced(TUFF_${name}_INCLUDE_DIR TUFF_${name}_LIBRARY)
    if(NOT TUFF_${name}_INCLUDE_DIR OR NOT TUFF_${name}_LIBRARY)
        message(STATUS "Tuff: ${name} was not found; what needs it is left out")
        return()
    endif()
    add_library(deps::${name} INTERFACE IMPORTED)
    target_include_directories(deps::${name} INTERFACE "${TUFF_${name}_INCLUDE_DIR}")
    target_link_libraries(deps::${name} INTERFACE "${TUFF_${name}_LIBRARY}" $<$<BOOL:${UNIX}>:m>)
endfunction()

tuff_find_optional(cmocka cmocka.h cmocka)
tuff_find_optional(stb stb_image.h stb stb)
tuff_find_optional(glfw GLFW/glfw3.h "glfw;glfw3")
tuff_find_optional(cglm cglm/cglm.h cglm)
tuff_find_optional(assimp assimp/cimport.h assimp)
tuff_find_optional(imgui imgui.h imgui imgui)

if(TARGET deps::imgui AND TARGET deps::stb)
    target_link_libraries(deps::imgui INTERFACE deps::stb) # Debian builds ImGui against its own stb.
endif()
