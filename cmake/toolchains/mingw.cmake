# 64-bit Windows, from Debian with MinGW-w64. Programs run under Wine.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR x86_64)
set(CMAKE_C_COMPILER x86_64-w64-mingw32-gcc-posix)
set(CMAKE_CXX_COMPILER x86_64-w64-mingw32-g++-posix)
set(CMAKE_RC_COMPILER x86_64-w64-mingw32-windres)

# GNU's tools take minutes over the many sections of the unoptimized shader compiler. A build without it keeps GNU's
# linker, which is what MinGW's users have. Debian's compiler ignores -fuse-ld=lld, hence the file of specs.
set(CMAKE_AR llvm-ar CACHE STRING "The archiver")
set(CMAKE_RANLIB llvm-ranlib CACHE STRING "The indexer of archives")
if(TUFF_LINK_WITH_LLD)
    set(CMAKE_EXE_LINKER_FLAGS_INIT "\"-specs=${CMAKE_CURRENT_LIST_DIR}/lld.specs\"")
    set(CMAKE_SHARED_LINKER_FLAGS_INIT "${CMAKE_EXE_LINKER_FLAGS_INIT}")
endif()

cmake_path(SET CMAKE_CROSSCOMPILING_EMULATOR NORMALIZE "${CMAKE_CURRENT_LIST_DIR}/../../scripts/on-wine")
include("${CMAKE_CURRENT_LIST_DIR}/debian-sources.cmake")
