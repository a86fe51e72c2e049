/* From what a program's shaders declare to its bindings, and the names that they go by. */
#include "shader/context.h"

#include "model/access.h"
#include "model/format.h"
#include "model/plan.h"

#include <tuff/bindless.h>

#include <stdio.h>
#include <stdlib.h>

_Static_assert((int)BINDING_ACCEL == (int)TUFF_RESOURCE_ACCELERATION_STRUCTURE &&
                   (int)BINDING_SAMPLER == (int)TUFF_RESOURCE_SAMPLER,
               "a binding_kind is a tuff_resource_kind");

static const struct {
    VkDescriptorType type;
    tuff_access read;
} kinds[BINDING_KIND_COUNT] = {
    [BINDING_UNIFORM_BUFFER] = {VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, TUFF_ACCESS_SHADER_UNIFORM_READ},
    [BINDING_STORAGE_BUFFER] = {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, TUFF_ACCESS_SHADER_READ},
    [BINDING_UNIFORM_TEXELS] = {VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, TUFF_ACCESS_SHADER_SAMPLED},
    [BINDING_STORAGE_TEXELS] = {VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER, TUFF_ACCESS_SHADER_READ},
    [BINDING_SAMPLER] = {VK_DESCRIPTOR_TYPE_SAMPLER, 0},
    [BINDING_COMBINED_IMAGE] = {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, TUFF_ACCESS_SHADER_SAMPLED},
    [BINDING_SAMPLED_IMAGE] = {VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, TUFF_ACCESS_SHADER_SAMPLED},
    [BINDING_STORAGE_IMAGE] = {VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, TUFF_ACCESS_SHADER_READ},
    [BINDING_INPUT_ATTACHMENT] = {VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, TUFF_ACCESS_SHADER_SAMPLED},
    [BINDING_ACCEL] = {VK_DESCRIPTOR_TYPE_ACCELERATION_STRUCTURE_KHR, 0},
};

/* By tuff_heap_kind. */
static const tuff_resource_kind heap_kinds[] = {TUFF_RESOURCE_SAMPLED_IMAGE, TUFF_RESOURCE_STORAGE_IMAGE,
                                                TUFF_RESOURCE_STORAGE_BUFFER, TUFF_RESOURCE_SAMPLER};

typedef struct declaration {
    const tuff_shader_resource *resource;
    uint8_t image_uses;
    uint64_t literal_elements;
} declaration;

/* The descriptors of every stage, by set and binding. */
typedef struct declarations {
    declaration *items;
    uint32_t count;
} declarations;

static tuff_access access_of(const tuff_shader_resource *resource) {
    tuff_access in_stage = access_of_shader_stages(resource->used_stages), access = 0;
    if (resource->kind == TUFF_RESOURCE_ACCELERATION_STRUCTURE) {
        for (uint32_t s = 0; s < SHADER_STAGE_COUNT; s++) {
            access |= in_stage & ACCESS_IN_STAGE(s) ? ACCESS_TRACE(s) : 0;
        }
        return access;
    }
    access |= resource->is_read ? kinds[resource->kind].read : 0;
    access |= resource->is_written ? TUFF_ACCESS_SHADER_WRITE : 0;
    // One that is only asked for its size still needs a layout. Its format may not allow what its qualifiers rule out.
    if (!access) {
        access = resource->writable && !resource->readable ? TUFF_ACCESS_SHADER_WRITE : kinds[resource->kind].read;
    }
    return access & in_stage;
}

/* A binding that could be written may be given unwritten memory with no error, even if the code then only reads it. */
static uint16_t use_flags_of(const tuff_shader_resource *resource) {
    bool only_the_code_tells = resource->writable && resource->readable && !resource->is_written;
    if (!only_the_code_tells) {
        return 0;
    }
    // One that is only asked for its size has no read to warn of.
    return resource->is_read ? USE_WARN_IF_UNWRITTEN : USE_WARN_IF_UNWRITTEN | USE_MAY_BE_UNWRITTEN;
}

/* Returns where the members before a struct's last array end, or its size if it does not end in an array. */
static uint32_t size_before_last_array(const tuff_member *type) {
    const tuff_member *last = NULL;
    for (uint32_t i = 0; i < type->member_count; i++) {
        last = !last || type->members[i].offset > last->offset ? &type->members[i] : last;
    }
    if (!last) {
        return type->size;
    }
    uint32_t inside = last->dimension_count ? 0 : size_before_last_array(last);
    if (inside) {
        return inside == last->size ? type->size : last->offset + inside;
    }
    uint32_t end = 0;
    for (const tuff_member *member = type->members; member < type->members + type->member_count; member++) {
        end = member == last ? end : MAX(end, member->offset + member->size);
    }
    return end;
}

