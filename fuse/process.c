#include "process.h"

#include "base/parse.h"

#include <signal.h>
#include <sys/syscall.h>

/* NULL if it cannot be read. */
static char *read_fact(pid_t thread, const char *name) {
    g_autofree char *path = g_strdup_printf("/proc/%d/%s", thread, name);
    char *content = NULL;
    return g_file_get_contents(path, &content, NULL, NULL) ? g_steal_pointer(&content) : NULL;
}

static uint64_t status_field(const char *status, const char *field, unsigned base) {
    const char *line = status ? strstr(status, field) : NULL;
    return line ? g_ascii_strtoull(line + strlen(field), NULL, base) : 0;
}

pid_t process_of(pid_t thread) {
    g_autofree char *status = read_fact(thread, "status");
    return status ? (pid_t)status_field(status, "\nTgid:", 10) : thread;
}

bool process_is_being_stopped(pid_t thread) {
    g_autofree char *status = read_fact(thread, "status");
    uint64_t stopping = 1U << (SIGKILL - 1) | 1U << (SIGINT - 1) | 1U << (SIGTERM - 1);
    return !status ||
           ((status_field(status, "\nSigPnd:", 16) | status_field(status, "\nShdPnd:", 16)) & stopping);
}

/* Reading these links asks nothing of the filesystems that they lead to, so we do not wait for ourselves. */
bool process_has_closed(pid_t process, const char *name) {
    g_autofree char *folder = g_strdup_printf("/proc/%d/fd", process), *ending = g_strconcat("/", name, NULL);
    g_autoptr(GDir) descriptors = g_dir_open(folder, 0, NULL);
    for (const char *number; descriptors && (number = g_dir_read_name(descriptors));) {
        g_autofree char *link = g_build_filename(folder, number, NULL),
                        *target = g_file_read_link(link, NULL);
        if (target && g_str_has_suffix(target, ending))
            return false;
    }
    return descriptors != NULL;
}

static bool is_open_or_access(int64_t call) {
    static const int64_t calls[] = {
        SYS_openat,  SYS_faccessat,
#ifdef SYS_open
        SYS_open,    SYS_access,
#endif
#ifdef SYS_faccessat2
        SYS_openat2, SYS_faccessat2,
#endif
    };
    for (size_t i = 0; i < G_N_ELEMENTS(calls); i++)
        if (call == calls[i])
            return true;
    return false;
}

/* The kernel names the call only once the thread has gone to sleep on its request. */
bool process_is_opening(pid_t thread) {
    enum { TRIES = 100, PAUSE_MICROSECONDS = 1000 };
    for (int i = 0; i < TRIES; i++, g_usleep(PAUSE_MICROSECONDS)) {
        g_autofree char *state = read_fact(thread, "syscall");
        int64_t call = -1;
        if (!state || hf_parse_integer(hf_slice(state, strcspn(state, " ")), &call))
            return is_open_or_access(call);
    }
    return false;
}
