/* Whether the stages of a graphics program fit each other, and what they say about how it can be drawn. */
#include "shader/context.h"

/* Each is null if the program lacks it. */
typedef struct stage_units {
    const shader_unit *vertex, *control, *evaluation, *geometry, *task, *mesh, *fragment;
    const shader_unit *last; /* before the rasterizer */
} stage_units;

/* A setting of the tessellator, which either stage may choose with one of these execution modes. */
typedef enum setting {
    SETTING_DOMAIN,
    SETTING_SPACING,
    SETTING_WINDING,
    SETTING_PATCH_SIZE,
    SETTING_COUNT
} setting;

static const struct {
    const char *name;
    uint32_t count;
    SpvExecutionMode modes[3];
} settings[SETTING_COUNT] = {
    [SETTING_DOMAIN] = {"domain", 3, {SpvExecutionModeTriangles, SpvExecutionModeQuads, SpvExecutionModeIsolines}},
    [SETTING_SPACING] = {"spacing",
                         3,
                         {SpvExecutionModeSpacingEqual, SpvExecutionModeSpacingFractionalEven,
                          SpvExecutionModeSpacingFractionalOdd}},
    [SETTING_WINDING] = {"winding", 2, {SpvExecutionModeVertexOrderCw, SpvExecutionModeVertexOrderCcw}},
    [SETTING_PATCH_SIZE] = {"patch size", 1, {SpvExecutionModeOutputVertices}},
};

static const struct {
    SpvExecutionMode mode;
    uint32_t vertices;
} geometry_inputs[] = {
    {SpvExecutionModeInputPoints, 1},
    {SpvExecutionModeInputLines, 2},
    {SpvExecutionModeTriangles, 3},
    {SpvExecutionModeInputLinesAdjacency, 4},
    {SpvExecutionModeInputTrianglesAdjacency, 6},
};

static const shader_unit *find_unit(const shader_unit *units, uint32_t count, VkShaderStageFlagBits stage) {
    for (uint32_t i = 0; i < count; i++) {
        if (units[i].stage->stage == stage) {
            return &units[i];
        }
    }
    return NULL;
}

/* Blocks may place their members anywhere, so they are taken to fit. */
static bool output_feeds(const tuff_shader_resource *output, const tuff_shader_resource *input, bool *fits) {
    const tuff_member *from = &output->type, *to = &input->type;
    if (output->kind != TUFF_RESOURCE_OUTPUT || input->location < output->location ||
        input->location - output->location >= count_locations(from, 0)) {
        return false;
    }
    *fits |= from->base == TUFF_TYPE_STRUCT || to->base == TUFF_TYPE_STRUCT || output->component != input->component ||
             (from->base == to->base && from->bits == to->bits && from->rows >= to->rows);
    return true;
}

static tuff_result check_inputs(const shader_unit *unit, const shader_unit *before, tuff_error *error) {
    for (uint32_t i = 0; i < unit->resource_count; i++) {
        const tuff_shader_resource *input = &unit->resources[i];
        bool fed = false, fits = input->kind != TUFF_RESOURCE_INPUT;
        for (uint32_t j = 0; j < before->resource_count && !fits; j++) {
            fed |= output_feeds(&before->resources[j], input, &fits);
        }
        if (!fits) {
            return FAIL(error, TUFF_ERROR_SHADER, "%s: input \"%s\" is at location %u, where %s has %s", unit->name,
                        input->name, input->location, before->name, fed ? "an output of another type" : "no output");
        }
    }
    return TUFF_OK;
}

/* Gives the mode that a stage chooses, or for the patch size its number. 0 if it leaves the choice to the other. */
static uint32_t choice_of(const shader_unit *unit, setting which) {
    for (uint32_t i = 0; i < settings[which].count; i++) {
        const uint32_t *found = unit_find_mode(unit, settings[which].modes[i]);
        if (found) {
            return spirv_word(found, which == SETTING_PATCH_SIZE ? 3 : 2);
        }
    }
    return 0;
}

static uint32_t shared_choice(const stage_units *s, setting which) {
    return MAX(choice_of(s->control, which), choice_of(s->evaluation, which));
}

static tuff_result check_tessellation(const stage_units *s, tuff_error *error) {
    for (setting which = 0; which < SETTING_COUNT; which++) {
        uint32_t first = choice_of(s->control, which), second = choice_of(s->evaluation, which);
        if (first && second && first != second) {
            return FAIL(error, TUFF_ERROR_SHADER, "%s and %s disagree on the %s of tessellation", s->control->name,
                        s->evaluation->name, settings[which].name);
        }
        if (!first && !second && (which == SETTING_DOMAIN || which == SETTING_PATCH_SIZE)) {
            return FAIL(error, TUFF_ERROR_SHADER, "neither %s nor %s states the %s of tessellation", s->control->name,
                        s->evaluation->name, settings[which].name);
        }
    }
    return TUFF_OK;
}

