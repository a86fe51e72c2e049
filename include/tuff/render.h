/* Render passes, graphics state and draws.
 *
 *     tuff_pass *pass = tuff_begin_render_pass(graph, &(tuff_render_pass_desc){
 *         .name = "scene", .color = {{screen, .clear = true}}, .depth = {depth, .clear = true}});
 *     tuff_bind_program(pass, lit);
 *     tuff_set_raster(pass, &(tuff_raster_state){.cull_mode = VK_CULL_MODE_BACK_BIT});
 *     tuff_bind_vertex_buffer(pass, 0, vertices);
 *     tuff_draw(pass, 36, 1, 0, 0);
 *     tuff_end_pass(pass);
 *
 * A pass starts with filled triangle lists, no culling, no blending, no stencil test, and the whole render area as
 * viewport and scissor. If it has a depth attachment, a fragment passes when it is nearer or at the same depth, and
 * writes its depth.
 */
#ifndef TUFF_RENDER_H
#define TUFF_RENDER_H

#include <tuff/pass.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum tuff_load_op {
    TUFF_LOAD_AUTO = 0, /* load, if there is anything to load */
    TUFF_LOAD_KEEP = 1,
    TUFF_LOAD_CLEAR = 2,
    TUFF_LOAD_DONT_CARE = 3,
    TUFF_LOAD_OP_MAX_ENUM = 0x7FFFFFFF
} tuff_load_op;

typedef enum tuff_store_op {
    TUFF_STORE_AUTO = 0, /* store, if anything can read it */
    TUFF_STORE_KEEP = 1,
    TUFF_STORE_DONT_CARE = 2,
    TUFF_STORE_OP_MAX_ENUM = 0x7FFFFFFF
} tuff_store_op;

/* The target is the first mip of `image`, with all of its layers. A null image leaves the location unused. */
typedef struct tuff_color_attachment {
    tuff_image image;
    bool clear; /* the same as TUFF_LOAD_CLEAR */
    VkClearColorValue clear_color;
    tuff_image resolve; /* gets the average of the samples */
    tuff_load_op load;
    tuff_store_op store;
    uint64_t reserved[2];
} tuff_color_attachment;

/* If the depth or the stencil aspect is not cleared and no draw writes it, it is read-only, and you may sample it in
 * the same pass. */
typedef struct tuff_depth_attachment {
    tuff_image image;
    bool clear;        /* clears depth and stencil */
    bool read_only;    /* the default depth state tests and does not write; a write is an error */
    bool reversed;     /* the far plane is at 0, and by default the greater depth wins */
    float clear_depth; /* default: the far plane */
    uint32_t clear_stencil;
    tuff_image resolve; /* gets sample 0 */
    tuff_load_op load, stencil_load;
    tuff_store_op store, stencil_store;
    uint64_t reserved[1];
    uint32_t reserved_word;
    bool real_zero; /* a `clear_depth` of 0 means 0, and not the far plane */
} tuff_depth_attachment;

typedef struct tuff_render_pass_desc {
    const char *name;
    tuff_color_attachment color[TUFF_MAX_COLOR_ATTACHMENTS];
    tuff_depth_attachment depth;
    VkRect2D area;    /* default: the whole extent of the attachments, which must then be equal */
    uint32_t layers;  /* default: the layers of the attachments */
    uint32_t samples; /* for a pass with no attachment, which needs `area` too */
    bool y_up;        /* flips every viewport, so that clip-space y points up */
    bool side_effects;
    tuff_queue queue;
    /* Turns on multiview. Each draw and clear goes to every layer whose bit is set, and shaders get that layer's number
     * as gl_ViewIndex. The other layers keep their contents. Use it instead of `layers`. */
    uint32_t view_mask;
    uint32_t reserved_word;
    uint64_t reserved[7];
} tuff_render_pass_desc;

typedef struct tuff_raster_state {
    VkPolygonMode polygon_mode;
    VkCullModeFlags cull_mode;
    VkFrontFace front_face;
    float line_width; /* default 1; clamped to what the device has */
    bool depth_clamp;
    bool discard;                                         /* nothing is rasterized */
    float depth_bias, depth_bias_slope, depth_bias_clamp; /* on if either of the first two is not zero */
    uint64_t reserved[4];
} tuff_raster_state;

