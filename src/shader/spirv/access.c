/* Which variables the code of an entry point reads, and which it writes.
 *
 * A handle is a value that leads to a resource: a pointer, an image, or a composite that holds one. One sweep over the
 * functions that the entry point can call marks the handles that are read or written through, and notes which handle
 * each one is derived from. The marks then flow back along those notes, until they reach the variables. An instruction
 * that takes a handle and is not known here counts as both a read and a write. */
#include "shader/spirv/spirv.h"

enum {
    READ_AND_WRITTEN = SPIRV_READ | SPIRV_WRITTEN
};

/* One item in the list of the ids that a value may be derived from. */
typedef struct source_link {
    uint32_t source;
    uint32_t next; /* 0 ends the list */
} source_link;

/* What the trace knows of one id. */
typedef struct traced_id {
    uint32_t first_link; /* of a function, the sources are the values that it returns */
    bool holds_handle;   /* of a type */
    bool queued;         /* it is in `tracer.queue`, or is a function that has been */
} traced_id;

typedef struct tracer {
    const spirv *module;
    traced_id *ids;
    uint8_t *access;    /* by id: the result */
    source_link *links; /* each stands for an operand, so there are fewer than the module has words */
    uint32_t link_count;
    uint32_t *queue; /* first the functions that wait for the sweep, then the ids whose marks have yet to flow back */
    uint32_t queue_count;
    bool writes_by_address;
} tracer;

static bool type_holds_handle(const tracer *t, uint32_t type) {
    return type < t->module->bound && t->ids[type].holds_handle;
}

static uint32_t type_of(const tracer *t, uint32_t value) {
    return spirv_word(spirv_definition(t->module, value), 1);
}

static bool is_address(const tracer *t, uint32_t value) {
    const uint32_t *type = spirv_definition(t->module, type_of(t, value));
    return spirv_op(type) == SpvOpTypePointer && spirv_word(type, 2) == SpvStorageClassPhysicalStorageBuffer;
}

static bool points_to_handle(const tracer *t, uint32_t pointer) {
    return type_holds_handle(t, spirv_word(spirv_definition(t->module, type_of(t, pointer)), 3));
}

/* A device address is data like any other: loading one from a buffer reads that buffer. */
static void classify_type(tracer *t, const uint32_t *type) {
    bool holds = false;
    switch (spirv_op(type)) {
    case SpvOpTypeImage:
    case SpvOpTypeSampledImage:
        holds = true;
        break;
    case SpvOpTypePointer:
        holds = spirv_word(type, 2) != SpvStorageClassPhysicalStorageBuffer;
        break;
    case SpvOpTypeArray:
    case SpvOpTypeRuntimeArray:
        holds = type_holds_handle(t, spirv_word(type, 2));
        break;
    case SpvOpTypeStruct:
        for (uint32_t i = 2; i < spirv_length(type); i++) {
            holds |= type_holds_handle(t, type[i]);
        }
        break;
    default:
        return;
    }
    t->ids[type[1]].holds_handle = holds;
}

static void enqueue(tracer *t, uint32_t id) {
    if (id < t->module->bound && !t->ids[id].queued) {
        t->ids[id].queued = true;
        t->queue[t->queue_count++] = id;
    }
}

static void mark(tracer *t, uint32_t id, uint8_t access) {
    if (id < t->module->bound) {
        t->access[id] |= access;
        t->writes_by_address |= (access & SPIRV_WRITTEN) && is_address(t, id);
    }
}

/* Notes that what is done through `id` may be done to `source`. */
static void derive(tracer *t, uint32_t id, uint32_t source) {
    if (id && id < t->module->bound && source && source < t->module->bound) {
        t->links[++t->link_count] = (source_link){source, t->ids[id].first_link};
        t->ids[id].first_link = t->link_count;
    }
}

/* The result is derived from the operands from word 3 up to `end`. */
static void derive_result(tracer *t, const uint32_t *instruction, uint32_t end) {
    for (uint32_t i = 3; i < MIN(end, spirv_length(instruction)) && type_holds_handle(t, instruction[1]); i++) {
        derive(t, instruction[2], instruction[i]);
    }
}

