/* A test of each row of two arrays, without the GIL. */
#define NO_IMPORT_ARRAY
#include "module.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A result is a tuple of columns, with an element for each row. The outcome's fields come first. A fit adds its two
   parameters and their log likelihood. */
enum { FLAGS = 5, FIELDS = 6, FIT_FIELDS = 9 };
/* Signals are looked for after this many values. */
enum { VALUES_A_TURN = 1 << 18 };

/* One row of each array, and what is asked of them. `choice` is the alternative, or the family. */
struct row {
    const double *a, *b;
    size_t m, n;
    int choice, ties;
    smirnov_options *options;
    smirnov_outcome outcome;
    double parameters[2], log_likelihood;
};

typedef int row_test(struct row *r);

/* The first array holds F at the observations of the second. */
static int test_one(struct row *r) {
    if (smirnov_test_one_sample_ex(r->a, r->m, r->choice, &r->outcome, r->options) != 0) return -1;
    r->outcome.location = smirnov_observation_at(r->b, r->a, r->m < r->n ? r->m : r->n, &r->outcome);
    return 0;
}

static int test_two(struct row *r) {
    return r->ties < 0 ? smirnov_two_sample_statistic_ex(r->a, r->m, r->b, r->n, r->choice, &r->outcome, r->options)
                       : smirnov_test_two_samples_ex(r->a, r->m, r->b, r->n, r->choice, r->ties, &r->outcome, r->options);
}

/* `log` and `exp` would make the module need glibc 2.29, and `log10`, `log1p` and `expm1` do not. */
static double natural_log(double x) { return 2.302585092994046 * log10(x); }

/* The mean of the log density. Each fit fixes the mean of its largest term, such as z^2 or exp(-z), so that is not summed. */
static double mean_log_density(const double *x, size_t len, int family, double first, double second) {
    const double log_root_two_pi = 0.9189385332046728, n = (double)len, log_scale = natural_log(second);
    double sum = 0;
    switch (family) {
    case SMIRNOV_NORMAL: return -log_root_two_pi - log_scale - (n - 1) / (2 * n);
    case SMIRNOV_LOGNORMAL: return -log_root_two_pi - log_scale - (n - 1) / (2 * n) - first;
    case SMIRNOV_EXPONENTIAL: return -log_scale - 1;
    case SMIRNOV_WEIBULL:
        for (size_t i = 0; i < len; i++) sum += natural_log(x[i]) - log_scale;
        return natural_log(first) - log_scale + (first - 1) * sum / n - 1;
    }
    for (size_t i = 0; i < len; i++) {
        double z = (x[i] / 2 - first / 2) / second * 2;
        sum += family == SMIRNOV_GUMBEL ? z + 1 : fabs(z) + 2 * log1p(1 + expm1(-fabs(z)));
    }
    return -log_scale - sum / n;
}

static int test_fit(struct row *r) {
    if (smirnov_test_fitted_ex(r->a, r->m, r->choice, r->parameters, &r->outcome, r->options) != 0) return -1;
    r->log_likelihood = (double)r->m * mean_log_density(r->a, r->m, r->choice, r->parameters[0], r->parameters[1]);
    return 0;
}

/* A bound on how often one value occurs: the fullest of some 4 sqrt(len) buckets, without a sort. */
static int count_ties(struct row *r) {
    int log_size = 6;
    while (r->m >> (2 * log_size - 4)) log_size++;
    size_t *counts = calloc((size_t)1 << log_size, sizeof *counts), most = 0;
    if (!counts) return errno = ENOMEM, -1;
    for (size_t i = 0; i < r->m; i++) {
        uint64_t bits;
        memcpy(&bits, &(double){r->a[i] + 0.0}, sizeof bits);
        size_t count = ++counts[(bits ^ bits >> 32) * UINT64_C(0x9E3779B97F4A7C15) >> (64 - log_size)];
        most = count > most ? count : most;
    }
    free(counts);
    r->outcome.statistic = (double)most;
    return 0;
}

/* Only the first `count` values of a row are its sample. A count that the row cannot hold is taken for 0. */
static size_t length(PyArrayObject *values, PyArrayObject *counts, npy_intp row) {
    npy_intp count = *(npy_intp *)PyArray_GETPTR1(counts, row);
    return count > 0 && count <= PyArray_DIM(values, 1) ? (size_t)count : 0;
}

