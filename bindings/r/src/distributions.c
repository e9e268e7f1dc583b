/* The distributions of the statistics. */
#include "routines.h"

#include <string.h>

typedef int array_function(int64_t n, const double *input, double *output, size_t len);

#define BOTH_SIDES(name) {#name, smirnov_##name##_array, smirnov_two_sided_##name##_array}
static const struct {
    const char *name;
    array_function *one_sided, *two_sided;
} FUNCTIONS[] = {BOTH_SIDES(sf),     BOTH_SIDES(cdf), BOTH_SIDES(pdf), BOTH_SIDES(logsf),  BOTH_SIDES(logcdf),
                 BOTH_SIDES(logpdf), BOTH_SIDES(isf), BOTH_SIDES(ppf), BOTH_SIDES(isf_log)};

/* So many elements take some milliseconds, after which R may look for an interrupt. */
enum { ELEMENTS_BETWEEN_CHECKS = 1 << 16 };

static array_function *function_named(const char *name, int is_two_sided) {
    for (size_t k = 0; k < sizeof FUNCTIONS / sizeof *FUNCTIONS; k++)
        if (strcmp(name, FUNCTIONS[k].name) == 0) return is_two_sided ? FUNCTIONS[k].two_sided : FUNCTIONS[k].one_sided;
    Rf_error("the library has no function %s", name);
}

/* `size` has one element, or as many as `x`. Elements in a row that share a size go to the library together. */
static SEXP evaluate(SEXP name, SEXP is_two_sided, SEXP x, SEXP size) {
    array_function *function = function_named(CHAR(Rf_asChar(name)), Rf_asLogical(is_two_sided));
    SEXP result = PROTECT(Rf_allocVector(REALSXP, XLENGTH(x)));
    const double *input = REAL(x), *sizes = REAL(size);
    double *output = REAL(result);
    size_t len = length_of(x), step = length_of(size) > 1;
    for (size_t first = 0, end; first < len; first = end) {
        double n = sizes[first * step];
        for (end = first + 1; end < len && end % ELEMENTS_BETWEEN_CHECKS && sizes[end * step] == n;) end++;
        /* The library gives NaN for a size of 0, which stands for any that is not valid. */
        int64_t whole = n >= 1 && n <= (double)SMIRNOV_MAX_N && n == (double)(int64_t)n ? (int64_t)n : 0;
        function(whole, input + first, output + first, end - first);
        for (size_t i = first; i < end; i++)
            if (ISNAN(output[i]) && (ISNA(input[i]) || ISNA(n))) output[i] = NA_REAL;
        if (end % ELEMENTS_BETWEEN_CHECKS == 0) R_CheckUserInterrupt();
    }
    UNPROTECT(1);
    return result;
}

/* The survival function of Kolmogorov's limit distribution. */
static SEXP limit(SEXP t) { return Rf_ScalarReal(kolmogorov(Rf_asReal(t))); }

const R_CallMethodDef distribution_routines[] = {ROUTINE(evaluate, 4), ROUTINE(limit, 1), {NULL, NULL, 0}};
