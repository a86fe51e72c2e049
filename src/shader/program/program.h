/* Programs, as the recorder and the executor see them. */
#ifndef TUFF_SHADER_PROGRAM_H
#define TUFF_SHADER_PROGRAM_H

#include "base/arena.h"
#include "device/resources/resource.h"
#include "model/draw_state.h"

#include <tuff/reflect.h>

/* An input attachment has been rewritten as a sampled image. */
typedef enum binding_kind {
    BINDING_UNIFORM_BUFFER,
    BINDING_STORAGE_BUFFER,
    BINDING_UNIFORM_TEXELS,
    BINDING_STORAGE_TEXELS,
    BINDING_SAMPLER,
    BINDING_COMBINED_IMAGE,
    BINDING_SAMPLED_IMAGE,
    BINDING_STORAGE_IMAGE,
    BINDING_INPUT_ATTACHMENT,
    BINDING_ACCEL,
    BINDING_KIND_COUNT
} binding_kind;

/* What a shader does with an image, texels or a sampler. A use inside a function that takes it as a parameter is not
 * seen. */
typedef enum image_use {
    IMAGE_USE_SAMPLED = 1, /* with no depth reference */
    IMAGE_USE_COMPARED = 2,
    IMAGE_USE_NORMALIZED = 4, /* in a way that unnormalized coordinates rule out */
    IMAGE_USE_ATOMIC = 8,
    IMAGE_USE_64_BIT = 16 /* its components are that wide */
} image_use;

typedef struct program_binding {
    tuff_access access; /* by the stages that use it; 0 for a sampler */
    uint32_t binding;
    uint32_t count; /* of descriptors; at least 1 */
    uint8_t kind;
    bool dynamic;      /* `type` has a dynamic offset */
    bool is_table;     /* it is declared as an array, and any of its elements may be left unbound */
    bool partly_bound; /* the device lets those stay unwritten too */
    bool unsized;      /* an array with no size in the shader */
    bool multisampled;
    uint8_t numeric; /* the numeric_class of an image or of texels */
    uint8_t image_uses;
    uint16_t use_flags;   /* the planner's USE_ flags, for what is bound to it */
    uint32_t block_size;  /* the bytes of a buffer's block, without its unsized array */
    uint32_t least_bytes; /* bound bytes that reach this far end in the block's last array, and are padded */
    VkDescriptorType type;
    VkImageViewType view_type;
    VkFormat format; /* the layout qualifier of a storage image or of storage texels, if any */
    uint32_t input_index;
    uint32_t least_count; /* what an unsized array may shrink to */
    VkShaderStageFlags stages;
    uint64_t literal_elements; /* of a table: a bit for each of the first 64 that the code names by a constant */
    uint64_t demands;          /* all that it asks of an image, texels or a sampler, beyond `type`. The low byte is 0 */
    const char *label;         /* for messages: binding "src" (set 0, binding 0) */
    struct program_binding *other_type; /* of a table: the next declaration that sees it as another type of image */
} program_binding;

/* Works out `demands` from the other fields. */
uint64_t binding_demands(const program_binding *binding);

/* Interned by the device, and as long-lived. */
typedef struct set_layout {
    uint32_t index; /* numbers the device's set layouts from 0 */
    VkDescriptorSetLayout handle;
    bool push;
    bool large; /* it is for update-after-bind pools, whose limits are far higher on some devices */
    uint32_t descriptor_count, dynamic_count;
    uint32_t key_count;                                 /* the most keys that describe one set */
    VkDescriptorPoolSize sizes[BINDING_KIND_COUNT + 2]; /* for one set */
    uint32_t size_count;
} set_layout;

typedef struct program_set {
    const set_layout *layout;
    const program_binding *bindings; /* those that a stage uses, in order of binding */
    uint32_t binding_count;
    bool has_tables;
    uint64_t signature; /* a hash of all that its bindings ask for; never 0 */
} program_set;

/* Each name that a binding goes by, also of the bindings that no stage uses. */
typedef struct binding_name {
    const char *name;
    uint32_t set, binding, count;
    uint8_t view; /* in a table of several types, one more than this name's VkImageViewType; otherwise 0 */
    bool drops_sampler, drops_image; /* the shader takes only the other half of a texture here */
    uint32_t sharer; /* if another resource that is in use has the same slot, a number for this one; otherwise 0 */
} binding_name;

/* A slot, as one of 64 bits. The last binding of each set stands for all that follow it too. */
static inline uint64_t slot_bit(uint32_t set, uint32_t binding) {
    return 1ull << (set * 8 + MIN(binding, 7));
}

