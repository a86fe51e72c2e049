tuff_add_test(core
    main.c kit.c
    bindings.c callbacks.c compute.c concepts.c descriptors.c images.c inference.c interop.c laziness.c lifetime.c
    mapping.c mistakes.c numbers.c parts.c queues.c replay.c
    constants.c draws.c host_passes.c queries.c staging.c transfer_mistakes.c transfers.c
    LAYER)
