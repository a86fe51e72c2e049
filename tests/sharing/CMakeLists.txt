# It is internal so that it can watch the barriers and the submits: validation does not check who owns a resource.
tuff_add_test(sharing main.c barriers.c memory.c mistakes.c semaphores.c INTERNAL LAYER TIMEOUT 120)
