/* Files under paths that the ANSI functions of Windows cannot name. The test's own calls are all wide. */
#include "shader/common.h"
#include "support/suite.h"

#include <tuff/pipeline_file.h>
#include <tuff/texture.h>
#include <wchar.h>
#include <windows.h>

#define FOLDER "C:\\Zoë 日本"
#define WIDE_FOLDER L"C:\\Zoë 日本"

static const uint32_t stores_1[] = {
#include "stores_1.inc"
};
static const uint32_t stores_2[] = {
#include "stores_2.inc"
};

static void put_wide(const wchar_t *path, const void *data, size_t size) {
    CreateDirectoryW(WIDE_FOLDER, NULL);
    FILE *file = _wfopen(path, L"wb");
    assert_non_null(file);
    assert_int_equal(fwrite(data, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
}

/* Deletes the files of a folder that match, and returns how many there were. */
static unsigned take_files(const wchar_t *folder, const wchar_t *pattern) {
    wchar_t path[1024];
    swprintf(path, 1024, L"%ls\\%ls", folder, pattern);
    WIN32_FIND_DATAW found;
    HANDLE search = FindFirstFileW(path, &found);
    unsigned count = 0;
    for (bool more = search != INVALID_HANDLE_VALUE; more; more = FindNextFileW(search, &found)) {
        swprintf(path, 1024, L"%ls\\%ls", folder, found.cFileName);
        count += DeleteFileW(path) != 0;
    }
    FindClose(search);
    return count;
}

static tuff_device *create_device_with(const wchar_t *variable, const wchar_t *value) {
    SetEnvironmentVariableW(variable, value);
    tuff_device *device = test_create_device(NULL);
    SetEnvironmentVariableW(variable, NULL);
    return device;
}

static uint32_t store_one_on(tuff_device *device) {
    const tuff_program_desc desc = {.shaders = {{.code = stores_1, .code_size = sizeof stores_1}}};
    return result_on(device, tuff_create_program(device, &desc));
}

GPU_TEST(spirv_is_loaded_and_reloaded) {
    put_wide(WIDE_FOLDER L"\\größe.spv", stores_1, sizeof stores_1);
    tuff_program program = tuff_load_program(test_device, FOLDER "\\größe.spv", NULL);
    assert_int_equal(result_of(program), 1);
    assert_int_equal(tuff_reload_programs(test_device), 0);

    put_wide(WIDE_FOLDER L"\\größe.spv", stores_2, sizeof stores_2);
    assert_int_equal(tuff_reload_programs(test_device), 1);
    assert_int_equal(result_of(program), 2);

    // As an editor saves.
    put_wide(WIDE_FOLDER L"\\new", stores_1, sizeof stores_1);
    assert_true(MoveFileExW(WIDE_FOLDER L"\\new", WIDE_FOLDER L"\\größe.spv", MOVEFILE_REPLACE_EXISTING));
    assert_int_equal(tuff_reload_programs(test_device), 1);
    assert_int_equal(result_of(program), 1);
    tuff_destroy_program(test_device, program);
}

GPU_TEST(a_missing_file_is_named_in_utf_8) {
    expect_file_refusal(FOLDER "\\無い.spv", TUFF_ERROR_FILE, "Zoë 日本", "無い.spv", "no such file");
}

GPU_TEST(a_path_in_the_ansi_code_page_is_refused_as_such) {
    expect_file_refusal("C:\\Zo\xEB\\a.spv", TUFF_ERROR_FILE, "not UTF-8");
}

GPU_TEST(glsl_is_reloaded_when_its_include_changes) {
    require_features(TUFF_FEATURE_COMPILER);
    const char source[] = "\xEF\xBB\xBF#version 460\r\n#include \"値.glsl\"\r\n" STORES(N);
    put_wide(WIDE_FOLDER L"\\main.comp", source, strlen(source));
    put_wide(WIDE_FOLDER L"\\値.glsl", "#define N 3\r\n", 13);
    tuff_program program = tuff_load_program(test_device, FOLDER "\\main.comp", NULL);
    assert_int_equal(result_of(program), 3);
    put_wide(WIDE_FOLDER L"\\値.glsl", "#define N 4\r\n", 13);
    assert_int_equal(tuff_reload_programs(test_device), 1);
    assert_int_equal(result_of(program), 4);
    tuff_destroy_program(test_device, program);
}

GPU_TEST(the_pipeline_cache_goes_where_the_variable_says) {
    const wchar_t *folder = WIDE_FOLDER L"\\キャッシュ\\pipelines";
    take_files(folder, L"*");
    for (int start = 0; start < 2; start++) {
        tuff_device *device = create_device_with(L"TUFF_CACHE_DIR", folder);
        assert_int_equal(store_one_on(device), 1);
        tuff_destroy_device(device);
    }
    assert_int_equal(take_files(folder, L"*.pipelines"), 1);
    assert_int_equal(take_files(folder, L"*"), 0);
    assert_int_equal(test_count_warnings(NULL), 0);
}

GPU_TEST(a_second_start_takes_its_shader_from_the_cache) {
    require_features(TUFF_FEATURE_COMPILER);
    const wchar_t *folder = WIDE_FOLDER L"\\キャッシュ\\shaders";
    take_files(folder, L"*");
    for (int start = 0; start < 2; start++) {
        tuff_device *device = create_device_with(L"TUFF_CACHE_DIR", folder);
        assert_int_equal(result_on(device, tuff_create_program(device, COMPUTE_DESC(VERSION STORES(5)))), 5);
        assert_int_equal(tuff_get_device_stats(device).shaders_compiled, start == 0);
        tuff_destroy_device(device);
    }
    assert_int_equal(take_files(folder, L"*.shader"), 1);
}

GPU_TEST(a_cache_folder_may_be_deeper_than_max_path) {
    wchar_t folder[512] = WIDE_FOLDER, extended[520];
    while (wcslen(folder) < MAX_PATH) {
        wcscat(folder, L"\\a folder with a rather long name");
    }
    swprintf(extended, 520, L"\\\\?\\%ls", folder);
    take_files(extended, L"*");
    tuff_device *device = create_device_with(L"TUFF_CACHE_DIR", folder);
    assert_int_equal(store_one_on(device), 1);
    tuff_destroy_device(device);
    assert_int_equal(take_files(extended, L"*.pipelines"), 1);
}

GPU_TEST(a_cache_folder_that_cannot_be_made_is_a_warning) {
    put_wide(WIDE_FOLDER L"\\file", "", 0);
    tuff_device *device = create_device_with(L"TUFF_CACHE_DIR", WIDE_FOLDER L"\\file\\cache");
    assert_int_equal(store_one_on(device), 1);
    tuff_destroy_device(device);
    assert_int_equal(test_count_warnings(FOLDER "\\file\\cache"), 1);
}

GPU_TEST(the_capture_goes_where_the_variable_says) {
    CreateDirectoryW(WIDE_FOLDER, NULL);
    take_files(WIDE_FOLDER, L"*.json");
    tuff_device *device = create_device_with(L"TUFF_CAPTURE", WIDE_FOLDER L"\\フレーム.json");
    assert_int_equal(store_one_on(device), 1);
    tuff_destroy_device(device);
    assert_int_equal(take_files(WIDE_FOLDER, L"フレーム.json"), 1);
}

GPU_TEST(a_pipeline_file_finds_its_shader) {
    const char text[] = "ComputePipeline(shader: (path: \"二.spv\"))\r\n";
    put_wide(WIDE_FOLDER L"\\二.comp.pipeline.ron", text, strlen(text));
    put_wide(WIDE_FOLDER L"\\二.spv", stores_2, sizeof stores_2);
    tuff_program program = tuff_load_pipeline_file(test_device, FOLDER "\\二.comp.pipeline.ron", NULL);
    assert_int_equal(result_of(program), 2);
    tuff_destroy_program(test_device, program);
}

GPU_TEST(a_picture_is_saved_over_an_older_one_and_loaded) {
    const uint8_t texels[] = {10, 20, 30, 255, 200, 100, 50, 128};
    const tuff_image_desc desc = {.format = VK_FORMAT_R8G8B8A8_SRGB, .width = 2};
    put_wide(WIDE_FOLDER L"\\写真.png", "older", 5);
    expect_ok(
        tuff_save_image(test_graph, tuff_upload_image(test_graph, &desc, texels, sizeof texels), FOLDER "\\写真.png"));

    tuff_image loaded = tuff_load_texture(test_device, FOLDER "\\写真.png", &(tuff_texture_desc){.no_mips = true});
    tuff_bytes bytes = tuff_get(test_graph, tuff_download_image(test_graph, loaded));
    assert_int_equal(bytes.size, sizeof texels);
    assert_memory_equal(bytes.data, texels, sizeof texels);
    tuff_destroy_image(test_device, loaded);
    assert_int_equal(take_files(WIDE_FOLDER, L"写真*"), 1);
}

GPU_TEST(a_picture_may_be_deeper_than_max_path) {
    char folder[512] = FOLDER, path[520];
    wchar_t extended[520] = L"\\\\?\\" WIDE_FOLDER;
    CreateDirectoryW(extended, NULL);
    while (strlen(folder) < MAX_PATH) {
        strcat(folder, "\\a folder of many, many pictures");
        wcscat(extended, L"\\a folder of many, many pictures");
        CreateDirectoryW(extended, NULL);
    }
    snprintf(path, sizeof path, "%s\\deep.png", folder);
    const tuff_image_desc desc = {.format = VK_FORMAT_R8G8B8A8_SRGB, .width = 1};
    expect_ok(tuff_save_image(test_graph, tuff_upload_image(test_graph, &desc, "rgba", 4), path));
    tuff_image loaded = tuff_load_texture(test_device, path, NULL);
    assert_int_equal(tuff_get_image_info(test_device, loaded).width, 1);
    tuff_destroy_image(test_device, loaded);
    assert_int_equal(take_files(extended, L"deep.png"), 1);
}

int main(void) {
    return run_gpu_suite(NULL);
}
