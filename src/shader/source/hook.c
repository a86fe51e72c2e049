/* The user's own compiler. */
#include "device/device.h"
#include "shader/source/compile.h"

/* `reader` is a loading of the hook's own, so that the files which it reads can be told from the program's others. */
static tuff_result call_hook(compile_job *job, tuff_loading *reader) {
    const tuff_compile_hook *hook = &compile_options(job)->hook;
    const tuff_compile_request request = {
        .name = job->source.name,
        .text = job->source.text.data,
        .language = job->language,
        .stage = job->stage ? job->stage->stage : 0,
        .entry = job->entry,
        .defines = job->desc->defines,
        .define_count = job->desc->define_count,
        .include_paths = job->desc->include_paths,
        .include_path_count = job->desc->include_path_count,
    };
    tuff_error *error = reader->error;
    *error = (tuff_error){0};
    byte_span code = {0};
    tuff_result result = hook->compile(hook->user, reader, &request, &code.data, &code.size, error);
    error->message[sizeof error->message - 1] = 0;
    if (result == TUFF_NOT_READY) {
        return result;
    }
    if (job->loading->device) {
        atomic_add(&job->loading->device->shaders_compiled, 1);
    }
    if (result == TUFF_OK) {
        return result_accept(job, "the compile hook", code.data ? code : (byte_span){0});
    }
    error->code = result < TUFF_OK ? result : TUFF_ERROR_CALLBACK;
    if (!error->message[0]) {
        error_append(error, "%s: the compile hook failed with %s", job->source.name, tuff_get_result_name(result));
    }
    return error->code;
}

tuff_result hook_compile(compile_job *job) {
    const tuff_compile_hook *hook = &compile_options(job)->hook;
    if (!hook->compile) {
        return TUFF_NOT_READY;
    }
    digest key = compile_add_to_key(digest_add_string(digest_add_string((digest){0}, "hook"), hook->version), job);
    tuff_result result = hook->version ? result_find(job, key) : TUFF_NOT_READY;
    if (result != TUFF_NOT_READY) {
        return result;
    }
    tuff_loading reader;
    loading_begin(&reader, job->loading->device, job->loading->error);
    reader.reads_only = true;
    result = call_hook(job, &reader);
    if (result == TUFF_OK && hook->version) {
        result = result_store(job, key, reader.watches.first);
    }
    tuff_result watched = loading_adopt_watches(job->loading, &reader.watches);
    loading_end(&reader);
    return watched == TUFF_OK ? result : watched;
}
