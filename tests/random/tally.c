/* Counts what the programs have reached. */
#include "run.h"

#include <stdio.h>
#include <string.h>

static uint64_t seen[SIGHT_COUNT];

void note(const program *p, sight sight, uint64_t count) {
    if (!p->unoptimized) {
        seen[sight] += count;
    }
}

uint64_t count_seen(sight sight) {
    return seen[sight];
}

static void note_step(const program *p, const step *step) {
    note(p, SAW_ADDRESS, step->src_route == ROUTE_ADDRESS);
    note(p, SAW_HEAP, step->src_route == ROUTE_HEAP);
    note(p, SAW_VIEW, step->dst.view && step->dst.value->kind == COLOR_IMAGE);
    note(p, SAW_VOLUME, step->dst.value->slices != 0);
    note(p, SAW_RESOLVE, step->kind == STEP_RESOLVE);
    note(p, SAW_CONDITION, step->condition.value != NULL);
    if (step->kind == STEP_DRAW) {
        note(p, SAW_SLICE_DRAW, step->dst.sliced);
        note(p, SAW_LAYERED_DRAW, step->dst.layers > 1);
        note(p, SAW_STENCIL_DRAW, step->stencil != STENCIL_OFF);
        note(p, SAW_MULTISAMPLED_DRAW, step->dst.value->samples > 1);
    }
}

void note_item(const program *p, const item *item) {
    for (uint32_t i = 0; i < item->step_count; i++) {
        note_step(p, &item->steps[i]);
    }
    for (uint32_t i = 0; i < item->render.draw_count; i++) {
        note_step(p, &item->render.draws[i]);
    }
    note(p, SAW_RESOLVE, item->render.resolve.value || item->render.depth_resolve.value);
    note(p, SAW_SUBPASS, item->render.subpass.dst.value != NULL);
    note(p, SAW_MULTIVIEW, item->render.view_mask != 0);
    note(p, SAW_SKIPPED_LAYER, (item->render.view_mask & (item->render.view_mask + 1)) != 0);
}

void note_frame(const program *p, tuff_run_stats stats) {
    note(p, SAW_NODE, stats.nodes);
    note(p, SAW_CULLED, stats.culled);
    note(p, SAW_MERGED, stats.merged);
    note(p, SAW_FOLDED, stats.folded_clears);
    note(p, SAW_OWNERSHIP_TRANSFER, stats.ownership_transfers);
    note(p, SAW_ALIASED, stats.transient_bytes < stats.unaliased_bytes);
}

void report_tally(uint32_t program_count) {
    static const char *const names[SIGHT_COUNT] = {
        [SAW_KNOWN_WORD] = "known words",
        [SAW_UNFORESEEN_WORD] = "words compared between runs alone",
        [SAW_UNDEFINED_WORD] = "undefined words",
        [SAW_NODE] = "nodes",
        [SAW_CULLED] = "culled",
        [SAW_MERGED] = "merged",
        [SAW_FOLDED] = "folded",
        [SAW_ALIASED] = "frames with aliasing",
        [SAW_OWNERSHIP_TRANSFER] = "ownership transfers",
        [SAW_ADDRESS] = "reads by address",
        [SAW_HEAP] = "reads through the heap",
        [SAW_VIEW] = "writes through views",
        [SAW_VOLUME] = "writes to 3D images",
        [SAW_SLICE_DRAW] = "draws to slices",
        [SAW_LAYERED_DRAW] = "layered draws",
        [SAW_STENCIL_DRAW] = "stencil draws",
        [SAW_MULTISAMPLED_DRAW] = "multisampled draws",
        [SAW_RESOLVE] = "resolves",
        [SAW_SUBPASS] = "subpasses",
        [SAW_MULTIVIEW] = "multiview passes",
        [SAW_SKIPPED_LAYER] = "of them that skip a layer",
        [SAW_CONDITION] = "conditions",
        [SAW_REPEAT] = "repeated frames",
        [SAW_NEAR_MISS] = "changed details",
        [SAW_RELOAD] = "reloads",
        [SAW_EXCHANGE] = "exchanges of lasting values",
        [SAW_WRITE_AT_REST] = "writes to values that frames had only read",
        [SAW_WRITE_BY_PEER] = "writes by another device",
    };
    printf("%u programs", program_count);
    for (sight i = 0; i < SIGHT_COUNT; i++) {
        if (seen[i]) {
            printf(", %llu %s", (unsigned long long)seen[i], names[i]);
        }
    }
    printf("\n");
    memset(seen, 0, sizeof seen);
}
