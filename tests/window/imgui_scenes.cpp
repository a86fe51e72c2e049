#include "imgui_scenes.h"

#include <imgui.h>

static ImDrawList *list() {
    return ImGui::GetForegroundDrawList();
}

void scene_create_context(void) {
    ImGui::CreateContext();
    ImGui::GetIO().IniFilename = nullptr;
}

void scene_destroy_context(void) {
    ImGui::DestroyContext();
}

void scene_begin(float side, float scale) {
    ImGui::GetIO().DisplaySize = ImVec2(side, side);
    ImGui::GetIO().DisplayFramebufferScale = ImVec2(scale, scale);
    ImGui::NewFrame();
}

void scene_end(void) {
    ImGui::Render();
}

void scene_clip(float left, float top, float right, float bottom) {
    list()->PushClipRect(ImVec2(left, top), ImVec2(right, bottom));
}

void scene_unclip(void) {
    list()->PopClipRect();
}

void scene_fill(float left, float top, float right, float bottom, uint32_t color) {
    list()->AddRectFilled(ImVec2(left, top), ImVec2(right, bottom), color);
}

void scene_image(uintptr_t id, float left, float top, float right, float bottom) {
    list()->AddImage((ImTextureID)id, ImVec2(left, top), ImVec2(right, bottom));
}

void scene_text(const char *text) {
    list()->AddText(ImVec2(0, 0), IM_COL32_WHITE, text);
}

void scene_count_callback(int *count) {
    list()->AddCallback(
        [](const ImDrawList *, const ImDrawCmd *command) { ++*static_cast<int *>(command->UserCallbackData); }, count);
    list()->AddCallback(ImDrawCallback_ResetRenderState, nullptr);
}
