/* Shaders as files: stages, encodings, includes, languages, bad input, and reloading. */
#include "common.h"

#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#if defined(_WIN32)
#include <share.h>
#else
#include <sys/resource.h>
#endif

static const tuff_compiled_shader *compile(const tuff_program_desc *desc) {
    tuff_error error;
    const tuff_compiled_shader *shader = tuff_compile_shader(test_device, desc, &error);
    if (!shader) {
        fail_msg("%s", error.message);
    }
    return shader;
}

static VkShaderStageFlags stage_of(const char *name, const char *text, VkShaderStageFlagBits stated) {
    const tuff_compiled_shader *shader =
        compile(&(tuff_program_desc){.shaders = {{.name = name, .source = text, .stage = stated}}});
    VkShaderStageFlags stage = shader->stage;
    tuff_free_shader(shader);
    return stage;
}

TEST(stage_is_stated_or_comes_from_the_pragma_or_the_extension) {
    const char *plain = VERSION "void main() {}", *pragma = VERSION "#pragma shader_stage(vertex)\nvoid main() {}";
    assert_int_equal(stage_of("a.comp", plain, 0), VK_SHADER_STAGE_COMPUTE_BIT);
    assert_int_equal(stage_of("a.comp/b.FRAG.glsl", plain, 0), VK_SHADER_STAGE_FRAGMENT_BIT);
    assert_int_equal(stage_of("a.glsl", pragma, 0), VK_SHADER_STAGE_VERTEX_BIT);
    assert_int_equal(stage_of("a.frag", pragma, 0), VK_SHADER_STAGE_VERTEX_BIT);
    assert_int_equal(stage_of("a.frag", pragma, VK_SHADER_STAGE_COMPUTE_BIT), VK_SHADER_STAGE_COMPUTE_BIT);
    assert_int_equal(stage_of("a.rmiss", VERSION "#extension GL_EXT_ray_tracing : require\nvoid main() {}", 0),
                     VK_SHADER_STAGE_MISS_BIT_KHR);
    put_file("unknown.glsl", plain);
    expect_file_refusal("unknown.glsl", TUFF_ERROR_SHADER, "unknown.glsl", "stage is unknown");
}

/* Writes Latin-1 text in units of this many bytes. */
static void put_encoded(const char *path, const char *mark, size_t mark_size, size_t unit, bool big_endian,
                        const char *line_end, const char *text) {
    char bytes[2048] = {0};
    size_t size = mark_size;
    memcpy(bytes, mark, mark_size);
    for (; *text; text++) {
        const char *end = *text == '\n' ? line_end + strlen(line_end) : text + 1;
        for (const char *c = *text == '\n' ? line_end : text; c < end; c++, size += unit) {
            bytes[size + (big_endian ? unit - 1 : 0)] = *c;
        }
    }
    put_bytes(path, bytes, size);
}

TEST(every_encoding_gives_the_clean_result_in_a_file_and_its_include) {
    static const struct {
        const char *mark;
        size_t mark_size, unit;
        bool big_endian;
        const char *line_end;
    } forms[] = {
        {"", 0, 1, false, "\n"},           {"\xEF\xBB\xBF", 3, 1, false, "\r\n"}, {"", 0, 1, false, "\r"},
        {"\xFF\xFE", 2, 2, false, "\r\n"}, {"\xFE\xFF", 2, 2, true, "\n"},        {"", 0, 2, false, "\n"},
        {"", 0, 2, true, "\r\n"},          {"\xFF\xFE\0\0", 4, 4, false, "\n"},   {"\0\0\xFE\xFF", 4, 4, true, "\n"},
    };
    const char *path = "mes donn\xC3\xA9"
                       "es/d\xC3\xA9j\xC3\xA0 vu.comp";
    for (uint32_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        char include[64];
        snprintf(include, sizeof include, "// \xE9t\xE9 \xFF\n#define N \\\n%u\n", 100 + i);
        put_encoded(path, forms[i].mark, forms[i].mark_size, forms[i].unit, forms[i].big_endian, forms[i].line_end,
                    VERSION "// caf\xE9\n#include \"n n.glsl\"\n" STORES(N + __LINE__));
        put_encoded("mes donn\xC3\xA9"
                    "es/n n.glsl",
                    forms[i].mark, forms[i].mark_size, forms[i].unit, forms[i].big_endian, forms[i].line_end, include);
        assert_int_equal(result_of_file(path), 100 + i + 5);
    }
}

