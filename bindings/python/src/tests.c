/* A test of each row of two arrays, without the GIL. */
#define NO_IMPORT_ARRAY
#include "module.h"

#include <errno.h>
#include <math.h>
#include <string.h>

/* A result is a tuple of columns, with an element for each row. The outcome's usual fields come first. A test that may
   read its values as rounded adds its correction, and a fit also its log likelihood and its two parameters. */
enum { FLAGS = 5, FIELDS = 6, SAMPLE_FIELDS = 7, FIT_FIELDS = 10 };
/* Signals are looked for after this many values. */
enum { VALUES_A_TURN = 1 << 18 };

/* What is asked of every row. `choice` is the alternative, or the family. */
struct request {
    int choice, ties;
    double effort, resolution;
    /* Each takes a row's number and some points, or None for the row's own values. `sf` may be None. */
    PyObject *cdf, *sf;
    /* Whether the second array has F at the values of the first. */
    int has_u;
};

/* One row of each array, and its result. */
struct row {
    const double *a, *b;
    size_t m, n;
    Py_ssize_t number;
    const struct request *request;
    struct call *call;
    smirnov_outcome outcome;
    double parameters[2];
};

typedef int row_test(struct row *r);

static int evaluate(PyObject *function, const double *x, double *result, size_t len, struct row *r) {
    return call_at_points(r->call, function, r->number, x == r->a ? NULL : x, result, len);
}

static int lower_tails(const double *x, double *result, size_t len, void *context) {
    struct row *r = context;
    if (x != r->a || !r->request->has_u || r->n < len) return evaluate(r->request->cdf, x, result, len, r);
    return memcpy(result, r->b, len * sizeof *result), 0;
}

static int upper_tails(const double *x, double *result, size_t len, void *context) {
    return evaluate(((struct row *)context)->request->sf, x, result, len, context);
}

static int test_sample(struct row *r) {
    const smirnov_null null = {.cdf = lower_tails, .sf = r->request->sf == Py_None ? NULL : upper_tails, .context = r};
    return smirnov_test_sample_ex(r->a, r->m, &null, r->request->choice, &r->outcome, &r->call->options);
}

/* The first array holds F at the observations of the second. */
static int test_one(struct row *r) {
    if (smirnov_test_one_sample_ex(r->a, r->m, r->request->choice, &r->outcome, &r->call->options) != 0) return -1;
    r->outcome.location = smirnov_observation_at(r->b, r->a, r->m < r->n ? r->m : r->n, &r->outcome);
    return 0;
}

static int test_two(struct row *r) {
    const int side = r->request->choice, ties = r->request->ties;
    return ties < 0 ? smirnov_two_sample_statistic_ex(r->a, r->m, r->b, r->n, side, &r->outcome, &r->call->options)
                    : smirnov_test_two_samples_ex(r->a, r->m, r->b, r->n, side, ties, &r->outcome, &r->call->options);
}

static int test_fit(struct row *r) {
    return smirnov_test_fitted_ex(r->a, r->m, r->request->choice, r->parameters, &r->outcome, &r->call->options);
}

/* Only the first `count` values of a row are its sample. A count that the row cannot hold is taken for 0. */
static size_t length(PyArrayObject *values, PyArrayObject *counts, npy_intp row) {
    npy_intp count = *(npy_intp *)PyArray_GETPTR1(counts, row);
    return count > 0 && count <= PyArray_DIM(values, 1) ? (size_t)count : 0;
}

/* A row without values gets NaN. Returns 0 with an exception set, or else 1. */
static int fill_rows(row_test *test, PyArrayObject **in, const struct request *request, void **out) {
    const smirnov_outcome missing = {NAN, NAN, NAN, NAN, 0, 0, 0, SMIRNOV_READ_AS_GIVEN, 0, NAN};
    for (npy_intp row = 0, rows = PyArray_DIM(in[0], 0); row < rows;) {
        struct call call;
        int code = 0;
        release(&call, request->effort);
        call.options.resolution = request->resolution;
        for (size_t done = 0; row < rows && done < VALUES_A_TURN && !code; row++) {
            struct row r = {PyArray_GETPTR1(in[0], row), PyArray_GETPTR1(in[2], row), length(in[0], in[1], row),
                            length(in[2], in[3], row), row, request, &call, missing, {NAN, NAN}};
            if (r.m && r.n && test(&r) != 0) code = errno;
            const double fields[FIT_FIELDS] = {FIELDS_OF(r.outcome), r.outcome.correction, r.outcome.log_likelihood,
                                               r.parameters[0], r.parameters[1]};
            for (int k = 0; out[k]; k++)
                if (k == FLAGS) ((int64_t *)out[k])[row] = (int64_t)fields[k];
                else ((double *)out[k])[row] = fields[k];
            done += r.m + r.n;
        }
        if (!resume(&call, code) || PyErr_CheckSignals() < 0) return 0;
    }
    return 1;
}

