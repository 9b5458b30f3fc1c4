#include "mount_point.h"

#include "base/url.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_NAME_SIZE = 100 };

#define NAME_LETTERS G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "._-"

static bool refuse(const char *path, const char *why, GError **error) {
    hf_error_set(error, HF_ERROR_INVALID, "%s", why);
    return hf_fail_at(error, path, HF_NO_OFFSET);
}

static char *make_folder(const char *source, GError **error) {
    const char *runtime = g_getenv("XDG_RUNTIME_DIR");
    const char *parent = runtime && access(runtime, W_OK | X_OK) == 0 ? runtime : g_get_tmp_dir();
    g_autofree char *shown = hf_path_without_secrets(source), *name = g_path_get_basename(shown);
    g_autofree char *path =
        g_strdup_printf("%s/%.*s.XXXXXX", parent, MAX_NAME_SIZE, g_strcanon(name, NAME_LETTERS, '_'));
    if (mkdtemp(path))
        return g_steal_pointer(&path);
    hf_error_set_system(error, parent, "make a mount point here, so name one", errno);
    return NULL;
}

static bool check_folder(const char *path, GError **error) {
    struct stat found;
    if (stat(path, &found) == 0) {
        if (!S_ISDIR(found.st_mode))
            return refuse(path, "the mount point must be a folder; name an empty one, or none", error);
        return access(path, W_OK) == 0 || errno != EACCES ||
               refuse(path,
                      "you need write permission on the mount point; name a folder of your own, or none",
                      error);
    }
    if (errno == ENOENT)
        return refuse(path, "the mount point does not exist; make it with mkdir, or name none", error);
    if (errno == ENOTCONN)
        return refuse(path, "a dead mount is in the way; remove it with fusermount3 -u", error);
    return hf_fail_system(error, path, "use it as a mount point", errno);
}

/* We would have to read the source through our own mount, and wait for ourselves. */
static bool check_apart(const char *point, const char *source, GError **error) {
    g_autofree char *point_slash = g_build_filename(point, "/", NULL),
                    *source_slash = g_build_filename(source, "/", NULL);
    if (g_str_has_prefix(point_slash, source_slash))
        return refuse(point, "the mount point is inside the source; name one elsewhere", error);
    return !g_str_has_prefix(source_slash, point_slash) ||
           refuse(point, "the mount would hide its own source; name a mount point elsewhere", error);
}

bool mount_point_prepare(MountPoint *point, const char *given, const char *source, GError **error) {
    g_autofree char *path = given ? g_strdup(given) : make_folder(source, error);
    if (!path || !check_folder(path, error))
        return false;
    *point = (MountPoint){realpath(path, NULL), !given};
    return point->path ? check_apart(point->path, source, error)
                       : hf_fail_system(error, path, "use it as a mount point", errno);
}

void mount_point_clear(MountPoint *point) {
    if (point->is_ours && point->path)
        rmdir(point->path);
    free(point->path);
}

bool check_fuse_device(GError **error) {
    static const char device[] = "/dev/fuse";
    if (access(device, R_OK | W_OK) == 0)
        return true;
    return refuse(device,
                  errno == ENOENT
                      ? "FUSE is not available. Run `modprobe fuse`, or start the container with `--device "
                        "/dev/fuse --cap-add SYS_ADMIN`; `hfile ls` and `hfile cat` need no mount"
                      : "you may not use FUSE. Its usual mode is 666, which root can set with chmod; `hfile "
                        "ls` and `hfile cat` need no mount",
                  error);
}
