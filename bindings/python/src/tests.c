/* A test of each row of two arrays, without the GIL. */
#define NO_IMPORT_ARRAY
#include "module.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Signals are looked for after this many values. */
enum { FIELDS = 6, VALUES_A_TURN = 1 << 18 };

typedef int row_test(const double *a, size_t m, const double *b, size_t n, int alternative, int ties,
                     smirnov_outcome *outcome);

/* Of the observations y that share the location's u, D+ is reached at the greatest and D- at the least. */
static int test_one(const double *u, size_t len, const double *y, size_t same_len, int alternative, int ties,
                    smirnov_outcome *outcome) {
    (void)ties;
    if (smirnov_test_one_sample(u, len, alternative, outcome) != 0) return -1;
    double furthest = -INFINITY;
    for (size_t i = 0; i < len && i < same_len; i++)
        if (u[i] == outcome->location && outcome->sign * y[i] > furthest) furthest = outcome->sign * y[i];
    outcome->location = outcome->sign * furthest;
    return 0;
}

static int test_two(const double *a, size_t m, const double *b, size_t n, int alternative, int ties,
                    smirnov_outcome *outcome) {
    return ties < 0 ? smirnov_two_sample_statistic(a, m, b, n, alternative, outcome)
                    : smirnov_test_two_samples(a, m, b, n, alternative, ties, outcome);
}

/* Only the first `count` values of a row are its sample. A count that the row cannot hold is taken for 0. */
static size_t length(PyArrayObject *values, PyArrayObject *counts, npy_intp row) {
    npy_intp count = *(npy_intp *)PyArray_GETPTR1(counts, row);
    return count > 0 && count <= PyArray_DIM(values, 1) ? (size_t)count : 0;
}

/* A row with a domain error gets NaN. Returns 0 with an exception set, or else 1. */
static int fill_rows(row_test *test, PyArrayObject **in, int alternative, int ties, PyArrayObject *out) {
    int is_short = 0;
    for (npy_intp row = 0, rows = PyArray_DIM(out, 0); row < rows;) {
        PyThreadState *state = PyEval_SaveThread();
        for (size_t done = 0; row < rows && done < VALUES_A_TURN && !is_short; row++) {
            size_t m = length(in[0], in[1], row), n = length(in[2], in[3], row);
            smirnov_outcome r;
            int status = test(PyArray_GETPTR1(in[0], row), m, PyArray_GETPTR1(in[2], row), n, alternative, ties, &r);
            const double fields[FIELDS] = {FIELDS_OF(r)};
            is_short = status != 0 && errno == ENOMEM;
            memcpy(PyArray_GETPTR1(out, row), fields, sizeof fields);
            done += m + n;
        }
        PyEval_RestoreThread(state);
        if (is_short) PyErr_NoMemory();
        if (is_short || PyErr_CheckSignals() < 0) return 0;
    }
    return 1;
}

static PyObject *each_row(row_test *test, PyObject *arguments) {
    PyObject *given[4], *out = NULL;
    PyArrayObject *in[4] = {NULL};
    int alternative, ties = 0, is_valid = 1;
    if (!PyArg_ParseTuple(arguments, "OOOOi|i", &given[0], &given[1], &given[2], &given[3], &alternative, &ties))
        return NULL;
    for (int k = 0; k < 4 && is_valid; k++) {
        int rank = 2 - k % 2;
        in[k] = (PyArrayObject *)PyArray_FROMANY(given[k], k % 2 ? NPY_INTP : NPY_DOUBLE, rank, rank, NPY_ARRAY_IN_ARRAY);
        is_valid = in[k] && PyArray_DIM(in[k], 0) == PyArray_DIM(in[0], 0);
        if (in[k] && !is_valid) PyErr_SetString(PyExc_ValueError, "the numbers of rows differ");
    }
    if (is_valid) {
        npy_intp shape[] = {PyArray_DIM(in[0], 0), FIELDS};
        out = PyArray_SimpleNew(2, shape, NPY_DOUBLE);
        if (out && !fill_rows(test, in, alternative, ties, (PyArrayObject *)out)) Py_CLEAR(out);
    }
    for (int k = 0; k < 4; k++) Py_XDECREF((PyObject *)in[k]);
    return out;
}

static PyObject *one_sample(PyObject *module, PyObject *arguments) { return (void)module, each_row(test_one, arguments); }
static PyObject *two_samples(PyObject *module, PyObject *arguments) { return (void)module, each_row(test_two, arguments); }

/* A bound on how often one value occurs: the fullest of some 4 sqrt(len) buckets, without a sort. */
static int count_ties(const double *y, size_t len, const double *same, size_t same_len, int alternative, int ties,
                      smirnov_outcome *outcome) {
    (void)same, (void)same_len, (void)alternative, (void)ties;
    int octaves = 6;
    while (len >> (2 * octaves - 4)) octaves++;
    *outcome = (smirnov_outcome){0};
    if (len == 0) return 0;
    size_t *counts = calloc((size_t)1 << octaves, sizeof *counts), most = 0;
    if (!counts) return errno = ENOMEM, -1;
    for (size_t i = 0; i < len; i++) {
        uint64_t bits;
        memcpy(&bits, &(double){y[i] + 0.0}, sizeof bits);
        size_t count = ++counts[(bits ^ bits >> 32) * UINT64_C(0x9E3779B97F4A7C15) >> (64 - octaves)];
        most = count > most ? count : most;
    }
    free(counts);
    outcome->statistic = (double)most;
    return 0;
}

static PyObject *most_ties(PyObject *module, PyObject *arguments) { return (void)module, each_row(count_ties, arguments); }

PyMethodDef smirnov_test_methods[] = {
    {"most_ties", most_ties, METH_VARARGS, "most_ties(y, counts, y, counts, 0): the bound stands in the statistic's column."},
    {"one_sample", one_sample, METH_VARARGS, "one_sample(u, counts, y, counts, alternative): a row of results for each row."},
    {"two_samples", two_samples, METH_VARARGS,
     "two_samples(a, counts, b, counts, alternative, ties): likewise. With ties = -1 there is no p-value."},
    {NULL, NULL, 0, NULL},
};
