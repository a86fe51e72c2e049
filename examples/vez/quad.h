/* A textured quad, drawn with the V-EZ interface alone. */
#ifndef QUAD_H
#define QUAD_H

#include <VEZ.h>

/* Ends the program with a message unless a call succeeds. */
#define CHECK(...) check(#__VA_ARGS__, __VA_ARGS__)
void check(const char *call, VkResult result);

/* Its objects go with the device. */
typedef struct quad {
    VezPipeline pipeline;
    VkBuffer vertices, indices;
    VkImageView texture;
    VkSampler sampler;
} quad;

quad create_quad(VkDevice device);

/* Makes an RGBA image with one mip and layer, and a view of it. */
VkImage create_image(VkDevice device, uint32_t width, uint32_t height, VkImageUsageFlags usage, VkImageView *view);

/* Records into the thread's command buffer. `aspect` is the framebuffer's width over its height. */
void draw_quad(const quad *scene, VezFramebuffer framebuffer, float aspect, float angle);

#endif
