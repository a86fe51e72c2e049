# What the core needs. Headers go to the target tuff_dependency_headers, libraries to the list TUFF_LINK_LIBRARIES.

include(CheckCXXSourceCompiles)

if(TUFF_DEPS_DIR AND EXISTS "${TUFF_DEPS_DIR}/include")
    file(REAL_PATH "${TUFF_DEPS_DIR}/include" deps_include)
    set(Vulkan_INCLUDE_DIR "${deps_include}" CACHE PATH "The Vulkan headers")
endif()
if(DEFINED ENV{VULKAN_SDK})
    list(APPEND CMAKE_PREFIX_PATH "$ENV{VULKAN_SDK}")
endif()

find_package(Threads REQUIRED)
find_package(Vulkan 1.3 REQUIRED)
add_library(tuff_dependency_headers INTERFACE)
set(TUFF_LINK_LIBRARIES "")

# Finds a header, or fails with the name of the Debian package that has it.
function(tuff_require_header variable header package)
    find_path(${variable} ${header} HINTS "${Vulkan_INCLUDE_DIR}" ${ARGN})
    if(NOT ${variable})
        message(FATAL_ERROR "Tuff needs ${header}: install ${package}, or set ${variable} to its folder")
    endif()
    target_include_directories(tuff_dependency_headers SYSTEM INTERFACE "${${variable}}")
endfunction()

# VMA: its CMake package, then the SDK or the system's headers, then a pinned download.
find_package(VulkanMemoryAllocator CONFIG QUIET)
if(TARGET GPUOpen::VulkanMemoryAllocator)
    target_link_libraries(tuff_dependency_headers INTERFACE GPUOpen::VulkanMemoryAllocator)
else()
    find_path(TUFF_VMA_INCLUDE_DIR vk_mem_alloc.h HINTS "${Vulkan_INCLUDE_DIR}" PATH_SUFFIXES vma)
    if(NOT TUFF_VMA_INCLUDE_DIR)
        message(STATUS "Tuff: downloading vk_mem_alloc.h; set TUFF_VMA_INCLUDE_DIR to use a copy of your own")
        include(FetchContent)
        FetchContent_Declare(tuff_vma
            GIT_REPOSITORY https://github.com/GPUOpen-LibrariesAndSDKs/VulkanMemoryAllocator.git
            GIT_TAG v3.2.1
            GIT_SHALLOW ON
            SOURCE_SUBDIR include)
        FetchContent_MakeAvailable(tuff_vma)
        set(TUFF_VMA_INCLUDE_DIR "${tuff_vma_SOURCE_DIR}/include")
    endif()
    target_include_directories(tuff_dependency_headers SYSTEM INTERFACE "${TUFF_VMA_INCLUDE_DIR}")
endif()

tuff_require_header(TUFF_XXHASH_INCLUDE_DIR xxhash.h libxxhash-dev)

# Installations put the header in spirv_cross/; both <spirv_cross_c.h> and <spirv_cross/spirv_cross_c.h> work.
tuff_require_header(TUFF_SPIRV_CROSS_INCLUDE_DIR spirv_cross_c.h libspirv-cross-c-shared-dev PATH_SUFFIXES spirv_cross)
cmake_path(GET TUFF_SPIRV_CROSS_INCLUDE_DIR PARENT_PATH spirv_cross_parent)
target_include_directories(tuff_dependency_headers SYSTEM INTERFACE "${spirv_cross_parent}")
find_library(TUFF_SPIRV_CROSS_LIBRARY spirv-cross-c-shared)
if(NOT TUFF_SPIRV_CROSS_LIBRARY)
    message(FATAL_ERROR "Tuff needs SPIRV-Cross's C library: install libspirv-cross-c-shared-dev or the Vulkan SDK")
endif()
list(APPEND TUFF_LINK_LIBRARIES "${TUFF_SPIRV_CROSS_LIBRARY}")

# Sets TUFF_SHADERC_LIBRARIES to those of the named libraries that exist, if a compiler links with them.
function(tuff_try_shaderc variant)
    set(CMAKE_REQUIRED_LIBRARIES "")
    foreach(name IN LISTS ARGN)
        find_library(TUFF_LIBRARY_${name} ${name})
        mark_as_advanced(TUFF_LIBRARY_${name})
        if(TUFF_LIBRARY_${name})
            list(APPEND CMAKE_REQUIRED_LIBRARIES "${TUFF_LIBRARY_${name}}")
        endif()
    endforeach()
    set(libraries "${CMAKE_REQUIRED_LIBRARIES}")
    list(APPEND CMAKE_REQUIRED_LIBRARIES Threads::Threads)
    set(CMAKE_REQUIRED_INCLUDES "${TUFF_SHADERC_INCLUDE_DIR}" "${TUFF_SPIRV_TOOLS_INCLUDE_DIR}")
    set(CMAKE_REQUIRED_QUIET ON)
    check_cxx_source_compiles([[
        #include <shaderc/shaderc.h>
        #include <spirv-tools/libspirv.h>
        int main() {
            spvContextDestroy(spvContextCreate(SPV_ENV_VULKAN_1_3));
            return !shaderc_compile_into_spv(shaderc_compiler_initialize(), "", 0, shaderc_compute_shader, "", "", 0);
        }]] TUFF_SHADERC_LINKS_${variant})
    if(TUFF_SHADERC_LINKS_${variant})
        set(TUFF_SHADERC_LIBRARIES "${libraries}" PARENT_SCOPE)
    else()
        unset(TUFF_SHADERC_LINKS_${variant} CACHE)
    endif()
endfunction()

if(TUFF_COMPILER)
    tuff_require_header(TUFF_SHADERC_INCLUDE_DIR shaderc/shaderc.h "libshaderc-dev (or set TUFF_COMPILER=OFF)")
    tuff_require_header(TUFF_SPIRV_TOOLS_INCLUDE_DIR spirv-tools/libspirv.h "spirv-tools (or set TUFF_COMPILER=OFF)")
    # Debian 12's shared shaderc lacks glslang's symbols, and its "combined" archive does not combine them either.
    if(NOT TUFF_SHADERC_LIBRARIES)
        tuff_try_shaderc(SHARED shaderc_shared shaderc SPIRV-Tools-opt SPIRV-Tools)
    endif()
    if(NOT TUFF_SHADERC_LIBRARIES)
        tuff_try_shaderc(STATIC shaderc_combined glslang SPIRV MachineIndependent HLSL OGLCompiler GenericCodeGen
                         OSDependent SPIRV-Tools-opt SPIRV-Tools)
    endif()
    if(NOT TUFF_SHADERC_LIBRARIES)
        message(FATAL_ERROR "No shaderc links: install libshaderc-dev, glslang-dev and spirv-tools or the Vulkan SDK, "
                            "or set TUFF_COMPILER=OFF to load SPIR-V only")
    endif()
    set(TUFF_SHADERC_LIBRARIES "${TUFF_SHADERC_LIBRARIES}" CACHE STRING "shaderc, SPIRV-Tools and all that they need")
    list(APPEND TUFF_LINK_LIBRARIES ${TUFF_SHADERC_LIBRARIES})
endif()

# Naming the C++ runtime lets a project in C alone link the static library.
set(cxx_runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(REMOVE_ITEM cxx_runtime "" ${CMAKE_C_IMPLICIT_LINK_LIBRARIES})
list(APPEND TUFF_LINK_LIBRARIES ${cxx_runtime} ${CMAKE_DL_LIBS})
