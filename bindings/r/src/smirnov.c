/* The routines that the package's R code calls. That code has checked the types and lengths of their arguments. */

/* Without this, R's headers make `error` a macro, and the options have a field of that name. */
#define R_NO_REMAP
#include <R.h>
#include <R_ext/Rdynload.h>
#include <Rinternals.h>
#include <errno.h>
#include <setjmp.h>
#include <string.h>

#include "smirnov.h"

/* ==== Callbacks ====
 *
 * R answers an error, an interrupt or a time limit with a long jump, which must not cross a frame of the library. So the
 * jump is caught inside the callback, the library returns as it does for any error, and only then does the jump go on.
 */

static SEXP check_for_interrupt(void *unused) {
    (void)unused;
    R_CheckUserInterrupt();
    return R_NilValue;
}

static void catch_jump(void *landing, Rboolean is_jumping) {
    if (is_jumping) longjmp(*(jmp_buf *)landing, 1);
}

static int has_jumped(SEXP (*function)(void *), void *data, SEXP continuation) {
    jmp_buf landing;
    if (setjmp(landing)) return 1;
    R_UnwindProtect(function, data, catch_jump, &landing, continuation);
    return 0;
}

static int is_interrupted(void *continuation) { return has_jumped(check_for_interrupt, NULL, (SEXP)continuation); }

/* Each function takes the points, and returns a double for each. It gets NULL for the sample itself, which R has in its
 * own class. */
struct null {
    SEXP cdf, sf, pmf, continuation;
    const double *sample;
};

struct batch {
    const struct null *null;
    SEXP function;
    const double *x;
    double *result;
    size_t len;
};

static SEXP evaluate_batch(void *data) {
    const struct batch *batch = data;
    int is_sample = batch->x == batch->null->sample;
    SEXP points = PROTECT(is_sample ? R_NilValue : Rf_allocVector(REALSXP, (R_xlen_t)batch->len));
    if (!is_sample) memcpy(REAL(points), batch->x, batch->len * sizeof(double));
    SEXP call = PROTECT(Rf_lang2(batch->function, points));
    memcpy(batch->result, REAL(Rf_eval(call, R_BaseEnv)), batch->len * sizeof(double));
    UNPROTECT(2);
    return R_NilValue;
}

#define CALLBACK_FOR(name)                                                        \
    static int name(const double *x, double *result, size_t len, void *context) { \
        const struct null *null = context;                                        \
        struct batch batch = {null, null->name, x, result, len};                  \
        return has_jumped(evaluate_batch, &batch, null->continuation);            \
    }
CALLBACK_FOR(cdf)
CALLBACK_FOR(sf)
CALLBACK_FOR(pmf)

/* From the list that `native_null` makes in R. */
static smirnov_null null_of(SEXP given, struct null *own) {
    SEXP support = VECTOR_ELT(given, 3), values = VECTOR_ELT(given, 4), probabilities = VECTOR_ELT(given, 5);
    own->cdf = VECTOR_ELT(given, 0), own->sf = VECTOR_ELT(given, 1), own->pmf = VECTOR_ELT(given, 2);
    smirnov_null null = {.cdf = Rf_isNull(own->cdf) ? NULL : cdf, .sf = Rf_isNull(own->sf) ? NULL : sf,
                         .pmf = Rf_isNull(own->pmf) ? NULL : pmf, .context = own, .has_accurate_tails = 1};
    if (!Rf_isNull(support)) null.is_discrete = 1, null.least = REAL(support)[0], null.greatest = REAL(support)[1];
    if (!Rf_isNull(values)) null.values = REAL(values), null.probabilities = REAL(probabilities), null.len = (size_t)XLENGTH(values);
    return null;
}

/* ==== Tests ==== */

/* Makes the options of a call, and protects one object, which `finish` releases. */
static smirnov_options start(double effort) {
    smirnov_options options = SMIRNOV_OPTIONS_INIT;
    options.effort = effort;
    options.interrupt = is_interrupted;
    options.context = PROTECT(R_MakeUnwindCont());
    return options;
}

