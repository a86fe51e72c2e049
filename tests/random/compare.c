/* Compares what Tuff gives with what the CPU has, and describes what led there. */
#include "run.h"

#include <stdio.h>

tally seen;

void describe(const program *p, const char *name, part part) {
    if (p->verbose && part.value) {
        static const char *const kinds[] = {"buffer", "image", "depth"};
        printf("      %s: %s %s %d, %u + %u, layers %u + %u\n", name, part.value->lasting ? "lasting" : "declared",
               kinds[part.value->kind], (int)(part.value - p->chooser.values), part.first, part.count, part.layer,
               part.layers);
    }
}

void describe_step(const program *p, const step *step) {
    static const char *const kinds[] = {"dispatch", "host", "copy", "blit", "clear", "native fill", "update", "draw"};
    if (p->verbose) {
        printf("    %s, routes %d and %d, key %#x, box %u by %u at %d, %d\n", kinds[step->kind], step->src_route,
               step->dst_route, step->key, step->box.extent.width, step->box.extent.height, step->box.offset.x,
               step->box.offset.y);
    }
    seen.routes[step->src_route]++;
    describe(p, "src", step->src);
    describe(p, "dst", step->dst);
    describe(p, "vertices", step->vertices);
}

void take_snapshot(const program *p, part part, snapshot *taken) {
    taken->size = part_size(part);
    taken->action = p->action;
    for (uint32_t i = 0; i < taken->size; i++) {
        taken->words[i] = part.value->words[part_index(part, i)];
        taken->defined[i] = part.value->defined[part_index(part, i)];
    }
}

void compare(const snapshot *expected, const uint32_t *words) {
    uint32_t wrong = 0;
    for (uint32_t i = 0; i < expected->size; i++) {
        if (expected->defined[i] && words[i] != expected->words[i] && wrong++ < 8) {
            print_error("word %u is %#x, but call order gives %#x\n", i, words[i], expected->words[i]);
        }
        *(expected->defined[i] ? &seen.words : &seen.undefined) += 1;
    }
    if (wrong) {
        fail_msg("%u of the %u words of action %u are wrong", wrong, expected->size, expected->action);
    }
}

void expect_part(const program *p, part part, const uint32_t *words) {
    snapshot expected;
    take_snapshot(p, part, &expected);
    compare(&expected, words);
}
