# Finding shaderc and SPIRV-Tools, which every system packages differently, and building them from their sources.

include(CheckCXXSourceCompiles)

# Sets TUFF_SHADERC_LIBRARIES to those of the named libraries that exist, if a compiler links with them.
function(tuff_try_shaderc variant)
    if(TUFF_SHADERC_LIBRARIES)
        return()
    endif()
    set(libraries "")
    tuff_find_libraries(libraries ${ARGN})
    set(CMAKE_REQUIRED_LIBRARIES ${libraries} Threads::Threads)
    set(CMAKE_REQUIRED_INCLUDES "${TUFF_SHADERC_INCLUDE_DIR}" "${TUFF_SPIRV_TOOLS_INCLUDE_DIR}")
    set(CMAKE_REQUIRED_QUIET ON)
    set(CMAKE_TRY_COMPILE_CONFIGURATION Release)
    check_cxx_source_compiles([[
        #include <shaderc/shaderc.h>
        #include <spirv-tools/libspirv.h>
        int main() {
            spvContextDestroy(spvContextCreate(SPV_ENV_VULKAN_1_3));
            return !shaderc_compile_into_spv(shaderc_compiler_initialize(), "", 0, shaderc_compute_shader, "", "", 0);
        }]] TUFF_SHADERC_LINKS_${variant})
    if(TUFF_SHADERC_LINKS_${variant})
        set(TUFF_SHADERC_LIBRARIES "${libraries}" CACHE STRING "shaderc, SPIRV-Tools and all that they need" FORCE)
    else()
        unset(TUFF_SHADERC_LINKS_${variant} CACHE)
    endif()
endfunction()

function(tuff_find_shaderc target)
    find_path(TUFF_SHADERC_INCLUDE_DIR shaderc/shaderc.h HINTS "${Vulkan_INCLUDE_DIR}")
    find_path(TUFF_SPIRV_TOOLS_INCLUDE_DIR spirv-tools/libspirv.h HINTS "${Vulkan_INCLUDE_DIR}")
    if(NOT TUFF_SHADERC_INCLUDE_DIR OR NOT TUFF_SPIRV_TOOLS_INCLUDE_DIR)
        return()
    endif()
    if(WIN32)
        # The SDK's DLLs have C interfaces, and so suit every compiler and configuration.
        tuff_try_shaderc(DLL shaderc_shared SPIRV-Tools-shared)
    endif()
    tuff_try_shaderc(SHARED shaderc_shared shaderc SPIRV-Tools-opt SPIRV-Tools)
    # Debian 12's shared shaderc lacks glslang's symbols, and its "combined" archive does not combine them either.
    set(parts glslang SPIRV MachineIndependent HLSL OGLCompiler GenericCodeGen OSDependent SPIRV-Tools-opt SPIRV-Tools)
    tuff_try_shaderc(STATIC shaderc_combined ${parts})
    tuff_try_shaderc(PARTS shaderc shaderc_util ${parts})
    if(TUFF_SHADERC_LIBRARIES)
        tuff_provide(${target} INCLUDE "${TUFF_SHADERC_INCLUDE_DIR}" "${TUFF_SPIRV_TOOLS_INCLUDE_DIR}"
                     LINK ${TUFF_SHADERC_LIBRARIES})
    endif()
endfunction()

