# The core, compiled once and linked three ways:
#   tuff           shared; exports tuff_* alone
#   tuff_static    one prelinked object, in which every other symbol is local
#   tuff_internal  a plain archive with the private headers, for unit tests

file(GLOB_RECURSE tuff_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/*.c" "${PROJECT_SOURCE_DIR}/src/*.cpp")

file(GLOB page_files CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/inspect/page/*")
add_custom_command(OUTPUT "${PROJECT_BINARY_DIR}/inspector_page.c"
    COMMAND "${CMAKE_COMMAND}" "-DPAGE=${PROJECT_SOURCE_DIR}/src/inspect/page"
            "-DOUTPUT=${PROJECT_BINARY_DIR}/inspector_page.c" -P "${CMAKE_CURRENT_LIST_DIR}/InspectorPage.cmake"
    DEPENDS ${page_files} "${CMAKE_CURRENT_LIST_DIR}/InspectorPage.cmake" VERBATIM)
list(APPEND tuff_sources "${PROJECT_BINARY_DIR}/inspector_page.c")

add_library(tuff_headers INTERFACE)
target_include_directories(tuff_headers INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_link_libraries(tuff_headers INTERFACE Vulkan::Vulkan)

add_library(tuff_private_headers INTERFACE)
target_include_directories(tuff_private_headers INTERFACE "${PROJECT_SOURCE_DIR}/src")
target_compile_definitions(tuff_private_headers INTERFACE TUFF_HAS_COMPILER=$<BOOL:${TUFF_COMPILER}> XXH_INLINE_ALL=)
target_link_libraries(tuff_private_headers INTERFACE tuff_headers tuff_dependency_headers)

add_library(tuff_objects OBJECT ${tuff_sources})
target_compile_definitions(tuff_objects PRIVATE TUFF_BUILD_SHARED)
target_link_libraries(tuff_objects PRIVATE tuff_private_headers)
# objcopy cannot make GNU's "unique" symbols local.
target_compile_options(tuff_objects PRIVATE $<$<COMPILE_LANG_AND_ID:CXX,GNU>:-fno-gnu-unique>
                                            $<$<C_COMPILER_ID:GNU>:-fno-semantic-interposition>)

# These stages read back what they have just stored, word by word. A processor cannot forward two such stores to one
# wide load, and stalls: with the words paired up by the compiler, recording a draw takes twice as long.
file(GLOB word_by_word CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/record/*.c" "${PROJECT_SOURCE_DIR}/src/plan/*.c"
                                         "${PROJECT_SOURCE_DIR}/src/graph/*.c" "${PROJECT_SOURCE_DIR}/src/execute/*.c")
set_source_files_properties(${word_by_word} PROPERTIES
    COMPILE_OPTIONS $<$<C_COMPILER_ID:GNU,Clang,AppleClang>:-fno-tree-slp-vectorize>)

add_library(tuff SHARED $<TARGET_OBJECTS:tuff_objects>)
add_library(Tuff::tuff ALIAS tuff)
target_compile_definitions(tuff INTERFACE TUFF_SHARED)
target_link_libraries(tuff PUBLIC tuff_headers PRIVATE ${TUFF_LINK_LIBRARIES} Threads::Threads)
# Versions only add to the ABI, which docs/api.txt records.
set(TUFF_SOVERSION ${PROJECT_VERSION_MAJOR})
set_target_properties(tuff PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${TUFF_SOVERSION})

if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
    target_link_options(tuff PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map"
                                     LINKER:-Bsymbolic-functions)
    set(prelinked "${PROJECT_BINARY_DIR}/tuff_prelinked.o")
    # Section groups are dissolved, or the final link would drop our local copy of a template in favour of another.
    add_custom_command(OUTPUT "${prelinked}"
        COMMAND "${CMAKE_LINKER}" -r --force-group-allocation -o "${prelinked}" $<TARGET_OBJECTS:tuff_objects>
        COMMAND "${CMAKE_OBJCOPY}" --localize-hidden --wildcard "--keep-global-symbol=tuff_*" "${prelinked}"
        DEPENDS tuff_objects $<TARGET_OBJECTS:tuff_objects>
        COMMENT "Prelinking the static library"
        COMMAND_EXPAND_LISTS VERBATIM)
    add_library(tuff_static STATIC "${prelinked}")
    set_target_properties(tuff_static PROPERTIES LINKER_LANGUAGE C OUTPUT_NAME tuff)
else()
    add_library(tuff_static STATIC $<TARGET_OBJECTS:tuff_objects>)
endif()
add_library(Tuff::tuff_static ALIAS tuff_static)
target_link_libraries(tuff_static PUBLIC tuff_headers PRIVATE ${TUFF_LINK_LIBRARIES} Threads::Threads)

add_library(tuff_internal STATIC EXCLUDE_FROM_ALL $<TARGET_OBJECTS:tuff_objects>)
target_link_libraries(tuff_internal PUBLIC tuff_private_headers PRIVATE ${TUFF_LINK_LIBRARIES} Threads::Threads)
