/* The tuff command: its options, and the table of its subcommands. */
#include "cli.h"

#if defined(_WIN32)
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <shellapi.h>
#endif

#define BIT(option) (1u << OPTION_##option)
#define LOADING (BIT(DEFINE) | BIT(INCLUDE) | BIT(ENTRY) | BIT(STAGE) | BIT(LANGUAGE) | BIT(COMPILER))
#define LOADING_LISTS (BIT(DEFINE) | BIT(INCLUDE) | BIT(COMPILER_ARG))

static const struct {
    const char *name;
    char letter;
} options[OPTION_COUNT] = {
    [OPTION_DEFINE] = {"--define", 'D'},
    [OPTION_INCLUDE] = {"--include", 'I'},
    [OPTION_ENTRY] = {"--entry"},
    [OPTION_STAGE] = {"--stage"},
    [OPTION_LANGUAGE] = {"--language"},
    [OPTION_COMPILER] = {"--compiler"},
    [OPTION_COMPILER_ARG] = {"--compiler-arg"},
    [OPTION_ASSETS] = {"--assets"},
    [OPTION_DEVICE] = {"--device"},
    [OPTION_JSON] = {"--json"},
    [OPTION_IN] = {"--in"},
    [OPTION_OUT] = {"--out", 'o'},
    [OPTION_SET] = {"--set"},
    [OPTION_GROUPS] = {"--groups"},
    [OPTION_UPRIGHT] = {"--upright"},
    [OPTION_DEPFILE] = {"--depfile"},
};

static const char loading_help[] = "  -D NAME[=VALUE]      define a macro\n"
                                   "  -I FOLDER            look for includes there too\n"
                                   "  --entry NAME         the entry point (default: main, or the only one)\n"
                                   "  --stage STAGE        vert, frag, comp and so on (default: from the file)\n"
                                   "  --language NAME      glsl, hlsl or slang (default: from the file's name)\n"
                                   "  --compiler PROGRAM   slangc, dxc, glslc, the path of one of them, or built-in\n"
                                   "  --compiler-arg WORD  an argument for an outside compiler\n";
static const char assets_help[] = "  --assets FOLDER      the asset root of a pipeline file\n";
static const char device_help[] = "  --device NAME|INDEX  the adapter (default: TUFF_DEVICE, then the best)\n";

typedef struct command {
    const char *name;
    status (*run)(const arguments *args);
    uint32_t least_files, most_files;
    uint32_t single, repeated; /* the options that it takes once, and any number of times */
    const char *synopsis, *summary, *help;
} command;

static const command commands[] = {
    {"info", command_info, 0, 0, BIT(DEVICE), 0, "", "List the adapters, and the features of the one that is chosen.",
     ""},
    {"reflect", command_reflect, 1, 1, LOADING | BIT(ASSETS) | BIT(JSON), LOADING_LISTS, " FILE [--json]",
     "Show what a shader or a pipeline file declares. It needs no device.", "  --json               print JSON\n"},
    {"header", command_header, 1, UINT32_MAX, LOADING | BIT(OUT) | BIT(DEPFILE), LOADING_LISTS, " FILE... [--out PATH]",
     "Write a C header with the shaders' SPIR-V, and a padded struct for each block.",
     "  -o, --out PATH       where to write (default: standard output)\n"
     "  --depfile PATH       also list the files that were read, for Make or Ninja\n"},
    {"run", command_run, 1, 1, LOADING | BIT(ASSETS) | BIT(DEVICE) | BIT(GROUPS) | BIT(UPRIGHT),
     LOADING_LISTS | BIT(IN) | BIT(OUT) | BIT(SET),
     " FILE [--in NAME=PATH]... [--out NAME=PATH[:WxH|:BYTES]]... [--set NAME=V[,V...]]... [--groups X[,Y[,Z]]]",
     "Run a compute shader, a fragment shader or a pipeline file on files.",
     "  --in NAME=PATH       fill a binding: an image from a picture file, a buffer from raw bytes\n"
     "  --upright            turn input photos as their EXIF data says\n"
     "  --out NAME=PATH      save a binding or a fragment output. Add :WxH or :BYTES to the path\n"
     "                       unless the first input gives the size\n"
     "  --set NAME=V[,V...]  set a push-constant or uniform member, or a specialization constant\n"
     "  --groups X[,Y[,Z]]   the workgroups to dispatch (default: enough for the first output)\n"},
};

static const char *const stage_words[] = {"vert", "tesc", "tese",  "geom",  "frag",  "comp", "task",
                                          "mesh", "rgen", "rahit", "rchit", "rmiss", "rint", "rcall"};

const char *argument(const arguments *args, option which) {
    return args->values[which].count ? args->values[which].items[0] : NULL;
}

const char *stage_word(VkShaderStageFlagBits stage) {
    uint32_t bit = 0;
    while (bit + 1 < sizeof stage_words / sizeof *stage_words && !(stage >> bit & 1)) {
        bit++;
    }
    return stage_words[bit];
}