static program_binding binding_of(const declaration *declared) {
    const tuff_shader_resource *resource = declared->resource;
    tuff_base_type base = resource->type.base;
    return (program_binding){
        .access = access_of(resource),
        .use_flags = use_flags_of(resource),
        .binding = resource->binding,
        .count = MAX(resource->count, 1),
        .kind = (uint8_t)resource->kind,
        .is_table = resource->count != 1 || resource->type.dimension_count,
        .unsized = !resource->count,
        .literal_elements = declared->literal_elements,
        .multisampled = resource->multisampled,
        .numeric = base == TUFF_TYPE_INT    ? NUMERIC_SINT
                   : base == TUFF_TYPE_UINT ? NUMERIC_UINT
                                            : NUMERIC_FLOAT,
        .image_uses = declared->image_uses | (resource->type.bits == 64 ? IMAGE_USE_64_BIT : 0),
        .block_size = resource->type.size,
        .least_bytes = size_before_last_array(&resource->type),
        .type = kinds[resource->kind].type,
        .view_type = resource->view_type,
        .format = resource->format,
        .input_index = resource->input_index,
        .stages = resource->used_stages,
    };
}

static bool is_for_sampling(const program_binding *binding) {
    return binding->kind >= BINDING_SAMPLER && binding->kind <= BINDING_SAMPLED_IMAGE;
}

static bool sees_same_type(const program_binding *a, const program_binding *b) {
    return a->view_type == b->view_type && a->multisampled == b->multisampled && a->numeric == b->numeric &&
           a->input_index == b->input_index && (!a->format || !b->format || a->format == b->format);
}

/* Adds what another declaration asks of the images of a slot. Only a table may be seen as several types, since each of
 * its elements is read through one. `spare` is room for a new type. */
static bool join_type(program_binding *into, const program_binding *other, program_binding *spare) {
    program_binding *type = into;
    while (!sees_same_type(type, other) && type->other_type) {
        type = type->other_type;
    }
    if (sees_same_type(type, other)) {
        type->format = type->format ? type->format : other->format;
        type->image_uses |= other->image_uses;
        return true;
    }
    if (!into->is_table || !other->is_table || into->kind == BINDING_INPUT_ATTACHMENT) {
        return false;
    }
    *spare = *other;
    type->other_type = spare;
    return true;
}

/* Adds another declaration of the same slot. A texture and a sampler there, as in HLSL, make a combined binding. */
static bool join_binding(program_binding *into, const program_binding *other, program_binding *spare) {
    if (into->kind != other->kind && !(is_for_sampling(into) && is_for_sampling(other))) {
        return false;
    }
    if (into->kind == BINDING_SAMPLER) {
        into->view_type = other->view_type;
        into->multisampled = other->multisampled;
        into->numeric = other->numeric;
    }
    if (other->kind == BINDING_SAMPLER) {
        into->image_uses |= other->image_uses;
    } else if (!join_type(into, other, spare)) {
        return false;
    }
    into->kind = into->kind == other->kind ? into->kind : BINDING_COMBINED_IMAGE;
    into->type = kinds[into->kind].type;
    into->access |= other->access;
    into->use_flags = into->access & ACCESS_WRITES ? 0 : into->use_flags | other->use_flags;
    into->is_table |= other->is_table;
    into->literal_elements |= other->literal_elements;
    into->least_bytes = MAX(into->least_bytes, other->least_bytes);
    into->stages |= other->stages;
    into->unsized |= other->unsized;
    into->count = MAX(into->count, other->count);
    into->block_size = MAX(into->block_size, other->block_size);
    return true;
}

static tuff_result make_label(program *program, const tuff_shader_resource *resource, const char **label,
                              tuff_error *error) {
    char text[256];
    snprintf(text, sizeof text, "binding \"%.200s\" (set %u, binding %u)", resource->name, resource->set,
             resource->binding);
    *label = arena_duplicate_string(&program->arena, text);
    return *label ? TUFF_OK : FAIL_MEMORY(error);
}

