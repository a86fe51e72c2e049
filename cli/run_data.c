/* tuff run: matching the options with the program's resources, and filling them. */
#include "run.h"

bool is_image(const tuff_shader_resource *resource) {
    return has_view(resource) || resource->kind == TUFF_RESOURCE_OUTPUT;
}

static bool takes_file(const tuff_shader_resource *resource, bool output) {
    if (output) {
        return resource->writable &&
               (resource->kind != TUFF_RESOURCE_OUTPUT || resource->stages == VK_SHADER_STAGE_FRAGMENT_BIT);
    }
    return resource->kind <= TUFF_RESOURCE_STORAGE_IMAGE && resource->kind != TUFF_RESOURCE_SAMPLER;
}

static bool goes_by(const tuff_shader_resource *resource, const char *name, size_t length) {
    // An HLSL or Slang function gives its result no name but this.
    const char *semantic = "";
    if (resource->kind == TUFF_RESOURCE_OUTPUT) {
        semantic = format_string(length == strlen("SV_Target") ? "SV_Target%.0u" : "SV_Target%u", resource->location);
    }
    const char *const names[] = {resource->name, resource->block_name, resource->source_name,
                                 resource->source_block_name, semantic};
    for (size_t i = 0; length && i < sizeof names / sizeof *names; i++) {
        if (!strncmp(names[i], name, length) && !names[i][length]) {
            return true;
        }
    }
    return false;
}

static bool is_digits(const char *word, size_t length) {
    return length && length < 10 && strspn(word, "0123456789") == length;
}

const tuff_shader_resource *find_constant(const tuff_reflection *reflection, const char *name) {
    for (uint32_t i = 0; i < reflection->resource_count; i++) {
        const tuff_shader_resource *r = &reflection->resources[i];
        if (r->kind == TUFF_RESOURCE_SPECIALIZATION_CONSTANT &&
            (is_digits(name, strlen(name)) ? strtoul(name, NULL, 10) == r->constant_id : !strcmp(r->name, name))) {
            return r;
        }
    }
    return NULL;
}

/* Aliases of one binding share a slot. */
static slot *find_slot(job *work, const tuff_shader_resource *resource, uint32_t element) {
    for (slot *s = work->slots; s < work->slots + work->slot_count; s++) {
        const tuff_shader_resource *other = s->resource;
        if (other->kind == resource->kind && other->set == resource->set && other->binding == resource->binding &&
            other->location == resource->location && s->element == element) {
            return s;
        }
    }
    return NULL;
}

static slot *need_slot(job *work, const tuff_shader_resource *resource, uint32_t element) {
    slot *found = find_slot(work, resource, element);
    if (!found) {
        found = &work->slots[work->slot_count++];
        *found = (slot){.resource = resource, .element = element};
    }
    return found;
}

static void list_name(text *names, const char *name) {
    if (*name) {
        text_print(names, "%s%s", names->size ? ", " : "", name);
    }
}

static status fail_unknown_file(const job *work, const char *name, bool output) {
    text names = {0};
    for (uint32_t i = 0; i < work->reflection->resource_count; i++) {
        list_name(&names, takes_file(&work->reflection->resources[i], output)
                              ? work->reflection->resources[i].source_name
                              : "");
    }
    const char *noun = output ? "output" : "input";
    return FAILURE("the program has no %s \"%s\"; its %ss: %s", noun, name, noun, names.size ? names.data : "none");
}

static status claim_slot(job *work, const assignment *given, bool output, slot **claimed) {
    size_t length = strcspn(given->name, "[");
    const char *index = given->name + length;
    size_t digits = *index ? strspn(index + 1, "0123456789") : 0;
    bool well_formed = !*index || (is_digits(index + 1, digits) && !strcmp(index + 1 + digits, "]"));
    for (uint32_t i = 0; well_formed && i < work->reflection->resource_count; i++) {
        const tuff_shader_resource *resource = &work->reflection->resources[i];
        uint32_t element = *index ? (uint32_t)strtoul(index + 1, NULL, 10) : 0;
        if (!takes_file(resource, output) || !goes_by(resource, given->name, length) ||
            (resource->count && element >= resource->count)) {
            continue;
        }
        *claimed = need_slot(work, resource, element);
        const assignment **role = output ? &(*claimed)->out : &(*claimed)->in;
        if (*role) {
            return WRONG_USAGE("%s is given twice for \"%s\"", output ? "--out" : "--in", given->name);
        }
        *role = given;
        return STATUS_OK;
    }
    return fail_unknown_file(work, given->name, output);
}

