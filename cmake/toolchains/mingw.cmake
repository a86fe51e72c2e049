# 64-bit Windows, from Debian with MinGW-w64. Programs run under Wine.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR x86_64)
set(CMAKE_C_COMPILER x86_64-w64-mingw32-gcc-posix)
set(CMAKE_CXX_COMPILER x86_64-w64-mingw32-g++-posix)
set(CMAKE_RC_COMPILER x86_64-w64-mingw32-windres)
# GNU's take a minute for the many sections of unoptimized C++.
set(CMAKE_AR llvm-ar CACHE STRING "The archiver")
set(CMAKE_RANLIB llvm-ranlib CACHE STRING "The indexer of archives")
cmake_path(SET CMAKE_CROSSCOMPILING_EMULATOR NORMALIZE "${CMAKE_CURRENT_LIST_DIR}/../../scripts/on-wine")
include("${CMAKE_CURRENT_LIST_DIR}/debian-sources.cmake")