/* A row without values gets NaN. Returns 0 with an exception set, or else 1. */
static int fill_rows(row_test *test, PyArrayObject **in, int choice, int ties, double effort, void **out) {
    for (npy_intp row = 0, rows = PyArray_DIM(in[0], 0); row < rows;) {
        struct call call;
        int code = 0;
        release(&call, effort);
        for (size_t done = 0; row < rows && done < VALUES_A_TURN && !code; row++) {
            struct row r = {PyArray_GETPTR1(in[0], row), PyArray_GETPTR1(in[2], row), length(in[0], in[1], row),
                            length(in[2], in[3], row), choice, ties, &call.options, {NAN, NAN, NAN, NAN, 0, 0, 0}, {NAN, NAN}, NAN};
            if (r.m && r.n && test(&r) != 0) code = errno;
            const double fields[FIT_FIELDS] = {FIELDS_OF(r.outcome), r.parameters[0], r.parameters[1], r.log_likelihood};
            for (int k = 0; out[k]; k++)
                if (k == FLAGS) ((int64_t *)out[k])[row] = (int64_t)fields[k];
                else ((double *)out[k])[row] = fields[k];
            done += r.m + r.n;
        }
        if (!resume(&call, code) || PyErr_CheckSignals() < 0) return 0;
    }
    return 1;
}

static PyObject *each_row(row_test *test, PyObject *arguments) {
    PyObject *given[4], *out = NULL;
    PyArrayObject *in[4] = {NULL};
    int choice, ties = 0, is_valid = 1;
    double effort = 1;
    if (!PyArg_ParseTuple(arguments, "OOOOi|id", &given[0], &given[1], &given[2], &given[3], &choice, &ties, &effort))
        return NULL;
    for (int k = 0; k < 4 && is_valid; k++) {
        int rank = 2 - k % 2;
        in[k] = (PyArrayObject *)PyArray_FROMANY(given[k], k % 2 ? NPY_INTP : NPY_DOUBLE, rank, rank, NPY_ARRAY_IN_ARRAY);
        is_valid = in[k] && PyArray_DIM(in[k], 0) == PyArray_DIM(in[0], 0);
        if (in[k] && !is_valid) PyErr_SetString(PyExc_ValueError, "the numbers of rows differ");
    }
    const int count = test == test_fit ? FIT_FIELDS : FIELDS;
    void *columns[FIT_FIELDS + 1] = {NULL};
    if (is_valid) out = PyTuple_New(count);
    for (int k = 0; out && k < count; k++) {
        PyObject *column = PyArray_SimpleNew(1, PyArray_DIMS(in[0]), k == FLAGS ? NPY_INT64 : NPY_DOUBLE);
        if (!column || PyTuple_SetItem(out, k, column) < 0) Py_CLEAR(out);
        else columns[k] = PyArray_DATA((PyArrayObject *)column);
    }
    if (out && !fill_rows(test, in, choice, ties, effort, columns)) Py_CLEAR(out);
    for (int k = 0; k < 4; k++) Py_XDECREF((PyObject *)in[k]);
    return out;
}

static PyObject *one_sample(PyObject *module, PyObject *arguments) { return (void)module, each_row(test_one, arguments); }
static PyObject *two_samples(PyObject *module, PyObject *arguments) { return (void)module, each_row(test_two, arguments); }
static PyObject *fitted(PyObject *module, PyObject *arguments) { return (void)module, each_row(test_fit, arguments); }
static PyObject *most_ties(PyObject *module, PyObject *arguments) { return (void)module, each_row(count_ties, arguments); }

PyMethodDef smirnov_test_methods[] = {
    {"one_sample", one_sample, METH_VARARGS, "one_sample(u, counts, y, counts, alternative): the columns of the results."},
    {"two_samples", two_samples, METH_VARARGS,
     "two_samples(a, counts, b, counts, alternative, ties, effort): likewise. With ties = -1 there is no p-value."},
    {"fitted", fitted, METH_VARARGS, "fitted(y, counts, y, counts, family): as one_sample, and then the two parameters and their log likelihood."},
    {"most_ties", most_ties, METH_VARARGS, "most_ties(y, counts, y, counts, 0): the bound stands in the statistic's column."},
    {NULL, NULL, 0, NULL},
};
