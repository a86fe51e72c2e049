/* What outside compilers and hooks have made: checking it, and keeping it in the SPIR-V cache. */
#include "shader/context.h"
#include "shader/source/tokens.h"

/* A cache entry is this header, the code, the log, and the path of each file. The strings end in zeros. */
typedef struct result_header {
    digest files; /* of their contents, in order */
    uint32_t code_size, file_count;
} result_header;

/* A file that is missing counts too, since its appearing may change the result. */
static tuff_result add_file(tuff_loading *loading, const char *path, digest *files) {
    byte_span bytes;
    digest content = {0};
    tuff_result result = source_read(loading, path, &bytes);
    if (result == TUFF_OK) {
        content = digest_add(content, bytes.data, bytes.size);
    }
    *files = digest_add(*files, &content, sizeof content);
    return result == TUFF_ERROR_HOST_MEMORY ? result : TUFF_OK;
}

tuff_result result_find(compile_job *job, digest key) {
    tuff_loading *loading = job->loading;
    byte_span entry;
    if (!loading->device || !cache_find(loading->device, key, &loading->scratch, &entry)) {
        return TUFF_NOT_READY;
    }
    const result_header *header = entry.data;
    const char *end = (const char *)entry.data + entry.size;
    if (entry.size <= sizeof *header || entry.size - sizeof *header <= header->code_size || end[-1]) {
        return TUFF_NOT_READY;
    }
    const char *log = (const char *)(header + 1) + header->code_size, *path = log + strlen(log) + 1;
    digest files = {0};
    for (uint32_t i = 0; i < header->file_count && path < end; i++, path += strlen(path) + 1) {
        TRY(add_file(loading, path, &files));
    }
    if (!digests_equal(files, header->files)) {
        return TUFF_NOT_READY;
    }
    job->code = (byte_span){header + 1, header->code_size};
    job->log = log;
    return TUFF_OK;
}

tuff_result result_store(compile_job *job, digest key, const watch *files) {
    tuff_loading *loading = job->loading;
    if (!loading->device) {
        return TUFF_OK;
    }
    result_header header = {.code_size = (uint32_t)job->code.size};
    for (const watch *file = files; file; file = file->next) {
        header.files = digest_add(header.files, &file->content, sizeof file->content);
        header.file_count++;
    }
    struct text entry = {loading->scratch.allocator};
    text_add(&entry, (const char *)&header, sizeof header);
    text_add(&entry, job->code.data, job->code.size);
    text_add(&entry, job->log, strlen(job->log) + 1);
    for (const watch *file = files; file; file = file->next) {
        text_add(&entry, file->path, strlen(file->path) + 1);
    }
    byte_span bytes;
    TRY(splice_finish(&entry, &loading->scratch, &bytes, loading->error));
    cache_store(loading->device, key, bytes);
    return TUFF_OK;
}

tuff_result result_accept(compile_job *job, const char *compiler, byte_span code) {
    tuff_error *error = job->loading->error;
    spirv module;
    tuff_result result = code.size <= SOURCE_MAX_BYTES
                             ? spirv_load(job->loading, code, &module)
                             : FAIL(error, TUFF_ERROR_LIMIT, "its SPIR-V has more than %d bytes", SOURCE_MAX_BYTES);
    if (result != TUFF_OK) {
        error_prefix(error, "%s compiles with %s, but ", job->source.name, compiler);
        return result;
    }
    job->code = (byte_span){module.words, module.count * sizeof(uint32_t)};
    return TUFF_OK;
}
