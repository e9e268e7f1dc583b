/* One call at a time, without the GIL, of the functions that take bounds, jumps, counts or a statistic. */
#define NO_IMPORT_ARRAY
#include "module.h"

#include <errno.h>
#include <math.h>

/* An argument that is read in place. */
struct vector {
    int type;
    const void *data;
    size_t len;
};

static int as_vector(PyObject *given, void *place) {
    struct vector *vector = place;
    PyArrayObject *array = (PyArrayObject *)given;
    if (!PyArray_Check(given) || PyArray_NDIM(array) != 1 || !PyArray_ISCARRAY_RO(array) ||
        !PyArray_EquivTypenums(PyArray_TYPE(array), vector->type)) {
        PyErr_SetString(PyExc_TypeError, "an argument is not a contiguous vector of the right type");
        return 0;
    }
    vector->data = PyArray_DATA(array), vector->len = (size_t)PyArray_DIM(array, 0);
    return 1;
}

static int same_length(struct vector a, struct vector b) {
    if (a.len != b.len) PyErr_SetString(PyExc_ValueError, "the lengths differ");
    return a.len == b.len;
}

/* Evaluates `has_failed`, which calls the library, and returns from the function if it is true. */
#define CALL(has_failed)                                \
    do {                                                \
        PyThreadState *state = PyEval_SaveThread();     \
        int code = (has_failed) ? errno : 0;            \
        PyEval_RestoreThread(state);                    \
        if (code) return raise_error(code);             \
    } while (0)

static PyObject *raise_error(int code) {
    if (code == ENOMEM) return PyErr_NoMemory();
    PyErr_SetString(PyExc_ValueError, code == ERANGE ? "the exact value is past the limit on work: 2**34 cells"
                                                     : "an argument is outside the domain");
    return NULL;
}

static PyObject *result(smirnov_outcome r) { return Py_BuildValue("dddddd", FIELDS_OF(r)); }

static PyObject *crossing(PyObject *module, PyObject *arguments) {
    struct vector t = {NPY_DOUBLE, NULL, 0}, least = {NPY_INT64, NULL, 0}, most = least;
    long long n;
    double out[3];
    (void)module;
    if (!PyArg_ParseTuple(arguments, "LO&O&O&", &n, as_vector, &t, as_vector, &least, as_vector, &most) ||
        !same_length(t, least) || !same_length(t, most))
        return NULL;
    CALL(smirnov_crossing(n, t.data, least.data, most.data, t.len, &out[0], &out[1], &out[2]));
    return Py_BuildValue("ddd", out[0], out[1], out[2]);
}

static PyObject *with_jumps(PyObject *module, PyObject *arguments) {
    struct vector u = {NPY_DOUBLE, NULL, 0}, below = u, above = u;
    int alternative;
    smirnov_outcome r;
    (void)module;
    if (!PyArg_ParseTuple(arguments, "O&O&O&i", as_vector, &u, as_vector, &below, as_vector, &above, &alternative) ||
        !same_length(below, above))
        return NULL;
    CALL(smirnov_test_with_jumps(u.data, u.len, below.data, above.data, below.len, alternative, &r));
    return result(r);
}

static PyObject *pvalue_with_jumps(PyObject *module, PyObject *arguments) {
    struct vector below = {NPY_DOUBLE, NULL, 0}, above = below;
    long long n;
    double d;
    int alternative;
    smirnov_outcome r;
    (void)module;
    if (!PyArg_ParseTuple(arguments, "LdO&O&i", &n, &d, as_vector, &below, as_vector, &above, &alternative) ||
        !same_length(below, above))
        return NULL;
    CALL((errno = EDOM, smirnov_p_value_with_jumps(n, d, below.data, above.data, below.len, alternative, &r)));
    return result(r);
}

static PyObject *histogram(PyObject *module, PyObject *arguments) {
    struct vector counts = {NPY_INT64, NULL, 0}, cdf = {NPY_DOUBLE, NULL, 0};
    int alternative;
    smirnov_outcome r;
    (void)module;
    if (!PyArg_ParseTuple(arguments, "O&O&i", as_vector, &counts, as_vector, &cdf, &alternative) ||
        !same_length(counts, cdf))
        return NULL;
    CALL(smirnov_test_histogram(counts.data, cdf.data, cdf.len, alternative, &r));
    return result(r);
}

static PyObject *two_histograms(PyObject *module, PyObject *arguments) {
    struct vector a = {NPY_INT64, NULL, 0}, b = a;
    int alternative, ties;
    smirnov_outcome r;
    (void)module;
    if (!PyArg_ParseTuple(arguments, "O&O&ii", as_vector, &a, as_vector, &b, &alternative, &ties) || !same_length(a, b))
        return NULL;
    CALL(smirnov_test_two_histograms(a.data, b.data, a.len, alternative, ties, &r));
    return result(r);
}

static PyObject *pvalue_two_samples(PyObject *module, PyObject *arguments) {
    long long m, n;
    double d;
    int alternative;
    smirnov_outcome r;
    (void)module;
    if (!PyArg_ParseTuple(arguments, "LLdi", &m, &n, &d, &alternative)) return NULL;
    CALL((errno = EDOM, smirnov_p_value_two_samples(m, n, d, alternative, &r)));
    return result(r);
}

static PyObject *two_sample_isf(PyObject *module, PyObject *arguments) {
    long long m, n;
    double p, d;
    int alternative;
    (void)module;
    if (!PyArg_ParseTuple(arguments, "LLdi", &m, &n, &p, &alternative)) return NULL;
    CALL((errno = EDOM, d = smirnov_two_sample_isf(m, n, p, alternative), isnan(d)));
    return PyFloat_FromDouble(d);
}

#define METHOD(name) {#name, name, METH_VARARGS, NULL}
PyMethodDef smirnov_walk_methods[] = {
    METHOD(crossing),       METHOD(with_jumps),         METHOD(pvalue_with_jumps), METHOD(histogram),
    METHOD(two_histograms), METHOD(pvalue_two_samples), METHOD(two_sample_isf),    {NULL, NULL, 0, NULL},
};
