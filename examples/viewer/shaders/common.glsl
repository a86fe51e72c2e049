const float PI = 3.14159265, TAU = 2 * PI;
const float MOST_LIGHT = 60000; // that a half float holds

float luminance(vec3 color) {
    return dot(color, vec3(0.2126, 0.7152, 0.0722));
}

// One NaN or infinity would spread over the whole picture, through the bloom and the history.
vec3 storable(vec3 color) {
    return any(isnan(color)) ? vec3(0) : clamp(color, 0, MOST_LIGHT);
}

// From 0 to 1. It spreads evenly over any small square of pixels, and over any run of seeds.
float pixel_noise(uvec2 pixel, uint seed) {
    return float((pixel.x * 49471u + pixel.y * 37345u + seed * 40503u) & 0xFFFFu) / 65536;
}