static bool find_virtual(void *user, const char *name, const char *from, const void **data, size_t *size) {
    (void)from;
    *data = *(const char **)user;
    *size = strlen(*data);
    return !strcmp(name, "virtual.glsl");
}

TEST(includes_come_from_the_hook_the_including_folder_and_the_search_paths) {
    const char *hooked = "#define A 1";
    put_file("inc/main.comp", VERSION
             "#include \"virtual.glsl\"\n#include \"deep\\b.glsl\"\n#include <d.glsl>\n" STORES(A + B + D + E + F));
    put_file("inc/virtual.glsl", "#error the hook comes first");
    put_file("inc/deep/b.glsl", "#include \"c.glsl\"\n");
    put_file("inc/deep/c.glsl", "#define B 20");
    put_file("inc/c.glsl", "#error the folder of b.glsl comes first");
    put_file("lib/d.glsl", "#define D 300");
    tuff_program_desc desc = {.shaders = {{"inc/main.comp"}},
                              .includes = {find_virtual, (void *)&hooked},
                              .include_paths = (const char *[]){"nowhere", "lib"},
                              .include_path_count = 2,
                              .defines = (const char *[]){"E=(2*2000)", "F"},
                              .define_count = 2};
    tuff_program program = tuff_create_program(test_device, &desc);
    assert_int_equal(result_of(program), 4322);

    const tuff_compiled_shader *shader = compile(&desc);
    assert_int_equal(shader->file_count, 4);
    assert_string_equal(shader->files[0], "inc/main.comp");
    assert_string_equal(shader->files[2], "inc/deep/c.glsl");
    tuff_free_shader(shader);

    tuff_reload_programs(test_device);
    hooked = "#define A 5";
    assert_int_equal(tuff_reload_programs(test_device), 1);
    assert_int_equal(result_of(program), 4326);
    tuff_destroy_program(test_device, program);
}

TEST(guarded_files_may_include_each_other) {
    put_file("guard/a.glsl", "#ifndef A\n#define A 7\n#include \"b.glsl\"\n#endif\n");
    put_file("guard/b.glsl",
             "#pragma once\n#include \"../guard/b.glsl\"\n#include \"a.glsl\"\nconst uint b = __LINE__ * 2;\n");
    put_file("guard/main.comp", VERSION "#include \"a.glsl\"\n#include \"b.glsl\"\n" STORES(A * b));
    assert_int_equal(result_of_file("guard/main.comp"), 56);
}

TEST(include_cycles_and_bombs_are_refused) {
    put_file("cycle/a.glsl", "#include \"a.glsl\"\n#include \"a.glsl\"\n");
    put_file("cycle/main.comp", VERSION "#include \"a.glsl\"\n" STORES(1));
    expect_file_refusal("cycle/main.comp", TUFF_ERROR_LIMIT, "cycle/a.glsl:1", "include cycle");
    for (int i = 0; i <= 40; i++) {
        char name[32], text[64];
        snprintf(name, sizeof name, "cycle/%d.glsl", i);
        snprintf(text, sizeof text, "#include \"%d.glsl\"\n#include \"%d.glsl\"\n", i + 1, i + 1);
        put_file(name, i < 40 ? text : "\n");
    }
    put_file("cycle/main.comp", VERSION "#include \"0.glsl\"\n" STORES(1));
    expect_file_refusal("cycle/main.comp", TUFF_ERROR_LIMIT, "4096 includes");
}

TEST(errors_name_the_file_and_the_line) {
    put_file("bad/part.glsl", "\r\n\r\nuint f() { return missing; }\r\n");
    put_file("bad/main.comp", VERSION "#include \"part.glsl\"\n" STORES(f()));
    expect_file_refusal("bad/main.comp", TUFF_ERROR_SHADER, "bad/part.glsl:3", "missing");
    put_file("bad/main.comp", VERSION "\n#include \"gone.glsl\"\n" STORES(1));
    expect_file_refusal("bad/main.comp", TUFF_ERROR_SHADER, "bad/main.comp:3", "cannot find \"gone.glsl\"");
}