typedef struct tuff_depth_state {
    bool test, write;       /* nothing is written without the test */
    VkCompareOp compare_op; /* always set this, because zero is VK_COMPARE_OP_NEVER */
    bool bounds_test;
    float min_bound, max_bound;
    uint64_t reserved[2];
} tuff_depth_state;

typedef struct tuff_multisample_state {
    float min_sample_shading;  /* above 0 turns sample shading on */
    uint32_t disabled_samples; /* the inverse of the sample mask */
    bool alpha_to_coverage, alpha_to_one;
    uint64_t reserved[2];
} tuff_multisample_state;

typedef enum tuff_blend {
    TUFF_BLEND_OFF = 0,
    TUFF_BLEND_ALPHA = 1, /* source over destination, with straight alpha */
    TUFF_BLEND_PREMULTIPLIED = 2,
    TUFF_BLEND_ADD = 3,
    TUFF_BLEND_MULTIPLY = 4,
    TUFF_BLEND_MAX_ENUM = 0x7FFFFFFF
} tuff_blend;

typedef struct tuff_vertex_layout {
    const VkVertexInputBindingDescription *bindings;
    uint32_t binding_count;
    const VkVertexInputAttributeDescription *attributes;
    uint32_t attribute_count;
    uint64_t reserved[4];
} tuff_vertex_layout;

/* Put this in the `offsets` of a tuff_vertex_format to place an input other than the first at byte 0. */
#define TUFF_VERTEX_OFFSET_ZERO 0xFFFFFFFFu

/* A short way to describe interleaved vertices in buffer 0. What it does not state comes from the shader's inputs:
 *
 *     tuff_set_vertex_format(pass, &(tuff_vertex_format){sizeof(vertex), .formats[2] = VK_FORMAT_R8G8B8A8_UNORM});
 *
 * A location with a stated format takes up space in the vertex, even if the shader has no such input. */
typedef struct tuff_vertex_format {
    uint32_t stride;                              /* default: packed */
    VkFormat formats[TUFF_MAX_VERTEX_ATTRIBUTES]; /* by location. Default: the type of the input */
    uint32_t offsets[TUFF_MAX_VERTEX_ATTRIBUTES]; /* by location. Default: after the location before it, aligned */
    uint32_t instance_location;                   /* with `instance_stride`, the first per-instance location */
    uint32_t instance_stride;                     /* the stride of buffer 1, which holds the per-instance inputs */
    uint32_t reserved_word;
    uint64_t reserved[4];
} tuff_vertex_format;

/* Draws whose arguments are in buffers. */
typedef struct tuff_indirect_desc {
    tuff_buffer commands;
    uint32_t draw_count;      /* default: as many as `commands` holds. With `count_buffer`, the most to draw */
    uint32_t stride;          /* default: packed */
    tuff_buffer count_buffer; /* optional: holds the number of draws. Needs TUFF_FEATURE_DRAW_COUNT */
    uint64_t reserved[1];
    uint32_t reserved_word;
    bool real_zero; /* a `draw_count` of 0 draws nothing */
} tuff_indirect_desc;

/* Begins a pass of draws. In other ways it is like tuff_begin_pass(). If the extent or sample count of a declared
 * attachment is unknown, it comes from the other attachments. */
TUFF_API tuff_pass *tuff_begin_render_pass(tuff_graph *graph, const tuff_render_pass_desc *desc);

/* Begins one render pass as `count` parts, and writes them to `parts`. A different thread may fill each part. They draw
 * in the order of their indices. Each starts with the default state, and you must end each. */
TUFF_API void tuff_begin_render_parts(tuff_graph *graph, const tuff_render_pass_desc *desc, tuff_pass **parts,
                                      uint32_t count);

/* Starts the next subpass, whose shaders can read what was drawn so far with `subpassInput`. State and bindings are
 * kept. Unless you bind an image to it, an input reads the colour attachment at its `input_attachment_index`. If there
 * is none at that index, it reads the depth attachment. A subpass cannot write an attachment that it reads. */
TUFF_API void tuff_next_subpass(tuff_pass *pass);

/* Each sets state for the draws that follow. A null pointer is the same as a struct of zeros. */
TUFF_API void tuff_set_topology(tuff_pass *pass, VkPrimitiveTopology topology, bool restart);
TUFF_API void tuff_set_patch_size(tuff_pass *pass, uint32_t vertices); /* default 3; tessellation draws patches */
TUFF_API void tuff_set_raster(tuff_pass *pass, const tuff_raster_state *state);
TUFF_API void tuff_set_depth(tuff_pass *pass, const tuff_depth_state *state);
TUFF_API void tuff_set_multisample(tuff_pass *pass, const tuff_multisample_state *state);