/* `given` has two arrays, each followed by the lengths of its rows. The result has `count` columns. */
static PyObject *each_row(row_test *test, PyObject *given[4], const struct request *request, int count) {
    PyObject *out = NULL;
    PyArrayObject *in[4] = {NULL};
    int is_valid = 1;
    for (int k = 0; k < 4 && is_valid; k++) {
        int rank = 2 - k % 2;
        in[k] = (PyArrayObject *)PyArray_FROMANY(given[k], k % 2 ? NPY_INTP : NPY_DOUBLE, rank, rank, NPY_ARRAY_IN_ARRAY);
        is_valid = in[k] && PyArray_DIM(in[k], 0) == PyArray_DIM(in[0], 0);
        if (in[k] && !is_valid) PyErr_SetString(PyExc_ValueError, "the numbers of rows differ");
    }
    void *columns[FIT_FIELDS + 1] = {NULL};
    if (is_valid) out = PyTuple_New(count);
    for (int k = 0; out && k < count; k++) {
        PyObject *column = PyArray_SimpleNew(1, PyArray_DIMS(in[0]), k == FLAGS ? NPY_INT64 : NPY_DOUBLE);
        if (!column || PyTuple_SetItem(out, k, column) < 0) Py_CLEAR(out);
        else columns[k] = PyArray_DATA((PyArrayObject *)column);
    }
    if (out && !fill_rows(test, in, request, columns)) Py_CLEAR(out);
    for (int k = 0; k < 4; k++) Py_XDECREF((PyObject *)in[k]);
    return out;
}

static PyObject *sample(PyObject *module, PyObject *arguments) {
    PyObject *x, *counts, *u;
    struct request r = {0};
    (void)module;
    if (!PyArg_ParseTuple(arguments, "OOOOOidd", &x, &counts, &u, &r.cdf, &r.sf, &r.choice, &r.resolution, &r.effort))
        return NULL;
    r.has_u = u != Py_None;
    return each_row(test_sample, (PyObject *[]){x, counts, r.has_u ? u : x, counts}, &r, SAMPLE_FIELDS);
}

static PyObject *one_sample(PyObject *module, PyObject *arguments) {
    PyObject *u, *x, *counts;
    struct request r = {.effort = 1};
    (void)module;
    if (!PyArg_ParseTuple(arguments, "OOOi", &u, &x, &counts, &r.choice)) return NULL;
    return each_row(test_one, (PyObject *[]){u, counts, x, counts}, &r, FIELDS);
}

static PyObject *two_samples(PyObject *module, PyObject *arguments) {
    PyObject *given[4];
    struct request r = {0};
    (void)module;
    if (!PyArg_ParseTuple(arguments, "OOOOiid", &given[0], &given[1], &given[2], &given[3], &r.choice, &r.ties, &r.effort))
        return NULL;
    return each_row(test_two, given, &r, FIELDS);
}

static PyObject *fitted(PyObject *module, PyObject *arguments) {
    PyObject *x, *counts;
    struct request r = {.effort = 1};
    (void)module;
    if (!PyArg_ParseTuple(arguments, "OOid", &x, &counts, &r.choice, &r.resolution)) return NULL;
    return each_row(test_fit, (PyObject *[]){x, counts, x, counts}, &r, FIT_FIELDS);
}

/* _ufuncs.pyi has their arguments. With ties = -1, two samples get no p-value. */
PyMethodDef smirnov_test_methods[] = {
    METHOD(sample), METHOD(one_sample), METHOD(two_samples), METHOD(fitted), {NULL, NULL, 0, NULL},
};
