/* nullfs -f ROWS MOUNTPOINT: the floor, a filesystem that does no work. rows/ holds ROWS folders named by ten
 * digits, and any name in one is a file of 990 bytes. */
#include <fuse_lowlevel.h>
#include <stdio.h>
#include <stdlib.h>

/* A row's inode is even, and its value's is the next. */
enum { VALUE_SIZE = 990, ROWS_FOLDER = 2, FIRST_ROW = 4, FOR_GOOD = 1000000 };

static off_t row_count;

static struct fuse_entry_param entry_of(fuse_ino_t id) {
    struct stat attributes = {.st_ino = id,
                              .st_nlink = 1,
                              .st_mode = id == FUSE_ROOT_ID || id % 2 == 0 ? S_IFDIR | 0555 : S_IFREG | 0444,
                              .st_size = VALUE_SIZE};
    return (struct fuse_entry_param){
        .ino = id, .attr = attributes, .attr_timeout = FOR_GOOD, .entry_timeout = FOR_GOOD};
}

static void on_init(void *unused, struct fuse_conn_info *connection) {
    (void)unused;
    connection->want &= ~(unsigned)(FUSE_CAP_ASYNC_READ | FUSE_CAP_SPLICE_READ | FUSE_CAP_AUTO_INVAL_DATA);
}

static void on_lookup(fuse_req_t request, fuse_ino_t folder, const char *name) {
    struct fuse_entry_param entry =
        entry_of(folder == ROWS_FOLDER ? FIRST_ROW + 2 * strtoul(name, NULL, 10) : folder + 1);
    fuse_reply_entry(request, &entry);
}

static void on_getattr(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info) {
    (void)info;
    struct fuse_entry_param entry = entry_of(id);
    fuse_reply_attr(request, &entry.attr, FOR_GOOD);
}

static void on_open(fuse_req_t request, fuse_ino_t id, struct fuse_file_info *info) {
    (void)id;
    info->keep_cache = 1;
    fuse_reply_open(request, info);
}

static void on_read(fuse_req_t request, fuse_ino_t id, size_t size, off_t offset,
                    struct fuse_file_info *info) {
    static const char value[VALUE_SIZE];
    (void)id, (void)size, (void)info;
    fuse_reply_buf(request, value, offset < VALUE_SIZE ? (size_t)(VALUE_SIZE - offset) : 0);
}

static void on_readdir(fuse_req_t request, fuse_ino_t id, size_t size, off_t row,
                       struct fuse_file_info *info) {
    (void)id, (void)info;
    char *bytes = malloc(size), name[32];
    size_t used = 0;
    for (; row < row_count; row++) {
        struct fuse_entry_param entry = entry_of(FIRST_ROW + 2 * (fuse_ino_t)row);
        snprintf(name, sizeof name, "%010ld", (long)row);
        size_t needed = fuse_add_direntry(request, bytes + used, size - used, name, &entry.attr, row + 1);
        if (needed > size - used)
            break;
        used += needed;
    }
    fuse_reply_buf(request, bytes, used);
    free(bytes);
}

int main(int argc, char **argv) {
    static const struct fuse_lowlevel_ops operations = {.init = on_init,
                                                        .lookup = on_lookup,
                                                        .getattr = on_getattr,
                                                        .open = on_open,
                                                        .read = on_read,
                                                        .readdir = on_readdir};
    char *options[] = {argv[0], "-oro"};
    struct fuse_args arguments = FUSE_ARGS_INIT(2, options);
    struct fuse_session *session =
        argc == 4 ? fuse_session_new(&arguments, &operations, sizeof operations, NULL) : NULL;
    if (!session || fuse_session_mount(session, argv[3]) != 0)
        return EXIT_FAILURE;
    row_count = strtol(argv[2], NULL, 10);
    return fuse_session_loop_mt(session, &(struct fuse_loop_config){.max_idle_threads = 10});
}
