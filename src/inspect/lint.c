/* The lint's walk, and its checks of state, vertices and bindings. */
#include "inspect/lint.h"

#include "device/remarks.h"
#include "execute/translator.h"
#include "record/lines.h"

#include <inttypes.h>

void lint_warn(const linter *linter, const char *subject, const value *about, const char *format, ...) {
    const node *node = step_node(linter->step);
    const char *line = linter->walk.command ? command_line(node, linter->walk.command) : node_line(node);
    uint64_t key = remark_key(remark_key(remark_key(remark_key(0, format), node->pass->name), subject), line);
    if (!device_first_remark(linter->device, remark_key(key, about ? about->name : NULL))) {
        return;
    }
    tuff_error text;
    va_list arguments;
    va_start(arguments, format);
    error_format_list(&text, TUFF_OK, format, arguments);
    va_end(arguments);
    error_name_pass(&text, node->pass, line);
    if (about) {
        error_add_origin(&text, node->pass->script, about);
    }
    device_log(linter->device, TUFF_LOG_WARNING, "%s", text.message);
}

static void check_depth_test(const linter *linter) {
    const draw_state *state = linter->walk.state;
    const value *depth = step_node(linter->step)->target->slots[SLOT_DEPTH].image.value;
    // With a stencil test, failing in depth is a way to write the stencil alone.
    if (depth && state->depth_test && state->depth_compare == VK_COMPARE_OP_NEVER && !state->stencil_test) {
        lint_warn(linter, NULL, NULL,
                  "the depth test has VK_COMPARE_OP_NEVER, which is 0, so program \"%s\" draws nothing; give "
                  "tuff_set_depth() another",
                  linter->walk.program->name);
    }
}

static void check_vertices(const linter *linter) {
    const program *program = linter->walk.program;
    const vertex_layout *stated = linter->walk.state->vertices;
    if (!(program->stages & VK_SHADER_STAGE_VERTEX_BIT) || !program->vertices.attribute_count) {
        return;
    }
    for (uint32_t i = 0; stated && i < stated->binding_count; i++) {
        if (!stated->bindings[i].stride) {
            lint_warn(linter, program->name, NULL,
                      "vertex buffer %u has a stride of 0, so each vertex of program \"%s\" reads the same bytes",
                      stated->bindings[i].binding, program->name);
        }
    }
    const operand *vertices = &linter->walk.vertices[0];
    uint32_t stride = program->vertices.bindings[0].stride;
    if (stated || !vertices->value || !stride) {
        return;
    }
    uint64_t size = vertices->part[1] ? vertices->part[1] : vertices->value->size - vertices->part[0];
    if (size % stride) {
        lint_warn(linter, program->name, operand_is_bound_bytes(vertices) ? NULL : vertices->value,
                  "the default vertex layout of program \"%s\" packs its inputs with a stride of %u, which does not "
                  "divide the %" PRIu64
                  " bytes of vertex buffer \"%s\"; state the layout with tuff_set_vertex_layout()",
                  program->name, stride, size, vertices->value->name);
    }
}

static bool ends_in_unsized_array(const tuff_member *block) {
    const tuff_member *last = block->member_count ? &block->members[block->member_count - 1] : NULL;
    return last && last->dimension_count && !last->dimensions[0];
}

/* A C struct may have padding at its end that the block does not. */
static void check_bound_bytes(const linter *linter, const walk_binding *bound) {
    const program_binding *binding = bound->binding;
    uint64_t size = bound->descriptor.operand.part[1];
    if ((binding->kind != BINDING_UNIFORM_BUFFER && binding->kind != BINDING_STORAGE_BUFFER) ||
        size <= align_up(binding->block_size, 16)) {
        return;
    }
    const tuff_shader_resource *declared = program_find_declaration(linter->walk.program, bound->set, binding->binding);
    if (declared && !ends_in_unsized_array(&declared->type)) {
        lint_warn(linter, binding->label, NULL,
                  "%" PRIu64 " bytes are bound to %s, which is larger than its block of %u in program \"%s\"; check "
                  "that the C struct matches the shader's",
                  size, binding->label, binding->block_size, linter->walk.program->name);
    }
}

static bool parts_overlap(const image_part *a, const image_part *b) {
    return (a->aspects & b->aspects) && a->mip < b->mip + b->mip_count && b->mip < a->mip + a->mip_count &&
           a->layer < b->layer + b->layer_count && b->layer < a->layer + a->layer_count;
}

static bool uses_overlap(const use *a, const use *b) {
    tuff_error unwanted;
    image_part first, second;
    const value *image = a->operand.value;
    return image == b->operand.value && resolve_use_part(a, image->shape, &first, &unwanted) == TUFF_OK &&
           resolve_use_part(b, image->shape, &second, &unwanted) == TUFF_OK && parts_overlap(&first, &second);
}

static void check_feedback(const linter *linter, const node *dispatch) {
    const use *end = dispatch->uses + dispatch->use_count;
    for (const use *written = dispatch->uses; written != end; written++) {
        const value *image = written->operand.value;
        if (image->kind != VALUE_IMAGE || !(written->access & TUFF_ACCESS_SHADER_WRITE)) {
            continue;
        }
        for (const use *sampled = dispatch->uses; sampled != end; sampled++) {
            if ((sampled->access & TUFF_ACCESS_SHADER_SAMPLED) && uses_overlap(written, sampled)) {
                lint_warn(linter, NULL, image,
                          "image \"%s\" is both sampled through %s and written through %s, so one invocation may see "
                          "another's result; use two images, or parts that do not overlap",
                          image->name, sampled->label, written->label);
            }
        }
    }
}

static void check_command(linter *linter) {
    node_walk *walk = &linter->walk;
    bool draws = command_draws(walk->command);
    if (draws && walk->new_pipeline) {
        check_depth_test(linter);
    }
    if (draws && (walk->new_pipeline || walk->new_vertices)) {
        check_vertices(linter);
    }
    if (linter->step->kind == NODE_RENDER) {
        unwritten_check_attachments(linter);
    } else {
        check_feedback(linter, step_node(linter->step));
    }
    for (walk_binding bound; walk_next_binding(walk, &bound);) {
        if (operand_is_bound_bytes(&bound.descriptor.operand)) {
            check_bound_bytes(linter, &bound);
        } else if (bound.descriptor.operand.value) {
            unwritten_check_binding(linter, &bound);
        }
    }
}

bool lint_plan(tuff_device *device, const plan *plan) {
    linter linter = {.device = device, .plan = plan, .arena = {.allocator = &device->allocator}};
    bool started = unwritten_start(&linter);
    for (uint32_t i = 0; started && i < plan->needed.count; i++) {
        linter.step = &plan->nodes.items[plan->needed.items[i]];
        if (linter.step->source) {
            walk_start(&linter.walk, step_node(linter.step));
            unwritten_check_loads(&linter);
            while (walk_next_command(&linter.walk)) {
                check_command(&linter);
            }
            unwritten_note_writes(&linter);
        }
    }
    map_release(&linter.resources, &device->allocator);
    arena_release(&linter.arena);
    return started;
}
