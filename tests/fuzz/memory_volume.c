#include "fuzz.h"

typedef struct {
    HfVolume base;
    GHashTable *files;
} Volume;

typedef struct {
    HfSource base;
    HfSlice content;
} Source;

static GBytes *find(HfVolume *volume, const char *path) {
    return g_hash_table_lookup(((Volume *)volume)->files, path);
}

static HfStat stat_of(GBytes *file) {
    return (HfStat){.size = hf_slice_of_bytes(file).size, .mode = file ? S_IFREG | 0644 : S_IFDIR | 0755};
}

static bool volume_list(HfVolume *volume, const char *folder, GArray *entries, GError **error) {
    g_autofree char *prefix = g_strconcat(folder, "/", NULL);
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GList) paths = g_hash_table_get_keys(((Volume *)volume)->files);
    for (const GList *path = paths; path; path = path->next) {
        const char *rest = g_str_has_prefix(path->data, prefix) ? (char *)path->data + strlen(prefix) : "";
        g_autofree char *name = g_strndup(rest, strcspn(rest, "/"));
        if (*name && *name != '/' && !g_hash_table_contains(seen, name)) {
            HfEntry entry = {g_steal_pointer(&name),
                             stat_of(strchr(rest, '/') ? NULL : find(volume, path->data))};
            g_hash_table_add(seen, entry.name);
            g_array_append_val(entries, entry);
        }
    }
    return entries->len || hf_fail(error, HF_ERROR_NOT_FOUND, "no such folder");
}

static bool volume_stat(HfVolume *volume, const char *path, HfStat *stat, GError **error) {
    g_autoptr(GArray) entries = find(volume, path) ? NULL : hf_volume_list(volume, path, error);
    *stat = stat_of(find(volume, path));
    return entries || find(volume, path);
}

static bool source_read(HfSource *source, uint64_t offset, size_t size, uint8_t *out,
                        G_GNUC_UNUSED GError **error) {
    memcpy(out, ((Source *)source)->content.data + offset, size);
    return true;
}

static void source_finish(G_GNUC_UNUSED HfSource *source) {}

static HfSource *volume_open(HfVolume *volume, const char *path, GError **error) {
    if (!find(volume, path)) {
        hf_error_set(error, HF_ERROR_NOT_FOUND, "no such file");
        return NULL;
    }
    Source *source =
        hf_source_new(sizeof *source, (HfSource){source_read, source_finish, volume, g_strdup(path),
                                                 .stat = stat_of(find(volume, path))});
    source->content = hf_slice_of_bytes(find(volume, path));
    return &source->base;
}

static void volume_free(HfVolume *volume) {
    g_hash_table_unref(((Volume *)volume)->files);
    g_free(volume);
}

HfVolume *memory_volume_new(GHashTable *files) {
    Volume *volume = g_new(Volume, 1);
    *volume =
        (Volume){{.stat = volume_stat, .list = volume_list, .open = volume_open, .free = volume_free}, files};
    return &volume->base;
}
