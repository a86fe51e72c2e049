# 64-bit Windows with clang-cl, against Wine's copy of the system's headers. Debian has no C++ library for this
# compiler, so only C files compile, and nothing links: see tests/windows/clang_cl.py.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR x86_64)
find_program(CMAKE_C_COMPILER NAMES clang-cl clang-cl-14 clang-cl-19 REQUIRED)
set(CMAKE_CXX_COMPILER "${CMAKE_C_COMPILER}")
set(CMAKE_RC_COMPILER llvm-rc)
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)

# The objects are linked with MinGW's, so they use its C library, msvcrt.dll, and none of MSVC's own support code.
set(headers /usr/include/wine/wine)
set(CMAKE_C_FLAGS_INIT "-imsvc \"${TUFF_DEPS_DIR}/windows-x86_64/clang-cl\" -imsvc ${headers}/msvcrt")
string(APPEND CMAKE_C_FLAGS_INIT " -imsvc ${headers}/windows -D_MSVCR_VER=70 /GS- /Zl")
set(CMAKE_CXX_FLAGS_INIT "${CMAKE_C_FLAGS_INIT}")
include("${CMAKE_CURRENT_LIST_DIR}/debian-sources.cmake")
