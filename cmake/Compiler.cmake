# Language levels, warnings, sanitizers and output folders. These are directory settings: a parent project sees none.

if(PROJECT_IS_TOP_LEVEL)
    if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
        set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
    endif()
    set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
    set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
    set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")
elseif(WIN32 AND NOT CMAKE_RUNTIME_OUTPUT_DIRECTORY)
    # Windows looks for a DLL beside the program, so Tuff's go where the programs of the folder that added Tuff do.
    get_directory_property(parent PARENT_DIRECTORY)
    get_directory_property(CMAKE_RUNTIME_OUTPUT_DIRECTORY DIRECTORY "${parent}" BINARY_DIR)
endif()

set(CMAKE_C_STANDARD 17)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_BUILD_RPATH_USE_ORIGIN ON)
set(CMAKE_LINK_DEPENDS_NO_SHARED ON)

# TUFF_FOREIGN_OPTIONS are for the dependencies that are built from their sources.
get_directory_property(TUFF_FOREIGN_OPTIONS COMPILE_OPTIONS)
if(MSVC)
    list(APPEND TUFF_FOREIGN_OPTIONS /w /utf-8 /bigobj)
    add_compile_options(/W3 /utf-8 $<$<BOOL:${TUFF_WERROR}>:/WX>)
    add_compile_options($<$<C_COMPILER_ID:Clang>:-Wno-missing-braces>) # As below.
    add_compile_definitions(_CRT_SECURE_NO_WARNINGS)
else()
    list(APPEND TUFF_FOREIGN_OPTIONS -w)
    if(MINGW)
        list(APPEND TUFF_FOREIGN_OPTIONS -Wa,-mbig-obj)
    endif()
    # Zero means default throughout the API, so initializers leave out fields and braces on purpose.
    add_compile_options(
        -Wall -Wextra -Wvla -Wpointer-arith -Wno-missing-field-initializers -Wno-missing-braces
        "$<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes;-Wmissing-prototypes;-Werror=implicit-function-declaration>"
        $<$<C_COMPILER_ID:GNU>:-Wshadow=local>
        $<$<BOOL:${TUFF_WERROR}>:-Werror>)
endif()

if(TUFF_SANITIZE)
    add_compile_options(-fsanitize=${TUFF_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${TUFF_SANITIZE})
endif()

if(TUFF_SANITIZE AND TUFF_BUILD_TESTS)
    # With the old kind of search path, the one that scripts/launch gives a program holds for its libraries too.
    add_link_options(LINKER:--disable-new-dtags)
    add_library(tuff_keep_loaded OBJECT "${PROJECT_SOURCE_DIR}/tests/keep_loaded.c")
    set(is_program "$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>")
    link_libraries("$<BUILD_INTERFACE:$<${is_program}:$<TARGET_OBJECTS:tuff_keep_loaded>>>")
endif()

if(TUFF_FAST_TOOLS)
    find_program(TUFF_CCACHE ccache)
    if(TUFF_CCACHE)
        set(CMAKE_C_COMPILER_LAUNCHER "${TUFF_CCACHE}")
        set(CMAKE_CXX_COMPILER_LAUNCHER "${TUFF_CCACHE}")
    endif()
    find_program(TUFF_LLD ld.lld)
    if(TUFF_LLD AND CMAKE_SYSTEM_NAME STREQUAL "Linux")
        add_link_options(-fuse-ld=lld)
    endif()
endif()
