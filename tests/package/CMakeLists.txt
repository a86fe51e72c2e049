# The installed package needs a release build, and is checked by ./dev package --check.
if(NOT WIN32)
    tuff_register_test(symbols cpu
        "${CMAKE_CURRENT_SOURCE_DIR}/check-symbols" "$<TARGET_FILE:tuff>" "$<TARGET_FILE:tuff_static>")
endif()

# Empty files under the loader's names hide the real one, and Wine has a switch for it.
set(hidden "${CMAKE_CURRENT_BINARY_DIR}/no_loader")
file(WRITE "${hidden}/libvulkan.so.1" "")
file(WRITE "${hidden}/libvulkan.so" "")
set(arg_ENVIRONMENT "LD_LIBRARY_PATH=${hidden}" WINEDLLOVERRIDES=vulkan-1=d)
foreach(library tuff tuff_static)
    string(REPLACE _ - name no-loader-${library})
    add_executable(test-${name} no_loader.c)
    target_link_libraries(test-${name} PRIVATE ${library})
    tuff_register_test(${name} cpu test-${name})
endforeach()
unset(arg_ENVIRONMENT)