/* Sets the stencil test. A null `front` turns it off. If `back` is null, back faces use `front`. */
TUFF_API void tuff_set_stencil(tuff_pass *pass, const VkStencilOpState *front, const VkStencilOpState *back);

/* Each sets blending for one colour attachment, or for TUFF_ALL. A preset leaves the write mask as it is. */
TUFF_API void tuff_set_blend(tuff_pass *pass, uint32_t attachment, tuff_blend preset);
TUFF_API void tuff_set_blend_state(tuff_pass *pass, uint32_t attachment,
                                   const VkPipelineColorBlendAttachmentState *state);
TUFF_API void tuff_set_write_mask(tuff_pass *pass, uint32_t attachment, VkColorComponentFlags mask);

/* Each sets how colours combine, for all attachments. */
TUFF_API void tuff_set_blend_constants(tuff_pass *pass, const float constants[4]);
TUFF_API void tuff_set_logic_op(tuff_pass *pass, bool enable, VkLogicOp op);

/* Each sets all the viewports or scissors; a count of 0 brings back the whole render area. Scissors are clipped to
 * that area, and a viewport without a scissor of its own gets the last one. */
TUFF_API void tuff_set_viewports(tuff_pass *pass, const VkViewport *viewports, uint32_t count);
TUFF_API void tuff_set_scissors(tuff_pass *pass, const VkRect2D *scissors, uint32_t count);

/* Each sets the layout of vertices, in the short form or in the full one. Null sets the default, in which the shader's
 * inputs are packed in buffer 0 in the order of their locations. A draw needs only the attributes and buffers that its
 * shader reads. */
TUFF_API void tuff_set_vertex_format(tuff_pass *pass, const tuff_vertex_format *format);
TUFF_API void tuff_set_vertex_layout(tuff_pass *pass, const tuff_vertex_layout *layout);

/* Each binds vertices or indices: from a buffer, or from bytes that are copied. Indices of 8 bits need
 * TUFF_FEATURE_BYTE_INDICES. */
TUFF_API void tuff_bind_vertex_buffer(tuff_pass *pass, uint32_t binding, tuff_buffer buffer);
TUFF_API void tuff_bind_vertex_bytes(tuff_pass *pass, uint32_t binding, const void *data, size_t size);
TUFF_API void tuff_bind_index_buffer(tuff_pass *pass, tuff_buffer buffer, VkIndexType type);
TUFF_API void tuff_bind_index_bytes(tuff_pass *pass, const void *data, size_t size, VkIndexType type);

/* Each draws with the bound program, like the Vulkan command of the same name. */
TUFF_API void tuff_draw(tuff_pass *pass, uint32_t vertex_count, uint32_t instance_count, uint32_t first_vertex,
                        uint32_t first_instance);
TUFF_API void tuff_draw_indexed(tuff_pass *pass, uint32_t index_count, uint32_t instance_count, uint32_t first_index,
                                int32_t vertex_offset, uint32_t first_instance);
TUFF_API void tuff_draw_indirect(tuff_pass *pass, const tuff_indirect_desc *desc);
TUFF_API void tuff_draw_indexed_indirect(tuff_pass *pass, const tuff_indirect_desc *desc);

/* Draws one triangle that covers the viewport, for a program that is only a fragment shader. */
TUFF_API void tuff_draw_fullscreen(tuff_pass *pass);

/* Each draws with a mesh program, and the counts are workgroups. They need TUFF_FEATURE_MESH_SHADERS. */
TUFF_API void tuff_draw_mesh_tasks(tuff_pass *pass, uint32_t x, uint32_t y, uint32_t z);
TUFF_API void tuff_draw_mesh_tasks_indirect(tuff_pass *pass, const tuff_indirect_desc *desc);

/* Clears a rectangle of an attachment, between draws. A null `rect` is the whole render area, with every layer. With a
 * `view_mask` it clears every view, and `rect` must name only layer 0. */
TUFF_API void tuff_clear_attachment(tuff_pass *pass, const VkClearAttachment *clear, const VkClearRect *rect);

#ifdef __cplusplus
}
#endif

#endif
