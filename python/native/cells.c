/* Cells as tuples, from a scan and to a writer or edits. They cross in batches, so that the GIL seldom
 * changes hands. */
#include "native.h"

enum { BATCH_SIZE = 256 << 10 };

static void free_scan(void *scan) {
    hfile_scan_free(scan);
}

static void free_writer(void *writer) {
    hfile_writer_free(writer);
}

static void free_edits(void *edits) {
    hfile_edits_free(edits);
}

static const HandleKind scan_kind = {"scan", free_scan}, writer_kind = {"writer", free_writer},
                        edits_kind = {"set of edits", free_edits};

static PyObject *count(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Handle source = {&source_kind, NULL};
    Query query;
    uint64_t result = 0;
    Call call;
    if (!PyArg_ParseTuple(arguments, "O&O&", handle_convert, &source, query_convert, &query))
        return NULL;
    call_begin(&call);
    bool ok = call_end(&call, hfile_source_count(source.object, query.query, &result));
    PyMem_Free(query.terms);
    return ok ? PyLong_FromUnsignedLongLong(result) : NULL;
}

static PyObject *scan_new(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Handle source = {&source_kind, NULL};
    Query query;
    hfile_scan *scan = NULL;
    Call call;
    if (!PyArg_ParseTuple(arguments, "O&O&", handle_convert, &source, query_convert, &query))
        return NULL;
    call_begin(&call);
    bool ok = call_end(&call, hfile_scan_new(source.object, query.query, &scan));
    PyMem_Free(query.terms);
    return handle_new(&scan_kind, scan, ok);
}

static void pile_cell(Pile *pile, const hfile_cell *cell, hfile_origin origin) {
    const hfile_bytes parts[] = {cell->key.row, cell->key.family, cell->key.qualifier, cell->value,
                                 cell->tags,    origin.table,     origin.region};
    const long long numbers[] = {cell->key.timestamp, cell->key.type, cell->sequence_id, origin.write_time};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        pile_put_bytes(pile, parts[i]);
    pile_put(pile, numbers, sizeof numbers);
}

static PyObject *take_cell(Pile *pile) {
    hfile_bytes parts[7];
    long long numbers[4];
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        parts[i] = pile_take_bytes(pile);
    pile_take(pile, numbers, sizeof numbers);
    return Py_BuildValue("y#y#y#LLy#y#Ly#y#L", BYTES_OF(parts[0]), BYTES_OF(parts[1]), BYTES_OF(parts[2]),
                         numbers[0], numbers[1], BYTES_OF(parts[3]), BYTES_OF(parts[4]), numbers[2],
                         BYTES_OF(parts[5]), BYTES_OF(parts[6]), numbers[3]);
}

/* The cells before a fault come first: the scan fails again at the next call. */
static PyObject *scan_next(PyObject *Py_UNUSED(module), PyObject *capsule) {
    Handle scan = {&scan_kind, NULL};
    hfile_status status = HFILE_OK;
    Pile pile = {0};
    Call call;
    if (!handle_convert(capsule, &scan))
        return NULL;
    call_begin(&call);
    for (hfile_cell cell;
         pile.size < BATCH_SIZE && (status = hfile_scan_next(scan.object, &cell)) == HFILE_OK;)
        pile_cell(&pile, &cell, hfile_scan_origin(scan.object));
    return pile_to_list(&pile, call_end(&call, pile.size || status == HFILE_NOT_FOUND ? HFILE_OK : status),
                        take_cell);
}

static bool convert_cell(PyObject *tuple, hfile_cell *cell) {
    long long timestamp = 0, sequence_id = 0;
    bool ok = PyArg_Parse(tuple, "(y#y#y#Liy#y#L)", BYTES_INTO(cell->key.row), BYTES_INTO(cell->key.family),
                          BYTES_INTO(cell->key.qualifier), &timestamp, &cell->key.type,
                          BYTES_INTO(cell->value), BYTES_INTO(cell->tags), &sequence_id);
    cell->key.timestamp = timestamp;
    cell->sequence_id = sequence_id;
    return ok;
}

