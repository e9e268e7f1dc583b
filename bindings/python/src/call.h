/* How a function of the module reads its arrays, and makes one call of the library without the GIL. */
#include <errno.h>

/* An argument that is read in place. */
struct vector {
    int type;
    const void *data;
    size_t len;
};

static inline int as_vector(PyObject *given, void *place) {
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

static inline int same_length(struct vector a, struct vector b) {
    if (a.len != b.len) PyErr_SetString(PyExc_ValueError, "the lengths differ");
    return a.len == b.len;
}

#define DOUBLES {NPY_DOUBLE, NULL, 0}
#define INTEGERS {NPY_INT64, NULL, 0}

/* Declares `options`, evaluates `has_failed`, which calls the library with them, and returns from the function if it is
   true. A NaN argument leaves errno alone. */
#define CALL(effort, has_failed)                  \
    struct call call;                             \
    smirnov_options *options = &call.options;     \
    (void)module, (void)options;                  \
    release(&call, effort);                       \
    errno = EDOM;                                 \
    if (!resume(&call, (has_failed) ? errno : 0)) return NULL

static inline PyObject *result(smirnov_outcome r) { return Py_BuildValue("dddddi", FIELDS_OF(r)); }
