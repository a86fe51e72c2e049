# Somebody else's project, in C alone, which gets Tuff in one of three ways.
cmake_minimum_required(VERSION 3.24)
project(Consumer LANGUAGES C)

if(TUFF_GIT_URL)
    include(FetchContent)
    FetchContent_Declare(Tuff GIT_REPOSITORY "${TUFF_GIT_URL}" GIT_TAG "${TUFF_GIT_TAG}")
    FetchContent_MakeAvailable(Tuff)
elseif(TUFF_FOLDER)
    add_subdirectory("${TUFF_FOLDER}" tuff)
else()
    find_package(Tuff 0.1 REQUIRED COMPONENTS ${ADDONS})
endif()

if(TUFF_BUILD_TOOLS OR NOT (TUFF_GIT_URL OR TUFF_FOLDER))
    add_executable(embedded embedded.c)
    target_link_libraries(embedded PRIVATE Tuff::tuff)
    tuff_embed_shaders(embedded shaders.h SHADERS scale.comp DEFINES EXTRA=1 INCLUDE_DIRECTORIES "shader includes")
endif()

add_executable(square-shared square.c)
target_link_libraries(square-shared PRIVATE Tuff::tuff)

add_executable(square-static square.c)
target_link_libraries(square-static PRIVATE Tuff::tuff_static)

add_executable(calls-vulkan calls_vulkan.c)
target_link_libraries(calls-vulkan PRIVATE Tuff::tuff)
