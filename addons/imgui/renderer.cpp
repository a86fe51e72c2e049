#include "renderer.h"

#include <tuff/infer.h>
#include <tuff/program.h>
#include <tuff/render.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstring>

namespace {

struct constants {
    float scale[2], offset[2];
    uint32_t linear_texture, linear_target;
};

// Id 0 is ImGui's "none".
enum : uintptr_t {
    FONT_ID = 1,
    FIRST_TEXTURE_ID
};

#define CONSTANTS_GLSL \
    "layout(push_constant) uniform Constants { vec2 scale, offset; bool linear_texture, linear_target; };\n"

const char vertex_glsl[] = "#version 460\n" CONSTANTS_GLSL R"(
layout(location = 0) in vec2 position;
layout(location = 1) in vec2 in_uv;
layout(location = 2) in vec4 in_color;
layout(location = 0) out vec2 uv;
layout(location = 1) out vec4 color;
void main() {
    uv = in_uv;
    color = in_color;
    gl_Position = vec4(position * scale + offset, 0, 1);
})";

// Colours are interpolated and multiplied as the display shows them, as ImGui expects, and only then made linear.
const char fragment_glsl[] = "#version 460\n" CONSTANTS_GLSL R"(
layout(binding = 0) uniform sampler2D image;
layout(location = 0) in vec2 uv;
layout(location = 1) in vec4 color;
layout(location = 0) out vec4 result;
vec3 encode(vec3 c) {
    return mix(12.92 * c, 1.055 * pow(max(c, 1e-6), vec3(1 / 2.4)) - 0.055, greaterThan(c, vec3(0.0031308)));
}
vec3 decode(vec3 c) {
    return mix(c / 12.92, pow(max(c + 0.055, 1e-6) / 1.055, vec3(2.4)), greaterThan(c, vec3(0.04045)));
}
void main() {
    vec4 texel = texture(image, uv);
    result = color * vec4(linear_texture ? encode(texel.rgb) : texel.rgb, texel.a);
    result.rgb = linear_target ? decode(result.rgb) : result.rgb;
})";

bool holds_linear_light(const tuff_format_info &format) {
    return format.srgb || (format.aspects == VK_IMAGE_ASPECT_COLOR_BIT && std::strstr(format.name, "FLOAT"));
}

// The state of one tuff_draw_imgui().
struct drawing {
    tuff_imgui *imgui;
    tuff_graph *graph;
    tuff_pass *pass;
    const ImDrawData *data;
    float width, height; // in pixels
    constants push;
    uintptr_t bound_id;
};

void set_up_state(drawing &drawing) {
    const VkVertexInputBindingDescription binding = {0, sizeof(ImDrawVert), VK_VERTEX_INPUT_RATE_VERTEX};
    const VkVertexInputAttributeDescription attributes[] = {
        {0, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(ImDrawVert, pos)},
        {1, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(ImDrawVert, uv)},
        {2, 0, IM_COL32_R_SHIFT ? VK_FORMAT_B8G8R8A8_UNORM : VK_FORMAT_R8G8B8A8_UNORM, offsetof(ImDrawVert, col)},
    };
    const tuff_vertex_layout layout = {&binding, 1, attributes, 3};
    const VkViewport viewport = {0, 0, drawing.width, drawing.height, 0, 1};
    tuff_bind_program(drawing.pass, drawing.imgui->program);
    tuff_set_vertex_layout(drawing.pass, &layout);
    tuff_set_blend(drawing.pass, TUFF_ALL, TUFF_BLEND_ALPHA);
    tuff_set_viewports(drawing.pass, &viewport, 1);
}

