# What add-ons, examples and tests may use. Each target exists only if its library was found:
# deps::cmocka, deps::stb, deps::glfw, deps::cglm, deps::assimp, deps::imgui and deps::imgui_glfw.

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

# Debian ships ImGui's back ends as source, beside the package's examples.
if(TARGET deps::imgui AND TARGET deps::glfw)
    find_file(TUFF_IMGUI_GLFW_SOURCE imgui_impl_glfw.cpp
        HINTS "${TUFF_imgui_INCLUDE_DIR}" "${TUFF_imgui_INCLUDE_DIR}/../../share/doc/libimgui-dev/examples"
              "${TUFF_DEPS_DIR}/imgui"
        PATH_SUFFIXES backends)
    if(TUFF_IMGUI_GLFW_SOURCE)
        add_library(tuff_imgui_glfw_backend STATIC EXCLUDE_FROM_ALL "${TUFF_IMGUI_GLFW_SOURCE}")
        target_include_directories(tuff_imgui_glfw_backend SYSTEM PUBLIC "${TUFF_imgui_INCLUDE_DIR}/backends")
        target_compile_definitions(tuff_imgui_glfw_backend PRIVATE GLFW_INCLUDE_NONE)
        target_compile_options(tuff_imgui_glfw_backend PRIVATE -w)
        target_link_libraries(tuff_imgui_glfw_backend PUBLIC deps::imgui deps::glfw)
        add_library(deps::imgui_glfw ALIAS tuff_imgui_glfw_backend)
    endif()
endif()
