/* The lint's checks for reads of memory that nothing wrote.
 *
 * The planner refuses only a plain read of a part of which nothing at all was written. Here each mip and layer is
 * followed by itself, and so are the reads that come with a write: loads, depth tests, blending and atomics. */
#include "inspect/lint.h"

#include "execute/transients.h"
#include "execute/translator.h"
#include "record/cells.h"
#include "shader/program/code_facts.h"

#include <stdio.h>

static void mark(written_memory *memory, uint64_t begin, uint64_t end, bool written) {
    if (memory->cells) {
        memset(memory->cells + begin, written, (size_t)(end - begin));
    } else if (written) {
        memory->begin = memory->end ? MIN(memory->begin, begin) : begin;
        memory->end = MAX(memory->end, end);
    } else if (begin <= memory->begin && end >= memory->end) {
        memory->begin = memory->end = 0;
    }
}

static void mark_earlier_writes(written_memory *memory, const plan_resource *resource) {
    // The host may write to a mappable buffer through a pointer that it has kept.
    if (resource->flags & (RESOURCE_ASSUME_WRITTEN | RESOURCE_MAPPABLE)) {
        mark(memory, 0, resource->extent, true);
        return;
    }
    for (uint32_t i = 0; resource->state && i < resource->state->count; i++) {
        const state_entry *entry = &resource->state->entries[i];
        uint64_t end = i + 1 < resource->state->count ? entry[1].begin : resource->extent;
        if (entry->written && entry->begin < end) {
            mark(memory, entry->begin, end, true);
        }
    }
}

static uint64_t hash_value(const value *used) {
    return hash_word(0, (uintptr_t)used);
}

bool unwritten_start(linter *linter) {
    const plan *plan = linter->plan;
    linter->written = arena_allocate_zeroed(&linter->arena, (plan->resources.count + 1) * sizeof *linter->written);
    for (uint32_t i = 0; linter->written && i < plan->resources.count; i++) {
        const plan_resource *resource = &plan->resources.items[i];
        const value *used = resource_value(resource);
        written_memory *memory = &linter->written[i];
        if (!resource->access || used->kind > VALUE_BUFFER) {
            continue;
        }
        if (used->kind == VALUE_IMAGE) {
            memory->cells = arena_allocate_zeroed(&linter->arena, (size_t)resource->extent);
        }
        if ((used->kind == VALUE_IMAGE && !memory->cells) ||
            !map_insert(&linter->resources, &linter->device->allocator, hash_value(used), memory)) {
            return false;
        }
        mark_earlier_writes(memory, resource);
    }
    return linter->written != NULL;
}

static const plan_use *uses_of_step(const linter *linter) {
    return linter->plan->uses.items + linter->step->first_use;
}

void unwritten_note_writes(const linter *linter) {
    for (const plan_use *use = uses_of_step(linter), *end = use + linter->step->use_count; use != end; use++) {
        if (use->flags & USE_DISCARD) {
            mark(&linter->written[use->resource], use->begin, use->end, false);
        } else if ((use->access & ACCESS_WRITES) && !(use->flags & USE_NO_CONTENT)) {
            mark(&linter->written[use->resource], use->begin, use->end, true);
        }
    }
}

/* What a search of some cells of an image has found. */
typedef struct blanks {
    uint64_t count, searched, first;
} blanks;

static void find_blanks(const written_memory *image, uint64_t begin, uint64_t end, blanks *found) {
    for (uint64_t cell = begin; cell < end; cell++) {
        if (!image->cells[cell] && !found->count++) {
            found->first = cell;
        }
    }
    found->searched += end - begin;
}

/* Such as `mip 1, layer 0 of image "sky"`. */
typedef struct part_words {
    char text[320];
} part_words;

static part_words name_blank(const value *image, const blanks *found) {
    part_words words;
    const image_shape *shape = image->shape;
    uint32_t layer = (uint32_t)(found->first % shape->layers);
    uint32_t mip = (uint32_t)(found->first / shape->layers % shape->mips);
    if (shape->mips > 1 && shape->layers > 1) {
        (void)snprintf(words.text, sizeof words.text, "mip %u, layer %u of image \"%.250s\"", mip, layer, image->name);
    } else if (shape->mips > 1 || shape->layers > 1) {
        (void)snprintf(words.text, sizeof words.text, "%s %u of image \"%.250s\"", shape->mips > 1 ? "mip" : "layer",
                       mip + layer, image->name);
    } else {
        (void)snprintf(words.text, sizeof words.text, "image \"%.250s\"", image->name);
    }
    return words;
}

