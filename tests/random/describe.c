/* Prints a program as it runs, for whoever has a failing seed. */
#include "run.h"

#include <stdarg.h>
#include <stdio.h>

void say(const program *p, const char *format, ...) {
    if (p->verbose) {
        va_list arguments;
        va_start(arguments, format);
        vprintf(format, arguments);
        va_end(arguments);
        fflush(stdout);
    }
}

void describe(const program *p, const char *name, part part) {
    const value *value = part.value;
    if (!value) {
        return;
    }
    say(p, "      %s: %s value %d, ", name, value->lasting ? "lasting" : "declared", (int)(value - p->chooser.values));
    if (value->kind == BUFFER) {
        say(p, "words %u + %u of %u, memory %d\n", part.first, part.count, value->size, value->memory);
        return;
    }
    say(p, "%s, side %u, %u slices, %u samples, mips %u + %u of %u, %s %u + %u%s%s\n", format_name(value->format),
        value->side, value->slices, value->samples, part.first, part.count, value->mips,
        part.sliced ? "slices" : "layers", part.layer, part.layers, part.view ? ", as " : "",
        part.view ? format_name(part.view) : "");
}

static void describe_step(const program *p, const step *step) {
    static const char *const kinds[STEP_KIND_COUNT] = {"dispatch", "host",        "copy",   "blit", "resolve",
                                                       "clear",    "native fill", "update", "draw"};
    static const char *const routes[ROUTE_COUNT] = {"storage", "uniform", "texture", "address", "heap", "input"};
    say(p, "    %s, key %#x, box %u by %u at %d, %d", kinds[step->kind], step->key, step->box.extent.width,
        step->box.extent.height, step->box.offset.x, step->box.offset.y);
    if (step->kind == STEP_DISPATCH) {
        say(p, ", from %s to %s%s", routes[step->src_route], routes[step->dst_route],
            step->reloadable ? ", reloadable" : "");
    } else if (step->kind == STEP_DRAW) {
        say(p, ", from %s, first layer %u, stencil mode %d%s", routes[step->src_route], step->first_layer,
            step->stencil, step->skips_samples ? ", even samples" : "");
    }
    say(p, "\n");
    describe(p, "src", step->src);
    describe(p, "dst", step->kind == STEP_DRAW ? (part){0} : step->dst);
    describe(p, "vertices", step->vertices);
    describe(p, step->inverted ? "unless" : "if", step->condition);
}

static void describe_render(const program *p, const render *render) {
    say(p,
        "    key %#x, load %d, store %d, second load %d, depth load %d, stencil load %d, read-only %d, area %u by %u\n",
        render->key, render->load, render->store, render->second_load, render->depth_load, render->stencil_load,
        render->depth_read_only, render->area.extent.width, render->area.extent.height);
    if (render->view_mask) {
        say(p, "    view mask %#x\n", render->view_mask);
    }
    describe(p, "colour", render->color);
    describe(p, "second colour", render->subpass.dst);
    describe(p, "depth", render->depth);
    describe(p, "resolve", render->resolve);
    describe(p, "depth resolve", render->depth_resolve);
    for (uint32_t i = 0; i < render->draw_count; i++) {
        describe_step(p, &render->draws[i]);
    }
    if (render->subpass.dst.value) {
        describe_step(p, &render->subpass);
    }
}

void describe_item(const program *p, const item *item) {
    static const char *const kinds[ITEM_KIND_COUNT] = {"pass",    "step alone", "render pass", "replay",
                                                       "discard", "release",    "log"};
    say(p, "  %u: %s%s, queue %u%s\n", p->action, kinds[item->kind], item->late ? " from a callback" : "", item->queue,
        item->side_effects ? ", with side effects" : "");
    for (uint32_t i = 0; i < item->step_count; i++) {
        describe_step(p, &item->steps[i]);
    }
    if (item->kind == ITEM_RENDER) {
        describe_render(p, &item->render);
    }
    describe(p, "part", item->part);
}
