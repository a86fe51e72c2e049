// The live inspector. Its picture comes through the host, a frame or two late. In return it can show an image of any
// format as it was after any pass, and the frame keeps the plan that it would have had.
#include "renderer.h"

#include <tuff/inspect.h>
#include <tuff/transfer.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstring>

namespace {

const char picture_name[] = "the inspector's picture";
constexpr float width_in_characters = 26;
constexpr float lines_in_a_list = 8;

float panel_width() {
    return width_in_characters * ImGui::GetFontSize();
}

ImVec2 list_size() {
    return {panel_width(), lines_in_a_list * ImGui::GetTextLineHeightWithSpacing()};
}

void show_time(bool is_known, uint64_t nanoseconds) {
    ImGui::TableNextColumn();
    if (is_known) {
        ImGui::Text("%7.3f", double(nanoseconds) / 1e6);
    }
}

void show_passes(tuff_graph *graph) {
    const tuff_frame_times times = tuff_get_frame_times(graph);
    const tuff_run_stats stats = tuff_get_run_stats(graph);
    ImGui::Text("%.2f ms on the GPU, %u barriers, %u culled", double(times.gpu_time) / 1e6,
                unsigned(stats.barrier_calls), unsigned(stats.culled));
    if (!ImGui::BeginTable("passes", 3, ImGuiTableFlags_ScrollY | ImGuiTableFlags_RowBg, list_size())) {
        return;
    }
    ImGui::TableSetupScrollFreeze(0, 1);
    ImGui::TableSetupColumn("pass", ImGuiTableColumnFlags_WidthStretch);
    ImGui::TableSetupColumn("GPU ms", ImGuiTableColumnFlags_WidthFixed);
    ImGui::TableSetupColumn("CPU ms", ImGuiTableColumnFlags_WidthFixed);
    ImGui::TableHeadersRow();
    for (uint32_t i = 0; i < times.pass_count; i++) {
        const tuff_pass_time &pass = times.passes[i];
        ImGui::TableNextColumn();
        if (pass.ran) {
            ImGui::TextUnformatted(pass.name);
        } else {
            ImGui::TextDisabled("%s", pass.name);
        }
        show_time(pass.has_gpu_time, pass.gpu_time);
        show_time(pass.ran, pass.cpu_time);
    }
    ImGui::EndTable();
}

// A name is never a label, in which ImGui would read "##" as the start of an id.
bool show_entry(const tuff_frame_image &image, bool is_chosen) {
    const bool clicked = ImGui::Selectable("##entry", is_chosen);
    ImGui::SameLine(ImGui::GetStyle().FramePadding.x);
    ImGui::Text("%s%s", image.name, image.aspect == VK_IMAGE_ASPECT_STENCIL_BIT ? " (stencil)" : "");
    if (image.mip) {
        ImGui::SameLine();
        ImGui::Text("mip %u", image.mip);
    }
    if (image.layer) {
        ImGui::SameLine();
        ImGui::Text("layer %u", image.layer);
    }
    ImGui::SameLine();
    ImGui::TextColored(ImGui::GetStyleColorVec4(is_chosen ? ImGuiCol_Text : ImGuiCol_TextDisabled), "after %s",
                       image.pass_name);
    return clicked;
}

void choose_image(inspector_panel &panel, const tuff_frame_images &frame) {
    if (!ImGui::BeginListBox("##images", list_size())) {
        return;
    }
    for (uint32_t i = 0; i < frame.image_count; i++) {
        const tuff_frame_image &image = frame.images[i];
        ImGui::PushID(int(i));
        if (std::strcmp(image.name, picture_name) != 0 && show_entry(image, image.key == panel.key)) {
            panel.key = image.key == panel.key ? 0 : image.key;
            panel.has_look = false;
        }
        ImGui::PopID();
    }
    ImGui::EndListBox();
}

// Colours show as a display would show them. Depth, integers and lone floats have no such range, so theirs is found.
void set_usual_look(inspector_panel &panel, const tuff_frame_image &image) {
    const tuff_format_info format = tuff_get_format_info(image.format);
    const bool is_float = std::strstr(format.name, "FLOAT") != nullptr;
    const bool is_decoded = image.samples > 1 || format.block_width > 1;
    panel.has_look = true;
    panel.channel = panel.level = panel.sample = 0;
    panel.range[0] = std::strstr(format.name, "SNORM") ? -1 : 0;
    panel.range[1] = 1;
    panel.fits_range = image.aspect != VK_IMAGE_ASPECT_COLOR_BIT || std::strstr(format.name, "INT") ||
                       (is_float && image.channel_count < 3);
    panel.has_curve = !panel.fits_range && (is_float || (format.srgb && is_decoded));
}

void choose_look(inspector_panel &panel, const tuff_frame_image &image) {
    static const char *const channels[] = {"colour", "R", "G", "B", "A"};
    const int levels = int(image.layer_count * image.depth);
    ImGui::Text("%u x %u %s", image.width, image.height, tuff_get_format_info(image.format).name);
    ImGui::PushItemWidth(panel_width() / 2);
    for (int i = 0; image.channel_count > 1 && i <= int(image.channel_count); i++) {
        ImGui::RadioButton(channels[i], &panel.channel, i);
        ImGui::SameLine();
    }
    ImGui::Checkbox("sRGB", &panel.has_curve);
    if (ImGui::DragFloat2("range", panel.range, std::max(std::fabs(panel.range[1] - panel.range[0]), 1e-6f) / 200, 0, 0,
                          "%g")) {
        panel.fits_range = false;
    }
    ImGui::SameLine();
    ImGui::Checkbox("fit", &panel.fits_range);
    if (levels > 1) {
        ImGui::SliderInt(image.depth > 1 ? "slice" : "layer", &panel.level, 0, levels - 1);
    }
    if (image.samples > 1) {
        ImGui::SliderInt("sample", &panel.sample, 0, int(image.samples) - 1);
    }
    ImGui::PopItemWidth();
    panel.level = std::min(std::max(panel.level, 0), levels - 1);
    panel.sample = std::min(std::max(panel.sample, 0), int(image.samples) - 1);
    panel.channel = std::min(panel.channel, int(image.channel_count));
}

// One image of the finished frame, and the size of the picture that is made of it.
struct source {
    tuff_graph *graph;
    uint32_t index;
    const tuff_frame_image &image;
    uint32_t width, height;
};

void read_texel(const inspector_panel &panel, const source &from, uint32_t x, uint32_t y, double channels[4]) {
    const uint32_t level = uint32_t(panel.level);
    const tuff_texel_place place = {x, y, level % from.image.depth, level / from.image.depth, uint32_t(panel.sample)};
    tuff_get_frame_texel(from.graph, from.index, place, channels);
}

// Reads the texel of each pixel, and leaves what is drawn in its first three channels.
void read_texels(inspector_panel &panel, const source &from) {
    panel.texels.resize(int(4 * from.width * from.height));
    const int grey = from.image.channel_count == 1 ? 0 : panel.channel - 1;
    double *texel = panel.texels.Data, least = INFINITY, most = -INFINITY;
    for (uint32_t y = 0; y < from.height; y++) {
        for (uint32_t x = 0; x < from.width; x++, texel += 4) {
            read_texel(panel, from, x * from.image.width / from.width, y * from.image.height / from.height, texel);
            if (grey >= 0) {
                std::fill_n(texel, 4, double(texel[grey]));
            }
            for (int i = 0; i < 3; i++) {
                least = std::isfinite(texel[i]) ? std::min(least, texel[i]) : least;
                most = std::isfinite(texel[i]) ? std::max(most, texel[i]) : most;
            }
        }
    }
    if (panel.fits_range) {
        panel.range[0] = float(least < most ? least : std::min(least, 0.0));
        panel.range[1] = float(least < most ? most : std::max(most, 1.0));
    }
}

// As on the page, a NaN is magenta, and an infinity is cyan or, if it is negative, yellow. The bytes are R, G, B and A.
ImU32 to_pixel(const inspector_panel &panel, const double *texel) {
    if (std::any_of(texel, texel + 4, [](double value) { return std::isnan(value); })) {
        return 0xFFFF00FFu;
    }
    const double *infinite = std::find_if(texel, texel + 4, [](double value) { return std::isinf(value); });
    if (infinite != texel + 4) {
        return *infinite > 0 ? 0xFFFFFF00u : 0xFF00FFFFu;
    }
    const double span = panel.range[1] != panel.range[0] ? double(panel.range[1]) - double(panel.range[0]) : 1;
    ImU32 pixel = 0xFF000000u;
    for (int i = 0; i < 3; i++) {
        double level = std::min(std::max(0.0, (texel[i] - double(panel.range[0])) / span), 1.0);
        if (panel.has_curve) {
            level = level <= 0.0031308 ? 12.92 * level : 1.055 * std::pow(level, 1 / 2.4) - 0.055;
        }
        pixel |= ImU32(std::lround(255 * level)) << (8 * i);
    }
    return pixel;
}

void show_hovered_texel(const inspector_panel &panel, const source &from) {
    const ImVec2 corner = ImGui::GetItemRectMin(), size = ImGui::GetItemRectSize(), mouse = ImGui::GetMousePos();
    const auto within = [](float part, uint32_t side) {
        return std::min(uint32_t(std::max(part, 0.0f) * float(side)), side - 1);
    };
    const uint32_t x = within((mouse.x - corner.x) / size.x, from.image.width);
    const uint32_t y = within((mouse.y - corner.y) / size.y, from.image.height);
    double channels[4] = {};
    read_texel(panel, from, x, y, channels);
    ImGui::BeginTooltip();
    ImGui::Text("(%u, %u)", x, y);
    for (uint32_t i = 0; i < from.image.channel_count; i++) {
        ImGui::Text("%.10g", channels[i]);
    }
    ImGui::EndTooltip();
}

void show_picture(tuff_imgui *imgui, tuff_graph *graph, uint32_t index, const tuff_frame_image &image) {
    inspector_panel &panel = imgui->panel;
    const float scale = panel_width() / float(std::max(image.width, image.height));
    const ImVec2 size(std::max(std::floor(float(image.width) * scale), 8.0f),
                      std::max(std::floor(float(image.height) * scale), 8.0f));
    const source from = {graph, index, image, std::min(uint32_t(size.x), image.width),
                         std::min(uint32_t(size.y), image.height)};
    read_texels(panel, from);
    panel.pixels.resize(panel.texels.Size / 4);
    for (int i = 0; i < panel.pixels.Size; i++) {
        panel.pixels[i] = to_pixel(panel, &panel.texels[4 * i]);
    }
    tuff_image_desc desc = {};
    desc.name = picture_name;
    desc.format = VK_FORMAT_R8G8B8A8_UNORM;
    desc.width = from.width;
    desc.height = from.height;
    const tuff_image picture = tuff_upload_image(graph, &desc, panel.pixels.Data, size_t(panel.pixels.size_in_bytes()));
    const tuff_sampler sharp =
        tuff_get_sampler(imgui->device, VK_FILTER_NEAREST, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE);
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    ImGui::Image((ImTextureID)tuff_get_imgui_texture(imgui, picture, sharp), size);
    if (ImGui::IsItemHovered()) {
        show_hovered_texel(panel, from);
    }
}

void show_chosen(tuff_imgui *imgui, tuff_graph *graph, const tuff_frame_images &frame) {
    inspector_panel &panel = imgui->panel;
    const tuff_frame_image *end = frame.images + frame.image_count;
    const tuff_frame_image *image =
        std::find_if(frame.images, end, [&](const tuff_frame_image &listed) { return listed.key == panel.key; });
    if (image == end) {
        ImGui::TextDisabled("%s", panel.key ? "This frame does not write that image." : "Choose an image to see it.");
        return;
    }
    if (!panel.has_look) {
        set_usual_look(panel, *image);
    }
    choose_look(panel, *image);
    if (image->has_texels) {
        show_picture(imgui, graph, uint32_t(image - frame.images), *image);
    } else if (image->problem) {
        ImGui::PushTextWrapPos(panel_width());
        ImGui::Text("Not shown: %s.", image->problem);
        ImGui::PopTextWrapPos();
    }
}

} // namespace

void tuff_show_imgui_inspector(tuff_imgui *imgui, tuff_graph *graph) {
    if (!imgui || !ImGui::GetCurrentContext()) {
        tuff_fail_graph(graph, TUFF_ERROR_ARGUMENT, "tuff_show_imgui_inspector: the renderer or the context is null");
        return;
    }
    ImGui::PushID(imgui);
    show_passes(graph);
    const tuff_frame_images frame = tuff_get_frame_images(graph);
    choose_image(imgui->panel, frame);
    show_chosen(imgui, graph, frame);
    ImGui::PopID();
    tuff_watch_images(graph, imgui->panel.key);
}
