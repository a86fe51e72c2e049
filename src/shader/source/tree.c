/* The copies of a shader's files that an outside compiler reads. */
#include "base/folder.h"
#include "shader/source/outside.h"
#include "shader/source/tokens.h"

#include <stdio.h>

enum {
    MAX_NAME = 1024 /* of an include or a module */
};

/* Gives "/C/shaders/a.hlsl" for "C:\shaders\a.hlsl". */
static tuff_result place_of(tuff_loading *loading, const char *path, const char **place) {
    char absolute[FILE_MAX_PATH];
    if (!path_make_absolute(path, absolute)) {
        return FAIL(loading->error, TUFF_ERROR_FILE, "cannot make an absolute path of \"%s\"", path);
    }
    if (absolute[0] && absolute[0] != '/' && absolute[1] == ':') {
        absolute[1] = absolute[0];
        absolute[0] = '/';
    }
    // The name of a text in memory may be anything. These cannot be in an #include line, or in a name on Windows.
    for (char *odd = strpbrk(absolute, "\"<>:|?*\\\n"); odd; odd = strpbrk(odd, "\"<>:|?*\\\n")) {
        *odd = '_';
    }
    *place = arena_duplicate_string(&loading->scratch, absolute);
    return *place ? TUFF_OK : FAIL_MEMORY(loading->error);
}

tuff_result tree_mirror_path(const source_tree *tree, const char *path, const char **mirrored) {
    tuff_loading *loading = tree->job->loading;
    const char *place;
    TRY(place_of(loading, path, &place));
    *mirrored = splice_three(&loading->scratch, tree->folder, place, "");
    return *mirrored ? TUFF_OK : FAIL_MEMORY(loading->error);
}

static tuff_result add_copy(source_tree *tree, source_file file, const char *path, const source_copy **added) {
    tuff_loading *loading = tree->job->loading;
    const char *place;
    TRY(place_of(loading, path, &place));
    for (*added = tree->first; *added; *added = (*added)->next) {
        if (!strcmp((*added)->place, place)) {
            return TUFF_OK;
        }
    }
    tree->size += tree->first ? file.text.size : 0;
    if (tree->count++ > INCLUDE_MAX_COUNT || tree->size > SOURCE_MAX_BYTES) {
        return FAIL(loading->error, TUFF_ERROR_LIMIT, "%s: a shader may have %d includes, of %d bytes in all",
                    tree->job->source.name, INCLUDE_MAX_COUNT, SOURCE_MAX_BYTES);
    }
    TRY(compile_note_text(tree->job, file.text.data));
    if (tree->kind == COMPILER_GLSLC) {
        TRY(text_apply_pragma_once(loading, &file, tree->first != NULL));
    }
    source_copy *copy = arena_duplicate(&loading->scratch, &(source_copy){.file = file, .place = place}, sizeof *copy);
    if (!copy) {
        return FAIL_MEMORY(loading->error);
    }
    if (tree->last) {
        tree->last->next = copy;
    } else {
        tree->first = copy;
    }
    *added = tree->last = copy;
    return TUFF_OK;
}

/* Gives null for a file that cannot be had. That is no error, since an #if may leave it out. */
static tuff_result follow(source_tree *tree, const source_copy *from, const char *name, bool is_import,
                          const source_copy **found) {
    tuff_loading *loading = tree->job->loading;
    *found = NULL;
    source_file file;
    tuff_result result = source_include(loading, tree->job->desc, name, from->file.name, &file);
    if (result != TUFF_OK) {
        return result == TUFF_ERROR_HOST_MEMORY ? result : TUFF_OK;
    }
    // An #include can be pointed at any copy, and #pragma once holds only if it is the same one each time.
    for (*found = tree->first; *found && file.in_memory && !is_import; *found = (*found)->next) {
        if (!strcmp((*found)->file.name, file.name) && !strcmp((*found)->file.text.data, file.text.data)) {
            return TUFF_OK;
        }
    }
    // What is in no folder goes beside the file that asks for it, where an import looks first.
    const char *path = file.name;
    if (file.in_memory) {
        path = path_join(&loading->scratch, from->place, path_folder_length(from->place), name);
    }
    return path ? add_copy(tree, file, path, found) : FAIL_MEMORY(loading->error);
}

