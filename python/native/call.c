/* The GIL, signals, warnings and exceptions around a call of the library. */
#include "native.h"

#include <stdatomic.h>
#include <time.h>

enum { MILLISECONDS_BETWEEN_LOOKS = 50 };

typedef struct Warning {
    struct Warning *earlier;
    char message[];
} Warning;

static PyObject *errors_module;
static unsigned long main_thread;

/* It takes no lock, which a fork could leave held. */
static _Atomic(Warning *) latest_warning;

bool calls_init(void) {
    PyObject *threading = PyImport_ImportModule("threading");
    PyObject *thread = threading ? PyObject_CallMethod(threading, "main_thread", NULL) : NULL;
    PyObject *ident = thread ? PyObject_GetAttrString(thread, "ident") : NULL;
    if (ident) {
        main_thread = PyLong_AsUnsignedLong(ident);
        errors_module = PyImport_ImportModule("hfilefs._errors");
    }
    Py_XDECREF(ident);
    Py_XDECREF(thread);
    Py_XDECREF(threading);
    return errors_module != NULL;
}

void queue_warning(void *Py_UNUSED(unused), hfile_level Py_UNUSED(level), const char *message) {
    size_t size = strlen(message) + 1;
    Warning *warning = malloc(sizeof *warning + size);
    if (!warning)
        abort(); /* as the library does, and better than silence */
    memcpy(warning->message, message, size);
    warning->earlier = atomic_load(&latest_warning);
    while (!atomic_compare_exchange_weak(&latest_warning, &warning->earlier, warning))
        continue;
}

static Warning *take_warnings_in_order(void) {
    Warning *first = NULL;
    for (Warning *warning = atomic_exchange(&latest_warning, NULL), *earlier; warning; warning = earlier) {
        earlier = warning->earlier;
        warning->earlier = first;
        first = warning;
    }
    return first;
}

/* After an exception, the rest wait for the next call. */
static int give_warnings(void *Py_UNUSED(unused)) {
    for (Warning *warning = take_warnings_in_order(), *next; warning; warning = next) {
        next = warning->earlier;
        if (PyErr_Occurred())
            queue_warning(NULL, HFILE_WARNING, warning->message);
        else
            Py_XDECREF(PyObject_CallMethod(errors_module, "warn", "y", warning->message));
        free(warning);
    }
    return PyErr_Occurred() ? -1 : 0;
}

void give_warnings_soon(void) {
    if (atomic_load(&latest_warning) && Py_IsInitialized())
        Py_AddPendingCall(give_warnings, NULL);
}

static int64_t milliseconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    return now.tv_sec * INT64_C(1000) + now.tv_nsec / 1000000;
}

/* A handler that raises leaves its exception set. One that calls this module ends the watch, so it is set
 * anew. */
static int look_for_signal(void *data) {
    Call *call = data;
    if (call->is_interrupted || milliseconds_now() < call->next_look)
        return call->is_interrupted;
    PyEval_RestoreThread(call->thread);
    call->is_interrupted = PyErr_CheckSignals() != 0;
    call->thread = PyEval_SaveThread();
    call->next_look = milliseconds_now() + MILLISECONDS_BETWEEN_LOOKS;
    hfile_watch(look_for_signal, call);
    return call->is_interrupted;
}

void call_begin(Call *call) {
    *call = (Call){PyEval_SaveThread(), milliseconds_now() + MILLISECONDS_BETWEEN_LOOKS, false};
    if (PyThread_get_thread_ident() == main_thread)
        hfile_watch(look_for_signal, call);
}

/* The failure is copied first, since a warning's handler may call the library again. */
bool call_end(Call *call, hfile_status status) {
    hfile_watch(NULL, NULL);
    PyEval_RestoreThread(call->thread);
    if (call->is_interrupted)
        return false;
    if (status == HFILE_OK)
        return give_warnings(NULL) == 0;
    hfile_failure failure = hfile_last_failure();
    PyObject *error = PyObject_CallMethod(errors_module, "error_of", "iyyLy", (int)status, hfile_error(),
                                          failure.file, (long long)failure.offset, failure.cause);
    if (error && give_warnings(NULL) == 0)
        PyErr_SetObject((PyObject *)Py_TYPE(error), error);
    Py_XDECREF(error);
    return false;
}
