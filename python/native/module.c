#include "native.h"

static PyMethodDef own_functions[] = {{"close", handle_close, METH_O, NULL}, {0}};

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "hfilefs._native", .m_size = -1,
                                 .m_methods = own_functions};

PyMODINIT_FUNC PyInit__native(void);

PyMODINIT_FUNC PyInit__native(void) {
    PyMethodDef *const parts[] = {source_functions, cell_functions, record_functions, arrow_functions};
    PyObject *module = calls_init() ? PyModule_Create(&definition) : NULL;
    for (size_t i = 0; module && i < sizeof parts / sizeof *parts; i++)
        if (PyModule_AddFunctions(module, parts[i]) != 0)
            Py_CLEAR(module);
    if (module && PyModule_AddStringConstant(module, "version", hfile_version()) != 0)
        Py_CLEAR(module);
    return module;
}
