/* tuff run: from the options to one pass, and from its results to files. */
#include "run.h"

typedef struct runner {
    const arguments *args;
    job work;
    tuff_device *device;
    tuff_graph *graph;
    tuff_program program;
    bool quiet;
} runner;

/* Reads a positive number in decimal, and steps over it. Gives 0 if there is none. */
static uint64_t take_count(const char **cursor, uint64_t most) {
    size_t digits = strspn(*cursor, "0123456789");
    uint64_t count = digits && digits < 19 ? strtoull(*cursor, NULL, 10) : 0;
    *cursor += digits;
    return count <= most ? count : 0;
}

/* A colon that is followed by anything but digits and an x is a part of the path. */
static status split_size(assignment *out) {
    const char *colon = strrchr(out->value, ':'), *cursor = colon ? colon + 1 : "";
    if (!colon || !*cursor || cursor[strspn(cursor, "0123456789xX-")]) {
        return STATUS_OK;
    }
    if (strpbrk(cursor, "xX")) {
        out->width = (uint32_t)take_count(&cursor, PICTURE_MAX_SIDE);
        cursor += *cursor == 'x' || *cursor == 'X';
        out->height = (uint32_t)take_count(&cursor, PICTURE_MAX_SIDE);
    } else {
        out->size = take_count(&cursor, INT32_MAX);
    }
    uint64_t pixels = (uint64_t)out->width * out->height;
    if (*cursor || colon == out->value || (!out->size && !pixels) || pixels > PICTURE_MAX_PIXELS) {
        return WRONG_USAGE("\"%s\" needs a path and a size: :WxH, with sides from 1 to %d and up to %d pixels, or "
                           ":BYTES, from 1 to %d",
                           out->value, PICTURE_MAX_SIDE, PICTURE_MAX_PIXELS, INT32_MAX);
    }
    out->value = format_string("%.*s", (int)(colon - out->value), out->value);
    return STATUS_OK;
}

static status parse_assignments(const string_list *words, const char *form, assignments *list) {
    *list = (assignments){allocate(words->count, sizeof *list->items), words->count};
    for (uint32_t i = 0; i < words->count; i++) {
        const char *word = words->items[i], *equals = strchr(word, '=');
        if (!equals || equals == word || !equals[1]) {
            return WRONG_USAGE("expected %s, not \"%s\"", form, word);
        }
        list->items[i] = (assignment){format_string("%.*s", (int)(equals - word), word), equals + 1};
    }
    return STATUS_OK;
}

static status parse_groups(const char *word, uint32_t groups[3]) {
    const char *cursor = word;
    for (uint32_t axis = 0; word && axis < 3; axis++) {
        bool given = !axis || *cursor == ',';
        cursor += axis && given;
        groups[axis] = given ? (uint32_t)take_count(&cursor, UINT32_MAX) : 1;
        if (!groups[axis] || (axis == 2 && *cursor)) {
            return WRONG_USAGE("expected --groups X[,Y[,Z]] with positive numbers, not \"%s\"", word);
        }
    }
    return STATUS_OK;
}

static status parse_job(const arguments *args, job *work) {
    TRY(parse_assignments(&args->values[OPTION_IN], "--in NAME=PATH", &work->inputs));
    TRY(parse_assignments(&args->values[OPTION_OUT], "--out NAME=PATH", &work->outputs));
    TRY(parse_assignments(&args->values[OPTION_SET], "--set NAME=VALUE", &work->settings));
    for (uint32_t i = 0; i < work->outputs.count; i++) {
        TRY(split_size(&work->outputs.items[i]));
        for (uint32_t j = 0; j < i; j++) {
            if (!strcmp(work->outputs.items[i].value, work->outputs.items[j].value)) {
                return WRONG_USAGE("two outputs go to \"%s\"", work->outputs.items[i].value);
            }
        }
    }
    work->upright = args->values[OPTION_UPRIGHT].count > 0;
    TRY(parse_groups(argument(args, OPTION_GROUPS), work->groups));
    return work->outputs.count || work->groups[0] ? STATUS_OK : WRONG_USAGE("`run` needs an --out NAME=PATH");
}