static void choose_format(slot *target, uint32_t bits) {
    const tuff_shader_resource *resource = target->resource;
    tuff_base_type base = resource->type.base;
    VkFormat texel = base == TUFF_TYPE_INT    ? VK_FORMAT_R32_SINT
                     : base == TUFF_TYPE_UINT ? VK_FORMAT_R32_UINT
                                              : VK_FORMAT_R32_SFLOAT;
    target->format = resource->format ? resource->format : is_image(resource) ? natural_format(bits, base) : texel;
}

static status read_input(const job *work, slot *target) {
    if (!is_image(target->resource)) {
        choose_format(target, 0);
        TRY(read_whole_file(target->in->value, &target->bytes));
        if (has_picture_signature(target->bytes)) {
            complain("warning: \"%s\" is a picture file, but \"%s\" is a buffer, which gets the file's bytes and not "
                     "its pixels",
                     target->in->value, target->in->name);
        }
        if (!target->bytes.size || target->bytes.size < target->resource->type.size) {
            return FAILURE("\"%s\" has %zu bytes, too few for \"%s\"", target->in->value, target->bytes.size,
                           target->in->name);
        }
        return STATUS_OK;
    }
    picture image;
    TRY(read_picture(target->in->value, work->upright, &image));
    choose_format(target, image.bits);
    target->width = image.width;
    target->height = image.height;
    target->bytes = texels_of(&image, target->format);
    return STATUS_OK;
}

static const slot *first_input(const job *work, bool image) {
    for (const slot *s = work->slots; s < work->slots + work->slot_count && s->in; s++) {
        if (!image || is_image(s->resource)) {
            return s;
        }
    }
    return NULL;
}

static status size_image(const job *work, slot *target) {
    const assignment *out = target->out;
    const slot *model = target->in ? target : first_input(work, true);
    if (out->size || !is_picture_path(out->value)) {
        return WRONG_USAGE("\"%s\" is an image: its path ends in .png, .jpg or .hdr, and its size is :WxH", out->name);
    }
    if (!out->width && !model) {
        return WRONG_USAGE("no input image gives \"%s\" a size; write --out %s=%s:WxH", out->name, out->name,
                           out->value);
    }
    if (target->in && out->width && (out->width != target->width || out->height != target->height)) {
        return FAILURE("\"%s\" is also an input, so it stays %ux%u", out->name, target->width, target->height);
    }
    target->width = out->width ? out->width : model->width;
    target->height = out->width ? out->height : model->height;
    if (!target->in) {
        choose_format(target, ends_with(out->value, ".hdr") ? 32 : 8);
    }
    return STATUS_OK;
}

/* The array that a buffer is counted by: its unsized one, or else its largest. Texels count as an unsized one. */
static tuff_member main_array(const slot *target) {
    const tuff_member *block = &target->resource->type;
    tuff_member found = {.dimensions = {1}};
    if (target->resource->kind > TUFF_RESOURCE_STORAGE_BUFFER) {
        return (tuff_member){.array_strides = {tuff_get_format_info(target->format).block_bytes}};
    }
    for (uint32_t i = 0; i < block->member_count; i++) {
        const tuff_member *member = &block->members[i];
        found = member->dimension_count && (!member->dimensions[0] || member->size > found.size) ? *member : found;
    }
    return found;
}

void extent_of(const slot *target, uint32_t extent[2]) {
    extent[0] = target->width;
    extent[1] = is_image(target->resource) ? target->height : 1;
    if (!is_image(target->resource)) {
        tuff_member array = main_array(target);
        size_t stride = array.array_strides[0] ? array.array_strides[0] : 1;
        extent[0] =
            array.dimensions[0] ? array.dimensions[0] : (uint32_t)((target->bytes.size - array.offset) / stride);
    }
}

static status size_buffer(const job *work, slot *target) {
    const assignment *out = target->out;
    const slot *model = target->in ? target : first_input(work, false);
    choose_format(target, 0);
    tuff_member array = main_array(target);
    uint64_t size = out->size, least = target->resource->type.size + (array.dimensions[0] ? 0 : array.array_strides[0]);
    if (out->width) {
        return WRONG_USAGE("\"%s\" is a buffer, so its size is :BYTES", out->name);
    }
    if (!size && !target->in && array.dimensions[0]) {
        size = least;
    } else if (!size && model) {
        size = is_image(model->resource)
                   ? array.offset + (uint64_t)model->width * model->height * array.array_strides[0]
                   : model->bytes.size;
    } else if (!size) {
        return WRONG_USAGE("no input gives \"%s\" a size; write --out %s=%s:BYTES", out->name, out->name, out->value);
    }
    if (size < least || size < target->bytes.size || size > INT32_MAX) {
        return FAILURE("\"%s\" cannot have %llu bytes: it needs from %llu to %d", out->name, (unsigned long long)size,
                       (unsigned long long)(least > target->bytes.size ? least : target->bytes.size), INT32_MAX);
    }
    text_append(&target->bytes, NULL, (size_t)size - target->bytes.size);
    return STATUS_OK;
}