static PyObject *add_cells(PyObject *arguments, const HandleKind *kind) {
    Handle sink = {kind, NULL};
    PyObject *tuples = NULL;
    if (!PyArg_ParseTuple(arguments, "O&O!", handle_convert, &sink, &PyTuple_Type, &tuples))
        return NULL;
    Py_ssize_t total = PyTuple_Size(tuples);
    hfile_cell *cells = PyMem_Calloc((size_t)total, sizeof *cells);
    if (!cells)
        return PyErr_NoMemory();
    bool ok = true;
    for (Py_ssize_t i = 0; ok && i < total; i++)
        ok = convert_cell(PyTuple_GetItem(tuples, i), &cells[i]);
    if (ok) {
        hfile_status status = HFILE_OK;
        Call call;
        call_begin(&call);
        for (Py_ssize_t i = 0; status == HFILE_OK && i < total; i++)
            status = kind == &writer_kind ? hfile_writer_add(sink.object, &cells[i])
                                          : hfile_edits_add(sink.object, &cells[i]);
        ok = call_end(&call, status);
    }
    PyMem_Free(cells);
    return ok ? Py_BuildValue("") : NULL;
}

static PyObject *writer_new(PyObject *Py_UNUSED(module), PyObject *arguments) {
    const char *path = NULL, *options = NULL;
    hfile_writer *writer = NULL;
    Call call;
    if (!PyArg_ParseTuple(arguments, "yy", &path, &options))
        return NULL;
    call_begin(&call);
    bool ok = call_end(&call, hfile_writer_new(path, options, &writer));
    return handle_new(&writer_kind, writer, ok);
}

static PyObject *writer_add(PyObject *Py_UNUSED(module), PyObject *arguments) {
    return add_cells(arguments, &writer_kind);
}

static PyObject *writer_attach(PyObject *Py_UNUSED(module), PyObject *arguments) {
    Handle writer = {&writer_kind, NULL};
    int is_meta = 0;
    hfile_bytes name, content;
    Call call;
    if (!PyArg_ParseTuple(arguments, "O&py#y#", handle_convert, &writer, &is_meta, BYTES_INTO(name),
                          BYTES_INTO(content)))
        return NULL;
    call_begin(&call);
    hfile_status status =
        (is_meta ? hfile_writer_add_meta : hfile_writer_add_info)(writer.object, name, content);
    return call_end(&call, status) ? Py_BuildValue("") : NULL;
}

static PyObject *writer_commit(PyObject *Py_UNUSED(module), PyObject *capsule) {
    Handle writer = {&writer_kind, NULL};
    Call call;
    if (!handle_convert(capsule, &writer))
        return NULL;
    call_begin(&call);
    return call_end(&call, hfile_writer_commit(writer.object)) ? Py_BuildValue("") : NULL;
}

static PyObject *edits_new(PyObject *Py_UNUSED(module), PyObject *capsule) {
    Handle source = {&source_kind, NULL};
    hfile_edits *edits = NULL;
    Call call;
    if (!handle_convert(capsule, &source))
        return NULL;
    call_begin(&call);
    bool ok = call_end(&call, hfile_edits_new(source.object, &edits));
    return handle_new(&edits_kind, edits, ok);
}

static PyObject *edits_add(PyObject *Py_UNUSED(module), PyObject *arguments) {
    return add_cells(arguments, &edits_kind);
}

static PyObject *edits_apply(PyObject *Py_UNUSED(module), PyObject *capsule) {
    Handle edits = {&edits_kind, NULL};
    hfile_source *source = NULL;
    Call call;
    if (!handle_convert(capsule, &edits))
        return NULL;
    call_begin(&call);
    bool ok = call_end(&call, hfile_edits_apply(edits.object, &source));
    return handle_new(&source_kind, source, ok);
}

PyMethodDef cell_functions[] = {
    {"count", count, METH_VARARGS, NULL},
    {"scan_new", scan_new, METH_VARARGS, NULL},
    {"scan_next", scan_next, METH_O, NULL},
    {"writer_new", writer_new, METH_VARARGS, NULL},
    {"writer_add", writer_add, METH_VARARGS, NULL},
    {"writer_attach", writer_attach, METH_VARARGS, NULL},
    {"writer_commit", writer_commit, METH_O, NULL},
    {"edits_new", edits_new, METH_O, NULL},
    {"edits_add", edits_add, METH_VARARGS, NULL},
    {"edits_apply", edits_apply, METH_O, NULL},
    {0},
};
