/* Several adapters, odd queue families, and memory that runs short. */
#include "cards.h"

#include "base/base.h"

#include <stdio.h>
#include <stdlib.h>

#define MIB (1u << 20)

static struct {
    const char *setting;
    tuff_device *device;
    tuff_graph *graph;
} usual;

static void close_card(void) {
    if (usual.setting) {
        tuff_destroy_device(test_device);
        unsetenv(usual.setting);
        test_device = usual.device;
        test_graph = usual.graph;
        usual.setting = NULL;
    }
}

int card_tear_down(void **state) {
    close_card();
    return test_tear_down(state);
}

void open_card(const char *setting, const char *value) {
    close_card();
    setenv(setting, value, 1);
    tuff_device *device = test_create_device(&(tuff_device_desc){.all_queues = true});
    usual.setting = setting;
    usual.device = test_device;
    usual.graph = test_graph;
    test_device = device;
    test_graph = tuff_create_graph(device, NULL);
}

static void set_number(const char *name, int number) {
    setenv(name, (char[]){(char)('0' + number), '\0'}, 1);
}

static bool chooses_lavapipe(const tuff_device_desc *desc) {
    tuff_adapter_info adapters[2];
    assert_int_equal(tuff_list_adapters(desc, adapters, 2, NULL), 2);
    assert_true(adapters[0].chosen != adapters[1].chosen);
    return adapters[adapters[1].chosen].properties.vendorID == VK_VENDOR_ID_MESA;
}

/* Returns a device on an instance that has SwiftShader beside lavapipe. */
static tuff_device *create_beside_swiftshader(void) {
    char own[1024], both[2048];
    const char *deps = getenv("TUFF_DEPS_DIR");
    int length = snprintf(both, sizeof both, "%s/swiftshader/vk_swiftshader_icd.json", deps ? deps : ".deps");
    FILE *file = fopen(both, "r");
    if (!file) {
        skip();
    }
    fclose(file);
    snprintf(own, sizeof own, "%s", getenv("VK_DRIVER_FILES"));
    snprintf(both + length, sizeof both - (size_t)length, ":%s", own);
    setenv("VK_DRIVER_FILES", both, 1);
    tuff_device *device = test_create_device(&(tuff_device_desc){.adapter = "llvmpipe"});
    setenv("VK_DRIVER_FILES", own, 1);
    return device;
}

GPU_TEST(of_two_adapters_the_better_one_that_fits_is_chosen) {
    static const VkPhysicalDeviceType best_first[] = {
        VK_PHYSICAL_DEVICE_TYPE_DISCRETE_GPU, VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU,
        VK_PHYSICAL_DEVICE_TYPE_VIRTUAL_GPU, VK_PHYSICAL_DEVICE_TYPE_OTHER, VK_PHYSICAL_DEVICE_TYPE_CPU};
    tuff_device *owner = create_beside_swiftshader();
    tuff_device_desc desc = {.adopt.instance = tuff_get_native_device(owner).instance, .log = test_log_hook()};
    for (size_t i = 0; i + 1 < COUNT_OF(best_first); i++) {
        for (size_t better = 0; better < 2; better++) {
            set_number("TUFF_LAYER_TYPE", best_first[i + !better]);
            set_number("TUFF_LAYER_OTHER_TYPE", best_first[i + better]);
            assert_int_equal(chooses_lavapipe(&desc), better);
        }
    }
    set_number("TUFF_LAYER_TYPE", VK_PHYSICAL_DEVICE_TYPE_CPU);
    unsetenv("TUFF_LAYER_OTHER_TYPE");
    desc.required_features = TUFF_FEATURE_GEOMETRY_SHADERS;
    assert_true(chooses_lavapipe(&desc));
    desc.adapter = "swiftshader";
    tuff_error error;
    assert_null(tuff_create_device(&desc, &error));
    expect_text(error.message, "lacks geometry shaders", "not the one asked for");

    // The device is made from the survey of its own adapter, wherever that is in the list.
    for (uint32_t index = 0; index < 2; index++) {
        tuff_device *device =
            test_create_device(&(tuff_device_desc){.adopt = desc.adopt, .adapter = index ? "1" : "0"});
        const tuff_device_info *info = tuff_get_device_info(device);
        assert_int_equal(info->adapter_index, index);
        assert_int_equal(tuff_has_features(device, TUFF_FEATURE_GEOMETRY_SHADERS),
                         info->properties.vendorID == VK_VENDOR_ID_MESA);
        tuff_destroy_device(device);
    }

    // Of one type, a whole driver goes before a portability driver.
    unsetenv("TUFF_LAYER_TYPE");
    desc = (tuff_device_desc){.adopt = desc.adopt};
    setenv("TUFF_LAYER_OTHER_PORTABILITY", "0", 1);
    assert_true(chooses_lavapipe(&desc));
    unsetenv("TUFF_LAYER_OTHER_PORTABILITY");
    setenv("TUFF_LAYER_PORTABILITY", "0", 1);
    assert_false(chooses_lavapipe(&desc));
    set_number("TUFF_LAYER_OTHER_TYPE", VK_PHYSICAL_DEVICE_TYPE_INTEGRATED_GPU);
    assert_true(chooses_lavapipe(&desc));
    unsetenv("TUFF_LAYER_OTHER_TYPE");
    unsetenv("TUFF_LAYER_PORTABILITY");
    tuff_destroy_device(owner);
}

