/* Stands in for POSIX's header in the tests for Windows, which have no test layer to open. */
#ifndef TUFF_TESTS_WINDOWS_DLFCN_H
#define TUFF_TESTS_WINDOWS_DLFCN_H

#define RTLD_NOW 0
#define dlopen(path, flags) ((void *)0)
#define dlsym(library, name) ((void *)0)

#endif
