/* Programs from a file format of your own, which reload like any other.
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

/* One call of a loader. It lasts for that call, as does all that it gives out, and is for one thread at a time. */
typedef struct tuff_loading tuff_loading;

/* Describes a program, with one call of tuff_load_shaders(). To fail, it fills `error` and returns its code; the
 * functions below fill that same error when they fail. It runs on the thread that makes or reloads the program,
 * and must not reload programs itself. */
typedef tuff_result (*tuff_loader)(tuff_loading *loading, const void *data, tuff_error *error);

/* Makes a program, which the caller owns, by calling `load` with a copy of `data`. tuff_reload_programs() calls it
 * again when a file that it read has changed. On failure the handle is null. */
TUFF_API tuff_program tuff_create_loaded_program(tuff_device *device, tuff_loader load, const void *data, size_t size);

/* Calls `load` with no device and makes no program: shaders are compiled and reflected alone. The caller frees the
 * result. Any thread. Null on failure; `error` may be null. */
TUFF_API const tuff_reflection *tuff_reflect_loaded_program(tuff_loader load, const void *data, tuff_error *error);

/* Returns whether there is such a file. If there is none, its appearing counts as a change. */
TUFF_API bool tuff_probe_file(tuff_loading *loading, const char *path);

/* Returns a text file of up to 16 MiB as UTF-8 with line feeds, whatever its encoding. */
TUFF_API const char *tuff_load_text(tuff_loading *loading, const char *path);

/* Returns zeroed memory, aligned to 8, that is freed when the load is over. */
TUFF_API void *tuff_allocate_scratch(tuff_loading *loading, size_t size);

/* Builds the program, and returns what its shaders declare. */
TUFF_API const tuff_reflection *tuff_load_shaders(tuff_loading *loading, const tuff_program_desc *desc);

/* Keeps a copy of some bytes with the program that was just built, for tuff_get_program_data(). False on failure. */
TUFF_API bool tuff_set_program_data(tuff_loading *loading, const void *data, size_t size);

/* Copies the bytes that the latest successful load set, if they fit in `capacity`, and returns their size. That
 * is 0 if there are none, or on failure. */
TUFF_API size_t tuff_get_program_data(tuff_device *device, tuff_program program, void *data, size_t capacity);

#ifdef __cplusplus
}
#endif

#endif