/* `first` is the token after `#include`. */
static tuff_result follow_include(source_tree *tree, source_copy *copy, token first, include_link ***end) {
    bool angled = *first.text == '<';
    size_t length = angled || *first.text == '"' ? strcspn(first.text + 1, angled ? ">\n" : "\"\n") : 0;
    const source_copy *target = NULL;
    if (length && length < MAX_NAME && first.text[1 + length] == (angled ? '>' : '"')) {
        char name[MAX_NAME];
        snprintf(name, sizeof name, "%.*s", (int)length, first.text + 1);
        TRY(follow(tree, copy, name, false, &target));
    }
    if (!target) {
        copy->has_unknown_include = true;
        return TUFF_OK;
    }
    include_link link = {.start = first.text, .end = first.text + length + 2, .target = target};
    **end = arena_duplicate(&tree->job->loading->scratch, &link, sizeof link);
    if (!**end) {
        return FAIL_MEMORY(tree->job->loading->error);
    }
    *end = &(**end)->next;
    return TUFF_OK;
}

/* Gives "a/b_c.slang" for `a.b_c;` and for `"a/b_c";`. */
static bool read_module_name(token t, char name[MAX_NAME]) {
    size_t length = 0;
    for (; t.kind == TOKEN_WORD || t.kind == TOKEN_STRING || token_is(t, "."); t = token_next(t)) {
        token part = t.kind == TOKEN_STRING ? token_unquote(t) : t;
        if (length + part.length + sizeof ".slang" > MAX_NAME) {
            return false;
        }
        memcpy(name + length, token_is(t, ".") ? "/" : part.text, part.length);
        length += part.length;
    }
    name[length] = 0;
    if (!name_has_extension(name, "slang")) {
        memcpy(name + length, ".slang", sizeof ".slang");
    }
    return length && token_is(t, ";");
}

/* Slang tries a module's name as it is, and then with dashes for its underscores. */
static tuff_result follow_import(source_tree *tree, source_copy *copy, token first) {
    char name[MAX_NAME];
    if (!read_module_name(first, name)) {
        return TUFF_OK;
    }
    const source_copy *target;
    TRY(follow(tree, copy, name, true, &target));
    if (!target && strchr(name, '_')) {
        for (char *underscore = strchr(name, '_'); underscore; underscore = strchr(underscore, '_')) {
            *underscore = '-';
        }
        TRY(follow(tree, copy, name, true, &target));
    }
    copy->has_unknown_include |= !target;
    return TUFF_OK;
}

tuff_result tree_collect(source_tree *tree) {
    const source_copy *shader;
    TRY(add_copy(tree, tree->job->source, tree->job->source.name, &shader));
    for (source_copy *copy = tree->first; copy; copy = copy->next) {
        include_link **end = &copy->links;
        TOKEN_EACH(t, copy->file.text.data) {
            if (token_starts_directive(t, "include")) {
                TRY(follow_include(tree, copy, token_next(token_next(t)), &end));
            } else if (tree->kind == COMPILER_SLANGC && (token_is(t, "import") || token_is(t, "__import") ||
                                                         token_is(t, "__include") || token_is(t, "implementing"))) {
                TRY(follow_import(tree, copy, token_next(t)));
            }
        }
    }
    return TUFF_OK;
}

/* glslc takes no absolute path in an #include. */
static void splice_relative_path(struct text *builder, const char *from, const char *to) {
    size_t common = 0;
    for (size_t i = 0; from[i] && from[i] == to[i]; i++) {
        common = from[i] == '/' ? i + 1 : common;
    }
    for (const char *slash = strchr(from + common, '/'); slash; slash = strchr(slash + 1, '/')) {
        text_put(builder, "../");
    }
    text_put(builder, to + common);
}

