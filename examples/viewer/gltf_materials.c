/* glTF's materials, from the properties that assimp makes of them. */
#include "gltf.h"

#include <assimp/GltfMaterial.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tuff/texture.h>

enum {
    GLTF_NEAREST = 9728
};

/* A texture that has been loaded, so that materials can share it. */
typedef struct loaded_texture {
    const char *uri;
    bool is_color;
    tuff_image image;
} loaded_texture;

typedef struct loader {
    scene *scene;
    const struct aiScene *file;
    const char *path;
    loaded_texture *textures;
    size_t texture_count;
    tuff_sampler samplers[2][3][3]; /* by filter and by the two address modes, made when first needed */
} loader;

static float get_float(const struct aiMaterial *from, const char *key, unsigned type, unsigned index, float otherwise) {
    aiGetMaterialFloatArray(from, key, type, index, &otherwise, NULL);
    return otherwise;
}

static int get_int(const struct aiMaterial *from, const char *key, unsigned type, unsigned index) {
    int value = 0;
    aiGetMaterialIntegerArray(from, key, type, index, &value, NULL);
    return value;
}

/* The text lasts as long as the file. It is empty if there is no such property. */
static const char *get_text(const struct aiMaterial *from, const char *key, unsigned type, unsigned index) {
    const struct aiMaterialProperty *property = NULL;
    aiGetMaterialProperty(from, key, type, index, &property);
    return property && property->mType == aiPTI_String ? property->mData + sizeof(uint32_t) : "";
}

static tuff_image load_texture(const loader *loader, const char *uri, bool is_color) {
    // glTF says that a picture's own metadata does not count.
    tuff_texture_desc desc = {.color = is_color ? TUFF_TEXTURE_SRGB : TUFF_TEXTURE_LINEAR, .ignore_exif = true};
    char text[MAX_PATH_BYTES];
    unsigned long index = uri[0] == '*' ? strtoul(uri + 1, NULL, 10) : loader->file->mNumTextures;
    if (index < loader->file->mNumTextures) {
        const struct aiTexture *embedded = loader->file->mTextures[index];
        (void)snprintf(text, sizeof text, "embedded picture %lu", index);
        desc.name = text;
        return tuff_load_texture_bytes(loader->scene->device, embedded->pcData, embedded->mWidth, &desc);
    }
    return gltf_resolve_uri(text, loader->path, uri) ? tuff_load_texture(loader->scene->device, text, &desc)
                                                     : (tuff_image){0};
}

static tuff_image get_texture(loader *loader, const char *uri, bool is_color) {
    for (size_t i = 0; i < loader->texture_count; i++) {
        if (loader->textures[i].is_color == is_color && strcmp(loader->textures[i].uri, uri) == 0) {
            return loader->textures[i].image;
        }
    }
    tuff_image image = load_texture(loader, uri, is_color);
    if (image.value.id) {
        loader->textures[loader->texture_count++] =
            (loaded_texture){uri, is_color, scene_keep_image(loader->scene, image)};
    }
    return image;
}

static VkSamplerAddressMode to_address_mode(int mode) {
    if (mode == aiTextureMapMode_Mirror) {
        return VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT;
    }
    return mode == aiTextureMapMode_Clamp ? VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE : VK_SAMPLER_ADDRESS_MODE_REPEAT;
}

/* A texture that is drawn small is always filtered with mips, which anti-aliasing needs. */
static tuff_sampler get_sampler(loader *loader, const struct aiMaterial *from, unsigned type) {
    bool nearest = get_int(from, AI_MATKEY_GLTF_MAPPINGFILTER_MAG(type, 0)) == GLTF_NEAREST;
    const tuff_sampler_desc desc = {.mag_filter = nearest ? VK_FILTER_NEAREST : VK_FILTER_LINEAR,
                                    .min_filter = VK_FILTER_LINEAR,
                                    .mip_filter = VK_SAMPLER_MIPMAP_MODE_LINEAR,
                                    .address_u = to_address_mode(get_int(from, AI_MATKEY_MAPPINGMODE_U(type, 0))),
                                    .address_v = to_address_mode(get_int(from, AI_MATKEY_MAPPINGMODE_V(type, 0))),
                                    .anisotropy = nearest ? 0 : scene_anisotropy(loader->scene)};
    tuff_sampler *sampler = &loader->samplers[nearest][desc.address_u][desc.address_v];
    if (!sampler->id) {
        *sampler = tuff_create_sampler(loader->scene->device, &desc);
        loader->scene->samplers[loader->scene->count.samplers++] = *sampler;
    }
    return *sampler;
}

/* assimp moves the offset of KHR_texture_transform so that it turns about the middle of an upturned picture. This
 * takes it back to glTF's. */
