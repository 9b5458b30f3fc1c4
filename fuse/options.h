/* The command line. */
#pragma once

#include "context/settings.h"

#include <fuse_lowlevel.h>

typedef struct {
    HfSettings settings;
    char *source, *mount_point; /* the latter may be NULL */
    bool is_foreground, is_single_threaded, is_shared, wants_help, wants_version;
    struct fuse_args for_libfuse;
} Options;

bool options_parse(Options *options, int argc, char **argv, GError **error);
void options_clear(Options *options);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Options, options_clear)

void options_print_help(void);
void options_print_version(void);
