/* The module smirnov._ufuncs: NumPy ufuncs over the C interface. NumPy releases the GIL around their loops. */
#include "module.h"

#include <fenv.h>
#include <float.h>
#include <math.h>
#include <string.h>

#include <numpy/ufuncobject.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* BLOCK values fit the stack and the first cache. Fewer than LEAST_BLOCK do not repay an array call. */
enum { BLOCK = 1024, LEAST_BLOCK = 4 };

/* SciPy's names are built on the 64-bit functions, since cephes' own take only an int. */
struct finite {
    const char *name;
    double (*scalar)(int64_t, double);
    int (*array)(int64_t, const double *, double *, size_t);
    int is_unit_only; /* an x outside [0, 1] gives NaN */
    double sign;
    const char *doc;
    void *data[4];
};

/* The parts of a ufunc's help, in NumPy's style. It ends in an example, which the tests run. */
#define ONE_SIDED "\n\nThis is the one-sided distribution, of D+ or D-. For D, see two_sided_sf."
#define TWO_SIDED "\n\nThis is the two-sided distribution, of D, the greater of D+ and D-."
#define LIMIT_OF "\n\nKolmogorov's distribution is the limit of sqrt(n)*D, for the two-sided statistic D."
#define SIZE "n : array_like\n    The size of the sample: a whole number from 1 to 2**53.\n"
#define AT_X "x : array_like\n    The value of the statistic.\n"
#define AT_P "p : array_like\n    A probability.\n"
#define AT_LOG_P "log_p : array_like\n    The logarithm of a probability.\n"
#define HELP(name, doc, parameters, arguments, result)                                                   \
    doc "\n\nParameters\n----------\n" parameters                                                        \
        "\nReturns\n-------\nfloat or ndarray\n    It is NaN where an argument is outside its domain.\n" \
        "\nExamples\n--------\n>>> print(f'{smirnov." #name "(" arguments "):g}')\n" result "\n"
