/* Specialization constants: from names, ids and doubles to the bytes that each stage wants. */
#include "shader/program/unit.h"

typedef struct constant_table {
    VkSpecializationMapEntry *entries;
    uint64_t *values;
    uint32_t count;
} constant_table;

/* Cuts off the bits that do not fit. `value` is within the range of a half. */
static uint64_t half_bits(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    uint32_t exponent = bits >> 23 & 0xFF, fraction = bits & 0x7FFFFF, sign = bits >> 16 & 0x8000;
    if (exponent > 112) {
        return sign | (exponent - 112) << 10 | fraction >> 13;
    }
    return exponent > 102 ? sign | (fraction | 0x800000) >> (126 - exponent) : sign;
}

static bool convert_to_float(double value, uint32_t width, uint64_t *bits) {
    float single = (float)value;
    *bits = 0;
    if (width == 16) {
        *bits = half_bits(single);
        return value >= -65504 && value <= 65504;
    }
    memcpy(bits, width == 64 ? (const void *)&value : &single, width == 64 ? sizeof value : sizeof single);
    return true;
}

/* Gives false if the type cannot hold the value. */
static bool convert(double value, const uint32_t *type, uint64_t *bits) {
    uint32_t width = MIN(MAX(spirv_word(type, 2), 8), 64);
    if (spirv_op(type) == SpvOpTypeBool) {
        *bits = value != 0;
        return true;
    }
    if (spirv_op(type) == SpvOpTypeFloat) {
        return convert_to_float(value, width, bits);
    }
    double half = (double)(1ull << (width - 1));
    bool is_signed = spirv_word(type, 3);
    if (!(value >= (is_signed ? -half : 0) && value < (is_signed ? half : 2 * half))) {
        return false;
    }
    *bits = is_signed ? (uint64_t)(int64_t)value : (uint64_t)value;
    return true;
}

static const uint32_t *type_of(const spirv *module, uint32_t id) {
    return spirv_definition(module, spirv_word(spirv_definition(module, id), 1));
}

static uint32_t size_of(const uint32_t *type) {
    return spirv_op(type) == SpvOpTypeBool ? sizeof(VkBool32) : MIN(spirv_word(type, 2) / 8, 8);
}

/* Returns the result id of the constant, or 0. */
static uint32_t find_constant(const spirv *module, const char *name, uint32_t spec_id) {
    SPIRV_EACH(note, module) {
        SpvOp op = spirv_op(note);
        if (op == SpvOpFunction) {
            break;
        }
        if (op == (name ? SpvOpName : SpvOpDecorate) && module->ids[note[1]].spec_id != NO_INDEX &&
            (name ? !strcmp((const char *)(note + 2), name) : module->ids[note[1]].spec_id == spec_id)) {
            return note[1];
        }
    }
    return 0;
}

static void set_constant(constant_table *table, uint32_t spec_id, uint64_t bits, uint32_t size) {
    uint32_t i = 0;
    while (i < table->count && table->entries[i].constantID != spec_id) {
        i++;
    }
    table->count += i == table->count;
    table->entries[i] = (VkSpecializationMapEntry){.constantID = spec_id, .offset = i * 8, .size = size};
    table->values[i] = bits;
}

static tuff_result add_raw(constant_table *table, const shader_unit *unit, const VkSpecializationInfo *raw,
                           tuff_error *error) {
    for (uint32_t i = 0; raw && i < raw->mapEntryCount; i++) {
        const VkSpecializationMapEntry *entry = &raw->pMapEntries[i];
        uint32_t id = find_constant(&unit->module, NULL, entry->constantID);
        if (!id) {
            continue;
        }
        uint32_t size = size_of(type_of(&unit->module, id));
        if (entry->size != size) {
            return FAIL(error, TUFF_ERROR_ARGUMENT, "%s: specialization constant %u has %u bytes, but is given %zu",
                        unit->name, entry->constantID, size, entry->size);
        }
        uint64_t bits = 0;
        memcpy(&bits, (const char *)raw->pData + entry->offset, size);
        set_constant(table, entry->constantID, bits, size);
    }
    return TUFF_OK;
}

static tuff_result fail_value(const shader_unit *unit, const tuff_specialization *constant, tuff_error *error) {
    if (constant->name) {
        return FAIL(error, TUFF_ERROR_RANGE, "%s: the type of specialization constant \"%s\" cannot hold %g",
                    unit->name, constant->name, constant->value);
    }
    return FAIL(error, TUFF_ERROR_RANGE, "%s: the type of specialization constant %u cannot hold %g", unit->name,
                constant->id, constant->value);
}

static tuff_result specialize_unit(tuff_loading *loading, const tuff_program_desc *desc,
                                   const VkSpecializationInfo *raw, shader_unit *unit) {
    size_t most = (size_t)desc->constant_count + (raw ? raw->mapEntryCount : 0);
    constant_table table = {ARENA_NEW(&loading->scratch, VkSpecializationMapEntry, most),
                            ARENA_NEW(&loading->scratch, uint64_t, most)};
    if (!table.entries || !table.values) {
        return FAIL_MEMORY(loading->error);
    }
    TRY(add_raw(&table, unit, raw, loading->error));
    for (uint32_t i = 0; i < desc->constant_count; i++) {
        const tuff_specialization *constant = &desc->constants[i];
        uint32_t id = find_constant(&unit->module, constant->name, constant->id);
        const uint32_t *type = type_of(&unit->module, id);
        uint64_t bits;
        if (id && !convert(constant->value, type, &bits)) {
            return fail_value(unit, constant, loading->error);
        }
        if (id) {
            set_constant(&table, unit->module.ids[id].spec_id, bits, size_of(type));
        }
    }
    unit->specialization = (VkSpecializationInfo){.mapEntryCount = table.count,
                                                  .pMapEntries = table.entries,
                                                  .dataSize = table.count * sizeof(uint64_t),
                                                  .pData = table.values};
    return TUFF_OK;
}

tuff_result units_specialize(tuff_loading *loading, const tuff_program_desc *desc, const tuff_shader_desc *shaders,
                             shader_unit *units, uint32_t count) {
    for (uint32_t i = 0; i < desc->constant_count; i++) {
        const tuff_specialization *constant = &desc->constants[i];
        uint32_t u = 0;
        while (u < count && !find_constant(&units[u].module, constant->name, constant->id)) {
            u++;
        }
        if (u == count && constant->name) {
            return FAIL(loading->error, TUFF_ERROR_BINDING, "no shader has a specialization constant named \"%s\"",
                        constant->name);
        }
        if (u == count) {
            return FAIL(loading->error, TUFF_ERROR_BINDING, "no shader has a specialization constant with the id %u",
                        constant->id);
        }
    }
    for (uint32_t u = 0; u < count; u++) {
        TRY(specialize_unit(loading, desc, shaders[u].specialization, &units[u]));
    }
    return TUFF_OK;
}
