/* hfilefs._native: hfile.h for Python, and no more. It keeps to the stable ABI, so one build serves
 * Python 3.9 and later. _native.pyi describes the functions. */
#pragma once

#define PY_SSIZE_T_CLEAN
#define Py_LIMITED_API 0x03090000
#include <Python.h>
#include <hfile.h>
#include <stdbool.h>

/* For the format "y#", which fills in a pointer and a size. */
#define BYTES_INTO(bytes) &(bytes).data, (Py_ssize_t *)&(bytes).size
#define BYTES_OF(bytes) (bytes).size ? (bytes).data : "", (Py_ssize_t)(bytes).size

/* call.c */

/* The time that a thread spends in libhfile. It holds no GIL then: the library has locks, and whoever holds
 * one of them may need the GIL to run a signal handler. */
typedef struct {
    PyThreadState *thread;
    int64_t next_look; /* for a signal, in milliseconds */
    bool is_interrupted;
} Call;

bool calls_init(void);
void call_begin(Call *call);

/* Gives the warnings that have come up. False, with an exception set, if the call failed or was interrupted,
 * or a warning is an error. */
bool call_end(Call *call, hfile_status status);

void queue_warning(void *unused, hfile_level level, const char *message);

/* From a thread that Python does not know. */
void give_warnings_soon(void);

/* handle.c */

typedef struct {
    const char *name;
    void (*free)(void *object);
} HandleKind;

extern const HandleKind source_kind, records_kind;

/* Takes over `object`, which may be NULL, and frees it unless `ok`. */
PyObject *handle_new(const HandleKind *kind, void *object, bool ok);

/* A converter for the format "O&". */
typedef struct {
    const HandleKind *kind;
    void *object;
} Handle;

int handle_convert(PyObject *capsule, Handle *handle);
PyObject *handle_close(PyObject *module, PyObject *capsule);

/* A converter from a tuple of bytes, which the query borrows. */
typedef struct {
    hfile_query query;
    hfile_bytes *terms;
} Query;

int query_convert(PyObject *tuple, Query *query);

/* pile.c */

/* Bytes that are gathered with no GIL. Start one as {0}. */
typedef struct {
    char *data;
    size_t size, capacity, position;
    bool is_out_of_memory;
} Pile;

void pile_put(Pile *pile, const void *data, size_t size);
void pile_take(Pile *pile, void *data, size_t size);
void pile_put_bytes(Pile *pile, hfile_bytes bytes);
hfile_bytes pile_take_bytes(Pile *pile);

/* Frees the pile, and if `ok` gives a list of what `take` makes of it. */
PyObject *pile_to_list(Pile *pile, bool ok, PyObject *(*take)(Pile *pile));

/* The module's functions, by file. */
extern PyMethodDef source_functions[], cell_functions[], record_functions[], arrow_functions[];