/* A handle that is kept in a variable comes out of it again by a load. Kept anywhere else, it is lost from sight. */
static void keep_handle(tracer *t, uint32_t place, uint32_t handle) {
    uint32_t origin = spirv_find_origin(t->module, place);
    if (spirv_op(spirv_definition(t->module, origin)) == SpvOpVariable) {
        derive(t, origin, handle);
    } else {
        mark(t, handle, READ_AND_WRITTEN);
    }
}

static void trace_call(tracer *t, const uint32_t *call) {
    uint32_t callee = spirv_word(call, 3);
    const uint32_t *parameter = spirv_definition(t->module, callee);
    if (spirv_op(parameter) != SpvOpFunction) {
        return;
    }
    enqueue(t, callee);
    derive_result(t, call, 4);
    // Parsing has made sure that an OpFunctionEnd follows.
    for (uint32_t i = 4; i < spirv_length(call) && spirv_op(parameter) != SpvOpFunctionEnd;) {
        parameter += spirv_length(parameter);
        if (spirv_op(parameter) == SpvOpFunctionParameter) {
            derive(t, parameter[2], call[i++]);
        } else if (spirv_op(parameter) == SpvOpLabel) {
            break;
        }
    }
}

/* With no grammar, a literal cannot be told from an id. Taking one for a handle errs on the safe side. */
static void trace_unknown(tracer *t, const uint32_t *instruction, uint32_t first) {
    for (uint32_t i = first; i < spirv_length(instruction); i++) {
        if (type_holds_handle(t, type_of(t, instruction[i])) && spirv_has_type(t->module, instruction[i])) {
            mark(t, instruction[i], READ_AND_WRITTEN);
        }
    }
}

/* These have literals, or take an image and leave its texels alone. Of the others, few take a handle at all. */
static bool touches_no_storage(SpvOp op) {
    return (op >= SpvOpImageSampleImplicitLod && op <= SpvOpImageDrefGather) ||
           (op >= SpvOpImageQueryFormat && op <= SpvOpImageQuerySamples) ||
           (op >= SpvOpImageSparseSampleImplicitLod && op <= SpvOpImageSparseDrefGather) ||
           (op >= SpvOpGroupNonUniformElect && op <= SpvOpGroupNonUniformQuadSwap) ||
           (op >= SpvOpPtrEqual && op <= SpvOpPtrDiff) || op == SpvOpArrayLength || op == SpvOpLine ||
           op == SpvOpVectorShuffle || op == SpvOpLoopMerge || op == SpvOpSelectionMerge || op == SpvOpSwitch ||
           op == SpvOpBranchConditional;
}

/* Gives false for an instruction that neither loads nor stores. */
static bool trace_memory(tracer *t, const uint32_t *instruction) {
    SpvOp op = spirv_op(instruction);
    uint32_t target = spirv_word(instruction, 1), stored = spirv_word(instruction, 2);
    bool copies = op == SpvOpCopyMemory || op == SpvOpCopyMemorySized;
    if (op == SpvOpLoad && points_to_handle(t, spirv_word(instruction, 3))) {
        derive_result(t, instruction, 4);
    } else if (op == SpvOpLoad || op == SpvOpAtomicLoad || op == SpvOpImageRead || op == SpvOpImageSparseRead) {
        mark(t, spirv_word(instruction, 3), SPIRV_READ);
    } else if ((op == SpvOpStore || copies) && points_to_handle(t, target)) {
        keep_handle(t, target, stored);
    } else if (op == SpvOpStore || op == SpvOpAtomicStore || op == SpvOpImageWrite) {
        mark(t, target, SPIRV_WRITTEN);
    } else if (copies) {
        mark(t, target, SPIRV_WRITTEN);
        mark(t, stored, SPIRV_READ);
    } else if (spirv_is_reading_atomic(op)) {
        mark(t, spirv_word(instruction, 3), READ_AND_WRITTEN);
    } else {
        return false;
    }
    return true;
}

