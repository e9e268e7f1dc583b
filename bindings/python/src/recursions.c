/* One call at a time, without the GIL, of the functions that take bounds, jumps, counts or a statistic. */
#define NO_IMPORT_ARRAY
#include "module.h"

#include "call.h"

#include <math.h>
#include <stdlib.h>

static PyObject *crossing(PyObject *module, PyObject *arguments) {
    struct vector t = DOUBLES, least = INTEGERS, most = INTEGERS;
    long long n;
    double effort, out[3];
    if (!PyArg_ParseTuple(arguments, "LO&O&O&d", &n, as_vector, &t, as_vector, &least, as_vector, &most, &effort) ||
        !same_length(t, least) || !same_length(t, most))
        return NULL;
    CALL(effort, smirnov_crossing_ex(n, t.data, least.data, most.data, t.len, &out[0], &out[1], &out[2], options));
    return Py_BuildValue("ddd", out[0], out[1], out[2]);
}

static PyObject *with_jumps(PyObject *module, PyObject *arguments) {
    struct vector u = DOUBLES, y = DOUBLES, below = DOUBLES, above = DOUBLES;
    int alternative;
    double effort;
    smirnov_outcome r;
    if (!PyArg_ParseTuple(arguments, "O&O&O&O&id", as_vector, &u, as_vector, &y, as_vector, &below, as_vector, &above,
                          &alternative, &effort) ||
        !same_length(u, y) || !same_length(below, above))
        return NULL;
    CALL(effort, smirnov_test_with_jumps_ex(u.data, u.len, below.data, above.data, below.len, alternative, &r, options));
    r.location = smirnov_observation_at(y.data, u.data, u.len, &r);
    return result(r);
}

static PyObject *pvalue_with_jumps(PyObject *module, PyObject *arguments) {
    struct vector below = DOUBLES, above = DOUBLES;
    long long n;
    double d, effort;
    int alternative;
    smirnov_outcome r;
    if (!PyArg_ParseTuple(arguments, "LdO&O&id", &n, &d, as_vector, &below, as_vector, &above, &alternative, &effort) ||
        !same_length(below, above))
        return NULL;
    CALL(effort, smirnov_p_value_with_jumps_ex(n, d, below.data, above.data, below.len, alternative, &r, options));
    return result(r);
}

static PyObject *counted(PyObject *module, PyObject *arguments) {
    struct vector counts = INTEGERS, masses = DOUBLES;
    int has_pvalue, alternative;
    double effort;
    smirnov_outcome r;
    if (!PyArg_ParseTuple(arguments, "O&O&pid", as_vector, &counts, as_vector, &masses, &has_pvalue, &alternative, &effort) ||
        !same_length(counts, masses))
        return NULL;
    CALL(effort, has_pvalue ? smirnov_test_discrete_ex(counts.data, masses.data, masses.len, alternative, &r, options)
                            : smirnov_discrete_statistic_ex(counts.data, masses.data, masses.len, alternative, &r, options));
    return result(r);
}

/* With ties = -1 there is no p-value. */
static PyObject *two_histograms(PyObject *module, PyObject *arguments) {
    struct vector a = INTEGERS, b = INTEGERS;
    int alternative, ties;
    double effort;
    smirnov_outcome r;
    if (!PyArg_ParseTuple(arguments, "O&O&iid", as_vector, &a, as_vector, &b, &alternative, &ties, &effort) ||
        !same_length(a, b))
        return NULL;
    CALL(effort, ties < 0 ? smirnov_two_histogram_statistic(a.data, b.data, a.len, alternative, &r)
                          : smirnov_test_two_histograms_ex(a.data, b.data, a.len, alternative, ties, &r, options));
    return result(r);
}

static PyObject *pvalue_two_samples(PyObject *module, PyObject *arguments) {
    long long m, n;
    double d, rounding, effort;
    int alternative;
    smirnov_outcome r;
    if (!PyArg_ParseTuple(arguments, "LLddid", &m, &n, &d, &rounding, &alternative, &effort)) return NULL;
    CALL(effort, smirnov_p_value_two_samples_rounded(m, n, d, rounding, alternative, &r, options));
    return result(r);
}

static PyObject *two_sample_isf(PyObject *module, PyObject *arguments) {
    long long m, n;
    double p, d, effort;
    int alternative;
    if (!PyArg_ParseTuple(arguments, "LLdid", &m, &n, &p, &alternative, &effort)) return NULL;
    CALL(effort, (d = smirnov_two_sample_isf_ex(m, n, p, alternative, options), isnan(d)));
    return PyFloat_FromDouble(d);
}

static PyObject *pvalue_from_scores(PyObject *module, PyObject *arguments) {
    struct vector scores = DOUBLES;
    long long n;
    double d;
    smirnov_outcome r;
    if (!PyArg_ParseTuple(arguments, "LdO&", &n, &d, as_vector, &scores)) return NULL;
    CALL(1, smirnov_p_value_from_scores_ex(n, d, scores.data, NULL, scores.len / SMIRNOV_SCORE_NODES, &r, options));
    return result(r);
}

static PyObject *pvalue_fitted(PyObject *module, PyObject *arguments) {
    long long n;
    double d;
    int family;
    smirnov_outcome r;
    if (!PyArg_ParseTuple(arguments, "Ldi", &n, &d, &family)) return NULL;
    CALL(1, smirnov_p_value_fitted_ex(n, d, family, &r, options));
    return result(r);
}

/* The cells as bytes. Of the room for them, only the part that is written takes any memory. */
static PyObject *cells_in(PyObject *module, smirnov_cell *room, struct vector x, int is_fitted) {
    size_t count;
    CALL(1, smirnov_infer_cells(x.data, x.len, is_fitted, room, &count));
    return PyBytes_FromStringAndSize((const char *)room, (Py_ssize_t)(count * sizeof *room));
}

static PyObject *infer_cells(PyObject *module, PyObject *arguments) {
    struct vector x = DOUBLES;
    int is_fitted;
    if (!PyArg_ParseTuple(arguments, "O&p", as_vector, &x, &is_fitted)) return NULL;
    smirnov_cell *room = malloc((2 * x.len + 1) * sizeof *room);
    PyObject *cells = room ? cells_in(module, room, x, is_fitted) : PyErr_NoMemory();
    free(room);
    return cells;
}

static PyObject *cell_correction(PyObject *module, PyObject *arguments) {
    struct vector masses = DOUBLES;
    long long n;
    double correction;
    if (!PyArg_ParseTuple(arguments, "LO&", &n, as_vector, &masses)) return NULL;
    CALL(1, (correction = smirnov_cell_correction(n, masses.data, masses.len), isnan(correction)));
    return PyFloat_FromDouble(correction);
}

/* Merges values in place, in an array which the caller has made for that. */
static PyObject *merge_noise(PyObject *module, PyObject *arguments) {
    struct vector x = DOUBLES;
    if (!PyArg_ParseTuple(arguments, "O&", as_vector, &x)) return NULL;
    CALL(1, smirnov_merge_noise((double *)x.data, x.len));
    return Py_BuildValue("");
}

PyMethodDef smirnov_recursion_methods[] = {
    METHOD(crossing),       METHOD(with_jumps),         METHOD(pvalue_with_jumps), METHOD(counted),
    METHOD(two_histograms), METHOD(pvalue_two_samples), METHOD(two_sample_isf),    METHOD(pvalue_from_scores),
    METHOD(pvalue_fitted),  METHOD(infer_cells),        METHOD(cell_correction),   METHOD(merge_noise),
    {NULL, NULL, 0, NULL},
};