TEST(files_that_are_not_shaders_are_refused) {
    expect_file_refusal("no such.comp", TUFF_ERROR_FILE, "no such.comp", "no such file");
    expect_file_refusal(".", TUFF_ERROR_FILE, "not a regular file");
    put_file("empty.comp", "");
    expect_file_refusal("empty.comp", TUFF_ERROR_SHADER, "empty.comp is empty");
    assert_int_equal(truncate("empty.comp", (16 << 20) + 1), 0);
    expect_file_refusal("empty.comp", TUFF_ERROR_LIMIT, "16777217 bytes");
    assert_int_equal(remove("empty.comp"), 0);
    put_bytes("picture.comp", "\x89PNG\r\n\x1A\n\0\0\0\rIHDR", 16);
    expect_file_refusal("picture.comp", TUFF_ERROR_SHADER, "picture.comp", "not SPIR-V", "not text");
    put_file("text.spv", VERSION STORES(1));
    expect_file_refusal("text.spv", TUFF_ERROR_SHADER, "text.spv", "magic number");
}

TEST(mistakes_in_a_description_are_refused) {
    expect_refusal(NULL, TUFF_ERROR_ARGUMENT, "0 shaders");
    expect_refusal((&(tuff_program_desc){.shaders = {{.path = "a", .source = "b"}}}), TUFF_ERROR_ARGUMENT,
                   "exactly one");
    expect_refusal((&(tuff_program_desc){.shaders = {{.source = "b", .stage = 3}}}), TUFF_ERROR_ARGUMENT,
                   "not one shader stage");
    expect_refusal(COMPUTE_DESC("x", .define_count = 1), TUFF_ERROR_ARGUMENT, "`defines`");
    expect_refusal(COMPUTE_DESC("x", .defines = (const char *[]){"A=1\n#error"}, .define_count = 1),
                   TUFF_ERROR_ARGUMENT, "one line");
    expect_refusal(COMPUTE_DESC("x", .constant_count = 1), TUFF_ERROR_ARGUMENT, "`constants`");
    assert_int_equal(tuff_load_program(NULL, "a", NULL).id, 0);
    assert_null(tuff_reflect_program(test_device, (tuff_program){0}));
    expect_error(TUFF_ERROR_HANDLE, "program");
}

TEST(spirv_is_recognized_by_its_content_in_either_byte_order) {
    const tuff_compiled_shader *shader = compile(COMPUTE_DESC(VERSION STORES(77)));
    put_bytes("misnamed.frag", shader->code, shader->code_size);
    assert_int_equal(result_of_file("misnamed.frag"), 77);
    unsigned char swapped[4096];
    assert_true(shader->code_size < sizeof swapped);
    for (size_t i = 0; i < shader->code_size; i++) {
        swapped[1 + i] = ((const unsigned char *)shader->code)[i ^ 3];
    }
    tuff_program_desc unaligned = {.shaders = {{.code = swapped + 1, .code_size = shader->code_size}}};
    assert_int_equal(result_of(tuff_create_program(test_device, &unaligned)), 77);
    unaligned.shaders[0].entry = "other";
    expect_refusal(&unaligned, TUFF_ERROR_SHADER, "no entry point \"other\"", "\"main\" (compute)");
    tuff_free_shader(shader);
}

static uint32_t *find_instruction(uint32_t *words, uint32_t opcode) {
    for (words += 5; (*words & 0xFFFF) != opcode;) {
        words += *words >> 16;
    }
    return words;
}

/* Puts an instruction before the first one with this opcode. */
static void insert_instruction(uint32_t *words, size_t *size, uint32_t before, const uint32_t *instruction) {
    uint32_t *place = find_instruction(words, before), length = *instruction >> 16;
    memmove(place + length, place, *size - 4 * (size_t)(place - words));
    memcpy(place, instruction, 4 * length);
    *size += 4 * length;
}

