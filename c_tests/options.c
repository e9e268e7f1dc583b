/* The effort, the interrupt and the cause of an error. */
#include <string.h>

#include "harness.h"

enum { M = 300000, N = 400001 };
static const double D = 0.003;

static int names(const smirnov_options *options, const char *word) {
    return options->error != NULL && strstr(options->error, word) != NULL;
}

static int warns(const smirnov_options *options, const char *word) {
    return options->warning != NULL && strstr(options->warning, word) != NULL;
}

static void check_warnings(void) {
    enum { LEN = 200 };
    double rounded[LEN], distinct[LEN];
    for (int i = 0; i < LEN; i++) rounded[i] = (i / 20 + 0.5) / 10, distinct[i] = (i + 0.3) / LEN;
    smirnov_options options = SMIRNOV_OPTIONS_INIT;
    smirnov_outcome r;
    CHECK(smirnov_test_one_sample_ex(rounded, LEN, 0, &r, &options) == 0 && warns(&options, "ties"));
    CHECK(smirnov_test_one_sample_ex(distinct, LEN, 0, &r, &options) == 0 && options.warning == NULL);
    CHECK(smirnov_test_fitted_ex(rounded, LEN, SMIRNOV_NORMAL, NULL, &r, &options) == 0 && options.warning == NULL);
    CHECK(smirnov_p_value_fitted_ex(LEN, 0.1, SMIRNOV_NORMAL, &r, &options) == 0 && options.warning == NULL);
    CHECK(smirnov_two_sample_sf_ex(2, 3, 1, 0, &options) == 0.2 && smirnov_two_sample_cdf_ex(2, 3, 1, 0, NULL) == 0.8);
    options.effort = 0;
    CHECK(smirnov_p_value_two_samples_ex(M, N, D, 0, &r, &options) == 0 && warns(&options, "approximation"));
    CHECK_CALL(smirnov_two_sample_logsf_ex(M, N, D, 0, &options), NAN, ERANGE);
}

/* The expected values are counts of paths. */
static void check_rounded_statistics(void) {
    smirnov_outcome r;
    CHECK(smirnov_p_value_two_samples(10, 10, 0.6f, 0, &r) == 0 && r.statistic == 0.6 && r.p_value == 9690 / 184756.0);
}

