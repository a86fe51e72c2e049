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
__declspec(dllimport) int MultiByteToWideChar(unsigned code_page, unsigned long flags, const char *text, int size,
                                              wchar_t *wide, int room);

/* The tests' paths are in UTF-8. A manifest would make them so for Tuff too, and hide what Tuff itself gets wrong. */
static inline const wchar_t *from_utf8(const char *text, wchar_t wide[1024]) {
    const unsigned utf8 = 65001;
    return MultiByteToWideChar(utf8, 0, text, -1, wide, 1024) ? wide : L"";
}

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

#define fopen(path, mode) _wfopen(from_utf8(path, (wchar_t[1024]){0}), from_utf8(mode, (wchar_t[1024]){0}))
#define malloc_usable_size(block) _msize(block)
#define mkdir(path, mode) _wmkdir(from_utf8(path, (wchar_t[1024]){0}))
#define rename(from, to) rename_over(from, to)
#define setenv(name, value, overwrite) _putenv_s(name, value)
#define unsetenv(name) _putenv_s(name, "")

#endif