bool bind_texture(drawing &drawing, uintptr_t id) {
    const tuff_imgui &imgui = *drawing.imgui;
    if (id == drawing.bound_id && id) {
        return true;
    }
    if (id != FONT_ID && id - FIRST_TEXTURE_ID >= uintptr_t(imgui.textures.Size)) {
        tuff_fail_graph(drawing.graph, TUFF_ERROR_HANDLE,
                        "pass \"ImGui\": a texture id is not from this frame's tuff_get_imgui_texture()");
        return false;
    }
    imgui_texture shown = id == FONT_ID ? imgui_texture{imgui.font, {}} : imgui.textures[int(id - FIRST_TEXTURE_ID)];
    const tuff_format_info format = tuff_get_format_info(tuff_infer_image_info(drawing.graph, shown.image).format);
    if (format.components == 1 || (format.aspects & VK_IMAGE_ASPECT_DEPTH_BIT)) {
        shown.image = tuff_swizzle(shown.image, {VK_COMPONENT_SWIZZLE_R, VK_COMPONENT_SWIZZLE_R, VK_COMPONENT_SWIZZLE_R,
                                                 VK_COMPONENT_SWIZZLE_ONE});
    }
    if (!shown.sampler.id) {
        // Not every device can filter depth, or channels of 32 bits.
        VkFilter filter = format.aspects == VK_IMAGE_ASPECT_COLOR_BIT && format.block_bytes < 4 * format.components
                              ? VK_FILTER_LINEAR
                              : VK_FILTER_NEAREST;
        shown.sampler = tuff_get_sampler(imgui.device, filter, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE);
    }
    drawing.push.linear_texture = holds_linear_light(format);
    drawing.bound_id = id;
    tuff_bind_texture_at(drawing.pass, {}, shown.image, shown.sampler);
    tuff_push(drawing.pass, &drawing.push, sizeof drawing.push);
    return true;
}

// Gives false if nothing of the rectangle is on screen.
bool clip(const drawing &drawing, const ImVec4 &rectangle, VkRect2D *scissor) {
    const ImVec2 origin = drawing.data->DisplayPos, scale = drawing.data->FramebufferScale;
    float left = std::max((rectangle.x - origin.x) * scale.x, 0.0f);
    float top = std::max((rectangle.y - origin.y) * scale.y, 0.0f);
    float right = std::min((rectangle.z - origin.x) * scale.x, drawing.width);
    float bottom = std::min((rectangle.w - origin.y) * scale.y, drawing.height);
    if (!(left < right && top < bottom)) {
        return false;
    }
    *scissor = {{int32_t(left), int32_t(top)}, {uint32_t(right) - uint32_t(left), uint32_t(bottom) - uint32_t(top)}};
    return true;
}

void draw_list(drawing &drawing, const ImDrawList *list) {
    tuff_pass *pass = drawing.pass;
    if (!list->IdxBuffer.empty()) {
        tuff_bind_vertex_bytes(pass, 0, list->VtxBuffer.Data, size_t(list->VtxBuffer.Size) * sizeof(ImDrawVert));
        tuff_bind_index_bytes(pass, list->IdxBuffer.Data, size_t(list->IdxBuffer.Size) * sizeof(ImDrawIdx),
                              sizeof(ImDrawIdx) == 2 ? VK_INDEX_TYPE_UINT16 : VK_INDEX_TYPE_UINT32);
    }
    for (const ImDrawCmd &command : list->CmdBuffer) {
        VkRect2D scissor;
        if (command.UserCallback) {
            // A callback cannot reach the pass, so there is no state to reset.
            if (command.UserCallback != ImDrawCallback_ResetRenderState) { // NOLINT(performance-no-int-to-ptr)
                command.UserCallback(list, &command);
            }
        } else if (command.ElemCount && clip(drawing, command.ClipRect, &scissor) &&
                   bind_texture(drawing, uintptr_t(command.GetTexID()))) {
            tuff_set_scissors(pass, &scissor, 1);
            tuff_draw_indexed(pass, command.ElemCount, 1, command.IdxOffset, int32_t(command.VtxOffset), 0);
        }
    }
}

void draw(tuff_imgui *imgui, tuff_graph *graph, tuff_image target, const ImDrawData *data) {
    const ImVec2 size = data->DisplaySize, origin = data->DisplayPos;
    drawing drawing = {imgui,
                       graph,
                       nullptr,
                       data,
                       std::round(size.x * data->FramebufferScale.x),
                       std::round(size.y * data->FramebufferScale.y)};
    if (!(drawing.width >= 1 && drawing.height >= 1) || !data->CmdListsCount) {
        return;
    }
    const tuff_format_info format = tuff_get_format_info(tuff_infer_image_info(graph, target).format);
    if (!format.name) {
        tuff_fail_graph(graph, TUFF_ERROR_INFERENCE,
                        "pass \"ImGui\": the format of the target is not known yet; state it");
        return;
    }
    drawing.push = {{2 / size.x, 2 / size.y},
                    {-1 - 2 * origin.x / size.x, -1 - 2 * origin.y / size.y},
                    0,
                    holds_linear_light(format)};
    // A format that earlier passes imply can be learned only while no pass is open.
    for (const imgui_texture &shown : imgui->textures) {
        tuff_infer_image_info(graph, shown.image);
    }
    tuff_render_pass_desc desc = {};
    desc.name = "ImGui";
    desc.color[0].image = target;
    drawing.pass = tuff_begin_render_pass(graph, &desc);
    set_up_state(drawing);
    for (int i = 0; i < data->CmdListsCount; i++) {
        draw_list(drawing, data->CmdLists[i]);
    }
    tuff_end_pass(drawing.pass);
}

