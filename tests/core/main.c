#include "kit.h"

int main(void) {
    return run_gpu_suite(&(tuff_device_desc){.all_queues = true, .staging_budget = STAGING_BUDGET});
}