/* Shader objects leave no setting to a default, and want two of them from a certain stage. */
static bool suits_shader_objects(const stage_units *s) {
    return choice_of(s->evaluation, SETTING_DOMAIN) && choice_of(s->control, SETTING_PATCH_SIZE) &&
           shared_choice(s, SETTING_SPACING) && shared_choice(s, SETTING_WINDING);
}

static uint32_t tessellated_vertices(const stage_units *s) {
    if (unit_find_mode(s->control, SpvExecutionModePointMode) ||
        unit_find_mode(s->evaluation, SpvExecutionModePointMode)) {
        return 1;
    }
    return shared_choice(s, SETTING_DOMAIN) == SpvExecutionModeIsolines ? 2 : 3;
}

static uint32_t geometry_vertices(const shader_unit *geometry) {
    for (size_t i = 0; geometry && i < COUNT_OF(geometry_inputs); i++) {
        if (unit_find_mode(geometry, geometry_inputs[i].mode)) {
            return geometry_inputs[i].vertices;
        }
    }
    return 0;
}

/* Whether a vertex shader makes points depends on the topology, and so is checked at the draw. */
static tuff_result check_primitives(const tuff_device *device, const stage_units *s, tuff_error *error) {
    if (s->evaluation && s->geometry && geometry_vertices(s->geometry) != tessellated_vertices(s)) {
        return FAIL(error, TUFF_ERROR_SHADER, "%s takes primitives of %u vertices, but tessellation gives it %u",
                    s->geometry->name, geometry_vertices(s->geometry), tessellated_vertices(s));
    }
    bool points = s->evaluation && !s->geometry ? tessellated_vertices(s) == 1
                                                : unit_find_mode(s->last, SpvExecutionModeOutputPoints) != NULL;
    bool can_size = s->mesh || device->info.vulkan_features.shaderTessellationAndGeometryPointSize;
    if (points && can_size && !unit_writes(s->last, SpvBuiltInPointSize)) {
        return FAIL(error, TUFF_ERROR_SHADER, "%s makes points, but does not write gl_PointSize; write it",
                    s->last->name);
    }
    return TUFF_OK;
}

static bool reads(const shader_unit *unit, SpvBuiltIn built_in) {
    return unit && spirv_uses_built_in(&unit->module, unit->function, SpvStorageClassInput, built_in);
}

static tuff_result check_built_ins(const stage_units *s, tuff_error *error) {
    if ((s->geometry || s->mesh) && reads(s->fragment, SpvBuiltInPrimitiveId) &&
        !unit_writes(s->last, SpvBuiltInPrimitiveId)) {
        return FAIL(error, TUFF_ERROR_SHADER, "%s reads gl_PrimitiveID, which %s does not write; write it there",
                    s->fragment->name, s->last->name);
    }
    if (s->task && reads(s->mesh, SpvBuiltInDrawIndex)) {
        return FAIL(error, TUFF_ERROR_SHADER,
                    "%s reads gl_DrawID, which only the task shader before it has; pass it on in the payload",
                    s->mesh->name);
    }
    return TUFF_OK;
}

static stage_facts gather_facts(const stage_units *s) {
    stage_facts facts = {.geometry_vertices = geometry_vertices(s->geometry),
                         .writes_point_size = s->vertex && unit_writes(s->vertex, SpvBuiltInPointSize),
                         .needs_pipeline = s->evaluation && !suits_shader_objects(s),
                         .uses_layer = unit_writes(s->last, SpvBuiltInLayer) || reads(s->fragment, SpvBuiltInLayer)};
    for (uint32_t i = 0; s->fragment && i < s->fragment->resource_count; i++) {
        const tuff_shader_resource *output = &s->fragment->resources[i];
        if (output->kind == TUFF_RESOURCE_OUTPUT) {
            facts.second_source |= output->blend_index == 1;
            facts.writes_alpha |=
                !output->location && !output->blend_index && output->component + output->type.rows == 4;
        }
    }
    return facts;
}

tuff_result stages_link(const tuff_device *device, program *program, const shader_unit *units, uint32_t count,
                        tuff_error *error) {
    stage_units s = {.vertex = find_unit(units, count, VK_SHADER_STAGE_VERTEX_BIT),
                     .control = find_unit(units, count, VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT),
                     .evaluation = find_unit(units, count, VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT),
                     .geometry = find_unit(units, count, VK_SHADER_STAGE_GEOMETRY_BIT),
                     .task = find_unit(units, count, VK_SHADER_STAGE_TASK_BIT_EXT),
                     .mesh = find_unit(units, count, VK_SHADER_STAGE_MESH_BIT_EXT),
                     .fragment = find_unit(units, count, VK_SHADER_STAGE_FRAGMENT_BIT)};
    s.last = &units[count - (s.fragment ? 2 : 1)];
    for (uint32_t i = 1; i < count; i++) {
        TRY(check_inputs(&units[i], &units[i - 1], error));
    }
    TRY(s.evaluation ? check_tessellation(&s, error) : TUFF_OK);
    TRY(check_primitives(device, &s, error));
    TRY(check_built_ins(&s, error));
    program->facts = gather_facts(&s);
    return TUFF_OK;
}
