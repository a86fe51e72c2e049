struct Light {
    vec3 color;
    float range;
    uvec2 cell;
};
