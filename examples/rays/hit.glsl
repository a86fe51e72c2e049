#extension GL_EXT_ray_tracing : require

// What a ray brings back. The distance of a miss is negative.
struct Hit {
    vec3 color;
    float distance;
    vec3 normal;
    float shine;
};

// An instance's custom index is its colour.
#define INSTANCE_COLOR pow(unpackUnorm4x8(gl_InstanceCustomIndexEXT).bgr, vec3(2.2))
