# Somebody else's project, which asks for a version of Tuff.
cmake_minimum_required(VERSION 3.24)
project(Version LANGUAGES C)

# A program that was written for any release must find this one.
foreach(release 0.1 0.1.0 0.2 0.2.0)
    find_package(Tuff ${release} REQUIRED)
endforeach()
add_executable(version version.c)
target_link_libraries(version PRIVATE Tuff::tuff)
file(WRITE "${PROJECT_BINARY_DIR}/found.txt" "${Tuff_VERSION}")

math(EXPR next_minor "${Tuff_VERSION_MINOR} + 1")
set(next "${Tuff_VERSION_MAJOR}.${next_minor}")
find_package(Tuff ${next} QUIET)
if(Tuff_FOUND)
    message(FATAL_ERROR "Tuff was found for a program that needs ${next}")
endif()
