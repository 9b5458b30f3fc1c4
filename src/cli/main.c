/* hfile: the reader without a mount, and the writer. */
#include "base/text.h"
#include "base/url.h"
#include "cli/command.h"

#include <signal.h>
#include <stdio.h>

static const Command *const commands[] = {
    &info_command,   &ls_command,      &cat_command,     &get_command,    &scan_command,
    &diff_command,   &schema_command,  &export_command,  &verify_command, &splits_command,
    &create_command, &rewrite_command, &salvage_command,
};

static void print_help(FILE *out) {
    fputs("usage: hfile COMMAND [FLAG...] ARGUMENT...\n\nReads and writes HBase's HFiles, with no mount and "
          "no JVM.\n\n",
          out);
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++)
        fprintf(out, "    %-8s %s\n", commands[i]->name, commands[i]->usage);
    fputs("\n`hfile COMMAND --help` tells more, and `hfile --version` lists the codecs built in.\n", out);
}

static void print_version(void) {
    g_auto(HfBuffer) codecs = {0};
    hf_put_codec_names(&codecs);
    printf("hfile %s\ncodecs: %s\n", PACKAGE_VERSION, hf_buffer_text(&codecs));
}

static const Command *find_command(const char *name) {
    const char *suggestion = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(commands); i++) {
        if (g_str_equal(name, commands[i]->name))
            return commands[i];
        consider_suggestion(name, commands[i]->name, &suggestion);
    }
    g_autofree char *safe = hf_path_without_secrets(name), *shown = hf_excerpt(hf_slice_of(safe));
    if (suggestion)
        say("unknown command %s; did you mean %s?", shown, suggestion);
    else
        say("unknown command %s; `hfile --help` lists the commands", shown);
    return NULL;
}

static void warn(const char *message, G_GNUC_UNUSED void *unused) {
    say("warning: %s", message);
}

static bool start_context(Call *call, GError **error) {
    call->context = hf_context_new(&call->settings, error);
    if (!call->context)
        return false;
    call->context->log = warn;
    hf_context_doubt_time(call->context, "-o now", call->settings.now.milliseconds);
    hf_context_doubt_time(call->context, "-o until", call->settings.until.milliseconds);
    return true;
}

static bool run(const Command *command, Call *call, GError **error) {
    if (call->wants_help) {
        print_command_help(command);
        return true;
    }
    if (command->writes_cells && !start_context(call, error))
        return false;
    progress_start(call->context);
    bool ok = command->run(call, error);
    progress_stop();
    end_if_signalled();
    return output_flush(ok ? error : NULL) && ok;
}

static ExitStatus call_command(const Command *command, char **arguments) {
    g_auto(Call) call = {0};
    g_autoptr(GError) fault = NULL;
    if (call_parse(&call, command, arguments, &fault) && run(command, &call, &fault))
        return call.status;
    say("%s", fault->message);
    return EXIT_ERROR;
}

static bool is_either(const char *text, const char *a, const char *b) {
    return g_str_equal(text, a) || g_str_equal(text, b);
}

int main(int argc, char **argv) {
    /* Even if the parent ignores it: a closed pipe should end us quietly. */
    signal(SIGPIPE, SIG_DFL);
    if (argc < 2) {
        print_help(stderr);
        return EXIT_ERROR;
    }
    if (is_either(argv[1], "-V", "--version")) {
        print_version();
        return EXIT_DONE;
    }
    bool wants_help = g_str_equal(argv[1], "help");
    if (is_either(argv[1], "-h", "--help") || (wants_help && argc == 2)) {
        print_help(stdout);
        return EXIT_DONE;
    }
    const Command *command = find_command(argv[1 + wants_help]);
    return command ? (int)call_command(command, wants_help ? (char *[]){"--help", NULL} : argv + 2)
                   : EXIT_ERROR;
}
