#include "native.h"

void pile_put(Pile *pile, const void *data, size_t size) {
    if (size > pile->capacity - pile->size) {
        size_t capacity = 2 * pile->capacity + size;
        char *larger = realloc(pile->data, capacity);
        if (!larger) {
            pile->is_out_of_memory = true;
            return;
        }
        pile->data = larger;
        pile->capacity = capacity;
    }
    if (size)
        memcpy(pile->data + pile->size, data, size);
    pile->size += size;
}

void pile_take(Pile *pile, void *data, size_t size) {
    memcpy(data, pile->data + pile->position, size);
    pile->position += size;
}

void pile_put_bytes(Pile *pile, hfile_bytes bytes) {
    pile_put(pile, &bytes.size, sizeof bytes.size);
    pile_put(pile, bytes.data, bytes.size);
}

hfile_bytes pile_take_bytes(Pile *pile) {
    hfile_bytes bytes;
    pile_take(pile, &bytes.size, sizeof bytes.size);
    bytes.data = pile->data + pile->position;
    pile->position += bytes.size;
    return bytes;
}

PyObject *pile_to_list(Pile *pile, bool ok, PyObject *(*take)(Pile *pile)) {
    PyObject *list = !ok ? NULL : pile->is_out_of_memory ? PyErr_NoMemory() : PyList_New(0);
    while (list && pile->position < pile->size) {
        PyObject *item = take(pile);
        if (!item || PyList_Append(list, item) != 0)
            Py_CLEAR(list);
        Py_XDECREF(item);
    }
    free(pile->data);
    return list;
}
