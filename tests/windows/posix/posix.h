/* The few POSIX functions that the tests use and MinGW lacks. Every test for Windows is compiled with this first. */
#ifndef TUFF_TESTS_WINDOWS_POSIX_H
#define TUFF_TESTS_WINDOWS_POSIX_H

#include <direct.h>
#include <malloc.h>
#include <stdlib.h>
#include <sys/stat.h>

#define malloc_usable_size(block) _msize(block)
#define mkdir(path, mode) _mkdir(path)
#define setenv(name, value, overwrite) _putenv_s(name, value)
#define unsetenv(name) _putenv_s(name, "")

#endif
