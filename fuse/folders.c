/* Listing folders. An entry's offset is its position plus one, where . and .. come first. */
#include "base/lock.h"
#include "mount.h"
#include "tree/listing.h"

enum { DOT_ENTRIES = 2 };

typedef struct {
    fuse_req_t request;
    const Inode *folder;
    bool with_attributes;
    char *bytes;
    size_t size, used;
    off_t position;
    GArray *held;                 /* the inodes to forget again, should the reply fail */
    struct fuse_entry_param bare; /* for all entries without attributes, as it is slow to clear */
} Batch;

static size_t add_entry(Batch *batch, const char *name, const struct fuse_entry_param *entry, size_t room) {
    char *end = batch->bytes + batch->used;
    return batch->with_attributes
               ? fuse_add_direntry_plus(batch->request, end, room, name, entry, batch->position + 1)
               : fuse_add_direntry(batch->request, end, room, name, &entry->attr, batch->position + 1);
}

static bool fits(Batch *batch, const char *name) {
    return add_entry(batch, name, &batch->bare, 0) <= batch->size - batch->used;
}

static bool append(Batch *batch, const char *name, const struct fuse_entry_param *entry) {
    size_t room = batch->size - batch->used, size = add_entry(batch, name, entry, room);
    if (size > room)
        return false;
    batch->used += size;
    batch->position++;
    return true;
}

static bool append_bare(Batch *batch, const char *name, uint64_t number, mode_t kind) {
    batch->bare.attr.st_ino = number;
    batch->bare.attr.st_mode = kind;
    return append(batch, name, &batch->bare);
}

/* A child that would take work to measure goes without attributes, and the kernel looks it up if it cares. */
static bool take_child(const char *name, HfNode *child, void *data) {
    Batch *batch = data;
    if (!batch->with_attributes || !child || child->size == HF_UNMEASURED)
        return append_bare(batch, name, inode_child_number(batch->folder, name),
                           child ? kind_bits(child->class->kind) : 0);
    if (!fits(batch, name))
        return false;
    Mount *mount = mount_of(batch->request);
    struct fuse_entry_param entry =
        describe_entry(mount, inodes_hold(mount->inodes, batch->folder, name, child));
    g_array_append_val(batch->held, entry.ino);
    return append(batch, name, &entry);
}

static bool fill(Batch *batch, Opened *opened, GError **error) {
    while (batch->position < DOT_ENTRIES)
        if (!append_bare(batch, batch->position ? ".." : ".", batch->folder->number, S_IFDIR))
            return true;
    HF_LOCK(&opened->lock);
    WATCH(batch->request);
    return hf_listing_read(opened->state, (uint64_t)batch->position - DOT_ENTRIES, take_child, batch, error);
}

static void list(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset, Opened *opened,
                 bool with_attributes) {
    Mount *mount = mount_of(request);
    g_autofree char *bytes = g_malloc(size);
    g_autoptr(GArray) held = g_array_new(FALSE, FALSE, sizeof(fuse_ino_t));
    g_autoptr(GError) fault = NULL;
    Batch batch = {request, inode_of(request, id), with_attributes, bytes, size,
                   0,       MAX(offset, 0),        .held = held};
    /* What precedes a fault is given first. The next request meets the fault again, with nothing before it.
     */
    if (!fill(&batch, opened, &fault) && !batch.used)
        reply_fault(request, fault);
    else if (fuse_reply_buf(request, bytes, batch.used) != 0)
        for (unsigned i = 0; i < held->len; i++)
            inodes_forget(mount->inodes, g_array_index(held, fuse_ino_t, i), 1);
}

void on_opendir(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info) {
    sizes_note_listing(mount_of(request)->sizes, inode_of(request, id)->node, fuse_req_ctx(request)->pid);
    info->cache_readdir = info->keep_cache = true;
    reply_opened(request, info, hf_listing_new(inode_of(request, id)->node), (GDestroyNotify)hf_listing_free);
}

void on_readdir(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset, struct fuse_file_info *info) {
    list(request, id, size, offset, opened_of(info), false);
}

void on_readdirplus(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
                    struct fuse_file_info *info) {
    list(request, id, size, offset, opened_of(info), true);
}