// Asking for the last error clears it, so it is reported again, with its cause.
tuff_result fail_fonts(tuff_device *device) {
    tuff_error cause = {};
    tuff_get_last_error(device, &cause);
    char message[TUFF_MAX_MESSAGE];
    std::snprintf(message, sizeof message, "ImGui's font atlas cannot be uploaded: %.900s", cause.message);
    return tuff_report(device, cause.code, message);
}

} // namespace

tuff_result tuff_update_imgui_fonts(tuff_imgui *imgui) {
    if (!imgui) {
        return TUFF_ERROR_ARGUMENT;
    }
    unsigned char *pixels = nullptr;
    int width = 0, height = 0;
    imgui->fonts->GetTexDataAsRGBA32(&pixels, &width, &height);
    tuff_image_desc desc = {};
    desc.name = "ImGui fonts";
    desc.format = VK_FORMAT_R8G8B8A8_UNORM;
    desc.width = uint32_t(width);
    desc.height = uint32_t(height);
    desc.usage = VK_IMAGE_USAGE_SAMPLED_BIT;
    desc.data = pixels;
    desc.data_size = size_t(width) * size_t(height) * 4;
    tuff_image font = tuff_create_image(imgui->device, &desc);
    if (!font.value.id) {
        return fail_fonts(imgui->device);
    }
    tuff_destroy_image(imgui->device, imgui->font);
    imgui->font = font;
    imgui->fonts->SetTexID((ImTextureID)uintptr_t(FONT_ID));
    return TUFF_OK;
}

tuff_imgui *tuff_create_imgui(tuff_device *device) {
    if (!device || !ImGui::GetCurrentContext()) {
        tuff_report(device, TUFF_ERROR_STATE,
                    "tuff_create_imgui: there is no ImGui context; call ImGui::CreateContext() first");
        return nullptr;
    }
    ImGuiIO &io = ImGui::GetIO();
    tuff_program_desc desc = {};
    desc.name = "ImGui";
    desc.shaders[0].stage = VK_SHADER_STAGE_VERTEX_BIT;
    desc.shaders[0].source = vertex_glsl;
    desc.shaders[1].stage = VK_SHADER_STAGE_FRAGMENT_BIT;
    desc.shaders[1].source = fragment_glsl;
    tuff_imgui *imgui = IM_NEW(tuff_imgui){device, io.Fonts, tuff_create_program(device, &desc)};
    if (!imgui->program.id || tuff_update_imgui_fonts(imgui) != TUFF_OK) {
        tuff_destroy_imgui(imgui);
        return nullptr;
    }
    io.BackendRendererName = "tuff";
    io.BackendFlags |= ImGuiBackendFlags_RendererHasVtxOffset;
    return imgui;
}

void tuff_destroy_imgui(tuff_imgui *imgui) {
    if (imgui) {
        tuff_destroy_image(imgui->device, imgui->font);
        tuff_destroy_program(imgui->device, imgui->program);
        IM_DELETE(imgui);
    }
}

uintptr_t tuff_get_imgui_texture(tuff_imgui *imgui, tuff_image image, tuff_sampler sampler) {
    if (!imgui) {
        return 0;
    }
    imgui->textures.push_back({image, sampler});
    return FIRST_TEXTURE_ID + uintptr_t(imgui->textures.Size - 1);
}

void tuff_draw_imgui(tuff_imgui *imgui, tuff_graph *graph, tuff_image target, const ImDrawData *data) {
    data = data || !ImGui::GetCurrentContext() ? data : ImGui::GetDrawData();
    if (!imgui) {
        tuff_fail_graph(graph, TUFF_ERROR_ARGUMENT, "tuff_draw_imgui: the renderer is null");
        return;
    }
    if (data) {
        draw(imgui, graph, target, data);
    } else {
        tuff_fail_graph(graph, TUFF_ERROR_STATE, "tuff_draw_imgui: there is no draw data; call ImGui::Render() first");
    }
    imgui->textures.resize(0);
}
