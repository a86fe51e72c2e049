/* Loaders make programs from a file format of your own. Those programs reload like any other.
 *
 *     static tuff_result load(tuff_loading *loading, const void *path, tuff_error *error) {
 *         const char *text = tuff_load_text(loading, path);
 *         return text && tuff_load_shaders(loading, parse(text)) ? TUFF_OK : error->code;
 *     }
 *     tuff_program program = tuff_create_loaded_program(device, load, path, strlen(path) + 1);
 */
#ifndef TUFF_LOADER_H
#define TUFF_LOADER_H

#include <tuff/reflect.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The state of one call of a loader. It is valid during that call, and so is all that the functions below return for
 * it. One thread at a time may use it. */
typedef struct tuff_loading tuff_loading;

/* Your loader describes a program by calling tuff_load_shaders() once. To fail, it fills `error` and returns its code.
 * The functions below fill that same error when they fail. A loader runs on the thread that creates or reloads the
 * program, and must not reload programs itself. */
typedef tuff_result (*tuff_loader)(tuff_loading *loading, const void *data, tuff_error *error);

/* Makes a program, which the caller owns, by calling `load` with a copy of `data`. tuff_reload_programs() calls it
 * again when a file that it read has changed. On failure the handle is null. */
TUFF_API tuff_program tuff_create_loaded_program(tuff_device *device, tuff_loader load, const void *data, size_t size);

/* Calls `load` to compile and reflect its shaders, without a device and without making a program. The caller frees the
 * result. On failure it returns null. `error` may be null. Any thread may call it. */
TUFF_API const tuff_reflection *tuff_reflect_loaded_program(tuff_loader load, const void *data, tuff_error *error);

/* Returns whether a file exists. If it does not, the program is reloaded when the file appears. */
TUFF_API bool tuff_probe_file(tuff_loading *loading, const char *path);

/* Returns a text file of up to 16 MiB as UTF-8 with line feeds, whatever its encoding. */
TUFF_API const char *tuff_load_text(tuff_loading *loading, const char *path);

/* Returns zeroed memory, aligned to 8 bytes, which is freed when the loader returns. */
TUFF_API void *tuff_allocate_scratch(tuff_loading *loading, size_t size);

/* Builds the program, and returns what its shaders declare. */
TUFF_API const tuff_reflection *tuff_load_shaders(tuff_loading *loading, const tuff_program_desc *desc);

/* Keeps a copy of some bytes with the program that was just built, for tuff_get_program_data(). It returns false on
 * failure. */
TUFF_API bool tuff_set_program_data(tuff_loading *loading, const void *data, size_t size);

/* Returns the size of the bytes that the latest successful load has set, and copies them if they fit in `capacity`. It
 * returns 0 if there are none, or on failure. */
TUFF_API size_t tuff_get_program_data(tuff_device *device, tuff_program program, void *data, size_t capacity);

#ifdef __cplusplus
}
#endif

#endif
