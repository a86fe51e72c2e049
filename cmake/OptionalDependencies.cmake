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

# Only what this build can use is looked for, so that nothing else is reported missing.
tuff_find_optional(stb stb_image.h stb stb)
if(TUFF_BUILD_ADDONS OR TUFF_BUILD_EXAMPLES OR TUFF_BUILD_TESTS)
    tuff_find_optional(glfw GLFW/glfw3.h "glfw;glfw3")
    tuff_find_optional(imgui imgui.h imgui imgui)
endif()
if(TUFF_BUILD_EXAMPLES OR TUFF_BUILD_TESTS)
    tuff_find_optional(cglm cglm/cglm.h cglm)
    tuff_find_optional(assimp assimp/cimport.h assimp)
endif()
if(TUFF_BUILD_TESTS)
    tuff_find_optional(cmocka cmocka.h cmocka)
endif()

if(TARGET deps::imgui AND TARGET deps::stb)
    target_link_libraries(deps::imgui INTERFACE deps::stb) # Debian builds ImGui against its own stb.
endif()
