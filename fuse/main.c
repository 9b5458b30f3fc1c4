/* hfilefs: opens the source, mounts it, and serves the kernel until it is unmounted. */
#include "base/url.h"
#include "log.h"
#include "mount.h"
#include "mount_point.h"
#include "options.h"
#include "parallel_lookups.h"
#include "threads.h"
#include "tree/root.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct fuse_session Session;
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Session, fuse_session_destroy)

/* Detaching replaces descriptors 0 to 2, so the source must not have been given one of them. */
static void occupy_standard_descriptors(void) {
    int descriptor = 0;
    do
        descriptor = open("/dev/null", O_RDWR);
    while (descriptor >= 0 && descriptor <= STDERR_FILENO);
    if (descriptor >= 0)
        close(descriptor);
}

/* Others get no further through the mount than they would by the source's own path. */
static void apply_folders_above(HfContext *context, const char *source, HfStat *access) {
    g_autofree char *path = g_strdup(source);
    for (char *slash; (slash = strrchr(path, '/')); *slash = '\0') {
        HfStat folder;
        slash[1] = '\0';
        if (context->volume->stat(context->volume, path, &folder, NULL))
            hf_stat_restrict(access, &folder);
    }
}

static Session *new_session(Options *options, Mount *mount) {
    g_autofree char *source = hf_path_without_secrets(options->source),
                    *name = g_strconcat("fsname=", source, NULL);
    char *fixed = NULL;
    fuse_opt_add_opt(&fixed, options->is_shared ? "ro,nosuid,nodev,subtype=hfilefs,default_permissions"
                                                : "ro,nosuid,nodev,subtype=hfilefs");
    fuse_opt_add_opt_escaped(&fixed, name);
    fuse_opt_insert_arg(&options->for_libfuse, 1, "-o");
    fuse_opt_insert_arg(&options->for_libfuse, 2, fixed);
    free(fixed);
    return fuse_session_new(&options->for_libfuse, &operations, sizeof operations, mount);
}

static bool serve(Session *session, const Options *options, const MountPoint *point, GError **error) {
    parallel_lookups_prepare(session);
    if (point->is_ours)
        printf("%s\n", point->path);
    fflush(stdout);
    if (fuse_daemonize(options->is_foreground) != 0)
        return hf_fail(error, HF_ERROR_IO, "cannot start the daemon");
    if (!options->is_foreground)
        log_detach();
    /* A positive status is the signal that ended the loop, which is a clean end too. */
    int status = options->is_single_threaded ? fuse_session_loop(session) : threads_serve(session);
    return status >= 0 ||
           hf_fail(error, HF_ERROR_IO, "lost the kernel's connection: %s", g_strerror(-status));
}

static bool mount_and_serve(Options *options, Mount *mount, GError **error) {
    g_auto(MountPoint) point = {0};
    if (!mount_point_prepare(&point, options->mount_point, options->source, error) ||
        !check_fuse_device(error))
        return false;
    g_autoptr(Session) session = mount->session = new_session(options, mount);
    if (!session || fuse_set_signal_handlers(session) != 0)
        return hf_invalid(error, "libfuse refuses the options; --help lists them");
    hf_context_rest(mount->context);
    bool is_mounted = fuse_session_mount(session, point.path) == 0;
    bool ok = is_mounted ? serve(session, options, &point, error)
                         : hf_fail(error, HF_ERROR_IO,
                                   "cannot mount. Install fuse3, and give a container --cap-add SYS_ADMIN; "
                                   "`hfile ls` and `hfile cat` need no mount");
    if (is_mounted)
        fuse_session_unmount(session);
    fuse_remove_signal_handlers(session);
    return ok;
}

static bool check_log_spares_source(const Options *options, GError **error) {
    const char *log = options->settings.log;
    return !log || !hf_path_is_same(log, options->source) ||
           hf_invalid(error, "the log must not be the source itself") || hf_fail_at(error, log, HF_NO_OFFSET);
}

static bool run(Options *options, GError **error) {
    /* The daemon leaves its working directory. */
    g_autofree char *given = options->source;
    options->source = hf_path_resolve(given);
    hf_settings_make_absolute(&options->settings);
    g_autoptr(HfContext) context =
        check_log_spares_source(options, error) && log_open(options->settings.log, error)
            ? hf_context_new(&options->settings, error)
            : NULL;
    if (!context)
        return false;
    context->log = log_fault;
    hf_context_doubt_time(context, "-o now", options->settings.now.milliseconds);
    hf_context_doubt_time(context, "-o until", options->settings.until.milliseconds);
    context->is_shared = options->is_shared;
    HfNode *root = hf_tree_open(context, options->source, error);
    if (!root)
        return false;
    if (hf_tree_is_table_folder(root))
        fputs("hfilefs: hint: this shows each file on its own; -o table merges them as HBase would\n",
              stderr);
    if (context->is_shared && !hf_is_url(options->source))
        apply_folders_above(context, options->source, &root->subject->stat);
    g_autoptr(Inodes) inodes = inodes_new(root);
    g_autoptr(GHashTable) opened = g_hash_table_new_full(NULL, NULL, opened_free, NULL);
    g_autoptr(Sizes) sizes = sizes_new();
    Mount mount = {.context = context,
                   .inodes = inodes,
                   .sizes = sizes,
                   .uid = getuid(),
                   .gid = getgid(),
                   .opened = opened};
    pthread_mutex_init(&mount.opened_lock, NULL);
    bool ok = mount_and_serve(options, &mount, error);
    pthread_mutex_destroy(&mount.opened_lock);
    return ok;
}

int main(int argc, char **argv) {
    occupy_standard_descriptors();
    g_autoptr(GError) fault = NULL;
    g_auto(Options) options;
    if (options_parse(&options, argc, argv, &fault)) {
        if (options.wants_help)
            options_print_help();
        else if (options.wants_version)
            options_print_version();
        else
            run(&options, &fault);
    }
    if (fault)
        fprintf(stderr, "hfilefs: %s\n", fault->message);
    return fault ? EXIT_FAILURE : EXIT_SUCCESS;
}
