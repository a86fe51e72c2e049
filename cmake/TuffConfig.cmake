# Gives Tuff::tuff, Tuff::tuff_static, and Tuff::NAME for each add-on. An add-on may be asked for as a component.

include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(Vulkan 1.3)
include("${CMAKE_CURRENT_LIST_DIR}/TuffTargets.cmake")
if(TARGET Tuff::cli)
    include("${CMAKE_CURRENT_LIST_DIR}/TuffShaders.cmake")
endif()

foreach(tuff_component IN LISTS Tuff_FIND_COMPONENTS)
    if(TARGET Tuff::${tuff_component})
        set(Tuff_${tuff_component}_FOUND TRUE)
    elseif(Tuff_FIND_REQUIRED_${tuff_component})
        set(Tuff_FOUND FALSE)
        set(Tuff_NOT_FOUND_MESSAGE "this Tuff was built without the add-on \"${tuff_component}\"")
    endif()
endforeach()
