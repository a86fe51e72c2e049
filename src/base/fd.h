/* POSIX file descriptors, as drivers export and import them. Windows has none of these. */
#ifndef TUFF_BASE_FD_H
#define TUFF_BASE_FD_H

#include "base/error.h"

/* Gives a second descriptor of the same file, which child processes do not inherit. */
tuff_result fd_duplicate(int fd, int *copy, tuff_error *error);

/* Closes a copy that a driver has refused. Vulkan leaves it with the caller, but lavapipe closes it, and its number may
 * then pass to another thread's file. So it is closed only if it still is the file of `original`. */
void fd_close_refused(int copy, int original);

#endif