static SEXP sentences_of(unsigned flags) {
    int count = 0;
    for (unsigned rest = flags; rest; rest &= rest - 1) count++;
    SEXP sentences = PROTECT(Rf_allocVector(STRSXP, count));
    for (int k = 0; flags; flags &= flags - 1)
        SET_STRING_ELT(sentences, k++, Rf_mkChar(smirnov_warning_sentence(flags & -flags)));
    UNPROTECT(1);
    return sentences;
}

/* The outcome as a list, or R's error. */
static SEXP finish(int status, const smirnov_outcome *outcome, const smirnov_options *options, SEXP parameters) {
    if (status != 0 && errno == EINTR) R_ContinueUnwind((SEXP)options->context);
    if (status != 0) Rf_errorcall(R_NilValue, "%s", options->error);
    const char *names[] = {"statistic", "p_value", "log_p_value", "exact", "warnings", "reading", "parameters", ""};
    SEXP list = PROTECT(Rf_mkNamed(VECSXP, names));
    SET_VECTOR_ELT(list, 0, Rf_ScalarReal(outcome->statistic));
    SET_VECTOR_ELT(list, 1, Rf_ScalarReal(outcome->p_value));
    SET_VECTOR_ELT(list, 2, Rf_ScalarReal(outcome->log_p_value));
    SET_VECTOR_ELT(list, 3, Rf_ScalarLogical(outcome->exact));
    SET_VECTOR_ELT(list, 4, sentences_of(outcome->flags));
    SET_VECTOR_ELT(list, 5, Rf_ScalarInteger(outcome->reading));
    SET_VECTOR_ELT(list, 6, parameters);
    UNPROTECT(2);
    return list;
}

static size_t length_of(SEXP vector) { return (size_t)XLENGTH(vector); }

/* A null effort asks for the statistic alone, here and in `two_samples`. An infinite one asks for the exact p-value. */
static SEXP one_sample(SEXP x, SEXP given, SEXP alternative, SEXP resolution, SEXP effort) {
    smirnov_options options = start(Rf_isNull(effort) ? 1 : Rf_asReal(effort));
    options.resolution = Rf_asReal(resolution);
    struct null own = {.continuation = (SEXP)options.context, .sample = REAL(x)};
    smirnov_null null = null_of(given, &own);
    smirnov_outcome outcome;
    int status = smirnov_test_counted(REAL(x), NULL, length_of(x), &null, Rf_asInteger(alternative), !Rf_isNull(effort),
                                      &outcome, &options);
    return finish(status, &outcome, &options, R_NilValue);
}

static SEXP two_samples(SEXP x, SEXP y, SEXP alternative, SEXP effort) {
    smirnov_options options = start(Rf_isNull(effort) ? 1 : Rf_asReal(effort));
    smirnov_outcome outcome;
    int side = Rf_asInteger(alternative), ties = R_FINITE(options.effort) ? SMIRNOV_AUTO_TIES : SMIRNOV_CONDITION_ON_TIES;
    int status = Rf_isNull(effort)
        ? smirnov_two_sample_statistic_ex(REAL(x), length_of(x), REAL(y), length_of(y), side, &outcome, &options)
        : smirnov_test_two_samples_ex(REAL(x), length_of(x), REAL(y), length_of(y), side, ties, &outcome, &options);
    return finish(status, &outcome, &options, R_NilValue);
}

static SEXP fitted(SEXP x, SEXP family, SEXP resolution) {
    SEXP parameters = PROTECT(Rf_allocVector(REALSXP, 2));
    smirnov_options options = start(1);
    options.resolution = Rf_asReal(resolution);
    smirnov_outcome outcome;
    int status = smirnov_test_fitted_ex(REAL(x), length_of(x), Rf_asInteger(family), REAL(parameters), &outcome, &options);
    SEXP list = finish(status, &outcome, &options, parameters);
    UNPROTECT(1);
    return list;
}

/* ==== Distributions ==== */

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

#define ROUTINE(name, arguments) {#name, (DL_FUNC)(void (*)(void))name, arguments}

void R_init_smirnov(DllInfo *library) {
    static const R_CallMethodDef routines[] = {ROUTINE(one_sample, 5), ROUTINE(two_samples, 4), ROUTINE(fitted, 3),
                                               ROUTINE(evaluate, 4),   ROUTINE(limit, 1),       {NULL, NULL, 0}};
    R_registerRoutines(library, NULL, routines, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
    R_forceSymbols(library, TRUE);
}