GPU_TEST(a_graphics_family_without_compute_draws_and_does_not_dispatch) {
    open_card("TUFF_LAYER_DRAWING_FAMILY", "1");
    const tuff_queue drawing = tuff_queue_at(3, 0);
    tuff_buffer buffer = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4});
    tuff_pass *pass =
        tuff_begin_render_pass(test_graph, &(tuff_render_pass_desc){.area.extent = {1, 1}, .queue = drawing});
    tuff_bind_program(pass,
                      test_graphics_program(NULL, "layout(binding = 0) buffer B { uint x; }; void main() { x = 7; }"));
    tuff_bind_buffer(pass, "B", buffer);
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
    // Its barrier is to name only the shader stages that the queue has.
    tuff_release(test_graph, buffer.value, TUFF_ACCESS_ATTRIBUTE_READ | TUFF_ACCESS_SHADER_READ, drawing);
    expect_ok(tuff_run(test_graph));
    expect_words(buffer, 7);

    pass = tuff_begin_pass(test_graph, &(tuff_pass_desc){.queue = drawing, .side_effects = true});
    tuff_bind_program(pass, test_compute_program("void main() {}"));
    tuff_use(pass, buffer.value, TUFF_ACCESS_FRAGMENT_READ);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    expect_run_error(TUFF_ERROR_UNSUPPORTED, "family 3", "needs a compute queue");

    VkBuffer native = tuff_get_native_buffer(test_device, buffer).buffer;
    const tuff_buffer_desc desc = {.size = 4,
                                   .usage = VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT};
    tuff_import_desc last = {.access = TUFF_ACCESS_INDIRECT_READ, .queue = drawing};
    assert_int_not_equal(tuff_import_buffer(test_device, native, &desc, &last).value.id, 0);
    last.access = TUFF_ACCESS_COMPUTE_WRITE;
    assert_int_equal(tuff_import_buffer(test_device, native, &desc, &last).value.id, 0);
    expect_error(TUFF_ERROR_ARGUMENT, "compute write", "family 3");
}

/* Begins a pass whose program writes red to two images that are cleared to blue. */
static tuff_pass *begin_on_two(tuff_program program, tuff_image images[2]) {
    tuff_render_pass_desc desc = {.side_effects = true};
    for (uint32_t i = 0; i < 2; i++) {
        images[i] = tuff_declare_image(test_graph,
                                       &(tuff_image_desc){.format = VK_FORMAT_R8G8B8A8_UNORM, .width = 1, .height = 1});
        desc.color[i].image = images[i];
        desc.color[i].clear = true;
        desc.color[i].clear_color = (VkClearColorValue){{0, 0, 1, 1}};
    }
    tuff_pass *pass = tuff_begin_render_pass(test_graph, &desc);
    tuff_bind_program(pass, program);
    return pass;
}

