// A program's own VMA, to be linked beside the one in the static library.
#define VMA_IMPLEMENTATION
#include <vk_mem_alloc.h>
