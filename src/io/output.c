#include "io/output.h"

#include "base/cancel.h"
#include "base/url.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <glib/gstdio.h>
#include <linux/limits.h>
#include <stdio.h>
#include <sys/xattr.h>
#include <unistd.h>

enum { MAX_NAME_SIZE = 200, OPEN_FOLDERS = 8 };

#define ACL_ATTRIBUTE "system.posix_acl_access"

static bool refuse(const char *path, const char *why, GError **error) {
    hf_error_set(error, HF_ERROR_INVALID, "%s", why);
    return hf_fail_at(error, path, HF_NO_OFFSET);
}

static bool check_name(const char *path, bool is_folder, GError **error) {
    if (!*path)
        return hf_invalid(error, "the output's name is empty; is a shell variable not set?");
    if (hf_is_url(path))
        return refuse(path, "output goes to a local path; upload it afterwards", error);
    return is_folder || !g_str_has_suffix(path, "/") ||
           refuse(path, "the output is a file, so its name cannot end in a slash", error);
}

static bool check_replaceable(const char *path, HfRemovalGuard *guard, bool replaces, GError **error) {
    struct stat found;
    if (lstat(path, &found) != 0)
        return errno == ENOENT || hf_fail_system(error, path, "create it", errno);
    if (guard ? !S_ISDIR(found.st_mode) : !S_ISREG(found.st_mode))
        return hf_invalid(error, "it exists and is no %s; choose another name",
                          guard ? "folder" : "regular file");
    return (replaces || hf_invalid(error, "it exists; --force replaces it")) &&
           (!guard || guard(path, error));
}

char *hf_output_locate(const char *path, HfRemovalGuard *guard, bool replaces, GError **error) {
    if (!check_name(path, guard, error))
        return NULL;
    g_autofree char *entry = hf_path_of_entry(path);
    if (entry ? check_replaceable(entry, guard, replaces, error)
              : hf_fail_system(error, path, "create it", errno))
        return g_steal_pointer(&entry);
    hf_error_locate(error, path, HF_NO_OFFSET);
    return NULL;
}

HfOutput *hf_output_new(const char *path, HfRemovalGuard *guard, GError **error) {
    g_autofree char *name = g_path_get_basename(path);
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *temporary = g_strdup_printf("%s/.%.*s.XXXXXX", folder, MAX_NAME_SIZE, name);
    /* What will replace a private file must not be readable by others while it is written. */
    int permissions = access(path, F_OK) == 0 ? S_IRWXU : ACCESSPERMS, descriptor = -1;
    if (!guard)
        descriptor = g_mkstemp_full(temporary, O_WRONLY | O_CLOEXEC, permissions & DEFFILEMODE);
    else if (g_mkdtemp_full(temporary, permissions))
        descriptor = open(temporary, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0) {
        hf_error_set_system(error, path, "create it", errno);
        return NULL;
    }
    HfOutput *output = g_new(HfOutput, 1);
    *output = (HfOutput){g_strdup(path), g_steal_pointer(&temporary), descriptor, .guard = guard};
    return output;
}

HfOutput *hf_output_new_scratch(HfScratch *scratch) {
    HfOutput *output = g_new(HfOutput, 1);
    *output = (HfOutput){.descriptor = -1, .scratch = hf_scratch_source_new(scratch, "temporary file")};
    return output;
}

HfSource *hf_output_read_back(const HfOutput *output, HfVolume *volume, GError **error) {
    return output->scratch ? hf_source_ref(output->scratch) : volume->open(volume, output->temporary, error);
}

static int remove_entry(const char *path, G_GNUC_UNUSED const struct stat *found, G_GNUC_UNUSED int kind,
                        G_GNUC_UNUSED struct FTW *walk) {
    return remove(path);
}

/* It follows no link and enters no other file system. */
static bool remove_tree(const char *path) {
    return nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS | FTW_MOUNT) == 0;
}

void hf_output_free(HfOutput *output) {
    g_clear_pointer(&output->behind, hf_write_behind_free);
    g_clear_pointer(&output->scratch, hf_source_unref);
    if (output->descriptor >= 0)
        close(output->descriptor);
    if (output->temporary)
        remove_tree(output->temporary);
    g_free(output->temporary);
    g_free(output->path);
    g_free(output);
}

bool hf_write_all(int descriptor, HfSlice bytes) {
    while (bytes.size) {
        ssize_t count = write(descriptor, bytes.data, bytes.size);
        if (count < 0 && errno != EINTR)
            return false;
        bytes = hf_slice_skip(bytes, (size_t)MAX(count, 0));
    }
    return true;
}

