# What these check does not depend on the driver.
tuff_add_test(shader-source source.c DRIVERS system)
tuff_add_test(shader-reflection reflection.c DRIVERS system)

tuff_add_test(shader-programs programs.c GPU INTERNAL)
tuff_add_test(shader-rules rules.c DRIVERS modern INTERNAL)
# What Tuff finds in SPIR-V, and does to it.
file(GLOB spirv_tests CONFIGURE_DEPENDS spirv/*.c)
tuff_add_test(shader-spirv ${spirv_tests} DRIVERS system modern INTERNAL)
tuff_add_test(shader-caches caches.c DRIVERS system LABELS threads)
