#include "cards.h"

#define UNIVERSAL (VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT)
#define SPARSE_TOO (UNIVERSAL | VK_QUEUE_SPARSE_BINDING_BIT)

/* RADV has a compute family of four queues, and none for transfers alone. The others have one queue. */
const card cards[] = {
    {"navi21", "GC", UNIVERSAL, 0x7AD, 0x7AD, 256, {4096, 65536, 65536}},
    {"navi31", "GCCC", UNIVERSAL, 0x7AD, 0x7AD, 256, {4096, 262144, 262144}},
    {"polaris10", "GCC", UNIVERSAL, 0x2D, 0x2D, 256, {256, 131072, 262144}},
    {"renoir", "GC", UNIVERSAL, 0x7AD, 0x7AD, 256, {4096, 65536, 262144}},
    {"NVK", "G", SPARSE_TOO, 0x7, 0x7, 1024, {4096, 16384, 16384}},
    {"Adreno 740", "G", UNIVERSAL, 0x7, 0x7, 256, {4096, 4096, 4096}},
    {"Apple M1", "G", SPARSE_TOO, 0x3, 0x3, 1024, {1024, 1024, 1024}},
};

const uint32_t card_count = COUNT_OF(cards);
