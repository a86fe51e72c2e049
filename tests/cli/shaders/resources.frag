#version 460

layout(constant_id = 3) const int TAPS = -5;
layout(constant_id = 4) const float GAIN = 0.1;
layout(constant_id = 9) const bool FLIP = true;

layout(set = 0, binding = 0) uniform sampler2D photo;
layout(set = 0, binding = 1) uniform samplerCubeShadow shadows[4];
layout(set = 0, binding = 2) uniform utexture2DArray layers;
layout(set = 0, binding = 3) uniform sampler smoothly;
layout(set = 1, binding = 0, rgba16f) uniform writeonly image3D volume;
layout(set = 1, binding = 1, r32ui) uniform readonly uimageBuffer counts;
layout(set = 1, binding = 2) uniform textureBuffer table;
layout(set = 1, binding = 3, input_attachment_index = 2) uniform subpassInputMS earlier;
layout(set = 3, binding = 7) buffer Tiles {
    readonly uint total;
    dvec2 corners[2];
    mat4x2 rest[];
} tiles[2];

layout(location = 0) in vec2 uv;
layout(location = 3) flat in ivec3 cells[2];
layout(location = 0) out vec4 color;
layout(location = 2) out uint id;

void main() {
    color = texture(photo, uv) * GAIN + subpassLoad(earlier, 0);
    id = FLIP ? tiles[1].total : uint(TAPS + cells[1].x);
}
