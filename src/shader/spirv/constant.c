/* Constant expressions, which size arrays and workgroups. SPIRV-Cross's C API knows their defaults alone. */
#include "shader/spirv/spirv.h"

enum {
    MAX_DEPTH = 128,
    MAX_STEPS = 1 << 16
};

typedef struct evaluator {
    const spirv *module;
    const VkSpecializationInfo *constants;
    uint32_t depth, steps;
    bool failed;
} evaluator;

static uint64_t evaluate(evaluator *e, uint32_t id, uint32_t component);

static bool descend(evaluator *e) {
    e->failed |= e->depth >= MAX_DEPTH || ++e->steps > MAX_STEPS;
    e->depth += !e->failed;
    return !e->failed;
}

static const uint32_t *scalar_type_of(const spirv *module, uint32_t id) {
    const uint32_t *type = spirv_definition(module, spirv_word(spirv_definition(module, id), 1));
    return spirv_op(type) == SpvOpTypeVector ? spirv_definition(module, spirv_word(type, 2)) : type;
}

static uint64_t extend(uint64_t bits, const uint32_t *type, bool is_signed) {
    uint32_t width = spirv_word(type, 2);
    if (!width || width >= 64) {
        return bits;
    }
    uint64_t high = UINT64_MAX << width;
    return is_signed && (bits >> (width - 1) & 1) ? bits | high : bits & ~high;
}

static uint64_t specialize(const evaluator *e, uint32_t id, uint64_t fallback) {
    for (uint32_t i = 0; e->constants && i < e->constants->mapEntryCount; i++) {
        const VkSpecializationMapEntry *entry = &e->constants->pMapEntries[i];
        if (entry->constantID == e->module->ids[id].spec_id) {
            uint64_t bits = 0;
            memcpy(&bits, (const char *)e->constants->pData + entry->offset, MIN(entry->size, sizeof bits));
            return bits;
        }
    }
    return fallback;
}

static uint64_t divide(evaluator *e, SpvOp op, uint64_t a, uint64_t b, int64_t sa, int64_t sb) {
    if (!b || !sb || (sa == INT64_MIN && sb == -1)) {
        e->failed = true;
        return 0;
    }
    int64_t remainder = sa % sb;
    if (op == SpvOpSMod && remainder && (remainder < 0) != (sb < 0)) {
        remainder += sb;
    }
    return op == SpvOpUDiv ? a / b : op == SpvOpUMod ? a % b : (uint64_t)(op == SpvOpSDiv ? sa / sb : remainder);
}

/* `a` and `b` are the operands as unsigned numbers, `sa` and `sb` as signed ones. */
static uint64_t calculate(evaluator *e, SpvOp op, uint64_t a, uint64_t b, int64_t sa, int64_t sb) {
    switch (op) { // clang-format off
    case SpvOpUConvert: return a;
    case SpvOpSConvert: return (uint64_t)sa;
    case SpvOpSNegate: return 0 - a;
    case SpvOpNot: return ~a;
    case SpvOpLogicalNot: return !a;
    case SpvOpIAdd: return a + b;
    case SpvOpISub: return a - b;
    case SpvOpIMul: return a * b;
    case SpvOpUDiv: case SpvOpSDiv: case SpvOpUMod: case SpvOpSRem: case SpvOpSMod: return divide(e, op, a, b, sa, sb);
    case SpvOpShiftLeftLogical: return a << (b & 63);
    case SpvOpShiftRightLogical: return a >> (b & 63);
    case SpvOpShiftRightArithmetic: return (uint64_t)(sa >> (b & 63));
    case SpvOpBitwiseOr: case SpvOpLogicalOr: return a | b;
    case SpvOpBitwiseAnd: case SpvOpLogicalAnd: return a & b;
    case SpvOpBitwiseXor: return a ^ b;
    case SpvOpIEqual: case SpvOpLogicalEqual: return a == b;
    case SpvOpINotEqual: case SpvOpLogicalNotEqual: return a != b;
    case SpvOpULessThan: return a < b;
    case SpvOpULessThanEqual: return a <= b;
    case SpvOpUGreaterThan: return a > b;
    case SpvOpUGreaterThanEqual: return a >= b;
    case SpvOpSLessThan: return sa < sb;
    case SpvOpSLessThanEqual: return sa <= sb;
    case SpvOpSGreaterThan: return sa > sb;
    case SpvOpSGreaterThanEqual: return sa >= sb;
    default: e->failed = true; return 0;
    } // clang-format on
}

