#include "table/roaming.h"

#include "base/text.h"
#include "codec/checksum.h"

/* Moving changes a file's time and its version. So it is known again by its name, which HBase never reuses,
 * its size, and its last bytes, which hold the trailer and the file info. */
typedef struct {
    HfSource base;
    const HfTableHome *home;
    GStrv names; /* the parts of its address */
    pthread_mutex_t lock;
    HfSource *current;
    size_t tail_size; /* 0 until its end has been read */
    uint32_t tail_checksum;
} Roaming;

typedef struct {
    const HfTableHome *home;
    HfFileAddress address;
    const char *tried;
    bool (*accepts)(void *data, HfSource *source); /* optional */
    void *data;
    GError *refusal; /* the first */
} Search;

static HfSource *check_access(const HfTableHome *home, HfSource *source, GError **error) {
    if (hf_table_home_may_show(home, &source->stat))
        return hf_source_ref(source);
    hf_error_set(error, HF_ERROR_IO,
                 "fewer users may read this file than the folder that leads to it, so a mount with "
                 "allow_other does not show it");
    hf_error_locate(error, source->path, HF_NO_OFFSET);
    return NULL;
}

/* S3 refuses a key that is missing, unless we may list its bucket. So a refusal does not end the search. */
static bool goes_on_after(Search *search, const GError *fault, GError **error) {
    if (hf_error_is(fault, HF_ERROR_IO) && !search->refusal)
        search->refusal = g_error_copy(fault);
    return hf_error_is(fault, HF_ERROR_IO) || hf_error_is(fault, HF_ERROR_NOT_FOUND) ||
           hf_check(fault, error);
}

/* Sets `*found`, unless it is nowhere. */
static bool search_places(Search *search, HfSource **found, GError **error) {
    HfVolume *volume = search->home->context->volume;
    g_auto(GStrv) paths = hf_table_home_places(search->home, search->address);
    for (char **path = paths; *path; path++) {
        g_autoptr(GError) fault = NULL;
        if (!g_strcmp0(*path, search->tried) || (path > paths && g_str_equal(*path, *paths)))
            continue;
        g_autoptr(HfSource) source = volume->open(volume, *path, &fault);
        if (source && (!search->accepts || search->accepts(search->data, source)))
            return (*found = check_access(search->home, source, error));
        if (!goes_on_after(search, fault, error))
            return false;
    }
    return true;
}

static bool is_same_file(void *data, HfSource *source) {
    const Roaming *roaming = data;
    g_auto(HfBuffer) tail = {0};
    return source->stat.size == roaming->base.stat.size &&
           hf_source_append(source, source->stat.size - roaming->tail_size, roaming->tail_size, &tail,
                            NULL) &&
           (!tail.size || hf_checksum(HF_CHECKSUM_CRC32C, hf_buffer_slice(&tail)) == roaming->tail_checksum);
}

static HfSource *borrow(Roaming *roaming) {
    HF_LOCK(&roaming->lock);
    return hf_source_ref(roaming->current);
}

/* Returns the file at another place than that of `lost`, or NULL. */
static HfSource *follow(Roaming *roaming, const HfSource *lost, GError **error) {
    char **names = roaming->names;
    pthread_mutex_lock(&roaming->lock);
    Roaming known = {.base.stat = roaming->base.stat,
                     .tail_size = roaming->tail_size,
                     .tail_checksum = roaming->tail_checksum};
    pthread_mutex_unlock(&roaming->lock);
    Search search = {roaming->home, {&(HfTableName){names[0], names[1]}, names[2], names[3], names[4]},
                     lost->path,    is_same_file,
                     &known,        NULL};
    HfSource *found = NULL;
    search_places(&search, &found, error);
    g_clear_error(&search.refusal);
    G_GNUC_UNUSED g_autoptr(HfSource) former = NULL;
    HF_LOCK(&roaming->lock);
    if (found) {
        former = roaming->current;
        roaming->current = hf_source_ref(found);
    }
    return found;
}

static void note_tail(Roaming *roaming, HfSlice tail) {
    HF_LOCK(&roaming->lock);
    if (roaming->tail_size)
        return;
    roaming->tail_size = tail.size;
    roaming->tail_checksum = hf_checksum(HF_CHECKSUM_CRC32C, tail);
}

static bool roaming_read(HfSource *base, uint64_t offset, size_t size, uint8_t *out, GError **error) {
    g_autoptr(HfSource) source = borrow((Roaming *)base);
    g_autoptr(GError) fault = NULL, outage = NULL;
    bool ok = hf_source_read(source, offset, size, out, &fault);
    g_autoptr(HfSource) moved =
        hf_error_is(fault, HF_ERROR_IO) ? follow((Roaming *)base, source, &outage) : NULL;
    ok = ok ||
         (moved ? hf_source_read(moved, offset, size, out, error) : hf_check(outage ? outage : fault, error));
    base->outages += !ok && source->outages;
    if (ok && offset + size == base->stat.size)
        note_tail((Roaming *)base, hf_slice(out, size));
    return ok;
}

static void roaming_expect(HfSource *base, size_t size) {
    g_autoptr(HfSource) source = borrow((Roaming *)base);
    if (source->expect)
        source->expect(source, size);
}

static void roaming_finish(HfSource *base) {
    Roaming *roaming = (Roaming *)base;
    hf_source_unref(roaming->current);
    g_strfreev(roaming->names);
    pthread_mutex_destroy(&roaming->lock);
}

/* Takes over `source`. */
static HfSource *let_roam(const HfTableHome *home, HfFileAddress address, HfSource *source) {
    const char *names[] = {address.table->space, address.table->name, address.region,
                           address.family,       address.file,        NULL};
    Roaming *roaming = hf_source_new(sizeof *roaming, (HfSource){roaming_read, roaming_finish, source->volume,
                                                                 g_strdup(source->path), .stat = source->stat,
                                                                 .expect = roaming_expect});
    roaming->home = home;
    roaming->names = g_strdupv((char **)names);
    roaming->current = source;
    pthread_mutex_init(&roaming->lock, NULL);
    return &roaming->base;
}

static void refuse(const HfTableHome *home, HfFileAddress address, GError **error) {
    g_autofree char *relative = hf_file_address_text(address), *shown = hf_escape(hf_slice_of(relative));
    if (!hf_file_address_is_harmless(address))
        hf_error_set(error, HF_ERROR_DAMAGED,
                     "%s is no name of a store file, and could lead outside the HBase root", shown);
    else
        hf_error_set(error, HF_ERROR_NOT_FOUND, "the store file %s is missing%s", shown,
                     home->root ? " from the root's data, archive and mobdir"
                                : "; if it is elsewhere in an HBase root, name that with -o root=DIR");
}

HfSource *hf_roaming_open(const HfTableHome *home, HfFileAddress address, const char *listed,
                          GError **error) {
    g_autoptr(GError) fault = NULL;
    HfVolume *volume = home->context->volume;
    HfSource *found = listed ? volume->open(volume, listed, &fault) : NULL;
    bool is_harmless = hf_file_address_is_harmless(address);
    if (found)
        return is_harmless ? let_roam(home, address, found) : found;
    Search search = {home, address, .tried = listed};
    bool ok = goes_on_after(&search, fault, error) && (!is_harmless || search_places(&search, &found, error));
    if (ok && !found && hf_check(search.refusal, error))
        refuse(home, address, error);
    g_clear_error(&search.refusal);
    return found ? let_roam(home, address, found) : NULL;
}