static const attachment *attachment_at(const linter *linter, uint32_t slot) {
    return &step_node(linter->step)->target->slots[slot];
}

/* An attachment has no contents if nothing wrote it, or if the pass asks for them not to be loaded. */
static blanks find_blanks_of_slot(const linter *linter, uint32_t slot) {
    blanks found = {0};
    tuff_load_op load = (tuff_load_op)attachment_at(linter, slot)->load;
    for (const plan_use *use = uses_of_step(linter), *end = use + linter->step->use_count;
         use != end && (use->flags & USE_ATTACHMENT); use++) {
        if (use->slot != slot || (use->flags & (USE_FOLDED | USE_NO_CONTENT)) || load == TUFF_LOAD_CLEAR) {
            continue;
        }
        if (load == TUFF_LOAD_DONT_CARE) {
            return (blanks){.count = 1, .first = use->begin};
        }
        find_blanks(&linter->written[use->resource], use->begin, use->end, &found);
    }
    return found;
}

static void warn_of_attachment(linter *linter, uint32_t slot, const char *reader) {
    const attachment *given = attachment_at(linter, slot);
    const blanks found = find_blanks_of_slot(linter, slot);
    lint_warn(linter, attachment_label(slot), given->image.value, "%s reads %s, which %s; set `clear` on %s", reader,
              name_blank(given->image.value, &found).text,
              given->load == TUFF_LOAD_DONT_CARE ? "TUFF_LOAD_DONT_CARE leaves undefined" : "nothing has written",
              attachment_label(slot));
    linter->blank_slots &= ~(1u << slot);
}

void unwritten_check_loads(linter *linter) {
    linter->blank_slots = 0;
    for (uint32_t slot = 0; linter->step->kind == NODE_RENDER && slot < SLOT_RESOLVE; slot++) {
        if (!find_blanks_of_slot(linter, slot).count) {
            continue;
        }
        linter->blank_slots |= 1u << slot;
        if (attachment_at(linter, slot)->load == TUFF_LOAD_KEEP) {
            warn_of_attachment(linter, slot, "the load of TUFF_LOAD_KEEP");
        }
    }
}

static bool is_destination_factor(VkBlendFactor factor) {
    return factor == VK_BLEND_FACTOR_DST_COLOR || factor == VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR ||
           factor == VK_BLEND_FACTOR_DST_ALPHA || factor == VK_BLEND_FACTOR_ONE_MINUS_DST_ALPHA;
}

static bool blend_reads(const VkPipelineColorBlendAttachmentState *blend) {
    return blend->blendEnable &&
           (blend->dstColorBlendFactor != VK_BLEND_FACTOR_ZERO || blend->dstAlphaBlendFactor != VK_BLEND_FACTOR_ZERO ||
            is_destination_factor(blend->srcColorBlendFactor) || blend->colorBlendOp >= VK_BLEND_OP_MIN);
}

static bool compare_reads(VkCompareOp compare) {
    return compare != VK_COMPARE_OP_ALWAYS && compare != VK_COMPARE_OP_NEVER;
}

static uint32_t cleared_slots(const VkClearAttachment *clear) {
    if (clear->aspectMask & VK_IMAGE_ASPECT_COLOR_BIT) {
        return 1u << clear->colorAttachment % TUFF_MAX_COLOR_ATTACHMENTS;
    }
    return (clear->aspectMask & VK_IMAGE_ASPECT_DEPTH_BIT ? 1u << SLOT_DEPTH : 0) |
           (clear->aspectMask & VK_IMAGE_ASPECT_STENCIL_BIT ? 1u << SLOT_STENCIL : 0);
}

