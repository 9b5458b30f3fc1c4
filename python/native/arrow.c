/* Arrow streams, in the capsules of Arrow's PyCapsule interface. The consumer calls them from any thread,
 * with or without the GIL, and knows nothing of signals and warnings. So the library's stream is wrapped in
 * one that does. */
#include "native.h"

#include <errno.h>

typedef struct ArrowArrayStream Stream;

static const char capsule_name[] = "arrow_array_stream";

typedef struct {
    Stream inner;
    PyObject *raised; /* a list of the package's, which takes the exception for it to raise; or NULL */
    char *message;    /* once Python has raised */
} Wrapper;

static bool is_python_thread(void) {
    return Py_IsInitialized() && PyGILState_GetThisThreadState();
}

/* A consumer can pass on only a message. KeyboardInterrupt has none of its own. */
static char *message_of(PyObject *exception) {
    PyObject *text = PyObject_Str(exception);
    PyObject *bytes = text && PyObject_IsTrue(text) ? PyUnicode_AsUTF8String(text) : NULL;
    char *message = strdup(bytes ? PyBytes_AsString(bytes) : "interrupted, as by KeyboardInterrupt");
    Py_XDECREF(bytes);
    Py_XDECREF(text);
    return message;
}

static void keep_exception(Wrapper *wrapper) {
    PyObject *type = NULL, *exception = NULL, *traceback = NULL;
    PyErr_Fetch(&type, &exception, &traceback);
    PyErr_NormalizeException(&type, &exception, &traceback);
    if (wrapper->raised)
        PyList_Append(wrapper->raised, exception);
    wrapper->message = message_of(exception);
    PyErr_Clear();
    Py_XDECREF(type);
    Py_XDECREF(exception);
    Py_XDECREF(traceback);
}

static int next_on_python_thread(Wrapper *wrapper, struct ArrowArray *array) {
    PyGILState_STATE state = PyGILState_Ensure();
    Call call;
    call_begin(&call);
    int code = wrapper->inner.get_next(&wrapper->inner, array);
    if (!call_end(&call, code ? hfile_last_failure().status : HFILE_OK)) {
        keep_exception(wrapper);
        if (!code && array->release)
            array->release(array);
        code = code ? code : EIO;
    }
    PyGILState_Release(state);
    return code;
}

static int get_next(Stream *stream, struct ArrowArray *array) {
    Wrapper *wrapper = stream->private_data;
    if (wrapper->message)
        return EIO;
    if (is_python_thread())
        return next_on_python_thread(wrapper, array);
    int code = wrapper->inner.get_next(&wrapper->inner, array);
    give_warnings_soon();
    return code;
}

static int get_schema(Stream *stream, struct ArrowSchema *schema) {
    Stream *inner = &((Wrapper *)stream->private_data)->inner;
    return inner->get_schema(inner, schema);
}

static const char *get_last_error(Stream *stream) {
    Wrapper *wrapper = stream->private_data;
    return wrapper->message ? wrapper->message : wrapper->inner.get_last_error(&wrapper->inner);
}

/* The package releases its own streams on a thread of Python's, and only those have a list. */
static void release(Stream *stream) {
    Wrapper *wrapper = stream->private_data;
    if (is_python_thread()) {
        PyGILState_STATE state = PyGILState_Ensure();
        PyThreadState *thread = PyEval_SaveThread();
        wrapper->inner.release(&wrapper->inner);
        PyEval_RestoreThread(thread);
        Py_XDECREF(wrapper->raised);
        PyGILState_Release(state);
    } else {
        wrapper->inner.release(&wrapper->inner);
    }
    give_warnings_soon();
    free(wrapper->message);
    free(wrapper);
    stream->release = NULL;
}

static void destroy(PyObject *capsule) {
    Stream *stream = PyCapsule_GetPointer(capsule, capsule_name);
    if (stream->release)
        stream->release(stream);
    free(stream);
}

/* Takes over `inner`, and releases it unless `ok`. */
static PyObject *wrap(Stream *inner, PyObject *raised, bool ok) {
    Wrapper *wrapper = malloc(sizeof *wrapper);
    Stream *stream = malloc(sizeof *stream);
    PyObject *capsule = !ok                 ? NULL
                        : wrapper && stream ? PyCapsule_New(stream, capsule_name, destroy)
                                            : PyErr_NoMemory();
    if (capsule && wrapper && stream) {
        *wrapper = (Wrapper){*inner, raised == Py_None ? NULL : raised, NULL};
        *stream = (Stream){get_schema, get_next, get_last_error, release, wrapper};
        Py_XINCREF(wrapper->raised);
        return capsule;
    }
    PyThreadState *thread = PyEval_SaveThread();
    if (inner->release)
        inner->release(inner);
    PyEval_RestoreThread(thread);
    free(wrapper);
    free(stream);
    return NULL;
}

static PyObject *arrow_cells(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Handle source = {&source_kind, NULL};
    PyObject *raised = NULL;
    Query query;
    Stream inner;
    Call call;
    if (!PyArg_ParseTuple(arguments, "O&OO&", handle_convert, &source, &raised, query_convert, &query))
        return NULL;
    call_begin(&call);
    bool ok = call_end(&call, hfile_arrow_cells(source.object, query.query, &inner));
    PyMem_Free(query.terms);
    return wrap(&inner, raised, ok);
}

static PyObject *arrow_records(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Handle records = {&records_kind, NULL};
    PyObject *raised = NULL;
    Stream inner;
    Call call;
    if (!PyArg_ParseTuple(arguments, "O&O", handle_convert, &records, &raised))
        return NULL;
    call_begin(&call);
    bool ok = call_end(&call, hfile_arrow_records(records.object, &inner));
    return wrap(&inner, raised, ok);
}

PyMethodDef arrow_functions[] = {
    {"arrow_cells", arrow_cells, METH_VARARGS, NULL},
    {"arrow_records", arrow_records, METH_VARARGS, NULL},
    {0},
};
