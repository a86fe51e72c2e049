# What these check does not depend on the driver.
tuff_add_test(shader-source source.c DRIVERS system)
tuff_add_test(shader-reflection reflection.c DRIVERS system)

tuff_add_test(shader-programs programs.c GPU INTERNAL)
tuff_add_test(shader-rules rules.c DRIVERS modern INTERNAL)
tuff_add_test(shader-caches caches.c DRIVERS system LABELS threads)