/* Nobody knows which texels a draw covers, so the first that writes an attachment is taken to fill it. */
void unwritten_check_attachments(linter *linter) {
    const node_walk *walk = &linter->walk;
    const draw_state *state = walk->state;
    if (walk->command->op == COMMAND_CLEAR_ATTACHMENT) {
        linter->blank_slots &= ~cleared_slots(&((const clear_attachment_command *)walk->command)->clear);
        return;
    }
    for (uint32_t slots = state->discard ? 0 : linter->blank_slots; slots; slots &= slots - 1) {
        uint32_t slot = lowest_bit(slots);
        bool reads, writes;
        const char *reader = "blending";
        if (slot == SLOT_DEPTH) {
            reader = "the depth test";
            reads = state->depth_test && compare_reads((VkCompareOp)state->depth_compare);
            writes = state->depth_write;
        } else if (slot == SLOT_STENCIL) {
            reader = "the stencil test";
            writes = state->stencil_test;
            reads = writes && (compare_reads(state->front.compareOp) || compare_reads(state->back.compareOp));
        } else {
            writes = (walk->program->color_outputs >> slot & 1) && state->blend[slot].colorWriteMask;
            reads = writes && blend_reads(&state->blend[slot]);
        }
        if (reads) {
            warn_of_attachment(linter, slot, reader);
        } else if (writes) {
            linter->blank_slots &= ~(1u << slot);
        }
    }
}

/* Returns words for how a binding reads what it finds, or null if it does not need it. */
static const char *find_reader(const linter *linter, const walk_binding *bound) {
    if (!(bound->binding->access & ACCESS_WRITES)) {
        return "a read";
    }
    first_access first = program_find_first_access(linter->walk.program, bound->set, bound->binding->binding,
                                                   &linter->device->allocator);
    if (first == FIRST_ACCESS_OTHER) {
        return NULL;
    }
    return first == FIRST_ACCESS_LOAD ? "a load" : "an atomic";
}

static void check_image(const linter *linter, const walk_binding *bound, const written_memory *memory) {
    const use read = {
        .operand = bound->descriptor.operand, .access = bound->binding->access, .label = bound->binding->label};
    const value *image = read.operand.value;
    tuff_error unwanted;
    image_part part;
    blanks found = {0};
    if (resolve_use_part(&read, image->shape, &part, &unwanted) != TUFF_OK) {
        return;
    }
    for (cell_runs runs = cell_runs_start(image->shape, &part); cell_runs_next(&runs, image->shape, &part);) {
        find_blanks(memory, runs.begin, runs.end, &found);
    }
    // The planner itself reports a plain read of nothing.
    bool is_plain_read = !(read.access & ACCESS_WRITES);
    const char *reader =
        found.count && !(is_plain_read && found.count == found.searched) ? find_reader(linter, bound) : NULL;
    if (reader) {
        lint_warn(linter, read.label, image, "%s through %s reaches %s, which nothing has written; %s", reader,
                  read.label, name_blank(image, &found).text,
                  found.count == found.searched
                      ? "clear it first"
                      : "write that part too, or bind only the others with tuff_mips() or tuff_layers()");
    }
}

static bool planner_finds_nothing(const linter *linter, uint32_t resource, const byte_range *range) {
    for (const plan_use *use = uses_of_step(linter), *end = use + linter->step->use_count; use != end; use++) {
        if (use->resource == resource && use->begin <= range->offset && range->offset + range->size <= use->end) {
            return use->flags & USE_UNDEFINED;
        }
    }
    return false;
}

static void check_buffer(const linter *linter, const walk_binding *bound, const written_memory *memory) {
    const value *buffer = bound->descriptor.operand.value;
    tuff_error unwanted;
    byte_range range;
    if (!(bound->binding->access & ACCESS_WRITES) || buffer->memory != TUFF_MEMORY_GPU ||
        resolve_bytes(&bound->descriptor.operand, bound->binding->label, &range, &unwanted) != TUFF_OK) {
        return;
    }
    // The planner also knows of gaps between what was written; but under TUFF_DEBUG_POISON, it knows of none.
    bool is_blank = range.offset >= memory->end || range.offset + range.size <= memory->begin ||
                    planner_finds_nothing(linter, (uint32_t)(memory - linter->written), &range);
    const char *reader = is_blank ? find_reader(linter, bound) : NULL;
    if (reader) {
        lint_warn(linter, bound->binding->label, buffer,
                  "%s through %s reaches buffer \"%s\", which nothing has written; fill it first", reader,
                  bound->binding->label, buffer->name);
    }
}

void unwritten_check_binding(const linter *linter, const walk_binding *bound) {
    const value *used = bound->descriptor.operand.value;
    const written_memory *memory = map_find(&linter->resources, hash_value(used), NULL, NULL);
    if (!memory || !(bound->binding->access & ACCESS_READS)) {
        return;
    }
    if (used->kind == VALUE_IMAGE) {
        check_image(linter, bound, memory);
    } else {
        check_buffer(linter, bound, memory);
    }
}
