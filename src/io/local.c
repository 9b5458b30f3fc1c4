/* Local files. Reads use pread and not mmap, so that a file cut short gives an error instead of SIGBUS. */
#include "base/lock.h"
#include "io/source.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

enum { MAX_IDLE_DESCRIPTORS = 1024 };

typedef struct {
    HfVolume base;
    HfTraffic *traffic;
    pthread_mutex_t lock;
    GQueue idle; /* sources with a descriptor that nobody is reading, oldest first */
    unsigned idle_limit;
} Volume;

typedef struct {
    HfSource base;
    ino_t inode;
    struct timespec modified;
    int descriptor; /* -1 while the pool has it closed; guarded, like the rest, by the volume's lock */
    unsigned readers;
    GList link;
} Source;

static HfStat convert(const struct stat *found) {
    return (HfStat){
        .size = (uint64_t)found->st_size,
        .mtime = (int64_t)found->st_mtim.tv_sec * 1000 + found->st_mtim.tv_nsec / 1000000,
        .mode = found->st_mode,
        .uid = found->st_uid,
        .gid = found->st_gid,
    };
}

/* O_NONBLOCK, so that a named pipe is refused instead of waited for. */
static int open_path(const char *path) {
    return open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
}

static void park(Volume *volume, Source *source) {
    g_queue_push_tail_link(&volume->idle, &source->link);
    if (volume->idle.length > volume->idle_limit) {
        Source *oldest = g_queue_pop_head_link(&volume->idle)->data;
        close(oldest->descriptor);
        oldest->descriptor = -1;
    }
}

static bool borrow_descriptor(Source *source, GError **error) {
    Volume *volume = (Volume *)source->base.volume;
    HF_LOCK(&volume->lock);
    if (source->descriptor < 0) {
        source->descriptor = open_path(source->base.path);
        if (source->descriptor < 0)
            return hf_fail(error, hf_error_code_of_errno(errno), "cannot open it again: %s",
                           g_strerror(errno));
    } else if (source->readers == 0) {
        g_queue_unlink(&volume->idle, &source->link);
    }
    source->readers++;
    return true;
}

static void return_descriptor(Source *source) {
    Volume *volume = (Volume *)source->base.volume;
    HF_LOCK(&volume->lock);
    if (--source->readers == 0)
        park(volume, source);
}

static bool is_unchanged(const Source *source) {
    struct stat now;
    if (fstat(source->descriptor, &now) != 0 || now.st_ino != source->inode)
        return false;
    if (source->base.may_grow && (uint64_t)now.st_size > source->base.stat.size)
        return true;
    return (uint64_t)now.st_size == source->base.stat.size && now.st_mtim.tv_sec == source->modified.tv_sec &&
           now.st_mtim.tv_nsec == source->modified.tv_nsec;
}

static bool read_fully(const Source *source, uint64_t offset, size_t size, uint8_t *out, GError **error) {
    size_t done = 0;
    while (done < size) {
        ssize_t count = pread(source->descriptor, out + done, size - done, (off_t)(offset + done));
        if (count == 0)
            break;
        if (count < 0 && errno != EINTR)
            return hf_fail(error, hf_error_code_of_errno(errno), "cannot read: %s", g_strerror(errno));
        done += (size_t)MAX(count, 0);
    }
    /* Tested after the read, so that bytes of a file that was written over never mix with the old ones. */
    return (done == size && is_unchanged(source)) ||
           hf_fail(error, HF_ERROR_IO, "the file has changed since it was opened");
}

static bool source_read(HfSource *base, uint64_t offset, size_t size, uint8_t *out, GError **error) {
    Source *source = (Source *)base;
    if (!borrow_descriptor(source, error)) {
        base->outages++;
        return false;
    }
    g_autoptr(GError) fault = NULL;
    read_fully(source, offset, size, out, &fault);
    return_descriptor(source);
    base->outages += hf_error_is_transient(fault);
    HfTraffic *traffic = ((Volume *)base->volume)->traffic;
    traffic->reads++;
    traffic->bytes += size;
    return hf_check(fault, error);
}

