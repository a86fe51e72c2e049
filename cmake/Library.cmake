# The core, compiled once and linked three ways:
#   tuff           shared; exports tuff_* alone
#   tuff_static    every other symbol is local, or where the tools cannot do that, starts with tuff_private_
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
tuff_get_vulkan_loader(TUFF_VULKAN_LOADER)
target_link_libraries(tuff_headers INTERFACE
    "$<BUILD_INTERFACE:deps::vulkan_headers;${TUFF_VULKAN_LOADER}>" "$<INSTALL_INTERFACE:Tuff::vulkan>")

# TUFF_LINK_LIBRARIES names files and targets that are built here, which an installed static library can pass on.
set(dependencies deps::vma deps::xxhash deps::spirv_cross)
get_target_property(TUFF_LINK_LIBRARIES deps::spirv_cross INTERFACE_LINK_LIBRARIES)
if(TUFF_COMPILER)
    list(APPEND dependencies deps::shaderc)
    get_target_property(libraries deps::shaderc INTERFACE_LINK_LIBRARIES)
    list(APPEND TUFF_LINK_LIBRARIES ${libraries})
endif()
# Naming the C++ runtime lets a project in C alone link the static library.
set(cxx_runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(REMOVE_ITEM cxx_runtime "" ${CMAKE_C_IMPLICIT_LINK_LIBRARIES})
list(APPEND TUFF_LINK_LIBRARIES ${cxx_runtime} ${CMAKE_DL_LIBS})

add_library(tuff_private_headers INTERFACE)
target_include_directories(tuff_private_headers INTERFACE "${PROJECT_SOURCE_DIR}/src")
target_compile_definitions(tuff_private_headers INTERFACE TUFF_HAS_COMPILER=$<BOOL:${TUFF_COMPILER}> XXH_INLINE_ALL=)
target_link_libraries(tuff_private_headers INTERFACE tuff_headers ${dependencies})

add_library(tuff_objects OBJECT ${tuff_sources})
if(NOT WIN32)
    target_compile_definitions(tuff_objects PRIVATE TUFF_BUILD_SHARED)
endif()
target_link_libraries(tuff_objects PRIVATE tuff_private_headers)
# objcopy cannot make GNU's "unique" symbols local.
target_compile_options(tuff_objects PRIVATE $<$<COMPILE_LANG_AND_ID:CXX,GNU>:-fno-gnu-unique>
                                            $<$<C_COMPILER_ID:GNU>:-fno-semantic-interposition>)

# These stages read back what they have just stored, word by word. A processor cannot forward two such stores to one
# wide load, and stalls: with the words paired up by the compiler, recording a draw takes twice as long.
file(GLOB word_by_word CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/record/*.c" "${PROJECT_SOURCE_DIR}/src/plan/*.c"
                                         "${PROJECT_SOURCE_DIR}/src/graph/*.c" "${PROJECT_SOURCE_DIR}/src/execute/*.c")
if(NOT MSVC)
    set_source_files_properties(${word_by_word} PROPERTIES COMPILE_OPTIONS -fno-tree-slp-vectorize)
elseif(CMAKE_C_COMPILER_ID STREQUAL "Clang")
    set_source_files_properties(${word_by_word} PROPERTIES COMPILE_OPTIONS /clang:-fno-slp-vectorize)
endif()

add_library(tuff SHARED $<TARGET_OBJECTS:tuff_objects>)
add_library(Tuff::tuff ALIAS tuff)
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
    # The objects declare no exports, or a program that linked the static library would export them too.
    set(names "${PROJECT_BINARY_DIR}/private_names.h")
    set(exports "${PROJECT_BINARY_DIR}/tuff.def")
    file(GLOB_RECURSE headers CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/*.h" "${PROJECT_SOURCE_DIR}/include/*.h")
    add_custom_command(OUTPUT "${names}.stamp" BYPRODUCTS "${names}" "${exports}"
        COMMAND "${CMAKE_COMMAND}" "-DROOT=${PROJECT_SOURCE_DIR}" "-DNAMES=${names}" "-DEXPORTS=${exports}"
                "-DVMA=$<TARGET_PROPERTY:deps::vma,INTERFACE_INCLUDE_DIRECTORIES>"
                -P "${CMAKE_CURRENT_LIST_DIR}/SymbolNames.cmake"
        COMMAND "${CMAKE_COMMAND}" -E touch "${names}.stamp"
        DEPENDS ${tuff_sources} ${headers} "${CMAKE_CURRENT_LIST_DIR}/SymbolNames.cmake"
        COMMENT "Listing Tuff's symbols" VERBATIM)
    add_custom_target(tuff_symbol_names DEPENDS "${names}.stamp")
    add_dependencies(tuff_private_headers tuff_symbol_names)
    target_compile_options(tuff_private_headers INTERFACE "$<IF:$<BOOL:${MSVC}>,/FI,-include>${names}")
    if(WIN32)
        target_sources(tuff PRIVATE "${exports}")
    endif()
    add_library(tuff_static STATIC $<TARGET_OBJECTS:tuff_objects>)
    if(NOT MSVC) # There, tuff.lib is the DLL's import library.
        set_target_properties(tuff_static PROPERTIES OUTPUT_NAME tuff)
    endif()
endif()
add_library(Tuff::tuff_static ALIAS tuff_static)
target_link_libraries(tuff_static PUBLIC tuff_headers PRIVATE ${TUFF_LINK_LIBRARIES} Threads::Threads)

add_library(tuff_internal STATIC EXCLUDE_FROM_ALL $<TARGET_OBJECTS:tuff_objects>)
target_link_libraries(tuff_internal PUBLIC tuff_private_headers PRIVATE ${TUFF_LINK_LIBRARIES} Threads::Threads)
