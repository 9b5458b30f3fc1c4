/* Names and attributes, and the table of all operations. The mount is read-only, so the kernel refuses writes
 * itself. */
#include "mount.h"
#include "parallel_lookups.h"
#include "tree/lookup.h"
#include "tree/size.h"

#include <errno.h>
#include <limits.h>

enum { BLOCK_SIZE = 4096, SECTOR_SIZE = 512, STREAM_READ_SIZE = 1 << 20 };

static int errno_of(const GError *fault) {
    static const int numbers[] = {
        [HF_ERROR_DAMAGED] = EIO,    [HF_ERROR_NOT_HFILE] = EIO,   [HF_ERROR_UNSUPPORTED] = EOPNOTSUPP,
        [HF_ERROR_NO_KEY] = ENOKEY,  [HF_ERROR_IO] = EIO,          [HF_ERROR_NOT_FOUND] = ENOENT,
        [HF_ERROR_INVALID] = EINVAL, [HF_ERROR_CANCELLED] = EINTR, [HF_ERROR_UNAVAILABLE] = EIO,
    };
    return fault->domain == HF_ERROR ? numbers[fault->code] : EIO;
}

void reply_fault(fuse_req_t request, const GError *fault) {
    int number = errno_of(fault);
    if (number != ENOENT && number != EINTR)
        hf_context_report(mount_of(request)->context, fault);
    fuse_reply_err(request, number);
}

mode_t kind_bits(HfNodeKind kind) {
    static const mode_t bits[] = {
        [HF_NODE_FILE] = S_IFREG, [HF_NODE_FOLDER] = S_IFDIR, [HF_NODE_LINK] = S_IFLNK};
    return bits[kind];
}

/* Whoever may read a file may enter the folders made of it. */
static mode_t permissions_of(const Mount *mount, const HfNode *node) {
    mode_t source = mount->context->is_shared ? node->subject->stat.mode : 0444;
    if (node->class->kind == HF_NODE_LINK)
        return 0777;
    if (node->class->kind == HF_NODE_FILE)
        return source & 0444;
    return S_ISDIR(source) ? source & 0555 : (source & 0444) | (source & 0444) >> 2;
}

static void set_size(struct stat *attributes, uint64_t size) {
    attributes->st_size = (off_t)size;
    attributes->st_blocks = (blkcnt_t)((size + SECTOR_SIZE - 1) / SECTOR_SIZE);
}

/* The kernel may not keep an estimate, so each stat comes to on_getattr() until the size is known. */
struct fuse_entry_param describe_entry(const Mount *mount, Inode *inode) {
    const HfNode *node = inode->node;
    bool is_final = !hf_node_is_estimated(node);
    int64_t mtime = MAX(node->mtime, 0);
    struct timespec time = {mtime / 1000, mtime % 1000 * 1000000};
    struct stat attributes = {
        .st_ino = inode->number,
        .st_mode = kind_bits(node->class->kind) | permissions_of(mount, node),
        .st_nlink = 1, /* tells find that subfolders are not counted */
        .st_uid = mount->context->is_shared ? node->subject->stat.uid : mount->uid,
        .st_gid = mount->context->is_shared ? node->subject->stat.gid : mount->gid,
        .st_blksize = node->class->stream ? STREAM_READ_SIZE : BLOCK_SIZE,
        .st_atim = time,
        .st_mtim = time,
        .st_ctim = time,
    };
    set_size(&attributes, hf_node_size(node));
    if (is_final)
        inode->is_size_final = true;
    return (struct fuse_entry_param){.ino = inode_id(inode),
                                     .attr = attributes,
                                     .attr_timeout = is_final ? FOR_GOOD : 0,
                                     .entry_timeout = FOR_GOOD};
}

static Inode *look_up(fuse_req_t request, const Inode *folder, const char *name, GError **error) {
    Inodes *inodes = mount_of(request)->inodes;
    Inode *known = inodes_hold(inodes, folder, name, NULL);
    if (known)
        return known;
    WATCH(request);
    g_autoptr(HfNode) node = hf_node_lookup(folder->node, hf_slice_of(name), error);
    return node && hf_node_settle(node, error) ? inodes_hold(inodes, folder, name, node) : NULL;
}

