# How a dependency is found: the parent project's target, then an installed library, then a pinned download.
#
# tuff_dependency(NAME FIELD...) makes deps::name, or notes the library for tuff_report_missing_dependencies().
#
# For the report:
#   TITLE, FOR, ALTERNATIVE   what it is called, what needs it, and a way to do without it
#   REQUIRED                  the core needs it, so the report is an error
#   DEBIAN, VCPKG, BREW       its packages
#   IN_SDK                    the Vulkan SDK has it
# To find it:
#   TARGETS                   targets that a parent project or a CMake package may have made
#   HEADER, FOLDERS           a header, and folders under include/ that may hold it. Sets TUFF_NAME_INCLUDE_DIR
#   LIBRARY                   names of its library, the best first; none for headers alone. Sets TUFF_NAME_LIBRARY
#   LINK                      what the installed library needs in turn
#   FIND                      or a function that makes the target
# To download it:
#   DOWNLOAD                  a repository on GitHub, a version for people to read, and its commit, which cannot be moved
#   ALSO_DOWNLOAD             a name and those three for each further source that BUILD needs
#   INCLUDE, SOURCES, DEFINES its headers' folder, and patterns for the files of a static library
#   BUILD                     or a function that makes the target from the folders

set(TUFF_DOWNLOAD_SERVER "https://github.com" CACHE STRING "Has OWNER/REPOSITORY/archive/COMMIT.tar.gz for each download")
mark_as_advanced(TUFF_DOWNLOAD_SERVER)

if(DEFINED ENV{VULKAN_SDK})
    file(TO_CMAKE_PATH "$ENV{VULKAN_SDK}" vulkan_sdk)
    list(APPEND CMAKE_PREFIX_PATH "${vulkan_sdk}")
    # The SDK for Windows has these in capitals, which matters when it is read from another system.
    list(APPEND CMAKE_INCLUDE_PATH "${vulkan_sdk}/Include")
    list(APPEND CMAKE_LIBRARY_PATH "${vulkan_sdk}/Lib")
endif()

# tuff_provide(deps::NAME [INCLUDE FOLDER...] [LINK ITEM...]) makes the target, with headers that give no warnings.
function(tuff_provide target)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "INCLUDE;LINK")
    add_library(${target} INTERFACE IMPORTED GLOBAL)
    target_include_directories(${target} INTERFACE ${arg_INCLUDE})
    target_link_libraries(${target} INTERFACE ${arg_LINK})
endfunction()

# Makes a static library of somebody else's sources, without Tuff's warnings, to be built only if something links it.
function(tuff_add_foreign_library target)
    add_library(${target} STATIC EXCLUDE_FROM_ALL ${ARGN})
    set_target_properties(${target} PROPERTIES COMPILE_OPTIONS "${TUFF_FOREIGN_OPTIONS}" EXPORT_COMPILE_COMMANDS OFF)
endfunction()

# Adds somebody else's CMake project in the same way.
function(tuff_add_foreign_project source name)
    get_directory_property(own_options COMPILE_OPTIONS)
    set_directory_properties(PROPERTIES COMPILE_OPTIONS "${TUFF_FOREIGN_OPTIONS}")
    set(CMAKE_POLICY_DEFAULT_CMP0077 NEW) # Our variables then set its options, and stay out of the user's cache.
    set(CMAKE_EXPORT_COMPILE_COMMANDS OFF)
    add_subdirectory("${source}" "${PROJECT_BINARY_DIR}/dependencies/${name}" EXCLUDE_FROM_ALL)
    set_directory_properties(PROPERTIES COMPILE_OPTIONS "${own_options}")
endfunction()

# Sets `out` to a folder with the sources, or leaves it empty and sets `why_not`. FetchContent's variables have their
# usual meaning. FetchContent itself would stop at the first failure, and the report could not list the rest.
function(tuff_get_sources out name repository commit)
    string(TOUPPER "FETCHCONTENT_SOURCE_DIR_TUFF_${name}" override)
    set(${out} "" PARENT_SCOPE)
    if(${override})
        if(NOT IS_DIRECTORY "${${override}}")
            message(FATAL_ERROR "${override} is \"${${override}}\", which is not a folder")
        endif()
        file(REAL_PATH "${${override}}" folder BASE_DIRECTORY "${CMAKE_BINARY_DIR}")
        set(${out} "${folder}" PARENT_SCOPE)
        return()
    endif()

    # The folder appears only once it is whole, so an interrupted download is tried again. Its name is short, for the
    # sake of Windows' limit on paths.
    string(TOLOWER "${name}" name)
    string(SUBSTRING "${commit}" 0 7 short_commit)
    set(folder "${PROJECT_BINARY_DIR}/downloads/${name}-${short_commit}")
    if(NOT IS_DIRECTORY "${folder}")
        tuff_download("${TUFF_DOWNLOAD_SERVER}/${repository}/archive/${commit}.tar.gz" "${folder}")
    endif()
    if(IS_DIRECTORY "${folder}")
        set(${out} "${folder}" PARENT_SCOPE)
    else()
        set(why_not "${why_not}" PARENT_SCOPE)
    endif()
