/* Records, and streams of text. */
#include "native.h"

static void free_records(void *records) {
    hfile_records_free(records);
}

static void free_stream(void *stream) {
    hfile_stream_free(stream);
}

const HandleKind records_kind = {"set of records", free_records};
static const HandleKind stream_kind = {"stream", free_stream};

static PyObject *records_new(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Handle source = {&source_kind, NULL};
    Query query;
    hfile_records *records = NULL;
    Call call;
    if (!PyArg_ParseTuple(arguments, "O&O&", handle_convert, &source, query_convert, &query))
        return NULL;
    call_begin(&call);
    bool ok = call_end(&call, hfile_records_new(source.object, query.query, &records));
    PyMem_Free(query.terms);
    return handle_new(&records_kind, records, ok);
}

static PyObject *records_export(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Handle records = {&records_kind, NULL};
    const char *path = NULL, *format = NULL;
    int replaces = 0;
    Call call;
    if (!PyArg_ParseTuple(arguments, "O&ysp", handle_convert, &records, &path, &format, &replaces))
        return NULL;
    call_begin(&call);
    return call_end(&call, hfile_records_export(records.object, path, format, replaces)) ? Py_BuildValue("")
                                                                                         : NULL;
}

static PyObject *stream_records(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Handle records = {&records_kind, NULL};
    const char *format = NULL;
    hfile_stream *stream = NULL;
    Call call;
    if (!PyArg_ParseTuple(arguments, "O&s", handle_convert, &records, &format))
        return NULL;
    call_begin(&call);
    bool ok = call_end(&call, hfile_stream_records(records.object, format, &stream));
    return handle_new(&stream_kind, stream, ok);
}

static PyObject *stream_path(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Handle source = {&source_kind, NULL};
    const char *path = NULL;
    hfile_stream *stream = NULL;
    Call call;
    if (!PyArg_ParseTuple(arguments, "O&y", handle_convert, &source, &path))
        return NULL;
    call_begin(&call);
    bool ok = call_end(&call, hfile_stream_path(source.object, path, &stream));
    return handle_new(&stream_kind, stream, ok);
}

static PyObject *stream_read(PyObject *Py_UNUSED(module), PyObject *capsule) {
    Handle stream = {&stream_kind, NULL};
    hfile_bytes piece = {0};
    Call call;
    if (!handle_convert(capsule, &stream))
        return NULL;
    call_begin(&call);
    return call_end(&call, hfile_stream_read(stream.object, &piece))
               ? PyBytes_FromStringAndSize(BYTES_OF(piece))
               : NULL;
}

PyMethodDef record_functions[] = {
    {"records_new", records_new, METH_VARARGS, NULL},
    {"records_export", records_export, METH_VARARGS, NULL},
    {"stream_records", stream_records, METH_VARARGS, NULL},
    {"stream_path", stream_path, METH_VARARGS, NULL},
    {"stream_read", stream_read, METH_O, NULL},
    {0},
};
