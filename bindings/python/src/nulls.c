/* The functions that take a null: its tests, its bands and its power. */
#define NO_IMPORT_ARRAY
#include "module.h"

#include "call.h"

#include <math.h>
#include <string.h>

int call_at_points(struct call *call, PyObject *function, Py_ssize_t row, const double *x, double *result, size_t len) {
    PyEval_RestoreThread(call->state);
    npy_intp size = (npy_intp)len;
    PyObject *points = x ? PyArray_SimpleNew(1, &size, NPY_DOUBLE) : Py_NewRef(Py_None), *found = NULL;
    if (points && x) memcpy(PyArray_DATA((PyArrayObject *)points), x, len * sizeof *x);
    if (points) found = row < 0 ? PyObject_CallFunction(function, "O", points) : PyObject_CallFunction(function, "nO", row, points);
    PyArrayObject *values = found ? (PyArrayObject *)PyArray_FROMANY(found, NPY_DOUBLE, 1, 1, NPY_ARRAY_IN_ARRAY) : NULL;
    const int is_whole = values && PyArray_DIM(values, 0) >= size;
    if (is_whole) memcpy(result, PyArray_DATA(values), len * sizeof *result);
    else if (values) PyErr_SetString(PyExc_ValueError, "the distribution returned too few values");
    Py_XDECREF((PyObject *)values);
    Py_XDECREF(found);
    Py_XDECREF(points);
    call->state = PyEval_SaveThread();
    return is_whole ? 0 : -1;
}

/* Python's NativeNull. `call` must be set before the library gets it. */
struct null {
    smirnov_null native;
    PyObject *cdf, *sf, *pmf, *quantile;
    struct call *call;
};

#define CALLBACK_FOR(name)                                                        \
    static int name(const double *x, double *result, size_t len, void *context) { \
        struct null *null = context;                                              \
        return call_at_points(null->call, null->name, -1, x, result, len);        \
    }
CALLBACK_FOR(cdf)
CALLBACK_FOR(sf)
CALLBACK_FOR(pmf)
CALLBACK_FOR(quantile)

static int as_null(PyObject *given, void *place) {
    struct null *null = place;
    smirnov_null *native = &null->native;
    struct vector values = DOUBLES, probabilities = DOUBLES;
    if (!PyArg_ParseTuple(given, "OOOOppdddO&O&", &null->cdf, &null->sf, &null->pmf, &null->quantile, &native->is_discrete,
                          &native->has_accurate_tails, &native->least, &native->greatest, &native->shift, as_vector,
                          &values, as_vector, &probabilities) ||
        (values.len && !same_length(values, probabilities)))
        return 0;
    native->cdf = null->cdf == Py_None ? NULL : cdf;
    native->sf = null->sf == Py_None ? NULL : sf;
    native->pmf = null->pmf == Py_None ? NULL : pmf;
    native->quantile = null->quantile == Py_None ? NULL : quantile;
    native->context = null;
    native->values = values.len ? values.data : NULL;
    native->probabilities = probabilities.data, native->len = probabilities.len;
    return 1;
}

static const smirnov_null *during(struct call *call, struct null *null) { return null->call = call, &null->native; }

/* With no counts, the values are the sample itself. */
static PyObject *test_counted(PyObject *module, PyObject *arguments) {
    struct vector x = DOUBLES, counts = INTEGERS;
    struct null null;
    int side, has_pvalue;
    double resolution, effort;
    smirnov_outcome r;
    if (!PyArg_ParseTuple(arguments, "O&O&O&ipdd", as_vector, &x, as_vector, &counts, as_null, &null, &side, &has_pvalue,
                          &resolution, &effort) ||
        (counts.len && !same_length(x, counts)))
        return NULL;
    CALL(effort, (options->resolution = resolution, smirnov_test_counted(x.data, counts.len ? counts.data : NULL, x.len,
                                                                        during(&call, &null), side, has_pvalue, &r, options)));
    return result(r);
}

static PyObject *test_equal_levels(PyObject *module, PyObject *arguments) {
    struct vector x = DOUBLES;
    struct null null;
    int side;
    double resolution;
    smirnov_outcome r;
    if (!PyArg_ParseTuple(arguments, "O&O&id", as_vector, &x, as_null, &null, &side, &resolution)) return NULL;
    CALL(1, (options->resolution = resolution, smirnov_test_equal_levels(x.data, x.len, during(&call, &null), side, &r, options)));
    return result(r);
}

static PyObject *pvalue(PyObject *module, PyObject *arguments) {
    struct null null;
    long long n;
    int side;
    double d, rounding, effort;
    smirnov_outcome r;
    if (!PyArg_ParseTuple(arguments, "LddO&id", &n, &d, &rounding, as_null, &null, &side, &effort)) return NULL;
    CALL(effort, smirnov_p_value(n, d, rounding, during(&call, &null), side, &r, options));
    return result(r);
}

static PyObject *critical_value(PyObject *module, PyObject *arguments) {
    struct null null;
    long long n;
    int side;
    double alpha, effort, d;
    if (!PyArg_ParseTuple(arguments, "LdO&id", &n, &alpha, as_null, &null, &side, &effort)) return NULL;
    CALL(effort, (d = smirnov_critical_value(n, alpha, during(&call, &null), side, options), isnan(d)));
    return PyFloat_FromDouble(d);
}