endfunction()

# Unpacks the one folder of an archive as `folder`, or sets `why_not`.
function(tuff_download url folder)
    get_property(offline GLOBAL PROPERTY TUFF_OFFLINE)
    if(NOT TUFF_DOWNLOAD OR FETCHCONTENT_FULLY_DISCONNECTED)
        set(why_not "downloads are turned off" PARENT_SCOPE)
        return()
    elseif(offline)
        set(why_not "${offline}" PARENT_SCOPE)
        return()
    endif()

    message(STATUS "Tuff: downloading ${url}")
    set(part "${folder}.part")
    file(REMOVE_RECURSE "${part}")
    file(DOWNLOAD "${url}" "${part}/archive.tar.gz" STATUS status TLS_VERIFY ON INACTIVITY_TIMEOUT 30)
    list(POP_FRONT status code)
    if(code EQUAL 0)
        file(MAKE_DIRECTORY "${part}/unpacked")
        execute_process(COMMAND "${CMAKE_COMMAND}" -E tar xf ../archive.tar.gz WORKING_DIRECTORY "${part}/unpacked"
                        RESULT_VARIABLE failed ERROR_VARIABLE complaints)
        file(GLOB unpacked "${part}/unpacked/*")
        # For an archive that is cut short, CMake 3.25 prints an error and yet succeeds.
        if(NOT failed AND NOT complaints MATCHES "tar: error" AND IS_DIRECTORY "${unpacked}")
            file(RENAME "${unpacked}" "${folder}")
        else()
            set(why_not "${url} is not an archive of sources, or is cut short" PARENT_SCOPE)
        endif()
    else()
        set(reason "the download from ${TUFF_DOWNLOAD_SERVER} failed with ${status}")
        set(why_not "${reason}" PARENT_SCOPE)
        # These are curl's codes for no proxy, no host, no connection and a time-out. The rest would only wait too.
        if(code MATCHES "^(5|6|7|28)$")
            set_property(GLOBAL PROPERTY TUFF_OFFLINE "${reason}")
        endif()
    endif()
    file(REMOVE_RECURSE "${part}")
endfunction()

# The next three functions are the steps of tuff_dependency(), and read its `target` and its fields, dep_*.

function(tuff_find_installed name)
    foreach(existing IN LISTS dep_TARGETS)
        if(TARGET ${existing})
            get_target_property(folders ${existing} INTERFACE_INCLUDE_DIRECTORIES)
            list(FILTER folders EXCLUDE REGEX "-NOTFOUND$|INSTALL_INTERFACE")
            tuff_provide(${target} INCLUDE ${folders} LINK ${existing})
            return()
        endif()
    endforeach()
    if(dep_FIND)
        cmake_language(CALL ${dep_FIND} ${target})
        return()
    endif()

    find_path(TUFF_${name}_INCLUDE_DIR ${dep_HEADER} HINTS "${Vulkan_INCLUDE_DIR}" PATH_SUFFIXES ${dep_FOLDERS})
    if(dep_LIBRARY)
        find_library(TUFF_${name}_LIBRARY NAMES ${dep_LIBRARY})
    endif()
    mark_as_advanced(TUFF_${name}_INCLUDE_DIR TUFF_${name}_LIBRARY)
    if(TUFF_${name}_INCLUDE_DIR AND (TUFF_${name}_LIBRARY OR NOT dep_LIBRARY))
        tuff_provide(${target} INCLUDE "${TUFF_${name}_INCLUDE_DIR}" LINK ${TUFF_${name}_LIBRARY} ${dep_LINK})
    endif()
endfunction()

