/* The library's objects as capsules, and arguments in the library's forms. */
#include "native.h"

#include <unistd.h>

static const char capsule_name[] = "hfilefs.handle";

typedef struct {
    Handle handle;
    pid_t owner; /* a forked child lacks the threads that the object counts on */
} Owned;

static void free_object(Handle handle) {
    PyThreadState *thread = PyEval_SaveThread();
    handle.kind->free(handle.object);
    PyEval_RestoreThread(thread);
}

static void close_owned(Owned *owned) {
    Handle handle = owned->handle;
    owned->handle.object = NULL;
    if (handle.object && owned->owner == getpid())
        free_object(handle);
}

static void destroy(PyObject *capsule) {
    Owned *owned = PyCapsule_GetPointer(capsule, capsule_name);
    close_owned(owned);
    PyMem_Free(owned);
    give_warnings_soon();
}

PyObject *handle_new(const HandleKind *kind, void *object, bool ok) {
    Owned *owned = ok ? PyMem_Malloc(sizeof *owned) : NULL;
    PyObject *capsule = owned ? PyCapsule_New(owned, capsule_name, destroy) : NULL;
    if (ok && !owned)
        PyErr_NoMemory();
    if (capsule) {
        *owned = (Owned){{kind, object}, getpid()};
        return capsule;
    }
    PyMem_Free(owned);
    if (object)
        free_object((Handle){kind, object});
    return NULL;
}

int handle_convert(PyObject *capsule, Handle *handle) {
    const Owned *owned = PyCapsule_GetPointer(capsule, capsule_name);
    if (!owned)
        return 0;
    if (owned->handle.kind != handle->kind || !owned->handle.object)
        PyErr_Format(PyExc_ValueError, "this is no open %s", handle->kind->name);
    else if (owned->owner != getpid())
        PyErr_Format(PyExc_RuntimeError, "this %s belongs to the parent process; open the source again here",
                     handle->kind->name);
    else
        *handle = owned->handle;
    return handle->object != NULL;
}

PyObject *handle_close(PyObject *Py_UNUSED(module), PyObject *capsule) {
    Owned *owned = PyCapsule_GetPointer(capsule, capsule_name);
    if (!owned)
        return NULL;
    close_owned(owned);
    Call call;
    call_begin(&call);
    return call_end(&call, HFILE_OK) ? Py_BuildValue("") : NULL;
}

/* It must be the last argument, so that nothing fails after it. The caller frees the terms. */
int query_convert(PyObject *tuple, Query *query) {
    Py_ssize_t count = PyTuple_Size(tuple);
    hfile_bytes *terms = count < 0 ? NULL : PyMem_Calloc((size_t)count, sizeof *terms);
    if (count >= 0 && !terms)
        PyErr_NoMemory();
    for (Py_ssize_t i = 0; terms && i < count; i++)
        if (!PyArg_Parse(PyTuple_GetItem(tuple, i), "y#", BYTES_INTO(terms[i]))) {
            PyMem_Free(terms);
            return 0;
        }
    *query = (Query){{terms, (size_t)count}, terms};
    return terms != NULL;
}
