/* The disk caches, and programs on several threads. */
#include "common.h"

#include <dirent.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#define FOLDER "caches/made on demand"

/* Visits the files of FOLDER that have `text` in their names, and returns how many there are. */
static size_t for_cache_files(const char *text, void (*visit)(const char *path)) {
    DIR *folder = opendir(FOLDER);
    if (!folder) {
        return 0;
    }
    size_t count = 0;
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder)) {
        if (entry->d_name[0] == '.' || !strstr(entry->d_name, text)) {
            continue;
        }
        char path[512];
        snprintf(path, sizeof path, FOLDER "/%s", entry->d_name);
        if (visit) {
            visit(path);
        }
        count++;
    }
    closedir(folder);
    return count;
}

static void delete_file(const char *path) {
    assert_int_equal(remove(path), 0);
}

static void cut_file(const char *path) {
    struct stat status;
    assert_int_equal(stat(path, &status), 0);
    assert_int_equal(truncate(path, status.st_size - 5), 0);
}

static void flip_a_bit(const char *path) {
    FILE *file = fopen(path, "r+b");
    assert_non_null(file);
    fseek(file, -9, SEEK_END);
    int byte = fgetc(file);
    fseek(file, -9, SEEK_END);
    fputc(byte ^ 4, file);
    fclose(file);
}

/* Starts a device, checks the result of cached.comp, and returns how many shaders were compiled. */
static uint64_t start(const char *folder, const char *define, uint32_t expected) {
    tuff_device *device = test_create_device(&(tuff_device_desc){.cache_directory = folder});
    tuff_program_desc desc = {.shaders = {{"cached.comp"}}, .defines = &define, .define_count = 1};
    assert_int_equal(result_on(device, tuff_create_program(device, &desc)), expected);
    uint64_t compiled = tuff_get_device_stats(device).shaders_compiled;
    tuff_destroy_device(device);
    return compiled;
}

TEST(a_warm_start_compiles_only_what_has_changed_or_is_damaged) {
    const char *folder = FOLDER;
    for_cache_files("", delete_file);
    put_file("cached.glsl", "#define M 10");
    put_file("cached.comp", VERSION "#include \"cached.glsl\"\n" STORES(M + N));
    assert_int_equal(start(folder, "N=1", 11), 1);
    assert_int_equal(for_cache_files(".shader", NULL), 1);
    assert_int_equal(for_cache_files(".pipelines", NULL), 1);

    setenv("TUFF_CACHE_DIR", folder, 1);
    assert_int_equal(start(NULL, "N=1", 11), 0);
    unsetenv("TUFF_CACHE_DIR");

    assert_int_equal(start(folder, "N=2", 12), 1);
    put_file("cached.glsl", "#define M 20");
    assert_int_equal(start(folder, "N=2", 22), 1);
    for_cache_files("", cut_file);
    assert_int_equal(start(folder, "N=2", 22), 1);
    for_cache_files("", flip_a_bit);
    assert_int_equal(start(folder, "N=2", 22), 1);
    assert_int_equal(start(folder, "N=2", 22), 0);
    assert_int_equal(for_cache_files("", NULL), 3);

    assert_int_equal(start("cached.comp/not a folder", "N=3", 23), 1);
}

TEST(the_pipeline_cache_goes_to_bytes_and_back) {
    assert_int_equal(result_of(test_compute_program(STORES(3))), 3);
    size_t size = tuff_get_pipeline_cache(test_device, NULL, 0);
    assert_true(size >= sizeof(VkPipelineCacheHeaderVersionOne));
    unsigned char *bytes = calloc(size, 1);
    assert_non_null(bytes);
    assert_int_equal(tuff_get_pipeline_cache(test_device, bytes, size - 1), size);
    assert_int_equal(bytes[0], 0);
    assert_int_equal(tuff_get_pipeline_cache(test_device, bytes, size), size);
    for (size_t cut = 0; cut < 2; cut++) {
        tuff_device *device =
            test_create_device(&(tuff_device_desc){.pipeline_cache = bytes, .pipeline_cache_size = size - cut});
        assert_true(cut || tuff_get_pipeline_cache(device, NULL, 0) == size);
        assert_int_equal(result_on(device, tuff_create_program(device, COMPUTE_DESC(VERSION STORES(3)))), 3);
        tuff_destroy_device(device);
    }
    free(bytes);
}

enum {
    THREADS = 4,
    ROUNDS = 6
};

typedef struct worker {
    pthread_t thread;
    tuff_device *device;
    tuff_program shared, made[ROUNDS];
    uint32_t reflected;
} worker;

static void *work(void *argument) {
    worker *w = argument;
    for (uint32_t i = 0; i < ROUNDS; i++) {
        char define[16];
        snprintf(define, sizeof define, "N=%u", i);
        tuff_program_desc desc = {
            .shaders = {{"threads.comp"}}, .defines = (const char *[]){define}, .define_count = 1};
        tuff_destroy_program(w->device, tuff_create_program(w->device, &desc));
        w->made[i] = tuff_create_program(w->device, &desc);
        tuff_reload_programs(w->device);
        const tuff_reflection *reflection = tuff_reflect_program(w->device, w->shared);
        w->reflected += tuff_find_resource(reflection, "Result") != NULL;
        tuff_free_reflection(reflection);
    }
    return NULL;
}

TEST(threads_make_reload_and_destroy_programs_at_once) {
    put_file("threads.comp", VERSION STORES(N));
    put_file("edited.comp", VERSION STORES(1));
    for_cache_files("", delete_file);
    tuff_device *device = test_create_device(&(tuff_device_desc){.cache_directory = FOLDER});
    tuff_program shared = tuff_load_program(device, "edited.comp", NULL);
    worker workers[THREADS];
    for (worker *w = workers; w < workers + THREADS; w++) {
        *w = (worker){.device = device, .shared = shared};
        assert_int_equal(pthread_create(&w->thread, NULL, work, w), 0);
    }
    put_file("edited.new", VERSION STORES(2));
    rename("edited.new", "edited.comp");
    for (worker *w = workers; w < workers + THREADS; w++) {
        pthread_join(w->thread, NULL);
    }
    tuff_reload_programs(device);
    assert_int_equal(result_on(device, shared), 2);
    for (uint32_t i = 0; i < THREADS; i++) {
        assert_int_equal(workers[i].reflected, ROUNDS);
        assert_int_equal(result_on(device, workers[i].made[i + 1]), i + 1);
    }
    tuff_destroy_device(device);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        gpu_test(a_warm_start_compiles_only_what_has_changed_or_is_damaged),
        gpu_test(the_pipeline_cache_goes_to_bytes_and_back),
        gpu_test(threads_make_reload_and_destroy_programs_at_once),
    };
    return run_gpu_tests(tests, NULL);
}
