# cmake -DROOT=TUFF -DVMA=FOLDER -DNAMES=private_names.h -DEXPORTS=tuff.def -P SymbolNames.cmake
#
# Only ELF's tools can make the inner symbols of a static library local. Elsewhere they are renamed, so that they do not
# clash with a program's own, or with its VMA: NAMES has a macro for each. EXPORTS lists the public functions for the
# DLL. tests/windows/check-symbols fails if either misses a name.

# Sets `out` to the functions and arrays that the files declare at the start of a line, and not as static.
function(list_declared_names out)
    set(names "")
    foreach(path IN LISTS ARGN)
        file(READ "${path}" text)
        string(REGEX MATCHALL "\n[A-Za-z_][A-Za-z0-9_ *]*[[(=]" heads "${text}")
        string(REGEX REPLACE " ?[[(=]" "" heads "${heads}")
        list(FILTER heads EXCLUDE REGEX "[\n ](static|typedef)[ _]") # And static_assert.
        list(TRANSFORM heads REPLACE "^.*[\n *]" "")
        list(FILTER heads INCLUDE REGEX "^[A-Z]?[a-z]") # Not macros.
        list(APPEND names ${heads})
    endforeach()
    list(REMOVE_DUPLICATES names)
    list(SORT names)
    set(${out} "${names}" PARENT_SCOPE)
endfunction()

file(GLOB public_headers "${ROOT}/include/tuff/*.h")
list_declared_names(public ${public_headers})
list(JOIN public "\n    " lines)
file(CONFIGURE OUTPUT "${EXPORTS}" CONTENT "EXPORTS\n    ${lines}\n" @ONLY)

file(GLOB_RECURSE sources "${ROOT}/src/*.c" "${ROOT}/src/*.h")
list_declared_names(private ${sources})
list(REMOVE_ITEM private ${public})

foreach(folder IN LISTS VMA)
    if(EXISTS "${folder}/vk_mem_alloc.h")
        file(READ "${folder}/vk_mem_alloc.h" text)
        string(REGEX MATCHALL "[Vv]ma[A-Z][A-Za-z0-9_]*" vma_names "${text}")
        list(APPEND private ${vma_names})
    endif()
endforeach()
list(REMOVE_DUPLICATES private)

list(TRANSFORM private REPLACE ".+" "#define \\0 tuff_private_\\0")
list(JOIN private "\n" lines)
file(CONFIGURE OUTPUT "${NAMES}" CONTENT "${lines}\n" @ONLY)
