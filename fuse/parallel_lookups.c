#include "parallel_lookups.h"

#include <glib.h>
#include <linux/fuse.h>
#include <stdbool.h>
#include <unistd.h>

/* The thread that runs `init` writes the answer next. */
static _Thread_local bool is_answer_due;

void parallel_lookups_ask(struct fuse_conn_info *connection) {
    connection->want |= connection->capable & FUSE_CAP_PARALLEL_DIROPS;
    is_answer_due = connection->want & FUSE_CAP_PARALLEL_DIROPS;
}

#if defined(HAVE_FUSE_SESSION_CUSTOM_IO) && FUSE_VERSION < FUSE_MAKE_VERSION(3, 17)

static ssize_t write_answer(int descriptor, struct iovec *parts, int count, G_GNUC_UNUSED void *mount) {
    if (is_answer_due && count == 2 && parts[1].iov_len == sizeof(struct fuse_init_out))
        ((struct fuse_init_out *)parts[1].iov_base)->flags |= FUSE_PARALLEL_DIROPS;
    is_answer_due = false;
    return writev(descriptor, parts, count);
}

static ssize_t read_request(int descriptor, void *bytes, size_t size, G_GNUC_UNUSED void *mount) {
    return read(descriptor, bytes, size);
}

/* If this fails, lookups are only slower. */
void parallel_lookups_prepare(struct fuse_session *session) {
    static const struct fuse_custom_io io = {.writev = write_answer, .read = read_request};
    fuse_session_custom_io(session, &io, fuse_session_fd(session));
}

#else

void parallel_lookups_prepare(G_GNUC_UNUSED struct fuse_session *session) {}

#endif
