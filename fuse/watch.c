/* A process that is killed while we work for it cannot die until we reply. The kernel tells us of every
 * signal, though, and giving up at each tick of a program's timer would mean never finishing. So we look at
 * which signals are pending. */
#include "base/cancel.h"
#include "mount.h"
#include "process.h"

static bool should_give_up(void *request) {
    return fuse_session_exited(mount_of(request)->session) ||
           (fuse_req_interrupted(request) && process_is_being_stopped(fuse_req_ctx(request)->pid));
}

Watch watch_start(fuse_req_t request) {
    hf_cancel_watch(should_give_up, request);
    return request;
}

void watch_stop(G_GNUC_UNUSED Watch *watch) {
    hf_cancel_watch(NULL, NULL);
}
