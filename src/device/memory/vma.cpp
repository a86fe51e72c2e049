#define VMA_IMPLEMENTATION
#include "device/memory/vma.h"
