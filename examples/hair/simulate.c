/* The guides move on the compute queue; the strands that are drawn then grow around them. */
#include "hair.h"

void simulate(const frame *frame, tuff_buffer last, tuff_buffer present, tuff_buffer next) {
    const renderer *renderer = frame->renderer;
    uint32_t guides = frame->uniforms.guide_count;

    tuff_pass *pass = begin_compute(frame, "integrate", TUFF_QUEUE_COMPUTE, frame->programs->integrate);
    tuff_bind_buffer(pass, "Last", last);
    tuff_bind_buffer(pass, "Present", present);
    tuff_bind_buffer(pass, "Next", next);
    tuff_dispatch_threads(pass, guides * frame->uniforms.guide_points, 1, 1);
    tuff_end_pass(pass);

    pass = begin_compute(frame, "keep shape", TUFF_QUEUE_COMPUTE, frame->programs->shape);
    tuff_bind_buffer(pass, "Groom", renderer->groom);
    tuff_bind_buffer(pass, "Next", next);
    tuff_dispatch_threads(pass, guides, 1, 1);
    tuff_end_pass(pass);

    pass = begin_compute(frame, "length, collide", TUFF_QUEUE_COMPUTE, frame->programs->length);
    tuff_bind_buffer(pass, "Groom", renderer->groom);
    tuff_bind_buffer(pass, "Normals", renderer->root_normals);
    tuff_bind_buffer(pass, "Next", next);
    tuff_dispatch_threads(pass, guides, 1, 1);
    tuff_end_pass(pass);
}

tuff_buffer grow_strands(const frame *frame, tuff_buffer guides) {
    uint32_t points = frame->uniforms.strand_count * frame->uniforms.strand_points;
    tuff_buffer strands =
        tuff_declare_buffer(frame->graph, &(tuff_buffer_desc){.name = "strands", .size = points * sizeof(vec4s)});
    tuff_pass *pass = begin_compute(frame, "grow strands", TUFF_QUEUE_ANY, frame->programs->grow);
    tuff_bind_buffer(pass, "Guides", guides);
    tuff_bind_buffer(pass, "Normals", frame->renderer->root_normals);
    tuff_bind_buffer(pass, "Strands", strands);
    tuff_dispatch_threads(pass, points, 1, 1);
    tuff_end_pass(pass);
    return strands;
}
