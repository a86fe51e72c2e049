tuff_add_addon(vez
    adapter.c bindings.c buffer.c commands.c device.c image.c import.c instance.c pipeline.c queue.c reflection.c
    registry.c render.c sampler.c shader.c spirv.c state.c swapchain.c sync.c transfers.c
    LIBRARIES Vulkan::Vulkan)
if(NOT TARGET tuff-vez)
    return()
endif()
target_compile_definitions(tuff-vez PRIVATE TUFF_BUILD_VEZ)
target_link_libraries(tuff-vez PRIVATE Threads::Threads)
