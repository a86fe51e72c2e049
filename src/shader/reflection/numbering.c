/* The bindings and locations that GLSL left out. Stages agree by name, stated numbers stay, and the rest take the
 * lowest that are free, in the order of their declarations. shader/source/unnumbered.h says how they are marked. */
#include "shader/program/program.h"
#include "shader/reflection/adjust.h"
#include "shader/source/unnumbered.h"
#include "shader/spirv/structure.h"

enum {
    MAX_LOCATIONS = 256 /* more than any device has */
};

/* The place of a resource that waits for its number. */
#define OPEN NO_INDEX

static bool is_of_group(const tuff_shader_resource *resource, unnumbered_kind kind) {
    if (kind == UNNUMBERED_BINDING) {
        return resource_is_descriptor(resource);
    }
    return resource->kind == (kind == UNNUMBERED_INPUT ? TUFF_RESOURCE_INPUT : TUFF_RESOURCE_OUTPUT);
}

/* Returns the resource that an instruction marks as unnumbered, or null. */
static tuff_shader_resource *marked_by(const shader_unit *unit, const uint32_t *instruction, unnumbered_kind kind) {
    const char *name = unnumbered_read_mark(instruction, kind);
    for (uint32_t i = 0; name && i < unit->resource_count; i++) {
        if (is_of_group(&unit->resources[i], kind) && !strcmp(unit->resources[i].name, name)) {
            return &unit->resources[i];
        }
    }
    return NULL;
}

/* Gives false if the unit has stated all its numbers. */
static bool open_numbers(shader_unit *unit) {
    bool any = false;
    SPIRV_EACH(mark, &unit->module) {
        for (unnumbered_kind kind = 0; spirv_op(mark) == SpvOpModuleProcessed && kind < UNNUMBERED_KINDS; kind++) {
            tuff_shader_resource *resource = marked_by(unit, mark, kind);
            if (resource) {
                *(kind == UNNUMBERED_BINDING ? &resource->binding : &resource->location) = OPEN;
                any = true;
            }
        }
    }
    return any;
}

/* As when OpenGL links stages, a block goes by its own name, and not by that of its instance. */
static const char *linking_name(const tuff_shader_resource *resource, const shader_unit *unit) {
    uint32_t variable = unit->variables[resource - unit->resources];
    return *resource->block_name && spirv_is_block(&unit->module, variable) ? resource->block_name : resource->name;
}

static bool is_same_descriptor(const tuff_shader_resource *open, const tuff_shader_resource *other) {
    // SPIR-V does not tell a set that was left out from set 0.
    return other->kind == open->kind && (!open->set || open->set == other->set) &&
           !strcmp(open->block_name, other->block_name) && (*open->block_name || !strcmp(open->name, other->name));
}

static void choose_binding(shader_unit *units, uint32_t count, shader_unit *owner, tuff_shader_resource *open) {
    bool taken[TUFF_MAX_BINDING + 1] = {0};
    for (const shader_unit *unit = units; unit < units + count; unit++) {
        for (const tuff_shader_resource *other = unit->resources; other < unit->resources + unit->resource_count;
             other++) {
            if (!resource_is_descriptor(other) || other->binding > TUFF_MAX_BINDING) {
                continue;
            }
            if (unit != owner && is_same_descriptor(open, other)) {
                unit_set_slot(owner, open, other->set, other->binding);
                return;
            }
            taken[other->binding] |= other->set == open->set;
        }
    }
    uint32_t binding = 0;
    while (binding <= TUFF_MAX_BINDING && taken[binding]) {
        binding++;
    }
    unit_set_slot(owner, open, open->set, binding);
}

/* An array over the vertices of a patch or a primitive takes the locations of one element. */
static uint64_t locations_of(const shader_unit *unit, const tuff_shader_resource *resource) {
    const VkShaderStageFlags input_arrays = VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT |
                                            VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT | VK_SHADER_STAGE_GEOMETRY_BIT;
    const VkShaderStageFlags output_arrays = VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT | VK_SHADER_STAGE_MESH_BIT_EXT;
    bool over_vertices =
        (unit->stage->stage & (resource->kind == TUFF_RESOURCE_INPUT ? input_arrays : output_arrays)) &&
        !spirv_is_per_patch(&unit->module, unit->variables[resource - unit->resources]);
    return MAX(count_locations(&resource->type, over_vertices), 1);
}

static void note_locations(const shader_unit *unit, tuff_resource_kind kind, bool taken[MAX_LOCATIONS]) {
    for (uint32_t i = 0; unit && i < unit->resource_count; i++) {
        const tuff_shader_resource *resource = &unit->resources[i];
        uint64_t end = resource->kind == kind ? resource->location + locations_of(unit, resource) : 0;
        for (uint64_t location = resource->location; location < MIN(end, MAX_LOCATIONS); location++) {
            taken[location] = true;
        }
    }
}