bool hf_output_write(HfOutput *output, HfSlice bytes, GError **error) {
    output->size += bytes.size;
    if (output->scratch)
        return hf_cancel_check(error) && hf_scratch_append(output->scratch, bytes, error);
    if (!output->behind)
        output->behind = hf_write_behind_new(output->descriptor, output->workers);
    return hf_cancel_check(error) && (hf_write_behind_add(output->behind, bytes) ||
                                      hf_fail_system(error, output->path, "write it", errno));
}

bool hf_output_flush(HfOutput *output, GError **error) {
    return output->scratch || hf_write_behind_flush(output->behind) ||
           hf_fail_system(error, output->path, "write it", errno);
}

bool hf_output_close(HfOutput *output, GError **error) {
    int descriptor = output->descriptor;
    output->descriptor = -1;
    return output->scratch || close(descriptor) == 0 ||
           hf_fail_system(error, output->path, "write it", errno);
}

/* Where there is an ACL, the mode's group bits are its mask, and alone they would let the whole group in. */
static void inherit_acl(const HfOutput *output) {
    g_autofree void *acl = g_malloc(XATTR_SIZE_MAX);
    ssize_t size = lgetxattr(output->path, ACL_ATTRIBUTE, acl, XATTR_SIZE_MAX);
    if (size > 0)
        fsetxattr(output->descriptor, ACL_ATTRIBUTE, acl, (size_t)size, 0);
    else
        fremovexattr(output->descriptor, ACL_ATTRIBUTE);
}

/* Only root may give a file away, but anyone may give it to a group of their own. A file system that has no
 * modes refuses them, and that loses nothing. */
static void inherit_access(const HfOutput *output) {
    struct stat old;
    if (lstat(output->path, &old) != 0 || S_ISLNK(old.st_mode))
        return;
    bool keeps_owner = fchown(output->descriptor, old.st_uid, (gid_t)-1) == 0;
    bool keeps_group = fchown(output->descriptor, (uid_t)-1, old.st_gid) == 0;
    inherit_acl(output);
    fchmod(output->descriptor, old.st_mode & (keeps_owner && keeps_group ? ALLPERMS : ACCESSPERMS));
}

/* Where the file system lacks the flag, the check before has to do. */
static bool move_without_replacing(const HfOutput *output) {
    if (renameat2(AT_FDCWD, output->temporary, AT_FDCWD, output->path, RENAME_NOREPLACE) == 0)
        return true;
    return (errno == EINVAL || errno == ENOSYS) && access(output->path, F_OK) != 0 &&
           rename(output->temporary, output->path) == 0;
}

static bool swap(const char *a, const char *b) {
    return renameat2(AT_FDCWD, a, AT_FDCWD, b, RENAME_EXCHANGE) == 0;
}

/* A folder that is not empty can only be swapped for the new one. Something may have been put into it since
 * it was checked, so the guard looks at it again once it has our hidden name and nobody else can. */
static bool replace_folder(HfOutput *output, GError **error) {
    if (!swap(output->temporary, output->path))
        return hf_fail_system(error, output->path, "put it in place", errno);
    bool is_allowed = output->guard(output->temporary, error);
    if (!is_allowed && swap(output->temporary, output->path))
        return hf_fail_at(error, output->path, HF_NO_OFFSET);
    g_autofree char *old = g_steal_pointer(&output->temporary);
    if (is_allowed && (remove_tree(old) || hf_fail_system(error, old, "remove it", errno)))
        return true;
    hf_error_locate(error, old, HF_NO_OFFSET);
    g_prefix_error(error, "the output is in place, but the folder that it replaced is left: ");
    return false;
}

static bool move(HfOutput *output, bool replaces, GError **error) {
    if (replaces ? rename(output->temporary, output->path) == 0 : move_without_replacing(output)) {
        g_clear_pointer(&output->temporary, g_free);
        return true;
    }
    return replaces && output->guard && (errno == ENOTEMPTY || errno == EEXIST)
               ? replace_folder(output, error)
               : hf_fail_system(error, output->path, "put it in place", errno);
}

/* Some file systems cannot, and the file is in place either way. */
static void sync_name(const char *path) {
    g_autofree char *folder = g_path_get_dirname(path);
    int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
}

bool hf_output_commit(HfOutput *output, bool replaces, GError **error) {
    if (replaces)
        inherit_access(output);
    if (fsync(output->descriptor) != 0 && errno != EINVAL)
        return hf_fail_system(error, output->path, "write it", errno);
    if (!hf_output_close(output, error) || !hf_cancel_check(error) || !move(output, replaces, error))
        return false;
    sync_name(output->path);
    return true;
}
