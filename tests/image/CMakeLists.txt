tuff_add_test(image main.c kit.c blocks.c formats.c lazy_memory.c local_read.c native.c parts.c submits.c subpasses.c volumes.c zeros.c LAYER)
tuff_add_test(compression main.c kit.c compression.c DRIVERS radeon:renoir radeon:vangogh radeon:navi21
              ENVIRONMENT RADV_DEBUG=img,prologs,epilogs TU_DEBUG=perf,startup)