static bool has_room(const bool taken[MAX_LOCATIONS], uint32_t first, uint64_t count) {
    for (uint64_t location = first; location < first + count; location++) {
        if (location >= MAX_LOCATIONS || taken[location]) {
            return false;
        }
    }
    return true;
}

/* Returns the input or output of a neighbouring stage that goes by the same name, or null. */
static const tuff_shader_resource *find_partner(const shader_unit *unit, const tuff_shader_resource *resource,
                                                const shader_unit *neighbour) {
    tuff_resource_kind kind = resource->kind == TUFF_RESOURCE_INPUT ? TUFF_RESOURCE_OUTPUT : TUFF_RESOURCE_INPUT;
    const char *name = linking_name(resource, unit);
    for (uint32_t i = 0; neighbour && i < neighbour->resource_count; i++) {
        const tuff_shader_resource *other = &neighbour->resources[i];
        if (other->kind == kind && !strcmp(linking_name(other, neighbour), name)) {
            return other;
        }
    }
    return NULL;
}

/* `neighbour` is the stage before an input, or after an output, or null. */
static tuff_result choose_location(shader_unit *unit, tuff_shader_resource *open, const shader_unit *neighbour,
                                   tuff_error *error) {
    const char *noun = tuff_get_resource_kind_name(open->kind);
    uint64_t size = locations_of(unit, open);
    bool taken[MAX_LOCATIONS] = {0};
    note_locations(unit, open->kind, taken);
    const tuff_shader_resource *partner = find_partner(unit, open, neighbour);
    if (partner && partner->location != OPEN) {
        if (partner->component || !has_room(taken, partner->location, size)) {
            return FAIL(error, TUFF_ERROR_SHADER,
                        "%s \"%s\" has no location, and cannot take location %u, which it has in %s; state it in both",
                        noun, open->name, partner->location, neighbour->name);
        }
        unit_set_location(unit, open, partner->location);
        return TUFF_OK;
    }
    if (neighbour && open->kind == TUFF_RESOURCE_INPUT) {
        return FAIL(error, TUFF_ERROR_SHADER, "input \"%s\" has no location, and %s has no output of that name",
                    linking_name(open, unit), neighbour->name);
    }
    note_locations(neighbour, TUFF_RESOURCE_INPUT, taken);
    for (uint32_t location = 0; location < MAX_LOCATIONS; location++) {
        if (has_room(taken, location, size)) {
            unit_set_location(unit, open, location);
            return TUFF_OK;
        }
    }
    return FAIL(error, TUFF_ERROR_LIMIT, "no location is left for the %s \"%s\"", noun, open->name);
}

static tuff_result choose_locations(shader_unit *unit, unnumbered_kind kind, const shader_unit *neighbour,
                                    tuff_error *error) {
    SPIRV_EACH(mark, &unit->module) {
        tuff_shader_resource *resource = marked_by(unit, mark, kind);
        if (resource && resource->location == OPEN) {
            TRY(unit_blame(unit, choose_location(unit, resource, neighbour, error), error));
        }
    }
    return TUFF_OK;
}

/* Returns the unit of the nearest stage before or after one, or null. The table of stages is in running order. */
static const shader_unit *find_neighbour(const shader_unit *units, uint32_t count, const shader_unit *unit, int step) {
    for (ptrdiff_t row = unit->stage - shader_stages + step; row >= 0 && row < STAGE_ROWS; row += step) {
        for (uint32_t i = 0; i < count; i++) {
            if (units[i].stage == &shader_stages[row]) {
                return &units[i];
            }
        }
    }
    return NULL;
}

static tuff_result number_unit(shader_unit *units, uint32_t count, shader_unit *unit, tuff_error *error) {
    SPIRV_EACH(mark, &unit->module) {
        tuff_shader_resource *resource = marked_by(unit, mark, UNNUMBERED_BINDING);
        if (resource && resource->binding == OPEN) {
            choose_binding(units, count, unit, resource);
        }
    }
    TRY(choose_locations(unit, UNNUMBERED_INPUT, find_neighbour(units, count, unit, -1), error));
    return choose_locations(unit, UNNUMBERED_OUTPUT, find_neighbour(units, count, unit, 1), error);
}

tuff_result units_number(shader_unit *units, uint32_t count, tuff_error *error) {
    bool any = false;
    for (uint32_t i = 0; i < count; i++) {
        any |= open_numbers(&units[i]);
    }
    // In running order, so that the numbers do not depend on the order in which the shaders were given.
    for (uint32_t row = 0; any && row < STAGE_ROWS; row++) {
        for (shader_unit *unit = units; unit < units + count; unit++) {
            if (unit->stage == &shader_stages[row]) {
                TRY(number_unit(units, count, unit, error));
            }
        }
    }
    return TUFF_OK;
}
