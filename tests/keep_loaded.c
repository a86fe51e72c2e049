/* Part of every program of a sanitizer build. Unloading a driver would turn what its globals hold into leaks, and
 * leave its frames with no name for a report or a suppression. */
#include <dlfcn.h>

__attribute__((visibility("default"))) int dlclose(void *handle) {
    (void)handle;
    return 0;
}
