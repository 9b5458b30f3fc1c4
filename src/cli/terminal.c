/* Standard output, progress and signals. */
#include "base/text.h"
#include "cli/command.h"
#include "io/output.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

enum { FLUSH_SIZE = 128 << 10, PROGRESS_DELAY = 1000000, PROGRESS_INTERVAL = 200000 };

static HfBuffer pending;
static volatile sig_atomic_t caught_signal;

static struct {
    bool is_shown, is_on_screen;
    int64_t due;
    HfContext *context; /* and the cells that have been counted; */
    uint64_t cells;
    hfile_source *source; /* or else this */
    const char *unit;
} progress;

static void erase_progress(void) {
    if (progress.is_on_screen)
        fputs("\r\033[K", stderr);
    progress.is_on_screen = false;
}

HfBuffer *output(void) {
    return &pending;
}

static bool write_out(HfSlice bytes, GError **error) {
    if (bytes.size && progress.is_on_screen && isatty(STDOUT_FILENO))
        erase_progress();
    return hf_write_all(STDOUT_FILENO, bytes) ||
           hf_fail(error, HF_ERROR_IO, "cannot write to standard output: %s", g_strerror(errno));
}

bool output_flush(GError **error) {
    bool ok = write_out(hf_buffer_slice(&pending), error);
    pending.size = 0;
    return ok;
}

bool output_check(GError **error) {
    return pending.size < FLUSH_SIZE || output_flush(error);
}

bool output_lines(HfSlice lines, GError **error) {
    if (lines.size >= FLUSH_SIZE)
        return output_flush(error) && write_out(lines, error);
    hf_put(&pending, lines);
    return output_check(error);
}

static void put_harmless(HfSlice bytes) {
    while (bytes.size) {
        gunichar letter = g_utf8_get_char_validated((const char *)bytes.data, (gssize)MIN(bytes.size, 4));
        bool is_safe =
            letter == '\n' || letter == '\t' || (g_unichar_validate(letter) && !g_unichar_iscntrl(letter));
        HfSlice piece = hf_slice_head(bytes, is_safe ? (size_t)g_unichar_to_utf8(letter, NULL) : 1);
        (is_safe ? hf_put : hf_put_escaped)(&pending, piece);
        bytes = hf_slice_skip(bytes, piece.size);
    }
}

bool output_raw(HfSlice bytes, GError **error) {
    if (isatty(STDOUT_FILENO))
        put_harmless(bytes);
    else
        hf_put(&pending, bytes);
    return output_check(error);
}

void say(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *message = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    erase_progress();
    fprintf(stderr, "hfile: %s\n", message);
}

static void show_progress(void) {
    uint64_t items = progress.cells, bytes = progress.context ? progress.context->traffic.bytes : 0;
    if (progress.source)
        hfile_source_progress(progress.source, &items, &bytes);
    fprintf(stderr, "\r\033[K%" PRIu64 " %s, %" PRIu64 " MB read", items,
            progress.source ? progress.unit : "cells", bytes / 1000000);
    progress.is_on_screen = true;
    progress.due = g_get_monotonic_time() + PROGRESS_INTERVAL;
}

/* The library asks this once a block, which is as good a clock as any. */
static int on_tick(G_GNUC_UNUSED void *unused) {
    if (progress.is_shown && (progress.context || progress.source) && g_get_monotonic_time() >= progress.due)
        show_progress();
    return caught_signal;
}

void progress_start(HfContext *context) {
    progress.is_shown = isatty(STDERR_FILENO);
    progress.context = context;
    progress.due = g_get_monotonic_time() + PROGRESS_DELAY;
    hfile_watch(on_tick, NULL);
}

void progress_follow(hfile_source *source, const char *unit) {
    progress.source = source;
    progress.unit = unit;
}

void progress_count_cell(void) {
    progress.cells++;
}

void progress_stop(void) {
    erase_progress();
    progress.is_shown = false;
}

static void on_signal(int number) {
    caught_signal = number;
}

void catch_signals(void) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
    /* Without SA_RESTART, so that a read that waits for input returns. */
    struct sigaction action = {.sa_handler = on_signal}, before;
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++)
        if (sigaction(numbers[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(numbers[i], &action, NULL);
    signal(SIGXFSZ, SIG_IGN);
}

void end_if_signalled(void) {
    if (!caught_signal)
        return;
    signal(caught_signal, SIG_DFL);
    raise(caught_signal);
}
