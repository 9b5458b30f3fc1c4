#include "io/source.h"

#include "base/limits.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

void *hf_source_new(size_t size, HfSource base) {
    HfSource *source = g_malloc0(size);
    *source = base;
    atomic_init(&source->references, 1);
    return source;
}

HfSource *hf_source_ref(HfSource *source) {
    hf_references_add(&source->references);
    return source;
}

void hf_source_unref(HfSource *source) {
    if (!hf_references_drop(&source->references))
        return;
    source->finish(source);
    g_free(source->path);
    g_free(source);
}

static bool check_range(HfSource *source, uint64_t offset, size_t size, GError **error) {
    if (offset <= source->stat.size && size <= source->stat.size - offset)
        return true;
    hf_error_set(error, HF_ERROR_DAMAGED, "%zu bytes are expected here, but the file ends at %" PRIu64, size,
                 source->stat.size);
    return hf_fail_at(error, source->path, offset);
}

bool hf_source_read(HfSource *source, uint64_t offset, size_t size, uint8_t *out, GError **error) {
    if (!check_range(source, offset, size, error))
        return false;
    return size == 0 || source->read(source, offset, size, out, error) ||
           hf_fail_at(error, source->path, offset);
}

bool hf_source_append(HfSource *source, uint64_t offset, size_t size, HfBuffer *out, GError **error) {
    if (!check_range(source, offset, size, error) ||
        !hf_source_read(source, offset, size, hf_buffer_reserve(out, size), error))
        return false;
    out->size += size;
    return true;
}

bool hf_source_check_served(const HfSource *source, GError **error) {
    if (source->outages)
        hf_error_set(error, HF_ERROR_UNAVAILABLE,
                     "the server or the system failed a read, which must not pass for damage; try again");
    return !source->outages || hf_fail_at(error, source->path, HF_NO_OFFSET);
}

typedef struct {
    HfSource base, *whole;
    uint64_t offset;
} Part;

static bool part_read(HfSource *source, uint64_t offset, size_t size, uint8_t *out, GError **error) {
    Part *part = (Part *)source;
    return hf_source_read(part->whole, part->offset + offset, size, out, error);
}

static void part_finish(HfSource *source) {
    hf_source_unref(((Part *)source)->whole);
}

HfSource *hf_source_part(HfSource *whole, uint64_t offset, uint64_t size) {
    char *path = g_strdup_printf("%s@%" PRIu64, whole->path, offset);
    Part *part = hf_source_new(sizeof *part,
                               (HfSource){part_read, part_finish, whole->volume, path, .stat = whole->stat});
    part->base.stat.size = size;
    part->whole = hf_source_ref(whole);
    part->offset = offset;
    return &part->base;
}

typedef struct {
    HfSource base, *first, *second;
} Joined;

static bool joined_read(HfSource *source, uint64_t offset, size_t size, uint8_t *out, GError **error) {
    const Joined *joined = (Joined *)source;
    uint64_t seam = joined->first->stat.size;
    size_t before = offset < seam ? MIN(size, seam - offset) : 0;
    return (!before || hf_source_read(joined->first, offset, before, out, error)) &&
           (before == size ||
            hf_source_read(joined->second, offset + before - seam, size - before, out + before, error));
}

static void joined_finish(HfSource *source) {
    hf_source_unref(((Joined *)source)->first);
    hf_source_unref(((Joined *)source)->second);
}

HfSource *hf_source_join(HfSource *first, HfSource *second) {
    Joined *joined = hf_source_new(sizeof *joined, (HfSource){joined_read, joined_finish, first->volume,
                                                              g_strdup(first->path), .stat = first->stat});
    joined->base.stat.size += second->stat.size;
    joined->first = hf_source_ref(first);
    joined->second = hf_source_ref(second);
    return &joined->base;
}

static void clear_entry(void *entry) {
    g_free(((HfEntry *)entry)->name);
}

static int compare_entries(const void *a, const void *b) {
    return strcmp(((const HfEntry *)a)->name, ((const HfEntry *)b)->name);
}

GArray *hf_entries_new(void) {
    GArray *entries = g_array_new(FALSE, FALSE, sizeof(HfEntry));
    g_array_set_clear_func(entries, clear_entry);
    return entries;
}

void hf_entries_append(GArray *entries, const GArray *more) {
    for (unsigned i = 0; more && i < more->len; i++) {
        const HfEntry *entry = &g_array_index(more, HfEntry, i);
        g_array_append_vals(entries, &(HfEntry){g_strdup(entry->name), entry->stat}, 1);
    }
}

GArray *hf_volume_list(HfVolume *volume, const char *path, GError **error) {
    g_autoptr(GArray) entries = hf_entries_new();
    if (!volume->list(volume, path, entries, error))
        return NULL;
    g_array_sort(entries, compare_entries);
    return g_steal_pointer(&entries);
}

const HfEntry *hf_entries_find(const GArray *entries, const char *name) {
    HfEntry wanted = {.name = (char *)name};
    return entries->len ? bsearch(&wanted, entries->data, entries->len, sizeof wanted, compare_entries)
                        : NULL;
}

void hf_stat_restrict(HfStat *access, const HfStat *other) {
    mode_t needed = S_ISDIR(other->mode) ? 0111 : 0444, granted = other->mode & needed;
    bool is_open_to_all = granted == needed, has_same_group = other->gid == access->gid;
    if (!is_open_to_all && !(other->uid == access->uid && granted & S_IRWXU))
        access->mode &= ~(mode_t)S_IRWXU;
    if (!is_open_to_all && !(has_same_group && granted & S_IRWXG))
        access->mode &= ~(mode_t)S_IRWXG;
    if (!is_open_to_all)
        access->mode &= ~(mode_t)S_IRWXO;
}

static bool refuse_large_file(const char *path, GError **error) {
    hf_error_set(error, HF_ERROR_DAMAGED, "the file is over the side file limit of %d bytes",
                 HF_MAX_SIDE_FILE_SIZE);
    return hf_fail_at(error, path, HF_NO_OFFSET);
}

bool hf_source_load(HfSource *source, HfBuffer *out, GError **error) {
    return source->stat.size > HF_MAX_SIDE_FILE_SIZE
               ? refuse_large_file(source->path, error)
               : hf_source_append(source, 0, source->stat.size, out, error);
}

bool hf_volume_load(HfVolume *volume, const char *path, HfBuffer *out, GError **error) {
    g_autoptr(HfSource) source = volume->open(volume, path, error);
    return source && hf_source_load(source, out, error);
}

bool hf_load_user_file(const char *path, HfBuffer *out, GError **error) {
    FILE *file = fopen(path, "rbe");
    if (!file)
        return hf_fail_system(error, path, "open it", errno);
    while (!feof(file) && !ferror(file) && out->size <= HF_MAX_SIDE_FILE_SIZE) {
        uint8_t *room = hf_buffer_reserve(out, BUFSIZ);
        out->size += fread(room, 1, BUFSIZ, file);
    }
    int fault = ferror(file) ? errno : 0;
    fclose(file);
    if (fault)
        return hf_fail_system(error, path, "read it", fault);
    return out->size <= HF_MAX_SIDE_FILE_SIZE || refuse_large_file(path, error);
}
