#include "world.h"

#include <string.h>

#include "jobs.h"

/* Errors are the point here, so they are kept and not printed. */
static void write_log(void *user, const tuff_log_message *message) {
    world *self = user;
    if (message->from_validation || getenv("TUFF_TEST_VERBOSE")) {
        test_log_hook().write(NULL, message);
    }
    if (!message->from_validation && message->level == TUFF_LOG_ERROR && self->first_error == TUFF_OK) {
        self->first_error = message->code;
    }
}

static void *allocate(void *user, size_t size) {
    world *self = user;
    bool starved = self->famine && self->heap.fail_at && self->heap.allocations >= self->heap.fail_at;
    return starved ? NULL : test_counting_allocator(&self->heap).allocate(&self->heap, size);
}

static void release(void *user, void *block) {
    world *self = user;
    test_counting_allocator(&self->heap).release(&self->heap, block);
}

tuff_device_desc world_describe(world *world) {
    return (tuff_device_desc){.allocator = {allocate, release, world}, .log = {write_log, world}};
}

bool has_headless_surfaces(void) {
    return vkGetInstanceProcAddr(tuff_get_native_device(test_device).instance, "vkCreateHeadlessSurfaceEXT") != NULL;
}

void world_open(world *world, bool shader_objects) {
    static const char *const extensions[] = {VK_KHR_SURFACE_EXTENSION_NAME, VK_EXT_HEADLESS_SURFACE_EXTENSION_NAME};
    const VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO,
                                           .apiVersion = VK_API_VERSION_1_3};
    const VkInstanceCreateInfo instance = {.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                           .pApplicationInfo = &application,
                                           .enabledLayerCount = 1,
                                           .ppEnabledLayerNames = &(const char *){"VK_LAYER_KHRONOS_validation"},
                                           .enabledExtensionCount = has_headless_surfaces() ? 2 : 0,
                                           .ppEnabledExtensionNames = extensions};
    memset(world, 0, sizeof *world);
    tuff_device_desc desc = world_describe(world);
    desc.adopt =
        (tuff_adopt_desc){.instance = tuff_get_native_device(test_device).instance, .instance_info = &instance};
    desc.shader_objects = shader_objects;
    desc.staging_budget = 1;
    tuff_error error;
    world->device = tuff_create_device(&desc, &error);
    if (!world->device) {
        fail_msg("no device: %s", error.message);
    }
    world->kept_buffer = tuff_create_buffer(world->device, &(tuff_buffer_desc){.name = "kept", .size = TEXELS * 4ull});
    world->kept_image = tuff_create_image(
        world->device,
        &(tuff_image_desc){.name = "kept", .format = VK_FORMAT_R8G8B8A8_UNORM, .width = SIDE, .height = SIDE});
    tuff_graph *graph = tuff_create_graph(world->device, NULL);
    tuff_fill_buffer(graph, world->kept_buffer, KEPT_WORD);
    tuff_clear_image(graph, world->kept_image, (VkClearColorValue){{0, 1, 0, 1}});
    assert_int_equal(tuff_run(graph), TUFF_OK);
    tuff_destroy_graph(graph);
}

void world_destroy_objects(world *world) {
    tuff_device *device = world->device;
    tuff_destroy_graph(world->graph);
    tuff_destroy_graph(world->recording);
    for (uint32_t i = 0; i < WORLD_SLOTS; i++) {
        tuff_destroy_program(device, world->programs[i]);
        tuff_destroy_buffer(device, world->buffers[i]);
        tuff_destroy_image(device, world->images[i]);
        tuff_destroy_accel(device, world->accels[i]);
    }
    tuff_destroy_sampler(device, world->sampler);
    tuff_destroy_query(device, world->query);
    tuff_destroy_swapchain(device, world->swapchain);
    tuff_destroy_buffer(device, world->kept_buffer);
    tuff_destroy_image(device, world->kept_image);
    tuff_wait_idle(device);
}

void world_close(world *world) {
    tuff_destroy_device(world->device);
    if (world->surface) {
        vkDestroySurfaceKHR(tuff_get_native_device(test_device).instance, world->surface, NULL);
    }
    assert_int_equal(world->heap.live_blocks, 0);
    test_expect_no_validation();
}