bool is_pipeline_file(const char *path) {
    return ends_with(path, ".ron");
}

tuff_program_desc program_desc_of(const arguments *args, const char *path) {
    return (tuff_program_desc){
        .shaders =
            {{.path = path, .stage = args->stage, .entry = argument(args, OPTION_ENTRY), .language = args->language}},
        .defines = args->values[OPTION_DEFINE].items,
        .define_count = args->values[OPTION_DEFINE].count,
        .include_paths = args->values[OPTION_INCLUDE].items,
        .include_path_count = args->values[OPTION_INCLUDE].count,
        .compiler = &args->compiler,
    };
}

bool has_several_entry_points(const tuff_error *error) {
    return error->code == TUFF_ERROR_SHADER && strstr(error->message, "more than one entry point");
}

static tuff_result load_description(tuff_loading *loading, const void *desc, tuff_error *error) {
    return tuff_load_shaders(loading, desc) ? TUFF_OK : error->code;
}

const tuff_reflection *reflect_all_stages(const tuff_program_desc *desc, tuff_error *error) {
    return tuff_reflect_loaded_program(load_description, desc, error);
}

tuff_pipeline_file_desc pipeline_desc_of(const arguments *args) {
    return (tuff_pipeline_file_desc){
        .asset_root = argument(args, OPTION_ASSETS),
        .defines = args->values[OPTION_DEFINE].items,
        .define_count = args->values[OPTION_DEFINE].count,
        .include_paths = args->values[OPTION_INCLUDE].items,
        .include_path_count = args->values[OPTION_INCLUDE].count,
    };
}

/* Tuff's own errors are printed by whoever gets them. `user`, if not null, is a bool that silences warnings. */
void print_log_message(void *user, const tuff_log_message *message) {
    bool quiet = user && *(const bool *)user;
    if (message->flags & TUFF_MESSAGE_FROM_SHADER) {
        complain("%s", message->text);
    } else if (message->from_validation || (message->level == TUFF_LOG_WARNING && !quiet)) {
        complain("%s%s",
                 message->from_validation || strstr(message->text, "warning") ? "" : "warning: ", message->text);
    }
}

static void print_help(FILE *out, const command *only) {
    if (only) {
        fprintf(out, "Usage: tuff %s%s\n\n%s\n\n%s%s%s%s", only->name, only->synopsis, only->summary, only->help,
                only->single & BIT(ENTRY) ? loading_help : "", only->single & BIT(ASSETS) ? assets_help : "",
                only->single & BIT(DEVICE) ? device_help : "");
        return;
    }
    fputs("Usage: tuff COMMAND [OPTION]...\n\n", out);
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        fprintf(out, "  tuff %s%s\n      %s\n", commands[i].name, commands[i].synopsis, commands[i].summary);
    }
    fputs("\n`tuff COMMAND --help` lists a command's options, and `tuff --version` prints the version.\n"
          "The exit status is 1 for a failure, and 2 for wrong usage.\n"
          "\nExample: tuff run invert.comp --in src=photo.jpg --out dst=out.png\n",
          out);
}

/* Knows "--name value", "--name=value", "-N value" and "-Nvalue". `value` is null unless it is in the same word. */
static option find_option(const char *word, const char **value) {
    for (option i = OPTION_FILE + 1; i < OPTION_COUNT; i++) {
        size_t length = strlen(options[i].name);
        if (!strncmp(word, options[i].name, length) && (!word[length] || word[length] == '=')) {
            *value = word[length] ? word + length + 1 : NULL;
            return i;
        }
        if (word[1] == options[i].letter) {
            *value = word[2] ? word + 2 : NULL;
            return i;
        }
    }
    return OPTION_COUNT;
}

static status parse_option(const command *chosen, char ***cursor, arguments *args) {
    const char *word = **cursor, *value = NULL;
    option which = find_option(word, &value);
    if (!((chosen->single | chosen->repeated) >> which & 1)) {
        return WRONG_USAGE("`%s` has no option %s", chosen->name, word);
    }
    bool is_switch = which == OPTION_JSON || which == OPTION_UPRIGHT;
    if (is_switch ? value != NULL : !value && !(value = *++*cursor)) {
        return WRONG_USAGE("%s %s value", options[which].name, value ? "takes no" : "needs a");
    }
    string_list *list = &args->values[which];
    if (list->count && !(chosen->repeated >> which & 1)) {
        return WRONG_USAGE("%s is given twice", options[which].name);
    }
    list->items[list->count++] = value ? value : "";
    return STATUS_OK;
}