TEST(spirv_with_notes_that_the_validator_does_not_know_runs) {
    enum {
        SOURCE = 3,
        EXT_INST_IMPORT = 11,
        EXT_INST = 12,
        TYPE_VOID = 19,
        FUNCTION = 54
    };
    const tuff_compiled_shader *shader = compile(COMPUTE_DESC(VERSION STORES(78)));
    uint32_t words[1024];
    size_t size = shader->code_size;
    assert_true(size < sizeof words / 2);
    memcpy(words, shader->code, size);
    find_instruction(words, SOURCE)[1] = 99;
    uint32_t set = words[3]++, note = words[3]++, import[11] = {11 << 16 | EXT_INST_IMPORT, set};
    memcpy(import + 2, "NonSemantic.Shader.DebugInfo.100", 32);
    insert_instruction(words, &size, EXT_INST_IMPORT, import);
    insert_instruction(words, &size, FUNCTION,
                       (uint32_t[]){5 << 16 | EXT_INST, find_instruction(words, TYPE_VOID)[1], note, set, 2});
    tuff_program_desc desc = {.shaders = {{.code = words, .code_size = size}}};
    assert_int_equal(result_of(tuff_create_program(test_device, &desc)), 78);
    tuff_free_shader(shader);
}

TEST(spirv_with_an_extension_that_the_validator_does_not_know_is_checked_as_far_as_it_can_be) {
    enum {
        SOURCE = 3,
        EXTENSION = 10,
        EXT_INST_IMPORT = 11,
        EXECUTION_MODE = 16,
        STORE = 62,
        FUNCTION = 54,
        UNTYPED_VARIABLE = 4418,
        UNKNOWN = 60000
    };
    const tuff_compiled_shader *shader = compile(COMPUTE_DESC(VERSION STORES(79)));
    uint32_t words[1024], extension[6] = {6 << 16 | EXTENSION};
    memcpy(extension + 1, "SPV_KHR_from_2040", 17);
    tuff_program_desc desc = {.shaders = {{.code = words, .code_size = shader->code_size}}};
    size_t *size = &desc.shaders[0].code_size;
    memcpy(words, shader->code, *size);
    tuff_free_shader(shader);
    uint32_t function = find_instruction(words, FUNCTION)[2];
    insert_instruction(words, size, SOURCE, (uint32_t[]){3 << 16 | EXECUTION_MODE, function, UNKNOWN});
    expect_refusal(&desc, TUFF_ERROR_SHADER, "not valid SPIR-V", "execution mode");

    insert_instruction(words, size, EXT_INST_IMPORT, extension);
    shader = tuff_compile_shader(NULL, &desc, NULL);
    assert_non_null(shader);
    tuff_free_shader(shader);
    expect_refusal(&desc, TUFF_ERROR_UNSUPPORTED, "SPV_KHR_from_2040");

    uint32_t *store = find_instruction(words, STORE);
    store[1] = store[2];
    expect_refusal(&desc, TUFF_ERROR_SHADER, "not valid SPIR-V", "OpStore");

    insert_instruction(words, size, FUNCTION, (uint32_t[]){4 << 16 | UNTYPED_VARIABLE, 1, words[3]++, 0});
    expect_refusal(&desc, TUFF_ERROR_UNSUPPORTED, "untyped variables");
}

TEST(pragma_once_works_in_any_spelling_with_no_warning) {
    put_file("once/a.h", "/* first */ #  pragma   once // of two\nconst uint A = 3;");
    put_file("once/not.h", "/*\n#pragma once\n*/\n+ 1");
    put_file("once/main.comp", VERSION "#pragma once\n#include \"a.h\"\n#include \"../once/a.h\"\n" RESULT
                                       "void main() { result = A\n#include \"not.h\"\n#include \"not.h\"\n; }");
    tuff_program program = tuff_load_program(test_device, "once/main.comp", NULL);
    assert_int_equal(result_of(program), 5);
    assert_int_equal(test_count_warnings("pragma"), 0);
    tuff_destroy_program(test_device, program);
}