static tuff_result add_binding(program *program, const declaration *declared, program_binding **end,
                               tuff_error *error) {
    const tuff_shader_resource *resource = declared->resource;
    program_binding binding = binding_of(declared);
    TRY(make_label(program, resource, &binding.label, error));
    if (resource->set >= TUFF_MAX_SETS || resource->binding > TUFF_MAX_BINDING) {
        return FAIL(error, TUFF_ERROR_LIMIT, "%s is past Tuff's limits: sets go up to %d, and bindings up to %d",
                    binding.label, TUFF_MAX_SETS - 1, TUFF_MAX_BINDING);
    }
    program_set *set = &program->sets[resource->set];
    program_binding *last = set->binding_count ? *end - 1 : NULL;
    if (last && last->binding == binding.binding) {
        program_binding *spare = ARENA_NEW(&program->arena, program_binding, 1);
        if (!spare) {
            return FAIL_MEMORY(error);
        }
        return join_binding(last, &binding, spare) ? TUFF_OK
                                                   : FAIL(error, TUFF_ERROR_BINDING,
                                                          "%s, a %s, shares its slot with \"%s\", a %s%s; give them "
                                                          "different bindings",
                                                          last->label, tuff_get_resource_kind_name(last->kind),
                                                          resource->name, tuff_get_resource_kind_name(resource->kind),
                                                          last->kind == binding.kind ? " of another type" : "");
    }
    set->bindings = last ? set->bindings : *end;
    set->binding_count++;
    program->set_mask |= 1u << resource->set;
    *(*end)++ = binding;
    return TUFF_OK;
}

/* glslang gives a size to an unsized array whose indices are all constant. Where the heap's include is present, any
 * array in its places is therefore taken to be the heap's. */
static bool is_heap_array(const program *program, const tuff_shader_resource *resource) {
    return !program->disables_heap && resource->set == TUFF_HEAP_SET && resource->binding < COUNT_OF(heap_kinds) &&
           resource->kind == heap_kinds[resource->binding] && resource->type.dimension_count &&
           (!resource->count || tuff_find_resource(program->reflection, "tuff_samplers"));
}

static bool declares_heap(const program *program, declarations all) {
    for (uint32_t i = 0; i < all.count; i++) {
        const tuff_shader_resource *resource = all.items[i].resource;
        if (resource->set == TUFF_HEAP_SET && resource->used_stages && !is_heap_array(program, resource)) {
            return false;
        }
    }
    return true;
}

static int compare_slots(const void *left, const void *right) {
    const tuff_shader_resource *a = ((const declaration *)left)->resource;
    const tuff_shader_resource *b = ((const declaration *)right)->resource;
    uint64_t first = (uint64_t)a->set << 32 | a->binding, second = (uint64_t)b->set << 32 | b->binding;
    return first != second      ? (first < second ? -1 : 1)
           : a->kind != b->kind ? (int)b->kind - (int)a->kind
                                : strcmp(a->name, b->name);
}

static uint64_t find_literal_elements(const spirv *module, uint32_t variable) {
    uint64_t elements = 0;
    SPIRV_EACH(at, module) {
        if ((spirv_op(at) == SpvOpAccessChain || spirv_op(at) == SpvOpInBoundsAccessChain) && at[3] == variable) {
            const uint32_t *index = spirv_definition(module, spirv_word(at, 4));
            elements |= spirv_op(index) == SpvOpConstant && index[3] < 64 ? 1ull << index[3] : 0;
        }
    }
    return elements;
}

static declaration declaration_of(const shader_unit *unit, uint32_t index) {
    declaration declared = {&unit->resources[index], unit->module.ids[unit->variables[index]].image_uses};
    if (declared.resource->used_stages && declared.resource->count != 1) {
        declared.literal_elements = find_literal_elements(&unit->module, unit->variables[index]);
    }
    return declared;
}

static bool list_declarations(arena *arena, const shader_unit *units, uint32_t count, declarations *all) {
    size_t total = 0;
    for (uint32_t u = 0; u < count; u++) {
        total += units[u].resource_count;
    }
    *all = (declarations){ARENA_NEW(arena, declaration, total)};
    if (!all->items) {
        return false;
    }
    for (uint32_t u = 0; u < count; u++) {
        for (uint32_t i = 0; i < units[u].resource_count; i++) {
            if (resource_is_descriptor(&units[u].resources[i])) {
                all->items[all->count++] = declaration_of(&units[u], i);
            }
        }
    }
    qsort(all->items, all->count, sizeof *all->items, compare_slots);
    return true;
}

static uint32_t find_vertex_locations(const tuff_reflection *reflection) {
    uint64_t locations = 0;
    for (uint32_t i = 0; i < reflection->resource_count; i++) {
        const tuff_shader_resource *input = &reflection->resources[i];
        if (resource_is_vertex_input(input) && input->used_stages && input->location < TUFF_MAX_VERTEX_ATTRIBUTES) {
            locations |= ((1ull << MIN(count_locations(&input->type, 0), TUFF_MAX_VERTEX_ATTRIBUTES)) - 1)
                         << input->location;
        }
    }
    return (uint32_t)locations;
}

