/* Sources, and what they say as a whole. */
#include "native.h"

static void free_source(void *source) {
    hfile_source_free(source);
}

const HandleKind source_kind = {"source", free_source};

static PyObject *open_source(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const char *location = NULL, *options = NULL;
    hfile_source *source = NULL;
    Call call;
    if (!PyArg_ParseTuple(arguments, "yy", &location, &options))
        return NULL;
    call_begin(&call);
    bool ok = call_end(&call, hfile_source_open(location, options, queue_warning, NULL, &source));
    return handle_new(&source_kind, source, ok);
}

static PyObject *enter(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Handle source = {&source_kind, NULL};
    const char *path = NULL;
    hfile_source *inner = NULL;
    Call call;
    if (!PyArg_ParseTuple(arguments, "O&y", handle_convert, &source, &path))
        return NULL;
    call_begin(&call);
    bool ok = call_end(&call, hfile_source_enter(source.object, path, &inner));
    return handle_new(&source_kind, inner, ok);
}

static PyObject *kind(PyObject *Py_UNUSED(module), PyObject *capsule) {
    Handle source = {&source_kind, NULL};
    return handle_convert(capsule, &source) ? PyLong_FromLong(hfile_source_kind(source.object)) : NULL;
}

static PyObject *progress(PyObject *Py_UNUSED(module), PyObject *capsule) {
    Handle source = {&source_kind, NULL};
    uint64_t items = 0, bytes = 0;
    if (!handle_convert(capsule, &source))
        return NULL;
    hfile_source_progress(source.object, &items, &bytes);
    return Py_BuildValue("KK", (unsigned long long)items, (unsigned long long)bytes);
}

static hfile_bytes bytes_of_text(const char *text) {
    return (hfile_bytes){text, text ? strlen(text) : 0};
}

static PyObject *take_bytes(Pile *pile) {
    hfile_bytes bytes = pile_take_bytes(pile);
    return PyBytes_FromStringAndSize(BYTES_OF(bytes));
}

static int pile_name(void *pile, const char *name) {
    pile_put_bytes(pile, bytes_of_text(name));
    return ((Pile *)pile)->is_out_of_memory;
}

static PyObject *names(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Handle source = {&source_kind, NULL};
    const char *path = NULL;
    Pile pile = {0};
    Call call;
    if (!PyArg_ParseTuple(arguments, "O&y", handle_convert, &source, &path))
        return NULL;
    call_begin(&call);
    bool ok = call_end(&call, hfile_source_list(source.object, path, pile_name, &pile));
    return pile_to_list(&pile, ok, take_bytes);
}

static void pile_row(void *pile, hfile_bytes row) {
    pile_put_bytes(pile, row);
}

static PyObject *splits(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Handle source = {&source_kind, NULL};
    long long count = 0;
    Query query;
    Pile pile = {0};
    Call call;
    if (!PyArg_ParseTuple(arguments, "O&LO&", handle_convert, &source, &count, query_convert, &query))
        return NULL;
    call_begin(&call);
    bool ok = call_end(
        &call, hfile_source_splits(source.object, query.query, count < 0 ? 0 : count, pile_row, &pile));
    PyMem_Free(query.terms);
    return pile_to_list(&pile, ok, take_bytes);
}

static void pile_verdict(void *pile, const hfile_verdict *verdict) {
    pile_put_bytes(pile, bytes_of_text(verdict->path));
    pile_put_bytes(pile, bytes_of_text(verdict->text));
    pile_put(pile, &verdict->status, sizeof verdict->status);
}

static PyObject *take_verdict(Pile *pile) {
    hfile_bytes path = pile_take_bytes(pile), text = pile_take_bytes(pile);
    hfile_status status;
    pile_take(pile, &status, sizeof status);
    return Py_BuildValue("y#y#i", BYTES_OF(path), BYTES_OF(text), (int)status);
}

/* Each failure is among the verdicts. */
static PyObject *verify(PyObject *Py_UNUSED(module), PyObject *capsule) {
    Handle source = {&source_kind, NULL};
    Pile pile = {0};
    Call call;
    if (!handle_convert(capsule, &source))
        return NULL;
    call_begin(&call);
    hfile_source_verify(source.object, pile_verdict, &pile, NULL);
    return pile_to_list(&pile, call_end(&call, HFILE_OK), take_verdict);
}

/* Takes over `bytes`. What is not found is None. */
static PyObject *end_with_bytes(Call *call, hfile_status status, hfile_bytes bytes) {
    bool is_absent = status == HFILE_NOT_FOUND;
    PyObject *result = !call_end(call, is_absent ? HFILE_OK : status) ? NULL
                       : is_absent                                    ? Py_BuildValue("")
                                   : PyBytes_FromStringAndSize(BYTES_OF(bytes));
    hfile_free(bytes);
    return result;
}

static PyObject *get(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Handle source = {&source_kind, NULL};
    hfile_bytes row, family, qualifier, value = {0};
    Call call;
    if (!PyArg_ParseTuple(arguments, "O&y#y#y#", handle_convert, &source, BYTES_INTO(row), BYTES_INTO(family),
                          BYTES_INTO(qualifier)))
        return NULL;
    call_begin(&call);
    hfile_status status = hfile_source_get(source.object, row, family, qualifier, &value);
    return end_with_bytes(&call, status, value);
}

static PyObject *schema(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Handle source = {&source_kind, NULL};
    int which = 0;
    hfile_bytes text = {0};
    Call call;
    if (!PyArg_ParseTuple(arguments, "O&i", handle_convert, &source, &which))
        return NULL;
    call_begin(&call);
    hfile_status status = hfile_source_schema(source.object, (hfile_schema_kind)which, &text);
    return end_with_bytes(&call, status, text);
}

PyMethodDef source_functions[] = {
    {"open", open_source, METH_VARARGS, NULL},
    {"enter", enter, METH_VARARGS, NULL},
    {"kind", kind, METH_O, NULL},
    {"progress", progress, METH_O, NULL},
    {"names", names, METH_VARARGS, NULL},
    {"splits", splits, METH_VARARGS, NULL},
    {"verify", verify, METH_O, NULL},
    {"get", get, METH_VARARGS, NULL},
    {"schema", schema, METH_VARARGS, NULL},
    {0},
};