TEST(damaged_spirv_never_reaches_the_driver) {
    const tuff_compiled_shader *shader = compile(COMPUTE_DESC(VERSION STORES(result * 3)));
    uint32_t words[1024], count = (uint32_t)(shader->code_size / 4);
    assert_true(count <= 1024);
    tuff_program_desc desc = {.shaders = {{.code = words}}};
    memcpy(words, shader->code, shader->code_size);
    for (desc.shaders[0].code_size = 4; desc.shaders[0].code_size < shader->code_size; desc.shaders[0].code_size += 3) {
        expect_refusal(&desc, TUFF_ERROR_SHADER, "not valid SPIR-V");
    }
    // What survives is valid, and the validation layer looks at its module.
    desc.shaders[0].code_size = shader->code_size;
    uint32_t refused = 0;
    for (uint32_t i = 1; i < count; i++) {
        words[i] ^= 1u << (i * 7 % 20);
        tuff_program program = tuff_create_program(test_device, &desc);
        refused += tuff_get_last_error(test_device, NULL) != TUFF_OK;
        tuff_destroy_program(test_device, program);
        words[i] = shader->code[i];
    }
    assert_true(refused > count / 2);
    tuff_free_shader(shader);
}

TEST(hlsl_runs_with_a_named_entry_point) {
    put_file("twice.hlsli", "uint twice(uint x) { return 2 * x; }");
    put_file("fill.comp.hlsl", "#include \"twice.hlsli\"\nRWStructuredBuffer<uint> values : register(u0);\n"
                               "[numthreads(1, 1, 1)] void fill() { values[0] = twice(N); }\n");
    tuff_program_desc desc = {.shaders = {{.path = "fill.comp.hlsl", .entry = "fill"}},
                              .defines = (const char *[]){"N=21"},
                              .define_count = 1};
    assert_int_equal(result_of(tuff_create_program(test_device, &desc)), 42);
    desc.shaders[0].entry = "missing";
    desc.compiler = &(tuff_compiler_desc){.hlsl = "built-in"};
    expect_refusal(&desc, TUFF_ERROR_SHADER, "fill.comp.hlsl", "Entry point not found");
}

TEST(glsl_runs_with_a_named_entry_point) {
    const char *text = VERSION RESULT "void main() { result = 1; }\nvoid second() { result = 2; }\n";
    tuff_program_desc desc = {.shaders = {{.name = "two.comp", .source = text, .entry = "second"}}};
    assert_int_equal(result_of(tuff_create_program(test_device, &desc)), 2);
    desc.shaders[0].entry = "main";
    assert_int_equal(result_of(tuff_create_program(test_device, &desc)), 1);
    desc.shaders[0].entry = "renamed";
    const tuff_compiled_shader *shader = compile(&desc);
    desc.shaders[0] = (tuff_shader_desc){.code = shader->code, .code_size = shader->code_size, .entry = "renamed"};
    assert_int_equal(result_of(tuff_create_program(test_device, &desc)), 1);
    tuff_free_shader(shader);
}

TEST(a_module_that_is_loaded_twice_is_made_once) {
    put_file("twice.comp", VERSION STORES(1234));
    tuff_device_stats before = tuff_get_device_stats(test_device);
    tuff_program first = tuff_load_program(test_device, "twice.comp", NULL);
    tuff_program second = tuff_load_program(test_device, "twice.comp", NULL);
    tuff_device_stats after = tuff_get_device_stats(test_device);
    assert_int_equal(after.shader_modules_made - before.shader_modules_made, 1);
    assert_int_equal(after.shaders_compiled - before.shaders_compiled, 1);
    tuff_destroy_program(test_device, first);
    assert_int_equal(result_of(second), 1234);
}

TEST(compiler_warnings_are_logged) {
    assert_int_equal(result_of(test_compute_program("#extension GL_NO_such_thing : warn\n" STORES(5))), 5);
    assert_int_equal(test_count_warnings("GL_NO_such_thing"), 1);
}

/* Earlier tests have changed the files of programs that they left. */
static void catch_up_with_edits(void) {
    tuff_reload_programs(test_device);
    tuff_get_last_error(test_device, NULL);
}