#define NATIVE(name, doc, parameter, at, result) \
    {#name, smirnov_##name, smirnov_##name##_array, 0, 1, HELP(name, doc, SIZE parameter, at, result), {0}}
#define CEPHES(name, twin, sign, doc, parameter, at, result) \
    {#name, smirnov_##twin, smirnov_##twin##_array, 1, sign, HELP(name, doc ONE_SIDED, SIZE parameter, at, result), {0}}
#define KOLMOGOROV(name, doc, parameter, at, result) {#name, name, HELP(name, doc LIMIT_OF, parameter, at, result), {0}}

static struct finite FINITE[] = {
    NATIVE(sf, "The survival function P(D+ >= x), which is the p-value of x." ONE_SIDED, AT_X, "2, 0.25", "0.6875"),
    NATIVE(cdf, "The distribution function P(D+ <= x)." ONE_SIDED, AT_X, "2, 0.25", "0.3125"),
    NATIVE(pdf, "The density of D+." ONE_SIDED, AT_X, "2, 0.25", "1.5"),
    NATIVE(logsf, "The logarithm of sf, which is finite for every x < 1." ONE_SIDED, AT_X, "2, 0.25", "-0.374693"),
    NATIVE(logcdf, "The logarithm of cdf." ONE_SIDED, AT_X, "2, 0.25", "-1.16315"),
    NATIVE(logpdf, "The logarithm of pdf." ONE_SIDED, AT_X, "2, 0.25", "0.405465"),
    NATIVE(isf, "The x at which sf is p, which is the critical value at level p." ONE_SIDED, AT_P, "2, 0.6875", "0.25"),
    NATIVE(ppf, "The x at which cdf is p." ONE_SIDED, AT_P, "2, 0.3125", "0.25"),
    NATIVE(isf_log, "The x at which logsf is log_p." ONE_SIDED, AT_LOG_P, "2, -0.37469345", "0.25"),
    NATIVE(two_sided_sf, "The survival function P(D >= x), which is the p-value of x." TWO_SIDED, AT_X, "2, 0.75", "0.125"),
    NATIVE(two_sided_cdf, "The distribution function P(D <= x)." TWO_SIDED, AT_X, "2, 0.75", "0.875"),
    NATIVE(two_sided_pdf, "The density of D." TWO_SIDED, AT_X, "2, 0.75", "1"),
    NATIVE(two_sided_logsf, "The logarithm of two_sided_sf." TWO_SIDED, AT_X, "2, 0.75", "-2.07944"),
    NATIVE(two_sided_logcdf, "The logarithm of two_sided_cdf." TWO_SIDED, AT_X, "2, 0.75", "-0.133531"),
    NATIVE(two_sided_logpdf, "The logarithm of two_sided_pdf." TWO_SIDED, AT_X, "2, 0.75", "0"),
    NATIVE(two_sided_isf, "The x at which two_sided_sf is p: the critical value." TWO_SIDED, AT_P, "2, 0.125", "0.75"),
    NATIVE(two_sided_ppf, "The x at which two_sided_cdf is p." TWO_SIDED, AT_P, "2, 0.875", "0.75"),
    NATIVE(two_sided_isf_log, "The x at which two_sided_logsf is log_p." TWO_SIDED, AT_LOG_P, "2, -2.07944154", "0.75"),
    CEPHES(smirnov, sf, 1, "As sf, but NaN for x outside [0, 1], as in SciPy.", AT_X, "2, 0.25", "0.6875"),
    CEPHES(smirnovc, cdf, 1, "As cdf, but NaN for x outside [0, 1], as in SciPy.", AT_X, "2, 0.25", "0.3125"),
    CEPHES(smirnovp, pdf, -1, "The derivative of smirnov.", AT_X, "2, 0.25", "-1.5"),
    CEPHES(smirnovi, isf, 1, "The inverse of smirnov.", AT_P, "2, 0.6875", "0.25"),
    CEPHES(smirnovci, ppf, 1, "The inverse of smirnovc.", AT_P, "2, 0.3125", "0.25"),
};

static struct limit {
    const char *name;
    double (*function)(double);
    const char *doc;
    void *data[1];
} LIMIT[] = {
    KOLMOGOROV(kolmogorov, "The survival function of Kolmogorov's distribution.", AT_X, "1", "0.27"),
    KOLMOGOROV(kolmogc, "Kolmogorov's distribution function.", AT_X, "1", "0.73"),
    KOLMOGOROV(kolmogp, "The derivative of kolmogorov.", AT_X, "1", "-1.07195"),
    KOLMOGOROV(kolmogi, "The inverse of kolmogorov.", AT_P, "0.269999672", "1"),
    KOLMOGOROV(kolmogci, "The inverse of kolmogc.", AT_P, "0.730000328", "1"),
};

/* Low parts underflow where results do not, and numpy.errstate would take that for an error. */
static void forget_underflow(void) {
    if (fetestexcept(FE_UNDERFLOW)) feclearexcept(FE_UNDERFLOW);
}

/* The library rejects a size of 0, and an unsigned one from 2^63 on, which it reads as negative. */
static int64_t read_size(const char *at, int type) {
    if (type == NPY_INT64) return *(const int64_t *)at;
    if (type == NPY_LONGDOUBLE) {
        long double n = *(const long double *)at;
        return isgreaterequal(n, 1) && islessequal(n, 0x1p53) && n == (int64_t)n ? (int64_t)n : 0;
    }
    /* Clang would convert a NaN before the test of its range, and raise a flag. It may not read a volatile early. */
    uint64_t bits;
    memcpy(&bits, at, sizeof bits);
    const uint64_t one = UINT64_C(0x3FF) << 52, most = one + (UINT64_C(53) << 52);
    if (bits < one || bits > most) return 0;
    double n = *(const volatile double *)at;
    return n == (double)(int64_t)n ? (int64_t)n : 0;
}

/* Reads an argument by comparing bits, since GCC vectorises even `isless` into a comparison that raises a flag on NaN. */
static double read_argument(const struct finite *f, const char *at) {
    const uint64_t one = UINT64_C(0x3FF) << 52, minus_zero = UINT64_C(1) << 63;
    uint64_t bits;
    memcpy(&bits, at, sizeof bits);
    return f->is_unit_only && bits > one && bits != minus_zero ? NAN : *(const double *)at;
}

static void finite_loop(char **args, npy_intp len, const npy_intp *steps, const struct finite *f, int type) {
    const char *n = args[0], *in = args[1];
    char *out = args[2];
    /* In a reduction n has no stride either, but it is the output. */
    while (steps[0] == 0 && steps[2] != 0 && len >= LEAST_BLOCK) {
        double block[BLOCK];
        npy_intp count = len < BLOCK ? len : BLOCK;
        for (npy_intp i = 0; i < count; i++, in += steps[1]) block[i] = read_argument(f, in);
        f->array(read_size(n, type), block, block, (size_t)count);
        for (npy_intp i = 0; i < count; i++, out += steps[2]) *(double *)out = f->sign * block[i];
        len -= count;
    }
    for (; len > 0; len--, n += steps[0], in += steps[1], out += steps[2])
        *(double *)out = f->sign * f->scalar(read_size(n, type), read_argument(f, in));
    forget_underflow();
}

static void integer_loop(char **args, const npy_intp *len, const npy_intp *steps, void *data) {
    finite_loop(args, *len, steps, data, NPY_INT64);
}

static void float_loop(char **args, const npy_intp *len, const npy_intp *steps, void *data) {
    finite_loop(args, *len, steps, data, NPY_DOUBLE);
}

static void long_loop(char **args, const npy_intp *len, const npy_intp *steps, void *data) {
    finite_loop(args, *len, steps, data, NPY_LONGDOUBLE);
}

static void limit_loop(char **args, const npy_intp *len, const npy_intp *steps, void *data) {
    double (*function)(double) = ((const struct limit *)data)->function;
    for (npy_intp i = 0; i < *len; i++)
        *(double *)(args[1] + i * steps[1]) = function(*(const double *)(args[0] + i * steps[0]));
    forget_underflow();
}

static int add_ufunc(PyObject *module, const char *name, const char *doc, int inputs, void **data) {
    static PyUFuncGenericFunction finite_loops[] = {long_loop, integer_loop, integer_loop, float_loop};
    static PyUFuncGenericFunction limit_loops[] = {limit_loop};
    static char finite_types[] = {NPY_LONGDOUBLE, NPY_DOUBLE, NPY_DOUBLE, NPY_INT64,  NPY_DOUBLE, NPY_DOUBLE,
                                  NPY_UINT64,     NPY_DOUBLE, NPY_DOUBLE, NPY_DOUBLE, NPY_DOUBLE, NPY_DOUBLE};
    static char limit_types[] = {NPY_DOUBLE, NPY_DOUBLE};
    /* NumPy gives a Python integer to the first loop, and raises an error if it overflows that loop's type.
       A long double takes any, but is used only where it can tell 2^53 + 1 from 2^53. MinGW's is not NumPy's. */
    const int first = LDBL_MANT_DIG < 64 || NPY_SIZEOF_LONGDOUBLE != sizeof(long double);
    PyObject *ufunc = inputs == 2 ? PyUFunc_FromFuncAndData(finite_loops + first, data, finite_types + 3 * first,
                                                            4 - first, 2, 1, PyUFunc_None, name, doc, 0)
                                  : PyUFunc_FromFuncAndData(limit_loops, data, limit_types, 1, 1, 1, PyUFunc_None, name, doc, 0);
    int status = PyModule_AddObjectRef(module, name, ufunc);
    Py_XDECREF(ufunc);
    return status;
}

#define WHOLE(name) {#name, SMIRNOV_##name}
#define READING(name) {#name, FIRST_READING << SMIRNOV_##name}
static const struct constant {
    const char *name;
    long value;
} CONSTANTS[] = {
    WHOLE(TWO_SIDED), WHOLE(GREATER), WHOLE(LESS),
    WHOLE(IGNORE_TIES), WHOLE(CONDITION_ON_TIES), WHOLE(AUTO_TIES),
    WHOLE(NORMAL), WHOLE(LOGNORMAL), WHOLE(EXPONENTIAL), WHOLE(GUMBEL), WHOLE(WEIBULL), WHOLE(LOGISTIC),
    WHOLE(WARNING_ROUNDED_STATISTIC), WHOLE(WARNING_IGNORED_TIES), WHOLE(WARNING_APPROXIMATION), WHOLE(WARNING_LOST_TAIL),
    WHOLE(WARNING_TIES), WHOLE(WARNING_TRUNCATED), WHOLE(WARNING_IMPOSSIBLE),
    READING(READ_ROUNDED), READING(READ_DISCRETE), READING(READ_GIVEN_TIES),
    WHOLE(SPARE_CELLS), WHOLE(SCORE_NODES), {"NOT_EXACT", NOT_EXACT},
};

static int fill_module(PyObject *module) {
    import_array1(-1);
    import_umath1(-1);
    for (struct finite *f = FINITE; f < FINITE + COUNT(FINITE); f++) {
        f->data[0] = f->data[1] = f->data[2] = f->data[3] = f;
        if (add_ufunc(module, f->name, f->doc, 2, f->data) < 0) return -1;
    }
    for (struct limit *f = LIMIT; f < LIMIT + COUNT(LIMIT); f++) {
        f->data[0] = f;
        if (add_ufunc(module, f->name, f->doc, 1, f->data) < 0) return -1;
    }
    if (PyModule_AddFunctions(module, smirnov_recursion_methods) < 0) return -1;
    if (PyModule_AddFunctions(module, smirnov_null_methods) < 0) return -1;
    if (PyModule_AddFunctions(module, smirnov_control_methods) < 0) return -1;
    if (PyModule_AddFunctions(module, smirnov_patch_methods) < 0) return -1;
    for (const struct constant *c = CONSTANTS; c < CONSTANTS + COUNT(CONSTANTS); c++)
        if (PyModule_AddIntConstant(module, c->name, c->value) < 0) return -1;
    PyObject *reals = Py_BuildValue("{sd sd sd sd}", "SNAP", SMIRNOV_SNAP, "INFER_RESOLUTION", SMIRNOV_INFER_RESOLUTION,
                                    "FIRST_LOG_ODDS", SMIRNOV_SCORE_LOG_ODDS(0),
                                    "LAST_LOG_ODDS", SMIRNOV_SCORE_LOG_ODDS(SMIRNOV_SCORE_NODES - 1));
    int status = reals ? PyDict_Update(PyModule_GetDict(module), reals) : -1;
    Py_XDECREF(reals);
    if (status < 0) return -1;
    return PyModule_AddStringConstant(module, "version", smirnov_version());
}

PyMODINIT_FUNC PyInit__ufuncs(void) {
    static PyModuleDef_Slot slots[] = {
        {Py_mod_exec, (void *)fill_module},
#ifdef Py_GIL_DISABLED
        {Py_mod_gil, Py_MOD_GIL_NOT_USED},
#endif
        {0, NULL},
    };
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "smirnov._ufuncs",
                                     .m_methods = smirnov_test_methods, .m_slots = slots};
    return PyModuleDef_Init(&definition);
}