/* The three columns of a band as the rows of an array, and its coverage. It frees the band. */
static PyObject *taken(smirnov_band *band) {
    npy_intp shape[] = {3, (npy_intp)band->len};
    PyObject *table = PyArray_SimpleNew(2, shape, NPY_DOUBLE);
    for (size_t k = 0; table && k < band->len; k++) {
        double *column = (double *)PyArray_DATA((PyArrayObject *)table) + k;
        column[0] = band->steps[k].x, column[band->len] = band->steps[k].lower, column[2 * band->len] = band->steps[k].upper;
    }
    const double coverage = band->coverage;
    smirnov_band_free(band);
    return table ? Py_BuildValue("Nd", table, coverage) : NULL;
}

static PyObject *ecdf_band(PyObject *module, PyObject *arguments) {
    struct vector x = DOUBLES;
    int method, side;
    double alpha;
    smirnov_band band;
    if (!PyArg_ParseTuple(arguments, "O&dii", as_vector, &x, &alpha, &method, &side)) return NULL;
    CALL(1, smirnov_ecdf_band(x.data, x.len, alpha, method, side, &band, options));
    return taken(&band);
}

static PyObject *null_band(PyObject *module, PyObject *arguments) {
    struct null null;
    long long n;
    int method, side;
    double alpha;
    smirnov_band band;
    if (!PyArg_ParseTuple(arguments, "LO&dii", &n, as_null, &null, &alpha, &method, &side)) return NULL;
    CALL(1, smirnov_null_band(n, during(&call, &null), alpha, method, side, &band, options));
    return taken(&band);
}

static PyObject *power(PyObject *module, PyObject *arguments) {
    struct null null, truth;
    long long n;
    int side;
    double alpha, found;
    if (!PyArg_ParseTuple(arguments, "LO&O&di", &n, as_null, &null, as_null, &truth, &alpha, &side)) return NULL;
    CALL(1, (found = smirnov_power(n, during(&call, &null), during(&call, &truth), alpha, side, options), isnan(found)));
    return PyFloat_FromDouble(found);
}

static PyObject *sample_size(PyObject *module, PyObject *arguments) {
    struct null null, truth;
    long long n;
    int side;
    double target, alpha;
    if (!PyArg_ParseTuple(arguments, "O&O&ddi", as_null, &null, as_null, &truth, &target, &alpha, &side)) return NULL;
    CALL(1, (n = smirnov_sample_size(during(&call, &null), during(&call, &truth), target, alpha, side, options)) < 0);
    return PyLong_FromLongLong(n);
}

static PyObject *two_sample_power(PyObject *module, PyObject *arguments) {
    struct null first, second;
    long long m, n, draws;
    unsigned long long seed;
    int side;
    double alpha, found;
    if (!PyArg_ParseTuple(arguments, "LLO&O&diLK", &m, &n, as_null, &first, as_null, &second, &alpha, &side, &draws, &seed))
        return NULL;
    CALL(1, (found = smirnov_two_sample_power(m, n, during(&call, &first), during(&call, &second), alpha, side, draws, seed, options),
             isnan(found)));
    return PyFloat_FromDouble(found);
}

static PyObject *two_sample_sizes(PyObject *module, PyObject *arguments) {
    struct null first, second;
    unsigned long long seed;
    int side;
    double target, alpha, ratio;
    int64_t sizes[2];
    if (!PyArg_ParseTuple(arguments, "O&O&dddiK", as_null, &first, as_null, &second, &target, &alpha, &ratio, &side, &seed))
        return NULL;
    CALL(1, smirnov_two_sample_sizes(during(&call, &first), during(&call, &second), target, alpha, ratio, side, seed, sizes, options));
    return Py_BuildValue("LL", (long long)sizes[0], (long long)sizes[1]);
}

static PyObject *two_sample_critical_value(PyObject *module, PyObject *arguments) {
    struct vector a = DOUBLES, b = DOUBLES;
    int side;
    double alpha, d;
    if (!PyArg_ParseTuple(arguments, "O&O&di", as_vector, &a, as_vector, &b, &alpha, &side)) return NULL;
    CALL(1, (d = smirnov_two_sample_critical_value(a.data, a.len, b.data, b.len, alpha, side, options), isnan(d)));
    return PyFloat_FromDouble(d);
}

static PyObject *distance_interval(PyObject *module, PyObject *arguments) {
    long long n, m;
    double d, alpha, ends[2];
    if (!PyArg_ParseTuple(arguments, "dLLd", &d, &n, &m, &alpha)) return NULL;
    CALL(1, smirnov_distance_interval(d, n, m, alpha, ends));
    return Py_BuildValue("dd", ends[0], ends[1]);
}

PyMethodDef smirnov_null_methods[] = {
    METHOD(test_counted), METHOD(test_equal_levels), METHOD(pvalue),      METHOD(critical_value),    METHOD(ecdf_band),
    METHOD(null_band),    METHOD(power),             METHOD(sample_size), METHOD(distance_interval),
    METHOD(two_sample_power), METHOD(two_sample_sizes), METHOD(two_sample_critical_value), {NULL, NULL, 0, NULL},
};
