#include "core/kit.h"

int main(void) {
    return run_gpu_suite(NULL);
}