GPU_TEST(without_independent_blending_all_attachments_need_one_state) {
    open_card("TUFF_LAYER_INDEPENDENT_BLEND", "0");
    tuff_program program = test_graphics_program(
        NULL, "layout(location = 0) out vec4 c[2]; void main() { c[0] = c[1] = vec4(1, 0, 0, 1); }");
    const struct {
        tuff_blend blend;
        VkColorComponentFlags mask;
    } seconds[] = {{TUFF_BLEND_OFF, 0xF}, {TUFF_BLEND_MULTIPLY, 0xF}, {TUFF_BLEND_ADD, 0x7}};
    tuff_image images[2];
    for (size_t i = 0; i < COUNT_OF(seconds); i++) {
        tuff_pass *pass = begin_on_two(program, images);
        tuff_set_blend(pass, 0, TUFF_BLEND_ADD);
        tuff_set_blend(pass, 1, seconds[i].blend);
        tuff_set_write_mask(pass, 1, seconds[i].mask);
        tuff_draw_fullscreen(pass);
        tuff_end_pass(pass);
        expect_run_error(TUFF_ERROR_UNSUPPORTED, "attachments 0 and 1", "independentBlend");
    }
    tuff_pass *pass = begin_on_two(program, images);
    tuff_set_blend(pass, TUFF_ALL, TUFF_BLEND_ADD);
    tuff_draw_fullscreen(pass);
    tuff_end_pass(pass);
    expect_color(images[0], 255, 0, 255, 255, 0);
    expect_color(images[1], 255, 0, 255, 255, 0);
}

GPU_TEST(allocations_stop_at_the_count_that_the_device_allows) {
    open_card("TUFF_LAYER_ALLOCATIONS", "8");
    const tuff_buffer_desc desc = {.size = 4, .dedicated = true};
    tuff_buffer last = {0};
    for (int i = 0; i < 8; i++) {
        last = tuff_create_buffer(test_device, &desc);
        assert_int_not_equal(last.value.id, 0);
    }
    assert_int_equal(tuff_create_buffer(test_device, &desc).value.id, 0);
    expect_error(TUFF_ERROR_LIMIT, "8 allocations", "`dedicated`");
    tuff_destroy_buffer(test_device, last);
    assert_int_not_equal(tuff_create_buffer(test_device, &desc).value.id, 0);
}

GPU_TEST(a_heap_is_never_asked_for_more_than_its_size) {
    open_card("TUFF_LAYER_DEVICE_HEAP", "0x100000");
    tuff_buffer created = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 2 * MIB});
    tuff_buffer declared = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 2 * MIB});
    tuff_image image =
        tuff_create_image(test_device, &(tuff_image_desc){.format = VK_FORMAT_R32_UINT, .width = 1024, .height = 512});
    tuff_fill_buffer(test_graph, declared, 7);
    tuff_copy(test_graph, declared.value, image.value);
    tuff_copy(test_graph, image.value, created.value);
    expect_words(tuff_range(created, 2 * MIB - 4, 4), 7);
}

GPU_TEST(an_image_goes_without_the_flags_that_its_format_cannot_have) {
    const tuff_image_desc descs[] = {{.format = VK_FORMAT_R16G16_UNORM, .width = 1, .height = 1, .layers = 6},
                                     {.format = VK_FORMAT_R16G16_UNORM, .width = 1, .depth = 6}};
    for (size_t i = 0; i < COUNT_OF(descs); i++) {
        tuff_image created = tuff_create_image(test_device, &descs[i]);
        tuff_image declared = tuff_declare_image(test_graph, &descs[i]);
        tuff_clear_image(test_graph, declared, (VkClearColorValue){{1, 0}});
        tuff_copy(test_graph, declared.value, created.value);
        expect_filled(tuff_download_image(test_graph, created), 0xFFFF);
    }
    tuff_image_desc cube = descs[0];
    cube.type = TUFF_IMAGE_CUBE;
    assert_int_equal(tuff_create_image(test_device, &cube).value.id, 0);
    expect_error(TUFF_ERROR_FORMAT, "R16G16_UNORM", "flags 0x10");
}

GPU_TEST(a_format_that_cannot_be_fetched_can_still_be_stored_to_in_a_buffer) {
    tuff_buffer texels = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 8});
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, test_compute_program("layout(binding = 0, rgba16) uniform writeonly imageBuffer texels;"
                                                 "void main() { imageStore(texels, 0, vec4(1, 0, 0, 1)); }"));
    tuff_bind_texel_buffer(pass, "texels", texels, VK_FORMAT_R16G16B16A16_UNORM);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    expect_words(texels, 0xFFFF, 0xFFFF0000);
}

GPU_TEST(the_bindless_heap_is_no_larger_than_a_set_can_be) {
    assert_int_equal(tuff_get_heap_capacity(test_device, TUFF_HEAP_SAMPLED_IMAGE), 50000);
    tuff_buffer buffer = tuff_create_buffer(test_device, &(tuff_buffer_desc){.size = 4});
    assert_int_equal(tuff_get_heap_index(test_device, buffer.value, TUFF_HEAP_BUFFER), 0);
}

int main(void) {
    return run_gpu_suite(NULL);
}
