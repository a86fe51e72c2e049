/* What Tuff must accept. Steps are chosen and changed freely, and only those that pass these rules are run. */
#include "program.h"

bool part_fits(part part) {
    const value *value = part.value;
    if (!value || !part.count || !part.layers) {
        return false;
    }
    if (value->kind == BUFFER) {
        return part.first + part.count <= value->size && !part.layer && part.layers == 1 && !part.view && !part.sliced;
    }
    if (part.first + part.count > value->mips || (part.sliced && (!value->slices || part.count > 1)) ||
        part.layer + part.layers > (part.sliced ? count_slices(value, part.first) : value->layers)) {
        return false;
    }
    if (part.view == FORMAT_DEPTH || part.view == FORMAT_STENCIL) {
        return value->format == FORMAT_DEPTH_STENCIL;
    }
    return !part.view || (value->kind == COLOR_IMAGE && value->viewable);
}

bool is_transferable(part part) {
    return !part.sliced && part.value->samples == 1 && part_format(part) <= FORMAT_DEPTH;
}

/* A recording is replayed whatever has happened since, and native code counts on a resting image. */
bool may_lose_contents(part part) {
    return !part.value->in_recording && !part.value->resting;
}

static bool box_fits(VkRect2D box, part image) {
    if (!box.extent.width) {
        return true;
    }
    return image.value->kind != BUFFER && image.count == 1 &&
           (uint32_t)box.offset.x + box.extent.width <= part_side(image) &&
           (uint32_t)box.offset.y + box.extent.height <= part_side(image);
}

static bool route_fits(route route, part part) {
    if ((route == ROUTE_HEAP || route == ROUTE_ADDRESS) && part.value->native) {
        return false;
    }
    if (part.value->kind == BUFFER) {
        return part.first % BINDING_WORDS == 0 && (route != ROUTE_UNIFORM || part.count == BINDING_WORDS);
    }
    return part.count == 1 && (!part.sliced || route == ROUTE_INPUT);
}

static bool same_extent(part a, part b) {
    return part_side(a) == part_side(b) && a.count == b.count && a.layers == b.layers;
}

static bool same_shape(part a, part b) {
    return same_extent(a, b) && a.value->kind == b.value->kind && !a.value->slices == !b.value->slices &&
           part_size(a) / a.value->samples == part_size(b) / b.value->samples;
}

/* The test's imported buffer lacks the usage. A reloaded program writes its source. */
static bool condition_fits(const step *step) {
    part word = step->condition;
    return !word.value || (part_fits(word) && word.value->kind == BUFFER && !word.value->imported &&
                           !parts_overlap(word, step->dst) && !(step->reloadable && parts_overlap(word, step->src)));
}

static bool dispatch_fits(const step *step) {
    bool hidden = step->src_route >= ROUTE_ADDRESS || step->dst_route >= ROUTE_ADDRESS;
    if (step->reloadable && (step->src_route != ROUTE_STORAGE || step->dst_route != ROUTE_STORAGE ||
                             step->src.value->kind != BUFFER || step->dst.value->kind != BUFFER)) {
        return false;
    }
    return route_fits(step->src_route, step->src) && route_fits(step->dst_route, step->dst) && has_shader_for(step) &&
           !(hidden && step->src.value == step->dst.value);
}

static bool copy_fits(const step *step) {
    part src = step->src, dst = step->dst;
    bool from_image = src.value->kind != BUFFER, to_image = dst.value->kind != BUFFER;
    if (from_image && to_image) {
        bool same_aspects = src.value->format == dst.value->format && src.view == dst.view;
        return same_shape(src, dst) && src.value->samples == dst.value->samples &&
               (src.value->kind == COLOR_IMAGE || same_aspects);
    }
    if (!from_image && !to_image) {
        return src.count == dst.count;
    }
    part image = from_image ? src : dst, buffer = from_image ? dst : src;
    // Any word can be a colour, but not a depth.
    return is_transferable(image) && buffer.count == box_size(image, step->box) && dst.value->kind != DEPTH_IMAGE;
}

static bool blit_fits(const step *step) {
    part src = step->src, dst = step->dst;
    if (src.value->kind != COLOR_IMAGE || dst.value->kind != COLOR_IMAGE || !same_shape(src, dst) || src.count > 1 ||
        dst.value->samples > 1) {
        return false;
    }
    format from = part_format(src), to = part_format(dst);
    if (step->kind == STEP_RESOLVE) {
        return src.value->samples > 1 && from == to;
    }
    return src.value->samples == 1 && (from == to || (!format_is_integer(from) && !format_is_integer(to)));
}

