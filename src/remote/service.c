#include "remote/service.h"

#include "base/limits.h"

#include <unistd.h>

HfStat hf_remote_stat(mode_t kind, uint64_t size, int64_t mtime) {
    return (HfStat){size, mtime, kind | (kind == S_IFDIR ? S_IRUSR | S_IXUSR : S_IRUSR), getuid(), getgid()};
}

bool hf_remote_is_name(const char *name) {
    return *name && strlen(name) <= NAME_MAX && !strchr(name, '/') && !g_str_equal(name, ".") &&
           !g_str_equal(name, "..");
}

bool hf_remote_add_entry(GArray *entries, const char *name, HfStat stat, GError **error) {
    if (entries->len == HF_MAX_LISTING_SIZE)
        return hf_fail(error, HF_ERROR_IO, "the folder is over the listing limit of %d entries",
                       HF_MAX_LISTING_SIZE);
    if (hf_remote_is_name(name)) {
        HfEntry entry = {g_strdup(name), stat};
        g_array_append_val(entries, entry);
    }
    return true;
}

bool hf_remote_check_page(unsigned number, const char *marker, const char *next, GError **error) {
    return (number < HF_MAX_LISTING_PAGES && g_strcmp0(marker, next) != 0) ||
           hf_fail(error, HF_ERROR_IO,
                   "the server's listing repeats itself, or is over the limit of %d pages",
                   HF_MAX_LISTING_PAGES);
}

bool hf_remote_fail_changed(GError **error) {
    return hf_fail(error, HF_ERROR_IO, "the file has changed or gone since it was opened");
}
