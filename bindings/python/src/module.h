/* What the parts of smirnov._ufuncs share. */
#include <pyconfig.h>
#ifndef Py_GIL_DISABLED /* free-threaded Python has no limited API */
#define Py_LIMITED_API 0x030B0000
#endif
#define NPY_NO_DEPRECATED_API NPY_1_7_API_VERSION
#define PY_ARRAY_UNIQUE_SYMBOL smirnov_numpy_api
#include <Python.h>

#include <numpy/ndarrayobject.h>
#include <smirnov.h>

/* A result is the fields of smirnov_outcome, as doubles. */
#define FIELDS_OF(r) (r).statistic, (r).p_value, (r).log_p_value, (r).location, (double)(r).sign, (double)(r).exact

extern PyMethodDef smirnov_test_methods[], smirnov_walk_methods[];
