/* One mount, and what its request handlers share. */
#pragma once

#include "sizes.h"

/* The source never changes, so the kernel may keep names, misses and attributes for good. */
#define FOR_GOOD 1e9

typedef struct {
    HfContext *context;
    struct fuse_session *session;
    Inodes *inodes;
    Sizes *sizes;
    uid_t uid; /* these own every node, unless the mount is shared and the source's permissions apply */
    gid_t gid;
    pthread_mutex_t opened_lock;
    GHashTable *opened; /* open files and folders, which the kernel does not release if it is cut off */
} Mount;

extern const struct fuse_lowlevel_ops operations;

static inline Mount *mount_of(fuse_req_t request) {
    return fuse_req_userdata(request);
}

static inline Inode *inode_of(fuse_req_t request, fuse_ino_t id) {
    return inodes_get(mount_of(request)->inodes, id);
}

struct fuse_entry_param describe_entry(const Mount *mount, Inode *inode);
mode_t kind_bits(HfNodeKind kind);

/* Reports a fault, and replies with the errno value that stands for it. */
void reply_fault(fuse_req_t request, const GError *fault);

/* Until the end of the enclosing block, long work gives up if the process that asked for it is being killed,
 * or the mount has ended.
 */
#define WATCH(request) G_GNUC_UNUSED g_auto(Watch) watch = watch_start(request)
typedef fuse_req_t Watch;
Watch watch_start(fuse_req_t request);
void watch_stop(Watch *watch);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Watch, watch_stop)

/* An open file or folder. Several processes can share one, so it has a lock. */
typedef struct {
    pthread_mutex_t lock;
    void *state;
    GDestroyNotify free_state;
} Opened;

void reply_opened(fuse_req_t request, struct fuse_file_info *info, void *state, GDestroyNotify free_state);
void opened_free(void *data);

static inline Opened *opened_of(const struct fuse_file_info *info) {
    return GSIZE_TO_POINTER(info->fh);
}

void on_release(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info);
void on_open(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info);
void on_read(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset, struct fuse_file_info *info);
void on_opendir(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info);
void on_readdir(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset, struct fuse_file_info *info);
void on_readdirplus(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
                    struct fuse_file_info *info);
void on_getxattr(fuse_req_t request, fuse_ino_t id, const char *name, size_t size);
void on_listxattr(fuse_req_t request, fuse_ino_t id, size_t size);
