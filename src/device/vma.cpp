#define VMA_IMPLEMENTATION
#include "device/vma.h"
