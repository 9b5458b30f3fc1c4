/* A process that is killed while we work for it cannot die until we reply. The kernel tells us of every
 * signal, though, and giving up at each tick of a program's timer would mean never finishing. So we look at
 * which signals are pending. */
#include "base/cancel.h"
#include "mount.h"

#include <signal.h>

static uint64_t pending_signals(const char *status, const char *field) {
    const char *line = strstr(status, field);
    return line ? g_ascii_strtoull(line + strlen(field), NULL, 16) : 0;
}

static bool is_being_stopped(pid_t thread) {
    g_autofree char *path = g_strdup_printf("/proc/%d/status", thread);
    g_autofree char *status = NULL;
    if (!g_file_get_contents(path, &status, NULL, NULL))
        return true;
    uint64_t stopping = 1U << (SIGKILL - 1) | 1U << (SIGINT - 1) | 1U << (SIGTERM - 1);
    return (pending_signals(status, "\nSigPnd:") | pending_signals(status, "\nShdPnd:")) & stopping;
}

static bool should_give_up(void *request) {
    return fuse_session_exited(mount_of(request)->session) ||
           (fuse_req_interrupted(request) && is_being_stopped(fuse_req_ctx(request)->pid));
}

Watch watch_start(fuse_req_t request) {
    hf_cancel_watch(should_give_up, request);
    return request;
}

void watch_stop(G_GNUC_UNUSED Watch *watch) {
    hf_cancel_watch(NULL, NULL);
}
