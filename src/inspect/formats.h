/* A frame's log as text. The writers only add to `out`, which remembers a failure. */
#ifndef TUFF_INSPECT_FORMATS_H
#define TUFF_INSPECT_FORMATS_H

#include "inspect/frame.h"
#include "inspect/text.h"

#include <inttypes.h>

typedef struct capture {
    const frame_log *log;
    const tuff_device *device;
    const char *graph_name;
    uint64_t contents_budget;
} capture;

void write_json(text *out, const capture *capture);
void write_dot(text *out, const capture *capture);
void write_trace(text *out, const capture *capture);
void write_html(text *out, const capture *capture);

/* Parts of the JSON. The first adds the members about contents, and the second an object. */
void write_contents(text *out, const capture *capture);
void write_type(text *out, const tuff_member *type);
void write_texel_layout(text *out, const texel_layout *layout);

/* The format that the name of a file calls for, or TUFF_CAPTURE_AUTO if it calls for none. */
tuff_capture_format format_of_path(const char *path);

/* Our own words, which need no quoting. */
const char *kind_word(const logged_node *node);
const char *fate_word(const logged_node *node);
const char *layout_word(VkImageLayout layout);
void write_queue_name(text *out, const tuff_device *device, uint32_t queue);

/* Each adds a JSON array of names. */
void write_accesses(text *out, tuff_access access);
void write_stages(text *out, VkPipelineStageFlags2 stages);
void write_access_mask(text *out, VkAccessFlags2 mask);

#endif