TEST(reloading_follows_edits_renames_and_repairs) {
    catch_up_with_edits();
    put_file("hot/n.glsl", "#define N 1");
    put_file("hot/main.comp", VERSION "#include \"n.glsl\"\n" STORES(N));
    tuff_program program = tuff_load_program(test_device, "hot/main.comp", NULL);
    assert_int_equal(tuff_reload_programs(test_device), 0);

    put_file("hot/n.glsl", "#define N 2");
    assert_int_equal(tuff_reload_programs(test_device), 1);
    assert_int_equal(result_of(program), 2);
    put_file("hot/n.glsl", "#define N 2");
    assert_int_equal(tuff_reload_programs(test_device), 0);

    assert_int_equal(rename("hot/main.comp", "hot/main.comp~"), 0);
    assert_int_equal(tuff_reload_programs(test_device), 0);
    assert_int_equal(tuff_get_last_error(test_device, NULL), TUFF_OK);
    put_file("hot/saving", VERSION "#include \"n.glsl\"\n" STORES(N + 10));
    assert_int_equal(rename("hot/saving", "hot/main.comp"), 0);
    assert_int_equal(tuff_reload_programs(test_device), 1);
    assert_int_equal(result_of(program), 12);

    remove("hot/new.glsl");
    put_file("hot/n.glsl", "#include \"new.glsl\"\n");
    assert_int_equal(tuff_reload_programs(test_device), 0);
    expect_error(TUFF_ERROR_SHADER, "hot/n.glsl:1", "stays as it was");
    assert_int_equal(tuff_reload_programs(test_device), 0);
    assert_int_equal(tuff_get_last_error(test_device, NULL), TUFF_OK);
    assert_int_equal(result_of(program), 12);

    put_file("hot/new.glsl", "#define N 3");
    assert_int_equal(tuff_reload_programs(test_device), 1);
    assert_int_equal(result_of(program), 13);
    tuff_destroy_program(test_device, program);
    put_file("hot/new.glsl", "#define N 4");
    assert_int_equal(tuff_reload_programs(test_device), 0);
}

/* Makes busy.comp impossible to open, or possible again. On Windows it is locked, as an editor may do. */
static void set_busy(bool busy) {
#if defined(_WIN32)
    static FILE *lock;
    if (busy) {
        lock = _fsopen("busy.comp", "rb", _SH_DENYRW);
        assert_non_null(lock);
    } else {
        fclose(lock);
    }
#else
    static struct rlimit usual;
    if (busy) {
        assert_int_equal(getrlimit(RLIMIT_NOFILE, &usual), 0);
    }
    assert_int_equal(setrlimit(RLIMIT_NOFILE, &(struct rlimit){busy ? 0 : usual.rlim_cur, usual.rlim_max}), 0);
#endif
}

TEST(an_edit_that_cannot_be_read_at_first_is_reloaded_later) {
    catch_up_with_edits();
    put_file("busy.comp", VERSION STORES(1));
    tuff_program program = tuff_load_program(test_device, "busy.comp", NULL);
    put_file("busy.comp", VERSION STORES(2));
    // A file that has just been written is read again in any case.
    nanosleep(&(struct timespec){.tv_nsec = 100000000}, NULL);

    set_busy(true);
    uint32_t reloaded = tuff_reload_programs(test_device);
    tuff_result first = tuff_get_last_error(test_device, NULL);
    reloaded += tuff_reload_programs(test_device);
    tuff_result second = tuff_get_last_error(test_device, NULL);
    set_busy(false);
    assert_int_equal(reloaded, 0);
    assert_int_equal(first, TUFF_ERROR_FILE);
    assert_int_equal(second, TUFF_OK);

    catch_up_with_edits();
    assert_int_equal(result_of(program), 2);
    tuff_destroy_program(test_device, program);
}

static bool give_text(void *text, const char *name, const char *from, const void **data, size_t *size) {
    (void)name;
    (void)from;
    *data = *(const char **)text;
    *size = *data ? strlen(*data) : 0;
    return *data != NULL;
}

TEST(an_include_that_the_hook_lacks_for_a_while_is_reloaded_later) {
    catch_up_with_edits();
    const char *text = "#define N 1";
    put_file("hooked.comp", VERSION "#include \"from-hook\"\n" STORES(N));
    tuff_program program = tuff_create_program(
        test_device, &(tuff_program_desc){.shaders = {{"hooked.comp"}}, .includes = {give_text, (void *)&text}});
    text = NULL;
    put_file("hooked.comp", VERSION "#include \"from-hook\"\n" STORES(N + 10));
    assert_int_equal(tuff_reload_programs(test_device), 0);
    expect_error(TUFF_ERROR_SHADER, "from-hook");
    text = "#define N 1";
    assert_int_equal(tuff_reload_programs(test_device), 1);
    assert_int_equal(result_of(program), 11);
    tuff_destroy_program(test_device, program);
}