static void source_finish(HfSource *base) {
    Source *source = (Source *)base;
    Volume *volume = (Volume *)base->volume;
    HF_LOCK(&volume->lock);
    if (source->descriptor >= 0) {
        g_queue_unlink(&volume->idle, &source->link);
        close(source->descriptor);
    }
}

static bool stat_regular(int descriptor, const char *path, struct stat *found, GError **error) {
    if (descriptor < 0 || fstat(descriptor, found) != 0)
        return hf_fail_system(error, path, "open it", errno);
    if (S_ISREG(found->st_mode))
        return true;
    hf_error_set(error, HF_ERROR_NOT_HFILE, "%s",
                 S_ISDIR(found->st_mode) ? "this is a folder, and a file is needed"
                                         : "this is no regular file; save a pipe's content to a file first");
    return hf_fail_at(error, path, HF_NO_OFFSET);
}

static HfSource *volume_open(HfVolume *base, const char *path, GError **error) {
    Volume *volume = (Volume *)base;
    struct stat found;
    int descriptor = open_path(path);
    if (!stat_regular(descriptor, path, &found, error)) {
        if (descriptor >= 0)
            close(descriptor);
        return NULL;
    }
    Source *source = hf_source_new(sizeof *source, (HfSource){source_read, source_finish, base,
                                                              g_strdup(path), .stat = convert(&found)});
    source->inode = found.st_ino;
    source->modified = found.st_mtim;
    source->descriptor = descriptor;
    source->link.data = source;
    HF_LOCK(&volume->lock);
    park(volume, source);
    return &source->base;
}

static bool volume_stat(G_GNUC_UNUSED HfVolume *volume, const char *path, HfStat *out, GError **error) {
    struct stat found;
    if (stat(path, &found) != 0)
        return hf_fail_system(error, path, "open it", errno);
    *out = convert(&found);
    return true;
}

static bool add_entries(DIR *folder, GArray *entries) {
    for (;;) {
        errno = 0;
        const struct dirent *item = readdir(folder);
        if (!item)
            return errno == 0;
        if (g_str_equal(item->d_name, ".") || g_str_equal(item->d_name, ".."))
            continue;
        struct stat found;
        if (fstatat(dirfd(folder), item->d_name, &found, AT_SYMLINK_NOFOLLOW) != 0)
            return false;
        HfEntry entry = {g_strdup(item->d_name), convert(&found)};
        g_array_append_val(entries, entry);
    }
}

static bool volume_list(G_GNUC_UNUSED HfVolume *volume, const char *path, GArray *entries, GError **error) {
    DIR *folder = opendir(path);
    if (!folder)
        return hf_fail_system(error, path, "list it", errno);
    bool ok = add_entries(folder, entries) ||
              hf_fail_system(error, path, "list it", errno == ENOENT ? EAGAIN : errno);
    closedir(folder);
    return ok;
}

static char *volume_read_link(G_GNUC_UNUSED HfVolume *volume, const char *path, GError **error) {
    char *target = g_file_read_link(path, NULL);
    if (!target)
        hf_error_set_system(error, path, "read the link", errno);
    return target;
}

static void volume_free(HfVolume *base) {
    pthread_mutex_destroy(&((Volume *)base)->lock);
    g_free(base);
}

HfVolume *hf_local_volume_new(HfTraffic *traffic) {
    struct rlimit limit = {0};
    getrlimit(RLIMIT_NOFILE, &limit);
    Volume *volume = g_new0(Volume, 1);
    volume->base = (HfVolume){.stat = volume_stat,
                              .list = volume_list,
                              .open = volume_open,
                              .read_link = volume_read_link,
                              .free = volume_free};
    volume->traffic = traffic;
    volume->idle_limit = (unsigned)CLAMP(limit.rlim_cur / 4, 4, MAX_IDLE_DESCRIPTORS);
    pthread_mutex_init(&volume->lock, NULL);
    return &volume->base;
}