enum { SMIRNOV_WARNING_NONE };
#define CHECK_WARNED(call, flag) \
    CHECK((call) == 0 && r.flags == SMIRNOV_WARNING_##flag && options.warning == smirnov_warning_sentence(r.flags))

static void check_flags(void) {
    const double a[] = {0, 0, 0, 0, 0, 1}, b[] = {0, 0, 1, 1, 1, 1}, far[] = {1 - 6.2e-16, 1 - 2.7e-16}, halves[] = {0.5, 0.5};
    smirnov_options options = SMIRNOV_OPTIONS_INIT;
    smirnov_outcome r;
    CHECK_WARNED(smirnov_test_two_samples_ex(a, 6, b, 6, 0, SMIRNOV_IGNORE_TIES, &r, &options), IGNORED_TIES);
    CHECK_WARNED(smirnov_two_sample_statistic_ex(a, 6, b, 6, 0, &r, &options), IGNORED_TIES);
    CHECK_WARNED(smirnov_test_two_samples_ex(a, 6, b, 6, 0, SMIRNOV_CONDITION_ON_TIES, &r, &options), NONE);
    CHECK_WARNED(smirnov_test_one_sample_ex(a, 6, 0, &r, &options), TIES);
    CHECK_WARNED(smirnov_test_one_sample_ex(far, 2, 0, &r, &options), LOST_TAIL);
    CHECK_WARNED(smirnov_p_value_two_samples_ex(301, 303, 0.13, 0, &r, &options), ROUNDED_STATISTIC);
    CHECK_WARNED(smirnov_p_value_two_samples_rounded(9, 9, 0.67, 0.005, 0, &r, &options), NONE);
    CHECK(r.statistic == (double)(6.0 / 9) && r.exact);
    /* Of the 2^7 ways to toss a coin, 58 have five or more alike. */
    CHECK_WARNED(smirnov_p_value_discrete_rounded(7, 0.22, 0.01, halves, 2, 0, &r, &options), NONE);
    CHECK(r.p_value == 58.0 / 128);
    CHECK_CALL(smirnov_p_value_two_samples_rounded(9, 9, 0.67, NAN, 0, &r, &options), -1, EDOM);
    CHECK(names(&options, "rounding") && r.flags == 0);
    CHECK(fabs(smirnov_statistic_rounding(0.67) - 0.005) < 1e-6 && smirnov_statistic_rounding(2.0 / 3) == 0);
    options.effort = 0;
    CHECK_WARNED(smirnov_p_value_two_samples_ex(M, N, D, 0, &r, &options), APPROXIMATION);

    /* One flag does not hide another, and a call without options has them too. */
    const int64_t first[] = {2000000, 1003000}, second[] = {2670000, 1330001};
    CHECK(smirnov_test_two_histograms_ex(first, second, 2, 0, SMIRNOV_IGNORE_TIES, &r, &options) == 0);
    CHECK(r.flags == (SMIRNOV_WARNING_IGNORED_TIES | SMIRNOV_WARNING_APPROXIMATION) && warns(&options, "ties"));
    CHECK(smirnov_warning_sentence(r.flags) == NULL && smirnov_warning_sentence(1u << 30) == NULL);
    CHECK(smirnov_test_one_sample(far, 2, 0, &r) == 0 && strstr(smirnov_warning_sentence(r.flags), "far tail") != NULL);

    CHECK_CALL(smirnov_discrete_statistic_ex(first, far, 2, 0, &r, &options), -1, EDOM);
    CHECK(names(&options, "add up to 1"));
}

/* The caller's struct may be that of a later version. */
static void check_init(void) {
    const smirnov_options defaults = SMIRNOV_OPTIONS_INIT;
    struct {
        smirnov_options known;
        int64_t added;
    } later;
    memset(&later, 0xff, sizeof later);
    smirnov_options_init(&later.known, sizeof later.known);
    CHECK(later.known.size == defaults.size && later.known.effort == defaults.effort && later.added == -1);
    CHECK(!later.known.interrupt && !later.known.context && !later.known.error && !later.known.warning);
    CHECK(later.known.resolution == SMIRNOV_INFER_RESOLUTION && defaults.resolution == SMIRNOV_INFER_RESOLUTION);
    smirnov_options_init(&later.known, sizeof later);
    CHECK(later.known.size == sizeof later && later.added == 0);
    smirnov_outcome r;
    smirnov_options_init(NULL, sizeof later);

    const double missing[] = {0.5, NAN}, outside[] = {0.5, 2};
    CHECK(smirnov_test_two_samples_ex(missing, 2, outside, 2, 0, 0, &r, &later.known) == -1);
    CHECK(names(&later.known, "NaN") && !names(&later.known, "[0, 1]"));
    CHECK(smirnov_test_one_sample_ex(outside, 2, 0, &r, &later.known) == -1);
    CHECK(!names(&later.known, "NaN") && names(&later.known, "[0, 1]"));
}

void test_options(void) {
    smirnov_options options = SMIRNOV_OPTIONS_INIT;
    smirnov_outcome r;
    options.effort = 0;
    CHECK_CALL(smirnov_p_value_two_samples_ex(30, 47, 0.3, 0, &r, &options), 0, UNTOUCHED);
    CHECK(r.p_value == 0.05609850005843365 && r.exact && options.error == NULL);
    CHECK_CALL(smirnov_p_value_two_samples_ex(M, N, D, 0, &r, &options), 0, UNTOUCHED);
    CHECK(!r.exact && fabs(r.p_value - kolmogorov(D * sqrt((double)M * N / (M + N)))) < 1e-3);
    CHECK_CALL(smirnov_two_sample_isf_ex(M, N, 0.05, 0, &options), NAN, ERANGE);
    CHECK(names(&options, "limit on work"));

    CHECK_CALL(smirnov_p_value_two_samples_ex(0, 47, 0.3, 0, &r, &options), -1, EDOM);
    CHECK(names(&options, "sample size"));
    CHECK_CALL(smirnov_p_value_two_samples_ex(30, 47, 0.3, 7, &r, &options), -1, EDOM);
    CHECK(names(&options, "alternative"));
    CHECK_CALL(smirnov_p_value_two_samples_ex(30, 47, NAN, 0, &r, &options), -1, UNTOUCHED);
    CHECK(names(&options, "NaN"));
    CHECK_CALL(smirnov_p_value_two_samples_ex(30, 47, 0.3, 0, NULL, &options), -1, EINVAL);
    CHECK(names(&options, "null"));

    const double bad[] = {-1, NAN};
    for (size_t k = 0; k < COUNT(bad); k++) {
        options.effort = bad[k], options.error = NULL;
        CHECK_CALL(smirnov_p_value_two_samples_ex(30, 47, 0.3, 0, &r, &options), -1, EDOM);
        CHECK(names(&options, "effort") && isnan(r.p_value));
    }
    /* No effort starts a recursion that cannot be done. */
    options.effort = INFINITY;
    CHECK(smirnov_p_value_two_samples_ex(SMIRNOV_MAX_N, SMIRNOV_MAX_N - 1, 0x1p-26, 0, &r, &options) == 0 && !r.exact);

    /* The options of a later version are longer. Shorter ones are refused, and are not written to. */
    struct {
        smirnov_options known;
        double added;
    } later = {SMIRNOV_OPTIONS_INIT, 0};
    later.known.size = sizeof later;
    CHECK_CALL(smirnov_p_value_two_samples_ex(30, 47, 0.3, 0, &r, &later.known), 0, UNTOUCHED);
    later.known.size = offsetof(smirnov_options, warning);
    CHECK_CALL(smirnov_p_value_two_samples_ex(30, 47, 0.3, 0, &r, &later.known), -1, EINVAL);
    CHECK(later.known.error == NULL);

    check_init();
    check_warnings();
    check_rounded_statistics();
    check_flags();
}

static int at_second_call(void *context) { return ++*(int *)context % 2 == 0; }

#define CHECK_ENDED(call, result) \
    (polls = 0, options.error = NULL, CHECK_CALL(call, result, EINTR), CHECK(polls == 2 && names(&options, "interrupt")))

/* Valgrind and the sanitizers see that each call frees its memory. */
void test_interrupt(void) {
    enum { BINS = 5000, VALUES = 30000 };
    static double cdf[BINS], probabilities[BINS], u[VALUES];
    static int64_t a[BINS], b[BINS], least[BINS], most[BINS];
    for (int k = 0; k < BINS; k++) {
        cdf[k] = (k + 1.0) / BINS, probabilities[k] = 1.0 / BINS;
        a[k] = 20 + (k < 400) - (k >= BINS - 400), b[k] = 30;
        least[k] = 20 * k - 400, most[k] = 20 * k + 400;
    }
    for (int i = 0; i < VALUES; i++) u[i] = 0.01 + 0.99 * i / VALUES;
    const double below = 0, above = 0.01;
    int polls;
    smirnov_options options = SMIRNOV_OPTIONS_INIT;
    options.interrupt = at_second_call, options.context = &polls;
    smirnov_outcome r;
    CHECK_ENDED(smirnov_p_value_two_samples_ex(M, N, D, SMIRNOV_TWO_SIDED, &r, &options), -1);
    CHECK(isnan(r.p_value) && !r.exact);
    CHECK_ENDED(smirnov_two_sample_isf_ex(M, N, 0.05, SMIRNOV_LESS, &options), NAN);
    CHECK_ENDED(smirnov_test_two_samples_ex(u, VALUES, u + 200, VALUES - 201, SMIRNOV_GREATER, 1, &r, &options), -1);
    CHECK_ENDED(smirnov_test_two_histograms_ex(a, b, BINS, 0, SMIRNOV_CONDITION_ON_TIES, &r, &options), -1);
    CHECK_ENDED(smirnov_test_discrete_ex(a, probabilities, BINS, 0, &r, &options), -1);
    CHECK_ENDED(smirnov_p_value_discrete_ex(M, D, probabilities, BINS, 0, &r, &options), -1);
    CHECK_ENDED(smirnov_discrete_isf_ex(20000, 0.05, probabilities, BINS, 0, &options), NAN);
    CHECK_ENDED(smirnov_test_with_jumps_ex(u, VALUES, &below, &above, 1, 0, &r, &options), -1);
    CHECK_ENDED(smirnov_p_value_with_jumps_ex(M, D, &below, &above, 1, 0, &r, &options), -1);
    CHECK_ENDED(smirnov_crossing_ex(20 * BINS, cdf, least, most, BINS, NULL, NULL, NULL, &options), -1);
}
