# Compiles the C code of the README and the manual, and runs the whole programs. See docs/testing.md.
find_program(TUFF_PYTHON python3 REQUIRED)
file(GLOB_RECURSE pages CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/docs/*.md")
list(APPEND pages "${PROJECT_SOURCE_DIR}/README.md")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS extract.py ${pages})
execute_process(COMMAND "${TUFF_PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/extract.py" "${CMAKE_CURRENT_BINARY_DIR}"
                        "${PROJECT_SOURCE_DIR}" ${pages}
                COMMAND_ERROR_IS_FATAL ANY)

get_property(libraries GLOBAL PROPERTY TUFF_ADDONS)
list(TRANSFORM libraries PREPEND Tuff::)
list(APPEND libraries $<TARGET_NAME_IF_EXISTS:deps::stb> $<TARGET_NAME_IF_EXISTS:deps::cglm>)
add_compile_options(-Wno-missing-prototypes)
add_custom_target(tuff_docs_code)

function(add_snippets name source)
    add_library(docs-${name} OBJECT "${source}")
    target_link_libraries(docs-${name} PRIVATE ${libraries} tuff)
    # A snippet shows a part of a program: it may leave things unused, unset or unreturned.
    target_compile_options(docs-${name} PRIVATE -O0 -Wno-unused -Wno-unused-parameter -Wno-shadow -Wno-uninitialized
                           -Wno-return-type
                           "$<$<C_COMPILER_ID:GNU>:-Wno-maybe-uninitialized;-Wno-shadow=local;-Wno-shadow=compatible-local>")
    add_dependencies(tuff_docs_code docs-${name})
endfunction()

# `kind` is "window" or "headless"; `folder` has the page's files.
function(add_program name source kind folder)
    tuff_add_program(docs-${name} "${source}" LIBRARIES ${libraries})
    add_dependencies(tuff_docs_code docs-${name})
    set(window "")
    if(kind STREQUAL "window")
        set(window WINDOW)
    endif()
    tuff_add_gpu_command_test(docs-${name} ${window} DRIVERS system discrete COMMAND
        "${CMAKE_CURRENT_SOURCE_DIR}/run-program" ${kind} "$<TARGET_FILE:docs-${name}>" "${folder}" "${source}.prints")
endfunction()

include("${CMAKE_CURRENT_BINARY_DIR}/code.cmake")