function(tuff_build_downloaded name)
    set(folders "")
    set(downloads ${name} ${dep_DOWNLOAD} ${dep_ALSO_DOWNLOAD})
    while(downloads)
        list(POP_FRONT downloads part repository version commit)
        tuff_get_sources(folder ${part} ${repository} ${commit})
        if(NOT folder)
            set(why_not "${why_not}" PARENT_SCOPE)
            return()
        endif()
        list(APPEND folders "${folder}")
    endwhile()

    if(dep_BUILD)
        cmake_language(CALL ${dep_BUILD} ${target} ${folders})
        set(why_not "${why_not}" PARENT_SCOPE)
        return()
    endif()
    set(library "")
    if(dep_SOURCES)
        string(TOLOWER "tuff_${name}" library)
        list(TRANSFORM dep_SOURCES PREPEND "${folder}/")
        file(GLOB sources ${dep_SOURCES})
        tuff_add_foreign_library(${library} ${sources})
        target_compile_definitions(${library} PRIVATE ${dep_DEFINES})
    endif()
    tuff_provide(${target} INCLUDE "${folder}/${dep_INCLUDE}" LINK ${library})
endfunction()

function(tuff_note_missing name)
    set(ways "")
    if(dep_IN_SDK)
        list(APPEND ways "install the Vulkan SDK")
    endif()
    if(WIN32 AND dep_VCPKG)
        list(JOIN dep_VCPKG " " packages)
        list(APPEND ways "run \"vcpkg install ${packages}\"")
    elseif(APPLE AND dep_BREW)
        list(JOIN dep_BREW " " packages)
        list(APPEND ways "run \"brew install ${packages}\"")
    elseif(CMAKE_SYSTEM_NAME STREQUAL "Linux")
        list(JOIN dep_DEBIAN " " packages)
        list(APPEND ways "install your system's package (on Debian and Ubuntu: ${packages})")
    endif()
    set(downloads ${name} ${dep_DOWNLOAD} ${dep_ALSO_DOWNLOAD})
    set(overrides "")
    while(dep_DOWNLOAD AND downloads)
        list(POP_FRONT downloads part repository version commit)
        string(TOUPPER "FETCHCONTENT_SOURCE_DIR_TUFF_${part}" override)
        list(APPEND overrides "${override} to a copy of ${repository} at ${version}")
    endwhile()
    if(overrides)
        list(JOIN overrides ",\n         and " overrides)
        list(APPEND ways "set ${overrides}")
    endif()
    list(APPEND ways ${dep_ALTERNATIVE})
    if(NOT ways)
        set(ways "install it, and add its folder to CMAKE_PREFIX_PATH")
    endif()

    set(text " * ${dep_TITLE}")
    if(dep_FOR)
        string(APPEND text ", for ${dep_FOR}")
    endif()
    if(why_not)
        string(APPEND text " (${why_not})")
    endif()
    list(JOIN ways ",\n      or " ways)
    set_property(GLOBAL APPEND_STRING PROPERTY TUFF_MISSING "${text}:\n      ${ways}.\n")
    if(dep_REQUIRED)
        set_property(GLOBAL PROPERTY TUFF_MISSING_REQUIRED ON)
    endif()
endfunction()

function(tuff_dependency name)
    cmake_parse_arguments(PARSE_ARGV 1 dep "REQUIRED;IN_SDK" "TITLE;FOR;ALTERNATIVE;HEADER;FIND;INCLUDE;BUILD"
        "DEBIAN;VCPKG;BREW;TARGETS;FOLDERS;LIBRARY;LINK;DOWNLOAD;ALSO_DOWNLOAD;SOURCES;DEFINES")
    string(TOLOWER "deps::${name}" target)
    set(why_not "")
    tuff_find_installed(${name})
    if(NOT TARGET ${target} AND dep_DOWNLOAD)
        tuff_build_downloaded(${name})
    endif()
    if(NOT TARGET ${target})
        tuff_note_missing(${name})
    endif()
endfunction()

function(tuff_report_missing_dependencies)
    get_property(missing GLOBAL PROPERTY TUFF_MISSING)
    get_property(required GLOBAL PROPERTY TUFF_MISSING_REQUIRED)
    if(required)
        message(FATAL_ERROR "Tuff cannot be built, because these are neither installed nor downloaded:\n${missing}")
    elseif(missing)
        string(REGEX REPLACE "\n$" "" missing "${missing}")
        message(STATUS "Tuff: what needs these libraries is left out:\n${missing}")
    endif()
endfunction()
