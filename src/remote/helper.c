#include "remote/helper.h"

#include "base/cancel.h"
#include "base/text.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MAX_OUTPUT = 1 << 20, READ_SIZE = 4096, MILLISECONDS_A_STEP = 10, MAX_COMPLAINT = 300 };

typedef struct {
    GPid id;
    struct pollfd pipes[2];
    HfBuffer *texts[2]; /* its output, and its complaints */
    int status;
} Child;

/* Our threads block all signals, and a child would keep that. */
static void unblock_signals(G_GNUC_UNUSED void *unused) {
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
}

static bool start(Child *child, const char *command, const char *folder, GError **error) {
    g_auto(GStrv) words = NULL;
    g_autoptr(GError) fault = NULL;
    if (!g_shell_parse_argv(command, NULL, &words, NULL))
        return hf_invalid(error, "it is empty, or a quote in it is not closed");
    if (g_spawn_async_with_pipes(g_file_test(folder, G_FILE_TEST_IS_DIR) ? folder : NULL, words, NULL,
                                 G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_CLOEXEC_PIPES,
                                 unblock_signals, NULL, &child->id, NULL, &child->pipes[0].fd,
                                 &child->pipes[1].fd, &fault))
        return true;
    g_autofree char *cause = hf_escape(hf_slice_of(fault->message));
    return hf_fail(error, HF_ERROR_IO, "%s", cause);
}

/* False if nothing came in that time. */
static bool drain(Child *child, int milliseconds) {
    if (poll(child->pipes, G_N_ELEMENTS(child->pipes), milliseconds) <= 0)
        return false;
    for (size_t i = 0; i < G_N_ELEMENTS(child->pipes); i++) {
        if (!child->pipes[i].revents)
            continue;
        ssize_t size = read(child->pipes[i].fd, hf_buffer_reserve(child->texts[i], READ_SIZE), READ_SIZE);
        child->texts[i]->size += (size_t)MAX(size, 0);
        if (size == 0 || child->texts[i]->size > MAX_OUTPUT) {
            close(child->pipes[i].fd);
            child->pipes[i].fd = -1;
        }
    }
    return true;
}

/* It goes by the program's end and not by that of its output, which a browser that it started may hold open.
 */
static bool wait_for_end(Child *child, uint64_t seconds, GError **error) {
    int64_t deadline = g_get_monotonic_time() + (int64_t)seconds * G_USEC_PER_SEC;
    bool ok = true;
    while (ok && waitpid(child->id, &child->status, WNOHANG) == 0) {
        drain(child, MILLISECONDS_A_STEP);
        ok = hf_cancel_check(error) && (g_get_monotonic_time() < deadline ||
                                        hf_fail(error, HF_ERROR_IO, "it did not end within -o timeout"));
    }
    if (!ok) {
        kill(child->id, SIGKILL);
        while (waitpid(child->id, NULL, 0) < 0 && errno == EINTR)
            continue;
    }
    while (ok && drain(child, 0))
        continue;
    for (size_t i = 0; i < G_N_ELEMENTS(child->pipes); i++)
        if (child->pipes[i].fd >= 0)
            close(child->pipes[i].fd);
    return ok;
}

static bool check_status(const Child *child, GError **error) {
    const char *said = g_strstrip(hf_buffer_text(child->texts[1]));
    g_autofree char *shown = hf_escape(hf_slice_head(hf_slice_of(said), MAX_COMPLAINT));
    return !child->status ||
           hf_fail(error, HF_ERROR_IO, "it failed%s%s", *shown ? ", and said: " : "", shown);
}

bool hf_run_helper(const char *role, const char *command, const char *folder, uint64_t seconds, HfBuffer *out,
                   GError **error) {
    g_auto(HfBuffer) complaints = {0};
    Child child = {.pipes = {{.events = POLLIN}, {.events = POLLIN}}, .texts = {out, &complaints}};
    if (start(&child, command, folder, error) && wait_for_end(&child, seconds, error) &&
        check_status(&child, error))
        return true;
    return hf_fail_at(error, role, HF_NO_OFFSET);
}