tuff_result bindings_collect(tuff_loading *loading, program *program, const shader_unit *units, uint32_t count) {
    program->vertex_locations = find_vertex_locations(program->reflection);
    declarations all;
    if (!list_declarations(&loading->scratch, units, count, &all)) {
        return FAIL_MEMORY(loading->error);
    }
    program_binding *end = ARENA_NEW(&program->arena, program_binding, all.count);
    if (!end) {
        return FAIL_MEMORY(loading->error);
    }
    bool heap = declares_heap(program, all);
    for (uint32_t i = 0; i < all.count; i++) {
        const tuff_shader_resource *resource = all.items[i].resource;
        if (resource->used_stages && heap && resource->set == TUFF_HEAP_SET) {
            program->uses_heap = true;
            program->includes_heap = tuff_find_resource(program->reflection, "tuff_samplers") != NULL;
            program->heap_bindings |= (uint8_t)(1u << resource->binding);
        } else if (resource->used_stages) {
            TRY(add_binding(program, &all.items[i], &end, loading->error));
        }
    }
    return TUFF_OK;
}

/* A texture and a sampler at one slot are the halves of one binding, and the arrays of a table share it by design. */
static bool shares_slot(const tuff_reflection *reflection, const tuff_shader_resource *resource) {
    for (uint32_t i = 0; resource->used_stages && resource->count == 1 && i < reflection->resource_count; i++) {
        const tuff_shader_resource *other = &reflection->resources[i];
        if (other != resource && other->used_stages && other->kind == resource->kind && other->set == resource->set &&
            other->binding == resource->binding) {
            return true;
        }
    }
    return false;
}

static binding_name describe_name(const program *program, const char *name, const tuff_shader_resource *resource) {
    // An unsized array grows with what is bound, until it meets the device's limit.
    binding_name entry = {name, resource->set, resource->binding, resource->count ? resource->count : UINT32_MAX};
    if (shares_slot(program->reflection, resource)) {
        entry.sharer = (uint32_t)(resource - program->reflection->resources) + 1;
    }
    const program_set *set = &program->sets[resource->set];
    for (uint32_t i = 0; i < set->binding_count; i++) {
        const program_binding *binding = &set->bindings[i];
        if (binding->binding == entry.binding) {
            bool names_type = binding->other_type && resource->used_stages && resource->kind != TUFF_RESOURCE_SAMPLER;
            entry.count = binding->unsized ? UINT32_MAX : binding->count;
            entry.view = (uint8_t)(names_type ? resource->view_type + 1 : 0);
            entry.drops_sampler = binding->kind > BINDING_COMBINED_IMAGE && binding->kind <= BINDING_INPUT_ATTACHMENT;
            entry.drops_image = binding->kind == BINDING_SAMPLER;
        }
    }
    return entry;
}

static void add_name(program *program, binding_name *names, const char *name, const tuff_shader_resource *resource) {
    binding_name entry = describe_name(program, name, resource);
    program->declared_slots |= slot_bit(entry.set, entry.binding);
    for (uint32_t i = 0; i < program->name_count; i++) {
        if (names[i].set == entry.set && names[i].binding == entry.binding && !strcmp(names[i].name, name)) {
            return;
        }
    }
    if (*name) {
        names[program->name_count++] = entry;
    }
}

tuff_result bindings_name(program *program, tuff_error *error) {
    const tuff_reflection *reflection = program->reflection;
    binding_name *names = ARENA_NEW(&program->arena, binding_name, 4 * (size_t)reflection->resource_count);
    if (!names) {
        return FAIL_MEMORY(error);
    }
    program->names = names;
    // Where one name has two meanings, the first counts: the SPIR-V's names come before those of the source, then
    // those in use come first, and variables before blocks.
    for (uint32_t round = 0; round < 8; round++) {
        bool of_block = round & 1, in_use = !(round & 2), in_source = round & 4;
        for (uint32_t i = 0; i < reflection->resource_count; i++) {
            const tuff_shader_resource *resource = &reflection->resources[i];
            bool in_heap = is_heap_array(program, resource) && !(program->set_mask >> TUFF_HEAP_SET & 1);
            if (resource_is_descriptor(resource) && (resource->used_stages != 0) == in_use && !in_heap &&
                resource->set < TUFF_MAX_SETS && resource->binding <= TUFF_MAX_BINDING) {
                const char *name = of_block ? resource->block_name : resource->name;
                const char *source_name = of_block ? resource->source_block_name : resource->source_name;
                add_name(program, names, in_source ? source_name : name, resource);
            }
        }
    }
    return TUFF_OK;
}