static void on_lookup(fuse_req_t request, fuse_ino_t folder, const char *name) {
    Mount *mount = mount_of(request);
    g_autoptr(GError) fault = NULL;
    Inode *inode = look_up(request, inode_of(request, folder), name, &fault);
    if (!inode && !hf_error_is(fault, HF_ERROR_NOT_FOUND)) {
        reply_fault(request, fault);
        return;
    }
    /* An entry with no inode is a miss that the kernel may remember. */
    struct fuse_entry_param entry =
        inode ? describe_entry(mount, inode) : (struct fuse_entry_param){.entry_timeout = FOR_GOOD};
    if (fuse_reply_entry(request, &entry) != 0 && inode)
        inodes_forget(mount->inodes, entry.ino, 1);
}

static void on_forget(fuse_req_t request, fuse_ino_t id, uint64_t lookups) {
    inodes_forget(mount_of(request)->inodes, id, lookups);
    fuse_reply_none(request);
}

static void on_getattr(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info) {
    Mount *mount = mount_of(request);
    Inode *inode = inode_of(request, id);
    uint64_t size = 0;
    g_autoptr(GError) fault = NULL;
    WATCH(request);
    if (hf_node_is_estimated(inode->node) &&
        !sizes_choose(mount->sizes, inode, fuse_req_ctx(request)->pid, info != NULL, &size, &fault)) {
        reply_fault(request, fault);
        return;
    }
    struct fuse_entry_param entry = describe_entry(mount, inode);
    if (entry.attr_timeout == 0)
        set_size(&entry.attr, size);
    fuse_reply_attr(request, &entry.attr, entry.attr_timeout);
}

static void on_readlink(fuse_req_t request, fuse_ino_t id) {
    HfNode *link = inode_of(request, id)->node;
    g_auto(HfBuffer) target = {0};
    g_autoptr(GError) fault = NULL;
    if (!hf_node_render(link, &target, &fault))
        reply_fault(request, fault);
    else if (target.size >= PATH_MAX)
        fuse_reply_err(request, ENAMETOOLONG);
    else
        fuse_reply_readlink(request, hf_buffer_text(&target));
}

static void on_statfs(fuse_req_t request, G_GNUC_UNUSED fuse_ino_t id) {
    uint64_t size = inode_of(request, FUSE_ROOT_ID)->node->subject->stat.size;
    struct statvfs facts = {
        .f_bsize = BLOCK_SIZE,
        .f_frsize = BLOCK_SIZE,
        .f_blocks = MAX((size + BLOCK_SIZE - 1) / BLOCK_SIZE, 1),
        .f_files = mount_of(request)->context->inodes,
        .f_namemax = NAME_MAX,
    };
    fuse_reply_statfs(request, &facts);
}

static void on_init(G_GNUC_UNUSED void *mount, struct fuse_conn_info *connection) {
    /* Read-ahead out of order would make a sized stream start over. Our requests are too small to gain from
     * splice, and our files never change, so the kernel need not ask whether they have. */
    connection->want &= ~(unsigned)(FUSE_CAP_ASYNC_READ | FUSE_CAP_SPLICE_READ | FUSE_CAP_AUTO_INVAL_DATA);
    connection->want |= connection->capable & FUSE_CAP_CACHE_SYMLINKS;
    parallel_lookups_ask(connection);
}

const struct fuse_lowlevel_ops operations = {
    .init = on_init,
    .lookup = on_lookup,
    .forget = on_forget,
    .getattr = on_getattr,
    .readlink = on_readlink,
    .statfs = on_statfs,
    .open = on_open,
    .read = on_read,
    .release = on_release,
    .opendir = on_opendir,
    .readdir = on_readdir,
    .readdirplus = on_readdirplus,
    .releasedir = on_release,
    .getxattr = on_getxattr,
    .listxattr = on_listxattr,
};
