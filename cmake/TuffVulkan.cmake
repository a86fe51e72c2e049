# Tuff opens Vulkan's loader at run time. Its targets still pass the loader on, for programs that call Vulkan
# themselves, but in such a way that the other programs start without it.

# Sets `out` to what a program links for Vulkan's functions: nothing if find_package(Vulkan) found no loader.
function(tuff_get_vulkan_loader out)
    if(NOT TARGET Vulkan::Vulkan)
        set(${out} "" PARENT_SCOPE)
        return()
    endif()
    # On Windows an import library adds only what is called. An ELF linker has to be told so, in one flag, since CMake
    # may reorder several. A loader outside the system's folders stays a target, for which CMake adds a search path.
    get_target_property(library Vulkan::Vulkan IMPORTED_LOCATION)
    cmake_path(GET library PARENT_PATH folder)
    set(system_folders ${CMAKE_C_IMPLICIT_LINK_DIRECTORIES} ${CMAKE_CXX_IMPLICIT_LINK_DIRECTORIES})
    if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF" AND folder IN_LIST system_folders)
        set(${out} "-Wl,--push-state,--as-needed,-lvulkan,--pop-state" PARENT_SCOPE)
    else()
        set(${out} Vulkan::Vulkan PARENT_SCOPE)
    endif()
endfunction()
