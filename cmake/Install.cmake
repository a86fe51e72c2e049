# What is installed: libraries, headers, the command, CMake and pkg-config files; and how CPack wraps them.

include(CMakePackageConfigHelpers)

get_property(addons GLOBAL PROPERTY TUFF_ADDONS)
get_property(programs GLOBAL PROPERTY TUFF_PROGRAMS)
list(TRANSFORM addons PREPEND tuff- OUTPUT_VARIABLE addon_targets)
set(package_files "${PROJECT_BINARY_DIR}/package_files")

# Everything finds libtuff relative to itself, so an unpacked tarball works wherever it is.
file(RELATIVE_PATH bin_to_lib "${CMAKE_INSTALL_FULL_BINDIR}" "${CMAKE_INSTALL_FULL_LIBDIR}")
set(origin "$<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>")
set_property(TARGET ${programs} PROPERTY INSTALL_RPATH "${origin}/${bin_to_lib}")
set_property(TARGET ${addon_targets} PROPERTY INSTALL_RPATH "${origin}")

set_target_properties(tuff_headers PROPERTIES EXPORT_NAME headers)
install(TARGETS tuff tuff_static tuff_headers ${addon_targets} EXPORT TuffTargets)
if(programs)
    install(TARGETS ${programs} EXPORT TuffTargets)
endif()
install(DIRECTORY "${PROJECT_SOURCE_DIR}/include/" TYPE INCLUDE)
install(FILES "${PROJECT_SOURCE_DIR}/LICENSE" DESTINATION "${CMAKE_INSTALL_DATAROOTDIR}/doc/tuff" RENAME copyright)
add_custom_target(tuff_installed_targets)
add_dependencies(tuff_installed_targets tuff tuff_static ${addon_targets} ${programs})

# What was downloaded goes along, if users of the package need it.
foreach(library IN LISTS TUFF_LINK_LIBRARIES)
    if(TARGET ${library})
        install(TARGETS ${library} EXPORT TuffTargets DESTINATION "${CMAKE_INSTALL_LIBDIR}/tuff")
    endif()
endforeach()
get_property(vulkan_headers GLOBAL PROPERTY TUFF_DOWNLOADED_VULKAN_HEADERS)
if(vulkan_headers)
    install(DIRECTORY "${vulkan_headers}/" DESTINATION "${CMAKE_INSTALL_LIBDIR}/tuff/include" FILES_MATCHING PATTERN *.h)
endif()
get_property(glfw_headers GLOBAL PROPERTY TUFF_DOWNLOADED_GLFW_HEADERS)
if(glfw_headers AND TARGET tuff-glfw)
    install(TARGETS glfw)
    install(DIRECTORY "${glfw_headers}/" TYPE INCLUDE)
endif()

set(config_folder "${CMAKE_INSTALL_LIBDIR}/cmake/Tuff")
install(EXPORT TuffTargets NAMESPACE Tuff:: DESTINATION "${config_folder}")
write_basic_package_version_file("${package_files}/TuffConfigVersion.cmake" COMPATIBILITY SameMajorVersion)
install(FILES "${CMAKE_CURRENT_LIST_DIR}/TuffConfig.cmake" "${CMAKE_CURRENT_LIST_DIR}/TuffShaders.cmake"
              "${CMAKE_CURRENT_LIST_DIR}/TuffVulkan.cmake" "${package_files}/TuffConfigVersion.cmake"
        DESTINATION "${config_folder}")

include("${CMAKE_CURRENT_LIST_DIR}/PkgConfig.cmake")
foreach(addon IN LISTS addons)
    get_target_property(folder tuff-${addon} SOURCE_DIR)
    install(DIRECTORY "${folder}/include/" TYPE INCLUDE)
endforeach()

if(PROJECT_IS_TOP_LEVEL)
    set(CPACK_GENERATOR TGZ)
    if(WIN32)
        set(CPACK_GENERATOR ZIP)
    elseif(CMAKE_SYSTEM_NAME STREQUAL "Linux")
        list(APPEND CPACK_GENERATOR DEB)
    endif()
    set(CPACK_PACKAGE_NAME tuff)
    set(CPACK_PACKAGE_VENDOR Tuff)
    set(CPACK_PACKAGE_CONTACT "The Tuff project")
    set(CPACK_PACKAGE_DESCRIPTION "The libraries, headers and command-line tool.")
    set(CPACK_PACKAGE_FILE_NAME tuff-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR})
    set(CPACK_STRIP_FILES ON)
    set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
    set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
    set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
    set(CPACK_DEBIAN_PACKAGE_DEPENDS libvulkan-dev)
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "mesa-vulkan-drivers | vulkan-icd")
    # For the static library and the add-ons.
    set(CPACK_DEBIAN_PACKAGE_SUGGESTS
        "libshaderc-dev, glslang-dev, spirv-tools, libspirv-cross-c-shared-dev, libglfw3-dev, libimgui-dev")
    include(CPack)
endif()
