/* What the parts of smirnov._ufuncs share. */
#define NPY_NO_DEPRECATED_API NPY_1_7_API_VERSION
#define PY_ARRAY_UNIQUE_SYMBOL smirnov_numpy_api
#include <Python.h>

#include <numpy/ndarrayobject.h>
#include <smirnov.h>

/* Python's Outcomes keep three fields of an outcome in one integer: its flags, a bit for its reading, and a bit that is
   set if it is not exact. */
enum { FIRST_READING = 1 << 11, NOT_EXACT = 1 << 15 };
#define FLAGS_OF(r) ((int)(r).flags | FIRST_READING << (r).reading | ((r).exact ? 0 : NOT_EXACT))
/* The fields of a smirnov_outcome, as Python's Outcomes has them. */
#define FIELDS_OF(r) (r).statistic, (r).p_value, (r).log_p_value, (r).location, (double)(r).sign, FLAGS_OF(r)

#define METHOD(name) {#name, name, METH_VARARGS, NULL}

/* The time from `release` to `resume`, in which the library runs without the GIL. */
struct call {
    smirnov_options options;
    PyThreadState *state;
    unsigned polls;
};

void release(struct call *call, double effort);
/* Takes the GIL back. If `code` is an errno and not 0, it sets the exception and returns 0. */
int resume(struct call *call, int code);
/* During a call, takes the GIL and calls a Python function at some points, or with None for a null `x`. Unless `row` is
   negative, that comes first. Returns 0, or -1 with an exception set. */
int call_at_points(struct call *call, PyObject *function, Py_ssize_t row, const double *x, double *result, size_t len);

extern PyMethodDef smirnov_test_methods[], smirnov_null_methods[];
extern PyMethodDef smirnov_recursion_methods[], smirnov_control_methods[], smirnov_patch_methods[];
