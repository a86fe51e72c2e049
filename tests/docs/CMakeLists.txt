# Compiles the C code of the README and the manual, and runs the whole programs. See docs/development/testing.md.
find_program(TUFF_PYTHON python3 REQUIRED)
file(GLOB_RECURSE pages CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/docs/*.md")
list(APPEND pages "${PROJECT_SOURCE_DIR}/README.md")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS extract.py guide.py ${pages})
# The steps of the guide hold edits to one program, and not snippets.
file(GLOB steps "${PROJECT_SOURCE_DIR}/docs/guide/[0-9]*.md")
list(REMOVE_ITEM pages ${steps})
execute_process(COMMAND "${TUFF_PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/guide.py" "${CMAKE_CURRENT_BINARY_DIR}/steps" ${steps}
                COMMAND_ERROR_IS_FATAL ANY)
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

# A shell script that calls the tuff command.
function(add_script name script folder)
    if(TARGET tuff-cli AND NOT CMAKE_CROSSCOMPILING)
        tuff_add_gpu_command_test(docs-${name} DRIVERS system ENVIRONMENT "TUFF_COMMAND=$<TARGET_FILE:tuff-cli>" COMMAND
            "${CMAKE_CURRENT_SOURCE_DIR}/run-program" script "${script}" "${folder}" "${script}.prints")
    endif()
endfunction()

# The figures on a page are those of one driver, which has a compute queue.
function(add_guide_step page)
    cmake_path(GET page STEM step)
    set(target docs-guide_${step})
    set(files "${CMAKE_CURRENT_BINARY_DIR}/steps/${step}")
    tuff_add_program(${target} "${files}/main.c" guide_frames.c LIBRARIES Tuff::glfw Tuff::texture)
    if(NOT TARGET ${target})
        return()
    endif()
    set_property(SOURCE "${files}/main.c" PROPERTY COMPILE_DEFINITIONS
                 tuff_poll_window=guide_poll_window tuff_present=guide_present)
    add_dependencies(tuff_docs_code ${target})
    tuff_add_gpu_command_test(${target} WINDOW DRIVERS discrete COMMAND
        "${TUFF_PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/check_step.py" "${page}" "${files}" "$<TARGET_FILE:${target}>")
endfunction()

include("${CMAKE_CURRENT_BINARY_DIR}/code.cmake")
foreach(page IN LISTS steps)
    add_guide_step("${page}")
endforeach()