# SPIRV-Tools has 190 files, and most of the time for each goes into the same headers and templates. So up to 16 are
# compiled as one. Files that define a private constant or helper of the same name must be in different groups.
function(tuff_compile_in_groups target)
    set(helpers "HasFloatingPoint|GetStorageClass|GetArrayLength")
    get_target_property(folder ${target} SOURCE_DIR)
    get_target_property(sources ${target} SOURCES)
    list(FILTER sources INCLUDE REGEX "\\.cpp$")
    foreach(source IN LISTS sources)
        cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY "${folder}")
        file(READ "${source}" text)
        string(REGEX MATCHALL "\n[a-z][A-Za-z0-9_: ]* (k[A-Z][A-Za-z0-9]*|${helpers})" names "${text}")
        list(TRANSFORM names REPLACE "^.* " "")
        list(JOIN names "|" pattern)
        set(group 0)
        while(size_${group} GREATER_EQUAL 16 OR (names AND "${names_${group}};" MATCHES ";(${pattern});"))
            math(EXPR group "${group} + 1")
        endwhile()
        string(APPEND names_${group} ";${names}")
        math(EXPR size_${group} "${size_${group}} + 1")
        set_source_files_properties("${source}" TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${group})
        if(text MATCHES "#include \"[^\"]*(insts|kinds)[^\"]*\\.inc\"") # The generated tables share their names too.
            set_source_files_properties("${source}" TARGET_DIRECTORY ${target} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
        endif()
    endforeach()
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
endfunction()

function(tuff_build_spirv_tools tools headers)
    set(SPIRV-Headers_SOURCE_DIR "${headers}")
    set(BUILD_SHARED_LIBS OFF)
    set(SKIP_SPIRV_TOOLS_INSTALL ON)
    set(SPIRV_SKIP_EXECUTABLES ON)
    set(SPIRV_SKIP_TESTS ON)
    set(SPIRV_WERROR OFF)
    set(SPIRV_CHECK_CONTEXT OFF)
    tuff_add_foreign_project("${tools}" spirv-tools)
    if(CMAKE_UNITY_BUILD OR NOT DEFINED CMAKE_UNITY_BUILD) # Another version than the pinned one may need it off.
        tuff_compile_in_groups(SPIRV-Tools-static)
        tuff_compile_in_groups(SPIRV-Tools-opt)
    endif()
endfunction()

# Writes glslang/build_info.h into `folder`. Its version is a part of the key of Tuff's cache.
function(tuff_write_glslang_version glslang folder)
    include("${glslang}/parse_version.cmake")
    parse_version("${glslang}/CHANGES.md" GLSLANG)
    set(major ${GLSLANG_VERSION_MAJOR})
    set(minor ${GLSLANG_VERSION_MINOR})
    set(patch ${GLSLANG_VERSION_PATCH})
    set(flavor ${GLSLANG_VERSION_FLAVOR})
    configure_file("${glslang}/build_info.h.tmpl" "${folder}/glslang/build_info.h" @ONLY)
endfunction()

# shaderc and glslang become one library. Their own projects would change the build type of the user's.
function(tuff_build_shaderc target shaderc glslang tools headers)
    find_package(Python3 QUIET COMPONENTS Interpreter)
    if(NOT Python3_FOUND)
        set(why_not "building SPIRV-Tools from its sources needs Python 3" PARENT_SCOPE)
        return()
    endif()
    if(NOT TARGET SPIRV-Tools-opt)
        tuff_build_spirv_tools("${tools}" "${headers}")
    endif()
    set(generated "${PROJECT_BINARY_DIR}/dependencies/glslang")
    tuff_write_glslang_version("${glslang}" "${generated}")

    file(GLOB_RECURSE sources "${glslang}/glslang/GenericCodeGen/*.cpp" "${glslang}/glslang/HLSL/*.cpp"
         "${glslang}/glslang/MachineIndependent/*.cpp" "${glslang}/SPIRV/*.cpp" "${shaderc}/libshaderc_util/src/*.cc")
    list(FILTER sources EXCLUDE REGEX "(_test\\.cc|/SPVRemapper\\.cpp|/spirv_c_interface\\.cpp)$")
    tuff_add_foreign_library(tuff_shaderc ${sources} "${shaderc}/libshaderc/src/shaderc.cc")
    target_compile_definitions(tuff_shaderc PRIVATE ENABLE_HLSL ENABLE_SPIRV ENABLE_OPT=1 NOMINMAX)
    target_include_directories(tuff_shaderc PRIVATE "${glslang}" "${generated}" "${headers}/include"
                               "${shaderc}/libshaderc/include" "${shaderc}/libshaderc_util/include")
    target_link_libraries(tuff_shaderc PRIVATE SPIRV-Tools-opt Threads::Threads)
    tuff_provide(${target} INCLUDE "${shaderc}/libshaderc/include" "${tools}/include" "${generated}"
                 LINK tuff_shaderc SPIRV-Tools-opt SPIRV-Tools-static)
endfunction()
