// What the renderer and the inspector's panel share.
#ifndef TUFF_IMGUI_RENDERER_H
#define TUFF_IMGUI_RENDERER_H

#include <tuff/imgui.h>
#include <tuff/program.h>

#include <imgui.h>

// What an ImTextureID of this frame stands for.
struct imgui_texture {
    tuff_image image;
    tuff_sampler sampler;
};

// What the user has chosen in the inspector's panel. All zeros is a panel that shows no image.
struct inspector_panel {
    uint64_t key;  // of the image that is shown, or 0
    bool has_look; // the members below have been set for that image
    int channel;   // 0 for the colour, or one more than a channel's index
    int level, sample;
    float range[2];
    bool fits_range, has_curve;
    ImVector<double> texels; // four channels for each pixel of the picture
    ImVector<ImU32> pixels;
};

struct tuff_imgui {
    tuff_device *device;
    ImFontAtlas *fonts;
    tuff_program program;
    tuff_image font;
    ImVector<imgui_texture> textures;
    inspector_panel panel;
};

#endif
