#include "panel_window.h"

#include <imgui.h>

static float list_top, line_height;

void window_create_context(void) {
    ImGui::CreateContext();
    ImGui::GetIO().IniFilename = nullptr;
}

void window_destroy_context(void) {
    ImGui::DestroyContext();
}

void window_begin(float width, float height, float mouse_x, float mouse_y, bool is_pressed) {
    ImGuiIO &io = ImGui::GetIO();
    io.DisplaySize = ImVec2(width, height);
    io.MousePos = ImVec2(mouse_x, mouse_y);
    io.MouseDown[0] = is_pressed;
    ImGui::NewFrame();
    ImGui::SetNextWindowPos(ImVec2(0, 0));
    ImGui::SetNextWindowSize(io.DisplaySize);
    ImGui::Begin("inspector", nullptr, ImGuiWindowFlags_NoDecoration);
    // A line of totals and a table of eight lines come before the list.
    line_height = ImGui::GetTextLineHeightWithSpacing();
    list_top = ImGui::GetCursorScreenPos().y + 9 * line_height + ImGui::GetStyle().ItemSpacing.y;
}

void window_end(void) {
    ImGui::End();
    ImGui::Render();
}

float window_entry_y(int index) {
    return list_top + (float(index) + 0.5f) * line_height;
}
