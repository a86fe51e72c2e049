# A cross-build finds none of this machine's libraries, and so takes the path of a machine that has only a compiler.
# The sources that scripts/setup-cross unpacks stand in for the downloads.

string(TOLOWER "${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR}" prefix)
list(APPEND CMAKE_FIND_ROOT_PATH "${TUFF_DEPS_DIR}/${prefix}")
set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM NEVER)
set(CMAKE_FIND_ROOT_PATH_MODE_LIBRARY ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_INCLUDE ONLY)
set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)

set(pairs
    VULKAN_HEADERS vulkan-loader/vulkan-headers
    VMA vulkan-memory-allocator
    XXHASH xxhash
    SPIRV_CROSS spirv-cross
    SHADERC shaderc
    GLSLANG glslang
    SPIRV_TOOLS spirv-tools
    SPIRV_HEADERS spirv-headers
    STB libstb
    GLFW glfw3
    IMGUI imgui
    ZSTD libzstd
    CGLM cglm)
while(pairs)
    list(POP_FRONT pairs name package)
    if(IS_DIRECTORY "${TUFF_DEPS_DIR}/sources/${package}")
        set(FETCHCONTENT_SOURCE_DIR_TUFF_${name} "${TUFF_DEPS_DIR}/sources/${package}")
    endif()
endwhile()