static tuff_result write_copy(const source_tree *tree, const source_copy *copy) {
    tuff_loading *loading = tree->job->loading;
    struct text builder = {loading->scratch.allocator};
    const char *rest = copy->file.text.data;
    for (const include_link *link = copy->links; link; link = link->next) {
        if (link->start >= rest) {
            text_add(&builder, rest, (size_t)(link->start - rest));
            text_put(&builder, "\"");
            splice_relative_path(&builder, copy->place, link->target->place);
            text_put(&builder, "\"");
            rest = link->end;
        }
    }
    text_put(&builder, rest);
    byte_span text;
    TRY(splice_finish(&builder, &loading->scratch, &text, loading->error));
    char *path = splice_three(&loading->scratch, tree->folder, copy->place, "");
    if (!path) {
        return FAIL_MEMORY(loading->error);
    }
    char *last_slash = path + path_folder_length(path) - 1;
    *last_slash = 0;
    file_make_folders(path);
    *last_slash = '/';
    if (!file_replace(path, &text, 1)) {
        return FAIL(loading->error, TUFF_ERROR_FILE, "cannot write \"%s\", the compiler's copy of \"%s\"", path,
                    copy->file.name);
    }
    return TUFF_OK;
}

tuff_result tree_write(const source_tree *tree) {
    for (const source_copy *copy = tree->first; copy; copy = copy->next) {
        TRY(write_copy(tree, copy));
    }
    // An import may lead out of an include path with "..", so each must exist even if it holds no copy.
    for (uint32_t i = 0; i < tree->job->desc->include_path_count; i++) {
        const char *mirrored;
        TRY(tree_mirror_path(tree, tree->job->desc->include_paths[i], &mirrored));
        file_make_folders(mirrored);
    }
    return TUFF_OK;
}

/* Returns the length of `path` if the text starts with it, with either kind of slash, and else 0. */
static size_t match_path(const char *text, const char *path) {
    size_t i = 0;
    while (path[i] && (text[i] == path[i] || (text[i] == '\\' && path[i] == '/'))) {
        i++;
    }
    return path[i] ? 0 : i;
}

/* A compiler may write a path from the current folder. Returns where the one with the temporary folder's name starts.
 */
static const char *find_path_start(const source_tree *tree, const char *limit, const char *name) {
    size_t parent = path_folder_length(tree->folder);
    if ((size_t)(name - limit) >= parent && match_path(name - parent, tree->folder) &&
        (name - parent == limit || *(name - parent - 1) != '.')) {
        return name - parent;
    }
    while (name > limit && !strchr(" \t\n\"'", name[-1])) {
        name--;
    }
    return name;
}

/* Returns the copy whose place the text starts with, or null. The text may go there by way of "..". */
static const source_copy *match_copy(const source_tree *tree, const char *text, size_t *length) {
    char path[FILE_MAX_PATH];
    const source_copy *best = NULL;
    size_t size = 0;
    for (size_t i = 0; text[i] && text[i] != '\n' && size + 1 < sizeof path; i++) {
        path[size++] = text[i] == '\\' ? '/' : text[i];
        path[size] = 0;
        if (size > 4 && !strcmp(path + size - 4, "/../")) {
            path[size - 4] = 0;
            size = path_folder_length(path);
            path[size] = 0;
        }
        for (const source_copy *copy = tree->first; copy; copy = copy->next) {
            if (!strcmp(copy->place, path)) {
                best = copy;
                *length = i + 1;
            }
        }
    }
    return best;
}

tuff_result tree_restore_names(const source_tree *tree, const char *messages, const char **restored) {
    const char *name = tree->folder + path_folder_length(tree->folder);
    struct text builder = {tree->job->loading->scratch.allocator};
    for (const char *found = strstr(messages, name); found; found = strstr(messages, name)) {
        text_add(&builder, messages, (size_t)(find_path_start(tree, messages, found) - messages));
        messages = found + strlen(name);
        size_t length = 0;
        const source_copy *copy = match_copy(tree, messages, &length);
        text_put(&builder, copy ? copy->file.name : "");
        messages += length;
    }
    text_put(&builder, messages);
    byte_span text;
    TRY(splice_finish(&builder, &tree->job->loading->scratch, &text, tree->job->loading->error));
    *restored = text.data;
    return TUFF_OK;
}
