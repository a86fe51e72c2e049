#include "support/suite.h"

int main(void) {
    return run_gpu_suite(NULL);
}