static status fail_with_last_error(const runner *r) {
    tuff_error error = {0};
    if (!r->graph || tuff_get_graph_error(r->graph, &error) == TUFF_OK) {
        tuff_get_last_error(r->device, &error);
    }
    return FAILURE("%s", error.message);
}

static status load_program(runner *r, const tuff_specialization *constants, uint32_t count) {
    const char *path = argument(r->args, OPTION_FILE);
    tuff_pipeline_file_desc file = pipeline_desc_of(r->args);
    tuff_program_desc shader = program_desc_of(r->args, path);
    file.constants = shader.constants = constants;
    file.constant_count = shader.constant_count = count;
    r->program = is_pipeline_file(path) ? tuff_load_pipeline_file(r->device, path, &file)
                                        : tuff_create_program(r->device, &shader);
    tuff_free_reflection(r->work.reflection);
    r->work.reflection = r->program.id ? tuff_reflect_program(r->device, r->program) : NULL;
    return r->work.reflection ? STATUS_OK : fail_with_last_error(r);
}

/* Only the program can tell which settings are constants, so one that has any is made twice. */
static status specialize(runner *r) {
    const assignments *settings = &r->work.settings;
    tuff_specialization *constants = allocate(settings->count, sizeof *constants);
    uint32_t count = 0;
    for (const assignment *s = settings->items; s < settings->items + settings->count; s++) {
        const tuff_shader_resource *constant = find_constant(r->work.reflection, s->name);
        if (constant) {
            TRY(set_member(&(text){0}, &constant->type, s->name, 0, s->value));
            constants[count].id = constant->constant_id;
            parse_number(s->value, s->value + strlen(s->value), &constants[count++].value);
        }
    }
    r->quiet = true;
    status result = count ? load_program(r, constants, count) : STATUS_OK;
    r->quiet = false;
    return result;
}

static void declare_value(runner *r, slot *s) {
    const tuff_shader_resource *resource = s->resource;
    if (!is_image(resource)) {
        bool has_bytes = resource->kind < TUFF_RESOURCE_SAMPLER;
        s->buffer = has_bytes ? tuff_upload_buffer(r->graph, resource->name, s->bytes.data, s->bytes.size) : s->buffer;
        return;
    }
    const slot *model = s->width ? s : r->work.first_output;
    bool is_line = resource->kind != TUFF_RESOURCE_OUTPUT && resource->view_type == VK_IMAGE_VIEW_TYPE_1D;
    tuff_image_desc desc = {.name = resource->name,
                            .format = s->format,
                            .width = model->width,
                            .height = model->height,
                            .type = is_line ? TUFF_IMAGE_1D : TUFF_IMAGE_AUTO};
    if (s->in) {
        s->image = tuff_upload_image(r->graph, &desc, s->bytes.data, s->bytes.size);
    } else {
        s->image = tuff_declare_image(r->graph, &desc);
        tuff_clear_image(r->graph, s->image, (VkClearColorValue){0});
    }
}

static void bind_slot(runner *r, tuff_pass *pass, const slot *s) {
    tuff_resource_kind kind = s->resource->kind;
    tuff_slot place = {s->resource->set, s->resource->binding, s->element};
    if (kind <= TUFF_RESOURCE_STORAGE_BUFFER) {
        tuff_bind_buffer_at(pass, place, s->buffer);
    } else if (kind < TUFF_RESOURCE_SAMPLER) {
        tuff_bind_texel_buffer_at(pass, place, s->buffer, s->format);
    } else if (kind == TUFF_RESOURCE_SAMPLER) {
        tuff_bind_sampler_at(pass, place,
                             tuff_get_sampler(r->device, VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE));
    } else if (kind == TUFF_RESOURCE_PUSH_CONSTANTS) {
        tuff_push(pass, s->bytes.data, s->bytes.size);
    } else if (kind != TUFF_RESOURCE_OUTPUT) {
        tuff_bind_image_at(pass, place, s->image);
    }
}

static tuff_pass *begin_drawing(const runner *r) {
    const job *work = &r->work;
    tuff_render_pass_desc desc = {.name = argument(r->args, OPTION_FILE),
                                  .side_effects = true,
                                  .area.extent = {work->first_output->width, work->first_output->height}};
    for (const slot *s = work->slots; s < work->slots + work->slot_count; s++) {
        if (s->resource->kind == TUFF_RESOURCE_OUTPUT) {
            desc.color[s->resource->location + s->element].image = s->image;
        }
    }
    return tuff_begin_render_pass(r->graph, &desc);
}

