#include "io/output.h"

#include "base/cancel.h"
#include "base/url.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <glib/gstdio.h>
#include <stdio.h>
#include <unistd.h>

enum { MAX_NAME_SIZE = 200, OPEN_FOLDERS = 8 };

static bool refuse(const char *path, const char *why, GError **error) {
    hf_error_set(error, HF_ERROR_INVALID, "%s", why);
    return hf_fail_at(error, path, HF_NO_OFFSET);
}

bool hf_output_check(const char *path, bool is_folder, bool replaces, GError **error) {
    struct stat found;
    if (hf_is_url(path))
        return refuse(path, "output goes to a local path; upload it afterwards", error);
    if (lstat(path, &found) != 0)
        return true;
    if (is_folder ? !S_ISDIR(found.st_mode) : !S_ISREG(found.st_mode))
        return refuse(path,
                      is_folder ? "it exists and is no folder; choose another name"
                                : "it exists and is no regular file; choose another name",
                      error);
    return replaces || refuse(path, "it exists; --force replaces it", error);
}

HfOutput *hf_output_new(const char *path, bool is_folder, GError **error) {
    g_autofree char *whole = g_canonicalize_filename(path, NULL);
    g_autofree char *name = g_path_get_basename(whole);
    g_autofree char *folder = g_path_get_dirname(whole);
    g_autofree char *temporary = g_strdup_printf("%s/.%.*s.XXXXXX", folder, MAX_NAME_SIZE, name);
    int descriptor = -1;
    if (!is_folder)
        descriptor = g_mkstemp_full(temporary, O_WRONLY | O_CLOEXEC, 0666);
    else if (g_mkdtemp_full(temporary, 0777))
        descriptor = open(temporary, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0) {
        hf_error_set_system(error, path, "create it", errno);
        return NULL;
    }
    HfOutput *output = g_new(HfOutput, 1);
    *output = (HfOutput){g_steal_pointer(&whole), g_steal_pointer(&temporary), .descriptor = descriptor};
    return output;
}

static int remove_entry(const char *path, G_GNUC_UNUSED const struct stat *found, G_GNUC_UNUSED int kind,
                        G_GNUC_UNUSED struct FTW *walk) {
    return remove(path);
}

void hf_output_free(HfOutput *output) {
    g_clear_pointer(&output->behind, hf_write_behind_free);
    if (output->descriptor >= 0)
        close(output->descriptor);
    if (output->temporary)
        nftw(output->temporary, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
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
    if (!output->behind)
        output->behind = hf_write_behind_new(output->descriptor, output->has_helper);
    return hf_cancel_check(error) && (hf_write_behind_add(output->behind, bytes) ||
                                      hf_fail_system(error, output->path, "write it", errno));
}

bool hf_output_flush(HfOutput *output, GError **error) {
    return hf_write_behind_flush(output->behind) || hf_fail_system(error, output->path, "write it", errno);
}

bool hf_output_close(HfOutput *output, GError **error) {
    int descriptor = output->descriptor;
    output->descriptor = -1;
    return close(descriptor) == 0 || hf_fail_system(error, output->path, "write it", errno);
}

/* Where the file system lacks the flag, the check before has to do. */
static bool move_without_replacing(const HfOutput *output) {
    if (renameat2(AT_FDCWD, output->temporary, AT_FDCWD, output->path, RENAME_NOREPLACE) == 0)
        return true;
    return (errno == EINVAL || errno == ENOSYS) && access(output->path, F_OK) != 0 &&
           rename(output->temporary, output->path) == 0;
}

/* A folder that is not empty can only be swapped for the new one. It is then removed as ours would have been.
 */
static bool move(HfOutput *output, bool replaces) {
    if (replaces ? rename(output->temporary, output->path) == 0 : move_without_replacing(output)) {
        g_clear_pointer(&output->temporary, g_free);
        return true;
    }
    return replaces && (errno == ENOTEMPTY || errno == EEXIST) &&
           renameat2(AT_FDCWD, output->temporary, AT_FDCWD, output->path, RENAME_EXCHANGE) == 0;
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
    if (fsync(output->descriptor) != 0 && errno != EINVAL)
        return hf_fail_system(error, output->path, "write it", errno);
    if (!hf_output_close(output, error) || !hf_cancel_check(error))
        return false;
    if (!move(output, replaces))
        return hf_fail_system(error, output->path, "put it in place", errno);
    sync_name(output->path);
    return true;
}
