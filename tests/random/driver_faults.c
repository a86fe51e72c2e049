/* Legal work that one of the CPU drivers gets wrong by itself. The rules leave it out on that driver alone, and the
 * other one, which gets it right, shows that Tuff does too. */
#include "program.h"

#include <string.h>

static bool driver_is(const char *name) {
    return strstr(tuff_get_device_info(test_device)->properties.deviceName, name) != NULL;
}

/* Lavapipe moves both aspects when it is to copy one between two images. */
bool driver_spoils_step(const step *step) {
    return step->kind == STEP_COPY && step->dst.value->format == FORMAT_DEPTH_STENCIL && step->dst.view &&
           driver_is("llvmpipe");
}

/* The edges of lavapipe's scissors run through the samples of a pixel. */
bool driver_spoils_draw(const render *render, const step *draw) {
    return render->color.value->samples > 1 && (render->area.extent.width || draw->box.extent.width) &&
           driver_is("llvmpipe");
}

bool driver_spoils_render(const render *render) {
    // SwiftShader resolves whole attachments, whatever the render area, and in the formats of the images, not the
    // views.
    if (driver_is("SwiftShader")) {
        bool viewed = render->resolve.value && (render->resolve.view || render->color.view);
        return viewed || ((render->resolve.value || render->depth_resolve.value) && render->area.extent.width);
    }
    if (!driver_is("llvmpipe")) {
        return false;
    }
    // Lavapipe resolves depth and stencil to the first mip, and between the first layers of the images.
    part depth = render->depth_resolve, color = render->resolve;
    if (depth.value && (depth.first || depth.layer || render->depth.layer)) {
        return true;
    }
    // It also resolves the layers that a view mask skips.
    if ((depth.value || color.value) && (render->view_mask & (render->view_mask + 1))) {
        return true;
    }
    // Version 22, which has no Vulkan 1.4, takes the first layers for colours too, and draws a triangle that it has
    // clipped to view 0 alone.
    bool is_old = tuff_get_device_info(test_device)->properties.apiVersion < VK_MAKE_API_VERSION(0, 1, 4, 0);
    return is_old && ((color.value && (color.layer || render->color.layer)) || render->view_mask > 1);
}