typedef struct program_shader {
    VkShaderStageFlagBits stage;
    VkPipelineShaderStageCreateFlags flags;
    VkShaderModule module;
    const uint32_t *code;
    size_t code_size;
    const char *entry;
    VkSpecializationInfo specialization;
    struct shared_module *shared; /* owns `module` and `code` */
} program_shader;

/* What a graphics program's code says about how it can be drawn. */
typedef struct stage_facts {
    uint32_t geometry_vertices; /* of the geometry shader's input primitive, or 0 */
    bool writes_point_size;     /* the vertex shader does */
    bool writes_alpha;          /* the fragment shader does, at location 0 */
    bool second_source;         /* the fragment shader has an output with index 1 */
    bool needs_pipeline;        /* shader objects cannot express its tessellation */
    bool uses_layer;            /* some stage writes or reads gl_Layer */
} stage_facts;

/* One build of a program: an object of kind ID_PROGRAM_BUILD. Only its pipelines change after it is made. */
typedef struct program {
    object object;
    const char *name;
    VkPipelineBindPoint bind_point;
    VkShaderStageFlags stages;
    tuff_access stage_access; /* all that its stages could do */

    VkPipelineLayout layout; /* interned by the device: programs with equal layouts have the same handle */
    uint32_t set_mask;       /* the sets that have bindings, without the bindless heap */
    uint32_t set_count;
    program_set sets[TUFF_MAX_SETS];
    VkDescriptorSetLayout set_handles[TUFF_MAX_SETS];
    tuff_descriptor_mode modes[TUFF_MAX_SETS];
    uint64_t declared_slots; /* a slot_bit() for each binding that has a name, whether a stage uses it or not */
    uint32_t unsized_count;  /* of its bindings */
    bool has_large_sets;     /* its tables pass the ordinary limits */
    bool disables_heap, uses_heap;
    bool includes_heap;       /* it has the heap from tuff/heap.glsl, and not from declarations of its own */
    uint8_t heap_bindings;    /* a bit for each that it reads */
    VkPushConstantRange push; /* one range, from offset 0, for all stages. Its size is 0 if there are no constants */

    const binding_name *names;
    uint32_t name_count;

    uint32_t workgroup[3];               /* after specialization */
    vertex_layout vertices;              /* the vertex shader's inputs, packed in buffer 0 */
    uint32_t vertex_locations;           /* a bit for each of those that its code reads */
    uint32_t color_outputs;              /* a bit for each location that the fragment shader writes */
    uint32_t sint_outputs, uint_outputs; /* those of them that are not floats */
    stage_facts facts;
    bool prints; /* it needs a print_target */
    bool disable_optimization;

    const program_shader *shaders; /* graphics stages in the order in which they run; ray stages as they were given */
    uint32_t shader_count;
    const uint32_t *unlowered_code; /* of a fragment shader whose inputs are fetched from one layer, or null */
    uint32_t unlowered_words;
    const tuff_reflection *reflection;
    const void *extra; /* a copy of the recipe's */
    size_t extra_size;
    const void *attachment; /* from the loader that made it */
    size_t attachment_size;
    const struct program *original; /* of a variant; see shader/program/variant.h */
    arena arena;
    struct pipeline_set *pipelines; /* see shader/pipeline.h */
} program;

/* What a tuff_program names: an object of kind ID_PROGRAM. It has a reference to its current build. A reload stores
 * the id of the new build here before it ends the handle of the old one. */
typedef struct program_handle {
    object object;
    atomic_word build_id;          /* 0 once the program is destroyed */
    struct program_origin *origin; /* how to build it again; null if it has no files */
} program_handle;

/* All that a program is made from. */
typedef struct program_recipe {
    const tuff_program_desc *desc; /* its own shaders are ignored */
    const tuff_shader_desc *shaders;
    uint32_t shader_count;
    const void *extra; /* plain bytes for the pipeline set, such as the groups of a ray program */
    size_t extra_size;
} program_recipe;

/* Makes a program of any stages, which reloads like any other. It does not report its error. */
tuff_result program_create(tuff_device *device, const program_recipe *recipe, tuff_program *handle, tuff_error *error);

/* Gives the current build, with a reference. */
tuff_result program_acquire(tuff_device *device, tuff_program handle, program **build, tuff_error *error);

/* Make and destroy `device->shaders`. Destruction comes after device_destroy_objects(). */
tuff_result shader_context_create(tuff_device *device, const tuff_device_desc *desc, tuff_error *error);
void shader_context_destroy(tuff_device *device);

/* The driver's cache, for every pipeline that is made. */
VkPipelineCache shader_pipeline_cache(tuff_device *device);

#endif
