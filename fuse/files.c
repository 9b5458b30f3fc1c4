/* Opening and reading files. */
#include "base/lock.h"
#include "mount.h"
#include "tree/handle.h"
#include "tree/size.h"

enum { MAX_PUSHED_SIZE = 16 << 10 };

void opened_free(void *data) {
    Opened *opened = data;
    /* The reply to the last read can bring the release before that read has let go of the lock. */
    pthread_mutex_lock(&opened->lock);
    pthread_mutex_unlock(&opened->lock);
    pthread_mutex_destroy(&opened->lock);
    opened->free_state(opened->state);
    g_free(opened);
}

static void close_opened(Mount *mount, Opened *opened) {
    pthread_mutex_lock(&mount->opened_lock);
    g_hash_table_steal(mount->opened, opened);
    pthread_mutex_unlock(&mount->opened_lock);
    sizes_note_release(mount->sizes, opened->state);
    opened_free(opened);
}

void reply_opened(fuse_req_t request, struct fuse_file_info *info, void *state, GDestroyNotify free_state) {
    Mount *mount = mount_of(request);
    Opened *opened = g_new(Opened, 1);
    *opened = (Opened){.state = state, .free_state = free_state};
    pthread_mutex_init(&opened->lock, NULL);
    pthread_mutex_lock(&mount->opened_lock);
    g_hash_table_add(mount->opened, opened);
    pthread_mutex_unlock(&mount->opened_lock);
    info->fh = GPOINTER_TO_SIZE(opened);
    if (fuse_reply_open(request, info) != 0)
        close_opened(mount, opened);
}

void on_release(fuse_req_t request, G_GNUC_UNUSED fuse_ino_t id, struct fuse_file_info *info) {
    close_opened(mount_of(request), opened_of(info));
    fuse_reply_err(request, 0);
}

typedef struct {
    fuse_req_t request;
    fuse_ino_t id;
    HfHandle *handle;
} Push;

/* If the content cannot be had, the read meets the fault and reports it. */
static bool store_content(void *data, G_GNUC_UNUSED GError **error) {
    const Push *push = data;
    HfSlice bytes;
    if (hf_handle_read(push->handle, 0, MAX_PUSHED_SIZE, &bytes, NULL)) {
        struct fuse_bufvec content = FUSE_BUFVEC_INIT(bytes.size);
        content.buf[0].mem = (void *)bytes.data;
        fuse_lowlevel_notify_store(mount_of(push->request)->session, push->id, 0, &content,
                                   FUSE_BUF_NO_SPLICE);
    }
    return true;
}

/* Puts a small file in the page cache, which saves the round trip of its read. Other opens wait meanwhile: a
 * read in flight would hold the page that this needs. */
static bool push_content(fuse_req_t request, fuse_ino_t id, HfHandle *handle, GError **error) {
    Inode *inode = inode_of(request, id);
    uint64_t size = hf_node_size(inode->node);
    WATCH(request);
    return size == 0 || size > MAX_PUSHED_SIZE || !inode->node->class->render ||
           hf_once_run(&inode->first_open, store_content, &(Push){request, id, handle}, error);
}

static bool note_open(fuse_req_t request, const Inode *inode, const HfHandle *handle, GError **error) {
    WATCH(request);
    return !hf_node_is_estimated(inode->node) ||
           sizes_note_open(mount_of(request)->sizes, inode, fuse_req_ctx(request)->pid, handle, error);
}

void on_open(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info) {
    Inode *inode = inode_of(request, id);
    /* Through the page cache, a read would stop at whatever size the kernel has. */
    info->keep_cache = inode->is_size_final && hf_node_is_exact(inode->node);
    info->direct_io = !info->keep_cache;
    g_autoptr(HfHandle) handle = hf_handle_new(inode->node);
    g_autoptr(GError) fault = NULL;
    if (!(info->keep_cache ? push_content(request, id, handle, &fault)
                           : note_open(request, inode, handle, &fault))) {
        reply_fault(request, fault);
        return;
    }
    reply_opened(request, info, g_steal_pointer(&handle), (GDestroyNotify)hf_handle_free);
}

void on_read(fuse_req_t request, G_GNUC_UNUSED fuse_ino_t id, size_t size, off_t offset,
             struct fuse_file_info *info) {
    Opened *opened = opened_of(info);
    HF_LOCK(&opened->lock);
    WATCH(request);
    g_autoptr(GError) fault = NULL;
    HfSlice bytes;
    if (hf_handle_read(opened->state, (uint64_t)offset, size, &bytes, &fault))
        fuse_reply_buf(request, (const char *)bytes.data, bytes.size);
    else
        reply_fault(request, fault);
}
