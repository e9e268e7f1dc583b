/* One call of the library, with its callbacks into R.
 *
 * R answers an error, an interrupt or a time limit with a long jump, which must not cross a frame of the library. So the
 * jump is caught inside the callback, the library returns as it does for any error, and only then does the jump go on.
 */
#include "routines.h"

#include <errno.h>
#include <setjmp.h>
#include <string.h>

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
CALLBACK_FOR(quantile)

const smirnov_null *null_of(SEXP given, struct null *own, const smirnov_options *options) {
    SEXP support = VECTOR_ELT(given, 4), values = VECTOR_ELT(given, 5), probabilities = VECTOR_ELT(given, 6);
    *own = (struct null){.cdf = VECTOR_ELT(given, 0), .sf = VECTOR_ELT(given, 1), .pmf = VECTOR_ELT(given, 2),
                         .quantile = VECTOR_ELT(given, 3), .continuation = (SEXP)options->context};
    smirnov_null *null = &own->native;
    null->cdf = Rf_isNull(own->cdf) ? NULL : cdf, null->sf = Rf_isNull(own->sf) ? NULL : sf;
    null->pmf = Rf_isNull(own->pmf) ? NULL : pmf, null->quantile = Rf_isNull(own->quantile) ? NULL : quantile;
    null->context = own, null->has_accurate_tails = 1;
    if (!Rf_isNull(support)) null->is_discrete = 1, null->least = REAL(support)[0], null->greatest = REAL(support)[1];
    if (!Rf_isNull(values)) null->values = REAL(values), null->probabilities = REAL(probabilities), null->len = length_of(values);
    return null;
}

smirnov_options start(double effort) {
    smirnov_options options = SMIRNOV_OPTIONS_INIT;
    options.effort = effort;
    options.interrupt = is_interrupted;
    options.context = PROTECT(R_MakeUnwindCont());
    return options;
}

void finish(int has_failed, const smirnov_options *options) {
    if (has_failed && errno == EINTR) R_ContinueUnwind((SEXP)options->context);
    if (has_failed) Rf_errorcall(R_NilValue, "%s", options->error);
    UNPROTECT(1);
}