static status parse_stage(arguments *args) {
    const char *word = argument(args, OPTION_STAGE), *file = argument(args, OPTION_FILE);
    if ((word || argument(args, OPTION_ENTRY)) && is_pipeline_file(file)) {
        return WRONG_USAGE("a pipeline file names its own stages and entry points");
    }
    for (uint32_t bit = 0; word && bit < sizeof stage_words / sizeof *stage_words; bit++) {
        if (!strcmp(word, stage_words[bit]) || !strcmp(word, tuff_get_stage_name((VkShaderStageFlagBits)(1u << bit)))) {
            args->stage = (VkShaderStageFlagBits)(1u << bit);
        }
    }
    return word && !args->stage ? WRONG_USAGE("\"%s\" is not a stage, such as vert, frag or comp", word) : STATUS_OK;
}

static status parse_language(arguments *args) {
    static const char *const names[] = {
        [TUFF_LANGUAGE_GLSL] = "glsl", [TUFF_LANGUAGE_HLSL] = "hlsl", [TUFF_LANGUAGE_SLANG] = "slang"};
    const char *word = argument(args, OPTION_LANGUAGE);
    if (!word) {
        return STATUS_OK;
    }
    if (is_pipeline_file(argument(args, OPTION_FILE))) {
        return WRONG_USAGE("the shaders of a pipeline file have their languages in their names");
    }
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (names[i] && !strcmp(word, names[i])) {
            args->language = (tuff_language)i;
            return STATUS_OK;
        }
    }
    return WRONG_USAGE("\"%s\" is not glsl, hlsl or slang", word);
}

static status parse_compiler(arguments *args) {
    const char *program = argument(args, OPTION_COMPILER);
    const string_list *words = &args->values[OPTION_COMPILER_ARG];
    if ((program || words->count) && is_pipeline_file(argument(args, OPTION_FILE))) {
        return WRONG_USAGE("for a pipeline file, name a compiler in TUFF_SLANG_COMPILER, TUFF_HLSL_COMPILER or "
                           "TUFF_GLSL_COMPILER");
    }
    args->compiler = (tuff_compiler_desc){
        .glsl = program, .hlsl = program, .slang = program, .arguments = words->items, .argument_count = words->count};
    return STATUS_OK;
}

static status run_command(const command *chosen, int count, char **words) {
    arguments args = {0};
    for (uint32_t i = 0; i < OPTION_COUNT; i++) {
        args.values[i].items = allocate((size_t)count, sizeof(const char *));
    }
    string_list *files = &args.values[OPTION_FILE];
    for (bool only_files = false; *words; words++) {
        if (only_files || **words != '-' || !(*words)[1]) {
            files->items[files->count++] = *words;
        } else if (!strcmp(*words, "--help") || !strcmp(*words, "-h")) {
            print_help(stdout, chosen);
            return STATUS_OK;
        } else if (!strcmp(*words, "--")) {
            only_files = true;
        } else {
            TRY(parse_option(chosen, &words, &args));
        }
    }
    if (files->count < chosen->least_files) {
        return WRONG_USAGE("`%s` needs a file", chosen->name);
    }
    if (files->count > chosen->most_files) {
        return WRONG_USAGE("`%s` does not expect \"%s\"", chosen->name, files->items[chosen->most_files]);
    }
    TRY(parse_stage(&args));
    TRY(parse_language(&args));
    TRY(parse_compiler(&args));
    return chosen->run(&args);
}

static status dispatch(int count, char **words) {
    const char *first = count > 1 ? words[1] : "";
    for (const command *c = commands; c < commands + sizeof commands / sizeof *commands; c++) {
        if (!strcmp(first, c->name)) {
            status result = run_command(c, count, words + 2);
            if (result == STATUS_USAGE) {
                fprintf(stderr, "Try `tuff %s --help`.\n", c->name);
            }
            return result;
        }
    }
    if (!strcmp(first, "--version")) {
        printf("tuff %s\n", tuff_get_version());
        return STATUS_OK;
    }
    if (!strcmp(first, "--help") || !strcmp(first, "-h") || !strcmp(first, "help")) {
        print_help(stdout, NULL);
        return STATUS_OK;
    }
    if (count > 1) {
        complain("there is no command \"%s\"", first);
    }
    print_help(stderr, NULL);
    return STATUS_USAGE;
}

#if defined(_WIN32)
/* The arguments of main() are in the system's code page, and Tuff's paths are UTF-8. */
static char **utf8_arguments(int *count) {
    wchar_t **wide = CommandLineToArgvW(GetCommandLineW(), count);
    char **words = allocate((size_t)*count + 1, sizeof *words);
    for (int i = 0; wide && i < *count; i++) {
        int size = WideCharToMultiByte(CP_UTF8, 0, wide[i], -1, NULL, 0, NULL, NULL);
        words[i] = allocate((size_t)size + 1, 1);
        WideCharToMultiByte(CP_UTF8, 0, wide[i], -1, words[i], size, NULL, NULL);
    }
    LocalFree(wide);
    return words;
}
#endif

int main(int argc, char **argv) {
#if defined(_WIN32)
    argv = utf8_arguments(&argc);
#endif
    status result = dispatch(argc, argv);
    release_all();
    if (fflush(stdout) != 0 || ferror(stdout)) {
        result = FAILURE("cannot write to standard output");
    }
    return (int)result;
}