TEST(a_pending_pass_keeps_the_build_that_it_bound) {
    catch_up_with_edits();
    char define[] = "N=5";
    put_file("pending.comp", VERSION STORES(N));
    tuff_program program = tuff_create_program(
        test_device,
        &(tuff_program_desc){.shaders = {{"pending.comp"}}, .defines = (const char *[]){define}, .define_count = 1});
    define[2] = '9';
    tuff_buffer buffer = tuff_declare_buffer(test_graph, &(tuff_buffer_desc){.size = 4});
    tuff_pass *pass = tuff_begin_pass(test_graph, NULL);
    tuff_bind_program(pass, program);
    tuff_bind_buffer(pass, "Result", buffer);
    tuff_dispatch(pass, 1, 1, 1);
    tuff_end_pass(pass);
    put_file("pending.comp", VERSION STORES(N + 1));
    assert_int_equal(tuff_reload_programs(test_device), 1);
    assert_int_equal(result_of(program), 6);
    tuff_destroy_program(test_device, program);
    expect_words(buffer, 5);
}

TEST(each_failed_allocation_is_an_error_and_leaks_nothing) {
    put_file("oom/part.glsl",
             "#pragma once\nlayout(input_attachment_index = 0, binding = 1) uniform subpassInput last;\n");
    uint32_t failures = 0;
    for (bool reached = true; reached;) {
        char define[32];
        snprintf(define, sizeof define, "N=%u", failures / 8);
        put_file("oom/main.frag",
                 VERSION "#include \"part.glsl\"\nlayout(constant_id = 1) const int K = 1;\n"
                         "layout(binding = N + 2) uniform U { vec4 u[K]; };\nlayout(location = 0) out vec4 color;\n"
                         "void main() { color = subpassLoad(last) + u[0]; }\n");
        tuff_program_desc desc = {.shaders = {{"oom/main.frag"}},
                                  .defines = (const char *[]){define},
                                  .define_count = 1,
                                  .constants = &(tuff_specialization){"K", .value = 2},
                                  .constant_count = 1};
        test_device_heap.fail_at = test_device_heap.allocations + ++failures;
        tuff_program program = tuff_create_program(test_device, &desc);
        reached = test_device_heap.allocations >= test_device_heap.fail_at;
        test_device_heap.fail_at = 0;
        assert_int_equal(tuff_get_last_error(test_device, NULL), program.id ? TUFF_OK : TUFF_ERROR_HOST_MEMORY);
        tuff_destroy_program(test_device, program);
    }
    assert_true(failures > 15);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        gpu_test(stage_is_stated_or_comes_from_the_pragma_or_the_extension),
        gpu_test(every_encoding_gives_the_clean_result_in_a_file_and_its_include),
        gpu_test(includes_come_from_the_hook_the_including_folder_and_the_search_paths),
        gpu_test(guarded_files_may_include_each_other),
        gpu_test(include_cycles_and_bombs_are_refused),
        gpu_test(errors_name_the_file_and_the_line),
        gpu_test(files_that_are_not_shaders_are_refused),
        gpu_test(mistakes_in_a_description_are_refused),
        gpu_test(spirv_is_recognized_by_its_content_in_either_byte_order),
        gpu_test(spirv_with_notes_that_the_validator_does_not_know_runs),
        gpu_test(spirv_with_an_extension_that_the_validator_does_not_know_is_checked_as_far_as_it_can_be),
        gpu_test(pragma_once_works_in_any_spelling_with_no_warning),
        gpu_test(damaged_spirv_never_reaches_the_driver),
        gpu_test(hlsl_runs_with_a_named_entry_point),
        gpu_test(glsl_runs_with_a_named_entry_point),
        gpu_test(a_module_that_is_loaded_twice_is_made_once),
        gpu_test(compiler_warnings_are_logged),
        gpu_test(reloading_follows_edits_renames_and_repairs),
        gpu_test(an_edit_that_cannot_be_read_at_first_is_reloaded_later),
        gpu_test(an_include_that_the_hook_lacks_for_a_while_is_reloaded_later),
        gpu_test(a_pending_pass_keeps_the_build_that_it_bound),
        gpu_test(each_failed_allocation_is_an_error_and_leaks_nothing),
    };
    return run_gpu_tests(tests, NULL);
}
