/* The few POSIX functions that the tests use and MinGW lacks. Every test for Windows is compiled with this first. */
#ifndef TUFF_TESTS_WINDOWS_POSIX_H
#define TUFF_TESTS_WINDOWS_POSIX_H

#include <direct.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

/* <windows.h> would take names that the tests use. */
__declspec(dllimport) int MoveFileExA(const char *from, const char *to, unsigned long flags);
__declspec(dllimport) void Sleep(unsigned long milliseconds);

/* Windows replaces a file only on request, and only while nobody reads it. So this tries again, as an editor does. */
static inline int rename_over(const char *from, const char *to) {
    const unsigned long replace_existing = 1;
    for (int attempt = 0; attempt < 1000; attempt++) {
        if (MoveFileExA(from, to, replace_existing)) {
            return 0;
        }
        Sleep(10);
    }
    return -1;
}

#define malloc_usable_size(block) _msize(block)
#define mkdir(path, mode) _mkdir(path)
#define rename(from, to) rename_over(from, to)
#define setenv(name, value, overwrite) _putenv_s(name, value)
#define unsetenv(name) _putenv_s(name, "")

#endif