static status fail_unknown_setting(const job *work, const char *name) {
    text names = {0};
    for (uint32_t i = 0; i < work->reflection->resource_count; i++) {
        const tuff_shader_resource *resource = &work->reflection->resources[i];
        bool is_constant = resource->kind == TUFF_RESOURCE_SPECIALIZATION_CONSTANT;
        list_name(&names, !is_constant      ? ""
                          : *resource->name ? resource->name
                                            : format_string("%u", resource->constant_id));
        for (uint32_t m = 0; is_block(resource) && m < resource->type.member_count; m++) {
            list_name(&names, resource->kind == TUFF_RESOURCE_STORAGE_BUFFER ? "" : resource->type.members[m].name);
        }
    }
    return FAILURE("the program has nothing to set as \"%s\"; it has: %s", name, names.size ? names.data : "nothing");
}

/* A bare member is set in every push-constant and uniform block that has it. A storage block must be named. */
static status apply_setting(job *work, const assignment *setting) {
    size_t length = strcspn(setting->name, ".");
    bool applied = find_constant(work->reflection, setting->name);
    for (uint32_t i = 0; i < work->reflection->resource_count; i++) {
        const tuff_shader_resource *resource = &work->reflection->resources[i];
        bool qualified = setting->name[length] && goes_by(resource, setting->name, length);
        uint32_t offset;
        const tuff_member *member =
            tuff_find_member(&resource->type, setting->name + (qualified ? length + 1 : 0), &offset);
        if (member && is_block(resource) && (qualified || resource->kind != TUFF_RESOURCE_STORAGE_BUFFER)) {
            TRY(set_member(&need_slot(work, resource, 0)->bytes, member, setting->name, offset, setting->value));
            applied = true;
        }
    }
    return applied ? STATUS_OK : fail_unknown_setting(work, setting->name);
}

static status add_default(job *work, const tuff_shader_resource *resource) {
    tuff_resource_kind kind = resource->kind;
    if (kind == TUFF_RESOURCE_UNIFORM_BUFFER || kind == TUFF_RESOURCE_SAMPLER || kind == TUFF_RESOURCE_PUSH_CONSTANTS) {
        need_slot(work, resource, 0);
    } else if (kind == TUFF_RESOURCE_OUTPUT && resource->stages == VK_SHADER_STAGE_FRAGMENT_BIT) {
        slot *target = need_slot(work, resource, 0);
        target->format = target->out ? target->format : natural_format(8, resource->type.base);
    } else if (kind == TUFF_RESOURCE_INPUT_ATTACHMENT || kind == TUFF_RESOURCE_ACCELERATION_STRUCTURE) {
        return FAILURE("\"%s\" is an %s, which `tuff run` cannot give", resource->name,
                       tuff_get_resource_kind_name(kind));
    } else if (takes_file(resource, false) && !find_slot(work, resource, 0)) {
        return FAILURE("nothing is given for the %s \"%s\"; add %s %s=PATH", tuff_get_resource_kind_name(kind),
                       resource->source_name,
                       !resource->writable  ? "--in"
                       : resource->readable ? "--in or --out"
                                            : "--out",
                       resource->source_name);
    }
    return STATUS_OK;
}

status fill_slots(job *work) {
    const tuff_reflection *reflection = work->reflection;
    work->slots = allocate((size_t)work->inputs.count + work->outputs.count + reflection->resource_count, sizeof(slot));
    slot *target;
    for (uint32_t i = 0; i < work->inputs.count; i++) {
        TRY(claim_slot(work, &work->inputs.items[i], false, &target));
        TRY(read_input(work, target));
    }
    for (uint32_t i = 0; i < work->outputs.count; i++) {
        TRY(claim_slot(work, &work->outputs.items[i], true, &target));
        TRY(is_image(target->resource) ? size_image(work, target) : size_buffer(work, target));
        work->first_output = i ? work->first_output : target;
    }
    for (uint32_t i = 0; i < work->settings.count; i++) {
        TRY(apply_setting(work, &work->settings.items[i]));
    }
    for (uint32_t i = 0; i < reflection->resource_count; i++) {
        TRY(reflection->resources[i].used_stages ? add_default(work, &reflection->resources[i]) : STATUS_OK);
    }
    for (target = work->slots; target < work->slots + work->slot_count; target++) {
        bool pushed = target->resource->kind == TUFF_RESOURCE_PUSH_CONSTANTS;
        size_t least = pushed ? (reflection->push_size + 3) / 4 * 4 : target->resource->type.size;
        if (target->bytes.size < least) {
            text_append(&target->bytes, NULL, least - target->bytes.size);
        }
    }
    return STATUS_OK;
}