static void read_uv_transform(const struct aiMaterial *from, unsigned type, float columns[3][2]) {
    const struct aiMaterialProperty *property = NULL;
    struct aiUVTransform moved;
    aiGetMaterialProperty(from, AI_MATKEY_UVTRANSFORM(type, 0), &property);
    if (!property || property->mDataLength != sizeof moved) {
        return;
    }
    memcpy(&moved, property->mData, sizeof moved);
    float cosine = cosf(-moved.mRotation), sine = sinf(-moved.mRotation), x = moved.mScaling.x, y = moved.mScaling.y;
    const float made[3][2] = {{x * cosine, -x * sine},
                              {y * sine, y * cosine},
                              {moved.mTranslation.x - x * (1 + sine - cosine) / 2,
                               y * (sine + cosine - 1) / 2 + 1 - y - moved.mTranslation.y}};
    memcpy(columns, made, sizeof made);
}

static bool read_maps(loader *loader, const struct aiMaterial *from, material *made) {
    static const unsigned types[MAP_COUNT] = {aiTextureType_DIFFUSE, aiTextureType_METALNESS, aiTextureType_NORMALS,
                                              aiTextureType_LIGHTMAP, aiTextureType_EMISSIVE};
    for (int i = 0; i < MAP_COUNT; i++) {
        const char *uri = get_text(from, AI_MATKEY_TEXTURE(types[i], 0));
        if (!*uri) {
            continue;
        }
        made->maps[i] = get_texture(loader, uri, i == MAP_BASE_COLOR || i == MAP_EMISSIVE);
        if (!made->maps[i].value.id) {
            return false;
        }
        made->samplers[i] = get_sampler(loader, from, types[i]);
        made->uv_sets[i] = get_int(from, AI_MATKEY_UVWSRC(types[i], 0)) == 1;
        read_uv_transform(from, types[i], made->uv_transforms[i]);
        if (i == MAP_NORMAL) {
            made->normal_scale = get_float(from, AI_MATKEY_GLTF_TEXTURE_SCALE(types[i], 0), 1);
        }
    }
    made->occlusion_strength = get_float(from, AI_MATKEY_GLTF_TEXTURE_STRENGTH(aiTextureType_LIGHTMAP, 0), 1);
    return true;
}

static void read_factors(const struct aiMaterial *from, material *made) {
    struct aiColor4D base = {1, 1, 1, 1}, emissive = {0};
    aiGetMaterialColor(from, AI_MATKEY_COLOR_DIFFUSE, &base);
    aiGetMaterialColor(from, AI_MATKEY_COLOR_EMISSIVE, &emissive);
    made->base_color = (vec4s){{base.r, base.g, base.b, base.a}};
    made->emissive = glms_vec3_scale((vec3s){{emissive.r, emissive.g, emissive.b}},
                                     get_float(from, AI_MATKEY_EMISSIVE_INTENSITY, 1));
    made->metallic = get_float(from, AI_MATKEY_METALLIC_FACTOR, 1);
    made->roughness = get_float(from, AI_MATKEY_ROUGHNESS_FACTOR, 1);
    float glossiness = get_float(from, AI_MATKEY_GLOSSINESS_FACTOR, -1);
    if (glossiness >= 0) { // KHR_materials_pbrSpecularGlossiness, as near as a material that is no metal comes
        made->metallic = 0;
        made->roughness = 1 - glossiness;
    }
    made->transmission = get_float(from, AI_MATKEY_TRANSMISSION_FACTOR, 0);
    made->alpha_cutoff = get_float(from, AI_MATKEY_GLTF_ALPHACUTOFF, 0.5f);
    made->double_sided = get_int(from, AI_MATKEY_TWOSIDED);
    made->unlit = get_int(from, AI_MATKEY_SHADING_MODEL) == aiShadingMode_Unlit;
    const char *mode = get_text(from, AI_MATKEY_GLTF_ALPHAMODE);
    if (strcmp(mode, "MASK") == 0) {
        made->alpha = ALPHA_MASK;
    } else if (strcmp(mode, "BLEND") == 0 || made->transmission > 0) {
        made->alpha = ALPHA_BLEND;
    }
}

const char *gltf_add_materials(scene *scene, const struct aiScene *file, const char *path) {
    loader loader = {scene, file, path, calloc((size_t)MAP_COUNT * file->mNumMaterials + 1, sizeof(loaded_texture))};
    const char *problem = loader.textures ? NULL : "there is not enough memory";
    for (unsigned i = 0; i < file->mNumMaterials && !problem; i++) {
        material *made = scene_add_material(scene);
        read_factors(file->mMaterials[i], made);
        if (!read_maps(&loader, file->mMaterials[i], made)) {
            problem = "one of its textures cannot be loaded";
        }
    }
    free(loader.textures);
    return problem;
}
