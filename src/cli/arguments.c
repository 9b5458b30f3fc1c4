/* Flags are never abbreviated, since a later one could make an abbreviation in someone's script ambiguous. */
#include "base/text.h"
#include "cli/command.h"

#include <stdio.h>

enum { MAX_NAME_SIZE = 32 };

/* The number of letters to insert, remove, replace or swap with a neighbour. */
static size_t distance(const char *a, const char *b) {
    size_t a_size = MIN(strlen(a), MAX_NAME_SIZE), b_size = MIN(strlen(b), MAX_NAME_SIZE),
           costs[MAX_NAME_SIZE + 1][MAX_NAME_SIZE + 1];
    for (size_t i = 0; i <= a_size; i++) {
        for (size_t j = 0; j <= b_size; j++) {
            costs[i][j] = i && j ? MIN(MIN(costs[i - 1][j], costs[i][j - 1]) + 1,
                                       costs[i - 1][j - 1] + (a[i - 1] != b[j - 1]))
                                 : i + j;
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                costs[i][j] = MIN(costs[i][j], costs[i - 2][j - 2] + 1);
        }
    }
    return costs[a_size][b_size];
}

void consider_suggestion(const char *typed, const char *name, const char **best) {
    bool is_likely = distance(typed, name) <= 2 || (strlen(typed) > 2 && g_str_has_prefix(name, typed));
    if (is_likely && (!*best || distance(typed, name) < distance(typed, *best)))
        *best = name;
}

static const Flag *find_flag(const Command *command, const char *name, GError **error) {
    const char *suggestion = NULL;
    for (size_t list = 0; list < MAX_FLAG_LISTS; list++) {
        for (const Flag *flag = command->flags[list]; flag && flag->name; flag++) {
            if (g_str_equal(name, flag->name))
                return flag;
            consider_suggestion(name, flag->name, &suggestion);
        }
    }
    g_autofree char *shown = hf_excerpt(hf_slice_of(name));
    if (suggestion)
        hf_error_set(error, HF_ERROR_INVALID, "unknown flag --%s; did you mean --%s?", shown, suggestion);
    else
        hf_error_set(error, HF_ERROR_INVALID, "unknown flag --%s; `hfile %s --help` lists the flags", shown,
                     command->name);
    return NULL;
}

/* These two move `*arguments` on if the value is the next argument. */

static bool take_flag(Call *call, const Command *command, char ***arguments, GError **error) {
    const char *text = **arguments + 2, *equals = strchr(text, '=');
    g_autofree char *name = g_strndup(text, strcspn(text, "="));
    Given given = {find_flag(command, name, error), ""};
    if (!given.flag)
        return false;
    if (!given.flag->repeats && call_flag(call, name))
        return hf_invalid(error, "--%s is given twice", name);
    if (given.flag->value && !(given.value = equals ? equals + 1 : *++*arguments))
        return hf_invalid(error, "--%s needs a value: %s", name, given.flag->value);
    if (!given.flag->value && equals)
        return hf_invalid(error, "--%s takes no value", name);
    g_array_append_val(call->given, given);
    return true;
}

static bool take_settings(Call *call, char ***arguments, GError **error) {
    const char *options = (**arguments)[2] ? **arguments + 2 : *++*arguments;
    if (!options)
        return hf_invalid(error, "-o needs a value");
    /* They are split and joined again, so that a backslash at the end does not take the next comma. */
    g_auto(GStrv) parts = hf_options_split(options);
    for (char **part = parts; *part; part++) {
        for (const char *letter = *part; *letter; letter++)
            hf_put_format(&call->options, "\\%c", *letter);
        hf_put_u8(&call->options, ',');
    }
    return hf_settings_parse(&call->settings, options, error);
}

static bool take_dashed(Call *call, const Command *command, char ***arguments, GError **error) {
    const char *text = **arguments;
    if (g_str_equal(text, "-h") || g_str_equal(text, "--help"))
        return call->wants_help = true;
    if (text[1] == 'o')
        return take_settings(call, arguments, error);
    if (text[1] == '-')
        return take_flag(call, command, arguments, error);
    g_autofree char *shown = hf_excerpt(hf_slice_of(text));
    return hf_invalid(error, "unknown flag %s; if it is a row or a file, put -- before it", shown);
}

bool call_parse(Call *call, const Command *command, char **arguments, GError **error) {
    *call = (Call){.words = g_ptr_array_new(),
                   .given = g_array_new(FALSE, FALSE, sizeof(Given)),
                   .settings = HF_SETTINGS_INIT};
    for (bool has_flags = true; *arguments; arguments++) {
        if (has_flags && g_str_equal(*arguments, "--"))
            has_flags = false;
        else if (!has_flags || (*arguments)[0] != '-' || !(*arguments)[1])
            g_ptr_array_add(call->words, *arguments);
        else if (!take_dashed(call, command, &arguments, error))
            return false;
    }
    return call->wants_help ||
           (call->words->len >= command->least_words && call->words->len <= command->most_words) ||
           hf_invalid(error, "usage: hfile %s %s; --help tells more", command->name, command->usage);
}

void call_clear(Call *call) {
    g_clear_pointer(&call->context, hf_context_free);
    g_clear_pointer(&call->words, g_ptr_array_unref);
    g_clear_pointer(&call->given, g_array_unref);
    hfile_source_free(call->source);
    hf_buffer_clear(&call->options);
    hf_settings_clear(&call->settings);
}

const char *call_word(const Call *call, unsigned number) {
    return number < call->words->len ? call->words->pdata[number] : NULL;
}

const char *call_flag(const Call *call, const char *name) {
    for (unsigned i = 0; i < call->given->len; i++)
        if (g_str_equal(g_array_index(call->given, Given, i).flag->name, name))
            return g_array_index(call->given, Given, i).value;
    return NULL;
}

void print_command_help(const Command *command) {
    printf("usage: hfile %s %s\n\n%s\n\nExample:\n    %s\n\n", command->name, command->usage,
           command->summary, command->example);
    for (size_t list = 0; list < MAX_FLAG_LISTS; list++) {
        for (const Flag *flag = command->flags[list]; flag && flag->name; flag++) {
            g_autofree char *form = g_strjoin(" ", flag->name, flag->value, NULL);
            printf("    --%-20s %s\n", form, flag->help);
        }
    }
    printf("%s", hf_settings_help);
}

bool unescape_argument(HfSlice text, HfBuffer *out, GError **error) {
    g_autofree char *shown = hf_excerpt(text);
    return hf_unescape(text, out) || hf_invalid(error, "in %s, a backslash must begin \\xNN", shown);
}
