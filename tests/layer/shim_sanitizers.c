/* Lets one of Mesa's kernel shims share a program with a sanitizer. scripts/launch loads it just before the shim. */
#include <dlfcn.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#define EXPORTED __attribute__((visibility("default")))

// NOLINTNEXTLINE(bugprone-reserved-identifier): LeakSanitizer's own, and null without it.
__attribute__((weak)) EXPORTED void __lsan_do_leak_check(void);

/* A shim starts at the first call that it takes, and reads the card's name from the environment. A sanitizer maps
 * memory before the C library has an environment, so those calls go past the shim. */
EXPORTED void *mmap(void *address, size_t length, int protection, int flags, int file, off_t offset) {
    if (!environ) {
        return (void *)syscall(SYS_mmap, address, length, protection, flags, file, offset); // NOLINT(performance-*)
    }
    void *(*next)(void *, size_t, int, int, int, off_t);
    *(void **)&next = dlsym(RTLD_NEXT, "mmap");
    return next(address, length, protection, flags, file, offset);
}

/* At exit, a shim frees the path that it compares every open() with. The leak check opens files to name functions, so
 * it has to come first, and thus be registered after the shim has started. It runs only once. */
__attribute__((constructor)) static void check_leaks_before_the_shim_ends(void) {
    close(-1); // Starts the shim.
    if (__lsan_do_leak_check) {
        atexit(__lsan_do_leak_check);
    }
}