static uint64_t evaluate_operation(evaluator *e, const uint32_t *instruction, uint32_t component) {
    SpvOp op = (SpvOp)spirv_word(instruction, 3);
    uint32_t left = spirv_word(instruction, 4), right = spirv_word(instruction, 5);
    if (op == SpvOpCompositeExtract) {
        e->failed |= spirv_length(instruction) != 6;
        return evaluate(e, left, right);
    }
    if (op == SpvOpSelect) {
        return evaluate(e, evaluate(e, left, component) ? right : spirv_word(instruction, 6), component);
    }
    uint64_t a = evaluate(e, left, component), b = right ? evaluate(e, right, component) : 0;
    const uint32_t *left_type = scalar_type_of(e->module, left), *right_type = scalar_type_of(e->module, right);
    return calculate(e, op, extend(a, left_type, false), extend(b, right_type, false),
                     (int64_t)extend(a, left_type, true), (int64_t)extend(b, right_type, true));
}

static uint64_t evaluate_bits(evaluator *e, uint32_t id, uint32_t component) {
    const uint32_t *instruction = spirv_definition(e->module, id);
    uint64_t literal = (uint64_t)spirv_word(instruction, 4) << 32 | spirv_word(instruction, 3);
    switch (spirv_op(instruction)) {
    case SpvOpConstantNull:
    case SpvOpConstantFalse:
        return 0;
    case SpvOpConstantTrue:
        return 1;
    case SpvOpConstant:
        return literal;
    case SpvOpSpecConstantFalse:
    case SpvOpSpecConstantTrue:
        return specialize(e, id, spirv_op(instruction) == SpvOpSpecConstantTrue) != 0;
    case SpvOpSpecConstant:
        return specialize(e, id, literal);
    case SpvOpConstantComposite:
    case SpvOpSpecConstantComposite:
        return evaluate(e, spirv_word(instruction, 3 + component), 0);
    case SpvOpSpecConstantOp:
        return evaluate_operation(e, instruction, component);
    default:
        e->failed = true;
        return 0;
    }
}

static uint64_t evaluate(evaluator *e, uint32_t id, uint32_t component) {
    if (!descend(e)) {
        return 0;
    }
    uint64_t bits = evaluate_bits(e, id, component);
    e->depth--;
    const uint32_t *type = scalar_type_of(e->module, id);
    return extend(bits, type, spirv_op(type) == SpvOpTypeInt && spirv_word(type, 3));
}

bool spirv_evaluate(const spirv *module, const VkSpecializationInfo *constants, uint32_t id, uint32_t component,
                    uint64_t *bits) {
    evaluator e = {.module = module, .constants = constants};
    *bits = evaluate(&e, id, component);
    return !e.failed;
}

/* Stops growing at UINT32_MAX. */
static uint64_t packed_size(evaluator *e, uint32_t id) {
    if (!descend(e)) {
        return 0;
    }
    const uint32_t *type = spirv_definition(e->module, id);
    SpvOp op = spirv_op(type);
    uint64_t size = op == SpvOpTypeBool ? 4 : op == SpvOpTypePointer ? 8 : 0;
    if (op == SpvOpTypeInt || op == SpvOpTypeFloat) {
        size = spirv_word(type, 2) / 8;
    } else if (op == SpvOpTypeVector || op == SpvOpTypeMatrix) {
        size = packed_size(e, spirv_word(type, 2)) * spirv_word(type, 3);
    } else if (op == SpvOpTypeArray) {
        uint64_t count = evaluate(e, spirv_word(type, 3), 0);
        size = packed_size(e, spirv_word(type, 2)) * MIN(count, UINT32_MAX);
    }
    for (uint32_t i = 2; op == SpvOpTypeStruct && i < spirv_length(type); i++) {
        size += packed_size(e, type[i]);
    }
    e->depth--;
    return MIN(size, UINT32_MAX);
}

uint64_t spirv_storage_size(const spirv *module, const VkSpecializationInfo *constants, uint32_t function,
                            SpvStorageClass storage) {
    evaluator e = {.module = module, .constants = constants};
    uint64_t size = 0;
    SPIRV_EACH(instruction, module) {
        if (spirv_op(instruction) == SpvOpVariable && spirv_word(instruction, 3) == (uint32_t)storage &&
            spirv_in_interface(module, function, instruction[2])) {
            size += packed_size(&e, spirv_word(spirv_definition(module, instruction[1]), 3));
        }
    }
    return size;
}