bool step_fits(const step *step) {
    bool reads = step->kind < STEP_CLEAR;
    if (!part_fits(step->dst) || step->dst.sliced || driver_spoils_step(step)) {
        return false;
    }
    if (reads && (!part_fits(step->src) || step->src.sliced || parts_overlap(step->src, step->dst))) {
        return false;
    }
    part boxed = reads && step->src.value->kind != BUFFER ? step->src : step->dst;
    if (!box_fits(step->box, boxed) || (step->box.extent.width && boxed.value->kind == DEPTH_IMAGE)) {
        return false;
    }
    switch (step->kind) {
    case STEP_DISPATCH:
        return step->count <= part_size(step->dst) && dispatch_fits(step) && condition_fits(step);
    case STEP_HOST:
        return step->src.value->kind == BUFFER && step->dst.value->kind == BUFFER && step->count <= step->dst.count;
    case STEP_COPY:
        return copy_fits(step);
    case STEP_BLIT:
    case STEP_RESOLVE:
        return blit_fits(step);
    case STEP_NATIVE_FILL:
        return step->dst.value->kind == BUFFER;
    case STEP_UPDATE:
        return is_transferable(step->dst);
    default:
        return true;
    }
}

static bool is_readable(part part) {
    return !part.value || count_words(part, UNFORESEEN);
}

bool step_has_input(const step *step) {
    if (step->condition.value && !count_words(step->condition, KNOWN)) {
        return false;
    }
    return is_readable(step->src) && is_readable(step->vertices) && (!step->accumulates || is_readable(step->dst));
}

/* Whether a part can be an attachment beside the first colour attachment. */
static bool attachment_fits(const render *render, part part, value_kind kind, uint32_t samples) {
    if (!part.value) {
        return true;
    }
    return part_fits(part) && part.value->kind == kind && part.value->samples == samples &&
           same_extent(part, render->color) && part.sliced == (part.value->slices != 0) &&
           (kind == COLOR_IMAGE || !part.view);
}

static bool resolve_fits(const render *render, part from, part to) {
    return !to.value || (from.value && from.value->samples > 1 && attachment_fits(render, to, from.value->kind, 1) &&
                         !to.sliced && part_format(from) == part_format(to));
}

bool render_fits(const render *render) {
    part color = render->color, second = render->subpass.dst;
    if (!part_fits(color) || color.count > 1 || driver_spoils_render(render) ||
        (color.layers > 1 && !can_draw_layers() && !render->view_mask) || (uint64_t)render->view_mask >> color.layers) {
        return false;
    }
    uint32_t samples = color.value->samples;
    if (!attachment_fits(render, color, COLOR_IMAGE, samples) || part_format(color) == FORMAT_SHORTS ||
        !attachment_fits(render, render->depth, DEPTH_IMAGE, samples) || !box_fits(render->area, color) ||
        !resolve_fits(render, color, render->resolve) || !resolve_fits(render, render->depth, render->depth_resolve)) {
        return false;
    }
    if ((render->load == TUFF_LOAD_DONT_CARE || render->store == TUFF_STORE_DONT_CARE) && !may_lose_contents(color)) {
        return false;
    }
    if (render->depth_read_only && (render->depth_load == TUFF_LOAD_CLEAR || render->stencil_load == TUFF_LOAD_CLEAR)) {
        return false;
    }
    return !second.value || (samples == 1 && attachment_fits(render, second, COLOR_IMAGE, 1) && !color.sliced &&
                             !parts_overlap(color, second) && has_shader_for(&render->subpass));
}

static bool has_readable_views(part attachment, uint32_t view_mask) {
    for (uint32_t view = 0; view_mask >> view; view++) {
        part layer = attachment;
        layer.layer += view;
        layer.layers = 1;
        if ((view_mask >> view & 1) && !is_readable(layer)) {
            return false;
        }
    }
    return is_readable(attachment);
}

static bool loads_something(const render *render, part attachment, tuff_load_op load) {
    return load == TUFF_LOAD_CLEAR ||
           (load != TUFF_LOAD_DONT_CARE && has_readable_views(attachment, render->view_mask));
}

bool render_has_input(const render *render) {
    part aspects[2];
    for (uint32_t i = render->depth.value ? split_aspects(render->depth, aspects) : 0; i-- > 0;) {
        if (!loads_something(render, aspects[i], i ? render->stencil_load : render->depth_load)) {
            return false;
        }
    }
    bool reads_color = render->subpass.dst.value || render->resolve.value;
    return !reads_color || loads_something(render, render->color, render->load);
}

bool draw_fits(const render *render, const step *draw) {
    const part written[] = {render->color, render->subpass.dst, render->resolve, render->depth_resolve,
                            render->depth_read_only ? (part){0} : render->depth};
    if (!part_fits(draw->src) || !route_fits(draw->src_route, draw->src) || !has_shader_for(draw) ||
        !box_fits(draw->box, render->color) || draw->first_layer >= (render->view_mask ? 1 : render->color.layers)) {
        return false;
    }
    for (size_t i = 0; i < sizeof written / sizeof *written; i++) {
        if (parts_overlap(draw->src, written[i]) ||
            (draw->src_route == ROUTE_HEAP && draw->src.value == written[i].value)) {
            return false;
        }
    }
    if ((draw->stencil >= STENCIL_REPLACE && render->depth_read_only) || driver_spoils_draw(render, draw) ||
        !condition_fits(draw)) {
        return false;
    }
    part vertices = draw->vertices;
    return !vertices.value || (part_fits(vertices) && vertices.value->kind == BUFFER && vertices.count >= 3);
}
