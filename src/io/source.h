/* Where bytes come from. A source is a file's content as it was when opened; a volume holds files and
 * folders. */
#pragma once

#include "base/buffer.h"
#include "base/error.h"
#include "base/lock.h"

#include <sys/stat.h>

typedef struct {
    uint64_t size;
    int64_t mtime; /* milliseconds */
    mode_t mode;   /* type and permissions, as in stat(2) */
    uid_t uid;
    gid_t gid;
} HfStat;

/* Takes from `access` the permissions of any class of user that cannot read `other`, or enter it if it is a
 * folder. */
void hf_stat_restrict(HfStat *access, const HfStat *other);

/* Enough for an HFile's trailer and all that is read on opening, in most files of up to some tens of
 * megabytes. */
enum { HF_FIRST_READ_SIZE = 32 << 10 };

/* The most requests that one piece of work keeps in flight to a server. */
enum { HF_MAX_IN_FLIGHT = 64 };

/* What has been read from disks and servers. */
typedef struct {
    atomic_uint_fast64_t reads, bytes;
} HfTraffic;

typedef struct HfSource HfSource;
typedef struct HfVolume HfVolume;

struct HfSource {
    bool (*read)(HfSource *source, uint64_t offset, size_t size, uint8_t *out, GError **error);
    void (*finish)(HfSource *source);
    HfVolume *volume;
    char *path;
    HfStat stat;
    HfReferences references;
    atomic_uint outages;  /* reads that failed through no fault of the file */
    atomic_bool may_grow; /* as a log does, whose first `stat.size` bytes stay as they are */

    /* Optional: sets `out` to what the file has beyond `stat.size`, where that can lag behind. */
    bool (*read_unlisted)(HfSource *source, HfBuffer *out, GError **error);

    /* Optional: a scan will soon begin at the start, so this fetches up to `size` bytes for it now. */
    void (*expect)(HfSource *source, size_t size);
};

/* For implementations: a zeroed structure of `size` bytes that begins with a copy of `base`, and owns
 * base.path. */
void *hf_source_new(size_t size, HfSource base);

HfSource *hf_source_ref(HfSource *source);
void hf_source_unref(HfSource *source);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(HfSource, hf_source_unref)

/* Reads exactly `size` bytes, or fails. Any thread may call it. */
bool hf_source_read(HfSource *source, uint64_t offset, size_t size, uint8_t *out, GError **error);

/* Appends `size` bytes to `out`. */
bool hf_source_append(HfSource *source, uint64_t offset, size_t size, HfBuffer *out, GError **error);

/* For work that takes a failed read for damage and goes on. Fails if the file was not to blame for one. */
bool hf_source_check_served(const HfSource *source, GError **error);

/* A part of `whole` as a source of its own, named PATH@OFFSET. */
HfSource *hf_source_part(HfSource *whole, uint64_t offset, uint64_t size);

/* `first` with the bytes of `second` after its own. */
HfSource *hf_source_join(HfSource *first, HfSource *second);

typedef struct {
    char *name;
    HfStat stat;
} HfEntry;

/* Any thread may call these. A missing path is HF_ERROR_NOT_FOUND. */
struct HfVolume {
    bool (*stat)(HfVolume *volume, const char *path, HfStat *stat, GError **error);
    bool (*list)(HfVolume *volume, const char *path, GArray *entries, GError **error);
    HfSource *(*open)(HfVolume *volume, const char *path, GError **error);
    char *(*read_link)(HfVolume *volume, const char *path, GError **error);
    void (*free)(HfVolume *volume);

    /* The rest are optional. */

    /* From the path of each folder at or below `path` to its sorted entries, by one recursive listing. NULL
     * if there is none there, if it fails, or if it would take more memory. */
    GHashTable *(*list_all)(HfVolume *volume, const char *path, uint64_t most_bytes);

    /* Ends the threads that work in the background, as must be done before a fork. */
    void (*rest)(HfVolume *volume);
};

/* The machine's own files. However many sources are open, they share a bounded number of descriptors. */
HfVolume *hf_local_volume_new(HfTraffic *traffic);

/* An empty array of HfEntry. */
GArray *hf_entries_new(void);

/* Appends copies. `more` may be NULL. */
void hf_entries_append(GArray *entries, const GArray *more);

/* An array of HfEntry, sorted by name. Symbolic links are not followed, as they are by `stat`. */
GArray *hf_volume_list(HfVolume *volume, const char *path, GError **error);

/* NULL if there is none. */
const HfEntry *hf_entries_find(const GArray *entries, const char *name);

/* These append the whole of a small file to `out`. */
bool hf_source_load(HfSource *source, HfBuffer *out, GError **error);
bool hf_volume_load(HfVolume *volume, const char *path, HfBuffer *out, GError **error);

/* The same for a file that the user names, which may be a pipe. */
bool hf_load_user_file(const char *path, HfBuffer *out, GError **error);
