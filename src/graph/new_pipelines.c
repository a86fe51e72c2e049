#include "graph/new_pipelines.h"

#include "shader/pipeline/pipeline.h"

/* Programs that were reloaded or destroyed leave their hashes behind, so past this many, all are learnt again. */
enum {
    MOST_KNOWN = 1 << 16
};

static bool add_wanted(new_pipelines *pipelines, const tuff_allocator *allocator, const program_command *command,
                       const resolved_target *target) {
    uint64_t hash = pipeline_hash(command, target);
    if (map_find(&pipelines->known, hash, NULL, NULL)) {
        return true;
    }
    if (!ARRAY_RESERVE(allocator, &pipelines->wanted, pipelines->wanted.count + 1) ||
        !map_insert(&pipelines->known, allocator, hash, pipelines)) {
        return false;
    }
    pipelines->wanted.items[pipelines->wanted.count++] = (wanted_pipeline){.command = command, .target = target};
    return true;
}

bool pipelines_list_new(new_pipelines *pipelines, const tuff_allocator *allocator, const plan *plan) {
    pipelines->wanted.count = 0;
    if (pipelines->known.count > MOST_KNOWN) {
        map_clear(&pipelines->known);
    }
    for (uint32_t i = 0; i < plan->needed.count; i++) {
        const plan_node *step = &plan->nodes.items[plan->needed.items[i]];
        const node *node = step->source;
        if (!node || (step->kind == NODE_RENDER && !step->detail)) {
            continue;
        }
        for (const program_command *command = node->last_program; command; command = command->earlier) {
            if (!add_wanted(pipelines, allocator, command, step->detail)) {
                return false;
            }
        }
    }
    return true;
}

/* A run finds out later whether its images can be made. Until then, no pipeline may be made for their formats. */
static bool can_draw_to(tuff_device *device, const target_formats *formats) {
    for (uint32_t i = 0; i < formats->color_count; i++) {
        if (formats->color[i] &&
            !tuff_supports_format(device, formats->color[i], VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, formats->samples)) {
            return false;
        }
    }
    VkFormat depth = formats->depth ? formats->depth : formats->stencil;
    return !depth || tuff_supports_format(device, depth, VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, formats->samples);
}

/* What the threads that compile share. */
typedef struct compile_jobs {
    new_pipelines *pipelines;
    tuff_device *device;
    atomic_word taken;
} compile_jobs;

static void compile(void *context, uint32_t thread) {
    (void)thread;
    compile_jobs *jobs = context;
    tuff_error ignored; // Translation meets it again, and can say which pass and line it belongs to.
    for (uint64_t taken; (taken = atomic_add(&jobs->taken, 1)) <= jobs->pipelines->wanted.count;) {
        const wanted_pipeline *wanted = &jobs->pipelines->wanted.items[taken - 1];
        const program *program = wanted->command->program;
        if (!wanted->target) {
            (void)pipeline_warm_compute(jobs->device, program, &ignored);
        } else if (can_draw_to(jobs->device, &wanted->target->formats)) {
            (void)pipeline_warm_graphics(jobs->device, program, wanted->command->state, &wanted->target->formats,
                                         &ignored);
        }
    }
}

void pipelines_make_new(new_pipelines *pipelines, tuff_device *device, const tuff_job_hook *jobs) {
    compile_jobs context = {.pipelines = pipelines, .device = device};
    uint32_t threads = jobs->run ? MIN(jobs->threads, pipelines->wanted.count) : 1;
    if (threads > 1) {
        jobs->run(jobs->user, compile, &context, threads);
    } else {
        compile(&context, 0);
    }
}

void pipelines_release(new_pipelines *pipelines, const tuff_allocator *allocator) {
    map_release(&pipelines->known, allocator);
    ARRAY_RELEASE(allocator, &pipelines->wanted);
}