static void trace_instruction(tracer *t, uint32_t function, const uint32_t *instruction) {
    switch (spirv_op(instruction)) {
    case SpvOpAccessChain:
    case SpvOpInBoundsAccessChain:
    case SpvOpPtrAccessChain:
    case SpvOpInBoundsPtrAccessChain:
    case SpvOpImageTexelPointer:
    case SpvOpCopyObject:
    case SpvOpCopyLogical:
    case SpvOpCompositeExtract:
    case SpvOpSampledImage:
    case SpvOpImage:
        derive_result(t, instruction, 4);
        break;
    case SpvOpCompositeInsert:
        derive_result(t, instruction, 5);
        break;
    case SpvOpCompositeConstruct:
    case SpvOpSelect:
    case SpvOpPhi:
        derive_result(t, instruction, UINT32_MAX);
        break;
    case SpvOpVariable:
        derive(t, instruction[2], spirv_word(instruction, 4));
        break;
    case SpvOpFunctionCall:
        trace_call(t, instruction);
        break;
    case SpvOpReturnValue:
        derive(t, function, spirv_word(instruction, 1));
        break;
    case SpvOpExtInst:
        if (!spirv_is_from_set(t->module, instruction, "NonSemantic.")) {
            trace_unknown(t, instruction, 5);
        }
        break;
    default:
        if (!trace_memory(t, instruction) && !touches_no_storage(spirv_op(instruction))) {
            trace_unknown(t, instruction, spirv_first_operand(instruction));
        }
    }
}

static void sweep_functions(tracer *t, uint32_t entry_point) {
    enqueue(t, entry_point);
    while (t->queue_count) {
        uint32_t function = t->queue[--t->queue_count];
        const uint32_t *instruction = spirv_definition(t->module, function);
        if (spirv_op(instruction) != SpvOpFunction) {
            continue;
        }
        instruction += spirv_length(instruction);
        while (spirv_op(instruction) != SpvOpFunctionEnd && spirv_op(instruction) != SpvOpFunction) {
            trace_instruction(t, function, instruction);
            instruction += spirv_length(instruction);
        }
    }
}

/* An id is queued again only when it gains a mark, and there are two marks, so this takes linear time. */
static void flow_back(tracer *t) {
    for (uint32_t id = 0; id < t->module->bound; id++) {
        t->ids[id].queued = false;
        if (t->access[id]) {
            enqueue(t, id);
        }
    }
    while (t->queue_count) {
        uint32_t id = t->queue[--t->queue_count];
        t->ids[id].queued = false;
        for (uint32_t link = t->ids[id].first_link; link; link = t->links[link].next) {
            uint32_t source = t->links[link].source;
            if (t->access[id] & ~t->access[source]) {
                t->access[source] |= t->access[id];
                enqueue(t, source);
            }
        }
    }
}

const uint8_t *spirv_trace_access(arena *arena, const spirv *module, uint32_t function) {
    tracer t = {.module = module,
                .ids = arena_allocate_zeroed(arena, module->bound * sizeof(traced_id)),
                .access = arena_allocate_zeroed(arena, module->bound),
                .links = ARENA_NEW(arena, source_link, module->count),
                .queue = ARENA_NEW(arena, uint32_t, module->bound)};
    if (!t.ids || !t.access || !t.links || !t.queue) {
        return NULL;
    }
    SPIRV_EACH(global, module) {
        if (spirv_op(global) == SpvOpFunction) {
            break;
        }
        classify_type(&t, global);
        if (spirv_op(global) == SpvOpVariable) {
            trace_instruction(&t, 0, global);
        }
    }
    sweep_functions(&t, function);
    flow_back(&t);
    // An address may lead into a buffer that is also bound.
    for (uint32_t id = 0; t.writes_by_address && id < module->bound; id++) {
        const uint32_t *variable = spirv_definition(module, id);
        if (t.access[id] && spirv_op(variable) == SpvOpVariable &&
            spirv_word(variable, 3) != SpvStorageClassUniformConstant) {
            t.access[id] = READ_AND_WRITTEN;
        }
    }
    return t.access;
}
