#include "options.h"

#include "base/text.h"
#include "codec/codec.h"

#include <stdio.h>

enum { HELP, VERSION_INFO, FOREGROUND, DEBUGGING, SINGLE_THREADED, SHARED, PASSED_ON, IGNORED };

/* What mount(8) adds by itself is ignored: the mount is always read-only, nosuid and nodev. */
static const struct fuse_opt known[] = {
    FUSE_OPT_KEY("-h", HELP),
    FUSE_OPT_KEY("--help", HELP),
    FUSE_OPT_KEY("-V", VERSION_INFO),
    FUSE_OPT_KEY("--version", VERSION_INFO),
    FUSE_OPT_KEY("-f", FOREGROUND),
    FUSE_OPT_KEY("-d", DEBUGGING),
    FUSE_OPT_KEY("debug", DEBUGGING),
    FUSE_OPT_KEY("-s", SINGLE_THREADED),
    FUSE_OPT_KEY("allow_other", SHARED),
    FUSE_OPT_KEY("allow_root", SHARED),
    FUSE_OPT_KEY("auto_unmount", PASSED_ON),
    FUSE_OPT_KEY("default_permissions", PASSED_ON),
    FUSE_OPT_KEY("fsname=", PASSED_ON),
    FUSE_OPT_KEY("context=", PASSED_ON),
    FUSE_OPT_KEY("noexec", PASSED_ON),
    FUSE_OPT_KEY("ro", IGNORED),
    FUSE_OPT_KEY("rw", IGNORED),
    FUSE_OPT_KEY("suid", IGNORED),
    FUSE_OPT_KEY("nosuid", IGNORED),
    FUSE_OPT_KEY("dev", IGNORED),
    FUSE_OPT_KEY("nodev", IGNORED),
    FUSE_OPT_KEY("exec", IGNORED),
    FUSE_OPT_KEY("atime", IGNORED),
    FUSE_OPT_KEY("noatime", IGNORED),
    FUSE_OPT_KEY("relatime", IGNORED),
    FUSE_OPT_KEY("nodiratime", IGNORED),
    FUSE_OPT_KEY("strictatime", IGNORED),
    FUSE_OPT_KEY("lazytime", IGNORED),
    FUSE_OPT_KEY("user=", IGNORED),
    FUSE_OPT_KEY("nofail", IGNORED),
    FUSE_OPT_KEY("_netdev", IGNORED),
    FUSE_OPT_END,
};

typedef struct {
    Options *options;
    GError **error;
} Parser;

static bool take_word(Options *options, const char *word, GError **error) {
    char **slot = options->source ? &options->mount_point : &options->source;
    if (*slot)
        return hf_invalid(error, "too many arguments: give one source and at most one mount point");
    *slot = g_strdup(word);
    return true;
}

static bool take_unknown(Options *options, const char *option, GError **error) {
    if (option[0] != '-')
        return hf_settings_set(&options->settings, option, error);
    g_autofree char *shown = hf_excerpt(hf_slice_of(option));
    return hf_invalid(error, "unknown option %s; --help lists the options", shown);
}

/* Returns 1 to leave the argument for libfuse, 0 to drop it, and -1 to fail. */
static int take(void *data, const char *argument, int key, G_GNUC_UNUSED struct fuse_args *left) {
    Parser *parser = data;
    Options *options = parser->options;
    if (key == FUSE_OPT_KEY_NONOPT || key == FUSE_OPT_KEY_OPT)
        return (key == FUSE_OPT_KEY_NONOPT ? take_word : take_unknown)(options, argument, parser->error) ? 0
                                                                                                         : -1;
    options->wants_help |= key == HELP;
    options->wants_version |= key == VERSION_INFO;
    options->is_foreground |= key == FOREGROUND || key == DEBUGGING;
    options->is_single_threaded |= key == SINGLE_THREADED;
    options->is_shared |= key == SHARED;
    return key == DEBUGGING || key == SHARED || key == PASSED_ON;
}

bool options_parse(Options *options, int argc, char **argv, GError **error) {
    *options = (Options){.settings = HF_SETTINGS_INIT, .for_libfuse = FUSE_ARGS_INIT(argc, argv)};
    Parser parser = {options, error};
    if (fuse_opt_parse(&options->for_libfuse, &parser, known, take) != 0)
        return *error ? false : hf_invalid(error, "bad options; --help lists them");
    return options->source || options->wants_help || options->wants_version ||
           hf_invalid(error, "name a source, as in: hfilefs FILE [MOUNTPOINT]; --help tells more");
}

void options_clear(Options *options) {
    hf_settings_clear(&options->settings);
    fuse_opt_free_args(&options->for_libfuse);
    g_free(options->source);
    g_free(options->mount_point);
}

void options_print_help(void) {
    printf("usage: hfilefs [OPTION...] SOURCE [MOUNTPOINT]\n"
           "\n"
           "Mounts an HFile as a read-only tree. With no MOUNTPOINT it makes one and prints its path:\n"
           "\n"
           "    cd \"$(hfilefs people.hfile)\" && cat summary rows/user0042/cf:email\n"
           "\n"
           "Unmount with: fusermount3 -u MOUNTPOINT\n"
           "\n"
           "%s"
           "    -o allow_other         let other users in, as far as the source's permissions do\n"
           "    -f                     stay in the foreground, and log to standard error\n"
           "    -s                     use one thread\n"
           "    -d                     trace the kernel's requests; implies -f\n"
           "    -h, --help             print this\n"
           "    -V, --version          print the version and the codecs built in\n",
           hf_settings_help);
}

void options_print_version(void) {
    g_auto(HfBuffer) codecs = {0};
    hf_put_codec_names(&codecs);
    printf("hfilefs %s\ncodecs: %s\nFUSE library version %s\n", PACKAGE_VERSION, hf_buffer_text(&codecs),
           fuse_pkgversion());
}