void world_expect_kept(world *world) {
    uint32_t words[TEXELS], texels[TEXELS];
    assert_int_equal(tuff_read_buffer(world->device, world->kept_buffer, words, sizeof words), TUFF_OK);
    assert_int_equal(tuff_read_image(world->device, world->kept_image, NULL, texels, sizeof texels), TUFF_OK);
    for (uint32_t i = 0; i < TEXELS; i++) {
        assert_int_equal(words[i], KEPT_WORD);
        assert_int_equal(texels[i], KEPT_TEXEL);
    }
}

tuff_result made(world *world, bool exists) {
    tuff_result reason = exists ? TUFF_OK : tuff_get_last_error(world->device, NULL);
    assert_true(exists || reason < TUFF_OK);
    return reason;
}

tuff_result need_graph(world *world) {
    if (!world->graph) {
        world->graph = tuff_create_graph(world->device, &(tuff_graph_desc){.jobs = threaded_jobs(2, &world->jobs)});
    }
    return made(world, world->graph);
}

tuff_result need_buffer(world *world, uint32_t slot, const tuff_buffer_desc *desc) {
    if (!world->buffers[slot].value.id) {
        world->buffers[slot] = tuff_create_buffer(world->device, desc);
    }
    return made(world, world->buffers[slot].value.id);
}

tuff_result need_image(world *world, uint32_t slot, const tuff_image_desc *desc) {
    if (!world->images[slot].value.id) {
        world->images[slot] = tuff_create_image(world->device, desc);
    }
    return made(world, world->images[slot].value.id);
}

tuff_shader_desc compiled(VkShaderStageFlagBits stage, const char *glsl) {
    static struct {
        const char *glsl;
        const tuff_compiled_shader *shader;
    } known[32];
    size_t i = 0;
    while (known[i].glsl && known[i].glsl != glsl) {
        i++;
        assert_true(i < COUNT_OF(known));
    }
    if (!known[i].shader) {
        tuff_error error;
        known[i].glsl = glsl;
        known[i].shader =
            tuff_compile_shader(NULL, &(tuff_program_desc){.shaders = {{.source = glsl, .stage = stage}}}, &error);
        if (!known[i].shader) {
            fail_msg("%s", error.message);
            return (tuff_shader_desc){0};
        }
    }
    return (tuff_shader_desc){.code = known[i].shader->code, .code_size = known[i].shader->code_size};
}

tuff_result need_program(world *world, uint32_t slot, tuff_shader_desc first, const tuff_shader_desc *second) {
    if (!world->programs[slot].id) {
        world->programs[slot] = tuff_create_program(
            world->device, &(tuff_program_desc){.shaders = {first, second ? *second : (tuff_shader_desc){0}}});
    }
    return made(world, world->programs[slot].id);
}

tuff_result check_words(world *world, tuff_buffer buffer, uint32_t first, uint32_t step) {
    tuff_bytes bytes = tuff_get(world->graph, buffer);
    TRY(bytes.result);
    assert_true(bytes.size >= 4);
    for (uint32_t i = 0; i < bytes.size / 4; i++) {
        assert_int_equal(((const uint32_t *)bytes.data)[i], first + i * step);
    }
    return TUFF_OK;
}

tuff_result need_adder(world *world) {
    static const char glsl[] = "#version 460\n"
                               "layout(binding = 0) readonly buffer Src { uint src[]; };"
                               "layout(binding = 1) writeonly buffer Dst { uint dst[]; };"
                               "layout(binding = 2) uniform Amount { uint amount; };"
                               "void main() { uint i = gl_WorkGroupID.x; dst[i] = src[i] + amount + i; }";
    return need_program(world, 0, compiled(VK_SHADER_STAGE_COMPUTE_BIT, glsl), NULL);
}

void add_words(world *world, tuff_graph *graph, tuff_queue queue, tuff_buffer src, tuff_buffer dst, uint32_t amount) {
    tuff_pass *pass = tuff_begin_pass(graph, &(tuff_pass_desc){.name = "add", .queue = queue});
    tuff_bind_program(pass, world->programs[0]);
    tuff_bind_buffer(pass, "Src", src);
    tuff_bind_buffer(pass, "Dst", dst);
    tuff_bind_bytes(pass, "Amount", &amount, sizeof amount);
    tuff_dispatch(pass, TEXELS, 1, 1);
    tuff_end_pass(pass);
}
