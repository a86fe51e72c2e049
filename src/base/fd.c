#if !defined(_WIN32) && !defined(_POSIX_C_SOURCE)
#define _POSIX_C_SOURCE 200809L // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
#endif

#include "base/fd.h"

#ifdef _WIN32

tuff_result fd_duplicate(int fd, int *copy, tuff_error *error) {
    (void)fd;
    *copy = -1;
    return FAIL(error, TUFF_ERROR_UNSUPPORTED, "Windows has no file descriptors of memory or semaphores");
}

void fd_close_refused(int copy, int original) {
    (void)copy, (void)original;
}

#else

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

tuff_result fd_duplicate(int fd, int *copy, tuff_error *error) {
    *copy = fcntl(fd, F_DUPFD_CLOEXEC, 0);
    if (*copy >= 0) {
        return TUFF_OK;
    }
    if (errno == EBADF) {
        return FAIL(error, TUFF_ERROR_ARGUMENT, "`fd` is %d, which is no open file descriptor of this process", fd);
    }
    return FAIL(error, TUFF_ERROR_LIMIT, "the process has too many open files to copy file descriptor %d", fd);
}

void fd_close_refused(int copy, int original) {
    struct stat first, second;
    if (!fstat(copy, &first) && !fstat(original, &second) && first.st_dev == second.st_dev &&
        first.st_ino == second.st_ino) {
        close(copy);
    }
}

#endif
