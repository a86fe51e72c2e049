/* A Vulkan program hands Tuff its device and one image, and takes the image back.
 *
 * Its own commands clear the image, a pass of Tuff's paints on it, and its own commands read it. The three submits are
 * the points 1, 2 and 3 of the program's timeline semaphore.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tuff/tuff.h>

#include "host.h"

static const char paint_glsl[] = "#version 460\n"
                                 "layout(local_size_x = 8, local_size_y = 8) in;\n"
                                 "layout(binding = 0, rgba8) uniform image2D canvas;\n"
                                 "void main() {\n"
                                 "    ivec2 at = ivec2(gl_GlobalInvocationID.xy);\n"
                                 "    imageStore(canvas, at, imageLoad(canvas, at) + vec4(at / 255.0, 0, 0));\n"
                                 "}\n";

static void clear_natively(const host *app) {
    VkCommandBuffer commands = host_begin(app);
    VkImageMemoryBarrier2 ready = {.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER_2,
                                   .dstStageMask = VK_PIPELINE_STAGE_2_CLEAR_BIT,
                                   .dstAccessMask = VK_ACCESS_2_TRANSFER_WRITE_BIT,
                                   .newLayout = VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
                                   .image = app->image,
                                   .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
    vkCmdPipelineBarrier2(commands, &(VkDependencyInfo){.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
                                                        .imageMemoryBarrierCount = 1,
                                                        .pImageMemoryBarriers = &ready});
    vkCmdClearColorImage(commands, app->image, ready.newLayout, &(VkClearColorValue){{0, 0, 1, 1}}, 1,
                         &ready.subresourceRange);
    host_submit(app, commands, 1);
}

static tuff_result paint_with_tuff(const host *app, tuff_device *device) {
    // Tuff learns how the image was made, and what was last done with it.
    const tuff_image_desc desc = {
        .name = "canvas", .format = HOST_FORMAT, .width = HOST_SIDE, .height = HOST_SIDE, .usage = HOST_USAGE};
    tuff_image canvas = tuff_import_image(device, app->image, &desc, &(tuff_import_desc){.access = TUFF_ACCESS_CLEAR});
    tuff_program paint =
        tuff_create_program(device, &(tuff_program_desc){.shaders = {{.name = "paint.comp", .source = paint_glsl}}});

    tuff_graph *graph = tuff_create_graph(device, NULL);
    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.name = "paint"});
    tuff_bind_program(pass, paint);
    tuff_bind_image(pass, "canvas", canvas);
    tuff_dispatch_over(pass, canvas);
    tuff_end_pass(pass);

    // It leaves the image ready to be copied from. On one queue that alone orders the work; the semaphore shows how
    // to join work that is on another.
    tuff_release(graph, canvas.value, TUFF_ACCESS_COPY_READ, TUFF_QUEUE_GRAPHICS);
    VkSemaphoreSubmitInfo cleared = host_point(app, 1), painted = host_point(app, 2);
    tuff_add_sync(graph,
                  &(tuff_sync_desc){
                      .wait_semaphores = &cleared, .wait_count = 1, .signal_semaphores = &painted, .signal_count = 1});
    return tuff_run(graph);
}

static const uint8_t *read_natively(const host *app) {
    VkCommandBuffer commands = host_begin(app);
    VkBufferImageCopy all = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                             .imageExtent = {HOST_SIDE, HOST_SIDE, 1}};
    vkCmdCopyImageToBuffer(commands, app->image, tuff_get_access_info(TUFF_ACCESS_COPY_READ).layout, app->readback, 1,
                           &all);
    VkMemoryBarrier2 to_host = {.sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER_2,
                                .srcStageMask = VK_PIPELINE_STAGE_2_COPY_BIT,
                                .srcAccessMask = VK_ACCESS_2_TRANSFER_WRITE_BIT,
                                .dstStageMask = VK_PIPELINE_STAGE_2_HOST_BIT,
                                .dstAccessMask = VK_ACCESS_2_HOST_READ_BIT};
    vkCmdPipelineBarrier2(commands, &(VkDependencyInfo){.sType = VK_STRUCTURE_TYPE_DEPENDENCY_INFO,
                                                        .memoryBarrierCount = 1,
                                                        .pMemoryBarriers = &to_host});
    host_submit(app, commands, 3);
    return host_read(app, 3);
}

static bool check_texels(const uint8_t *texels) {
    uint32_t right = 0;
    for (uint32_t i = 0; i < HOST_SIDE * HOST_SIDE; i++) {
        right += memcmp(texels + 4 * i, (uint8_t[]){i % HOST_SIDE, i / HOST_SIDE, 255, 255}, 4) == 0;
    }
    printf("%u of %u texels have the program's blue and Tuff's gradient\n", right, HOST_SIDE * HOST_SIDE);
    return right == HOST_SIDE * HOST_SIDE;
}

int main(void) {
    host app = {0};
    host_open(&app);
    const tuff_adopt_desc adopt = {
        .instance = app.instance, .adapter = app.adapter, .device = app.device, .device_info = &app.device_info};
    tuff_device *device = tuff_create_device(&(tuff_device_desc){.adopt = adopt}, NULL);

    clear_natively(&app);
    bool right = paint_with_tuff(&app, device) == TUFF_OK && check_texels(read_natively(&app));

    tuff_destroy_device(device); // What it adopted and imported is still the program's.
    host_close(&app);
    return right ? EXIT_SUCCESS : EXIT_FAILURE;
}