static void record_pass(runner *r, bool compute) {
    job *work = &r->work;
    for (uint32_t i = 0; i < work->slot_count; i++) {
        declare_value(r, &work->slots[i]);
    }
    tuff_pass_desc desc = {.name = argument(r->args, OPTION_FILE), .side_effects = true};
    tuff_pass *pass = compute ? tuff_begin_pass(r->graph, &desc) : begin_drawing(r);
    tuff_bind_pipeline_file(pass, r->program);
    for (uint32_t i = 0; i < work->slot_count; i++) {
        bind_slot(r, pass, &work->slots[i]);
    }
    if (!compute) {
        tuff_draw(pass, 3, 1, 0, 0);
    } else if (work->groups[0]) {
        tuff_dispatch(pass, work->groups[0], work->groups[1], work->groups[2]);
    } else {
        uint32_t extent[2];
        extent_of(work->first_output, extent);
        tuff_dispatch_threads(pass, extent[0], extent[1], 1);
    }
    tuff_end_pass(pass);
}

static status save_outputs(runner *r) {
    const job *work = &r->work;
    output_file *files = allocate(work->outputs.count, sizeof *files), *file = files;
    for (const slot *s = work->slots; s < work->slots + work->slot_count; s++) {
        if (!s->out) {
            continue;
        }
        tuff_bytes bytes =
            tuff_get(r->graph, is_image(s->resource) ? tuff_download_image(r->graph, s->image) : s->buffer);
        if (!bytes.data) {
            return fail_with_last_error(r);
        }
        file->path = s->out->value;
        if (is_image(s->resource)) {
            TRY(encode_picture(bytes.data, s->format, s->width, s->height, file));
        } else {
            text_append(&file->content, bytes.data, s->bytes.size);
        }
        file++;
    }
    if (tuff_run(r->graph) != TUFF_OK || tuff_wait_idle(r->device) != TUFF_OK) {
        return fail_with_last_error(r);
    }
    return write_files(files, work->outputs.count);
}

static status run_on_device(runner *r) {
    TRY(load_program(r, NULL, 0));
    TRY(specialize(r));
    VkShaderStageFlags stages = r->work.reflection->stages;
    bool compute = stages == VK_SHADER_STAGE_COMPUTE_BIT;
    if (!compute && (!(stages & VK_SHADER_STAGE_FRAGMENT_BIT) || !(stages & VK_SHADER_STAGE_VERTEX_BIT))) {
        return FAILURE("`run` takes a compute shader, a fragment shader, or a pipeline file with one of them");
    }
    if (!compute && r->work.groups[0]) {
        return WRONG_USAGE("--groups is for a compute shader");
    }
    TRY(fill_slots(&r->work));
    if (!compute && !is_image(r->work.first_output->resource)) {
        return WRONG_USAGE("the first --out of a fragment shader must be an image, which gives the size to draw");
    }
    r->graph = tuff_create_graph(r->device, NULL);
    if (!r->graph) {
        return fail_with_last_error(r);
    }
    record_pass(r, compute);
    return save_outputs(r);
}

status command_run(const arguments *args) {
    runner r = {.args = args};
    TRY(parse_job(args, &r.work));
    // A shader that does not check its index must not harm anything in the last workgroup.
    VkPhysicalDeviceFeatures2 features = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2,
                                          .features.robustBufferAccess = VK_TRUE};
    VkPhysicalDeviceVulkan13Features newer = {.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES,
                                              .pNext = &features,
                                              .robustImageAccess = VK_TRUE};
    tuff_device_desc desc = {.name = "tuff",
                             .adapter = argument(args, OPTION_DEVICE),
                             .feature_chain = &newer,
                             .log = {print_log_message, &r.quiet}};
    tuff_error error;
    r.device = tuff_create_device(&desc, &error);
    if (!r.device) {
        return FAILURE("%s", error.message);
    }
    status result = run_on_device(&r);
    tuff_free_reflection(r.work.reflection);
    tuff_destroy_device(r.device);
    return result;
}
