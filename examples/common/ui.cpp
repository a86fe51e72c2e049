#include "ui.h"

#include "private.h"

#include <cstdarg>
#include <imgui.h>
#include <tuff/imgui.h>

static tuff_imgui *renderer;
static bool is_hidden;

bool ui_open(const example *app, bool hidden) {
    ImGui::CreateContext();
    ImGui::GetIO().IniFilename = nullptr;
    is_hidden = hidden;
    renderer = tuff_create_imgui(app->device);
    return renderer != nullptr;
}

void ui_close(void) {
    tuff_destroy_imgui(renderer);
    ImGui::DestroyContext();
}

// The panels need only the mouse. ImGui's GLFW back end would bring the keyboard, but its cursors crash GLFW 3.3 on a
// Wayland display that has no pointer.
bool ui_begin_frame(const example *app, float scale) {
    ImGuiIO &io = ImGui::GetIO();
    io.DisplaySize = ImVec2(float(app->width) / scale, float(app->height) / scale);
    io.DisplayFramebufferScale = ImVec2(scale, scale);
    io.DeltaTime = app->step > 0 ? app->step : FLT_MIN;
    if (app->window) {
        io.MousePos = ImVec2(app->input.x / scale, app->input.y / scale);
        io.MouseDown[0] = app->input.left;
        io.MouseDown[1] = app->input.right;
        io.MouseWheel = app->input.wheel;
    }
    ImGui::NewFrame();
    return io.WantCaptureMouse;
}

void ui_end_frame(const example *app) {
    ImGui::Render();
    tuff_draw_imgui(renderer, app->graph, app->screen, nullptr);
}

bool ui_begin_at(const char *title, float x, float y) {
    if (is_hidden) {
        return false;
    }
    const ImVec2 size = ImGui::GetIO().DisplaySize;
    ImGui::SetNextWindowPos(ImVec2(x < 0 ? size.x + x : x, y < 0 ? size.y + y : y),
                            x < 0 || y < 0 ? ImGuiCond_Always : ImGuiCond_Once, ImVec2(x < 0, y < 0));
    return ImGui::Begin(title, nullptr, ImGuiWindowFlags_AlwaysAutoResize);
}

bool ui_begin(const char *title) {
    return ui_begin_at(title, 10, 10);
}

void ui_end(void) {
    if (!is_hidden) {
        ImGui::End();
    }
}

bool ui_section(const char *label, bool open_at_first) {
    return ImGui::CollapsingHeader(label, open_at_first ? ImGuiTreeNodeFlags_DefaultOpen : 0);
}

void ui_push_id(int id) {
    ImGui::PushID(id);
}

void ui_pop_id(void) {
    ImGui::PopID();
}

void ui_text(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    ImGui::TextV(format, arguments);
    va_end(arguments);
}

bool ui_checkbox(const char *label, bool *value) {
    return ImGui::Checkbox(label, value);
}

bool ui_slider(const char *label, float *value, float least, float most) {
    return ImGui::SliderFloat(label, value, least, most, "%.2f");
}

bool ui_sliders(const char *label, float *values, int count, float least, float most) {
    return ImGui::SliderScalarN(label, ImGuiDataType_Float, values, count, &least, &most, "%.2f");
}

bool ui_color(const char *label, float rgb[3]) {
    return ImGui::ColorEdit3(label, rgb);
}

bool ui_choice(const char *label, int *chosen, const char *const *items, int count) {
    return ImGui::Combo(label, chosen, items, count);
}

void ui_inspector(tuff_graph *graph) {
    tuff_show_imgui_inspector(renderer, graph);
}
