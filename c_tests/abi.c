/*
 * Every signature under this soname. Add to this file, but change no released line: one that conflicts with the
 * header stops the compiler, and a symbol that is gone stops the linker.
 */
#include "harness.h"

#define RELEASED(X)                                                                                  \
    X(int, smirnov_test_counted, (const double *, const int64_t *, size_t, const smirnov_null *, int, int, smirnov_outcome *, smirnov_options *)) \
    X(int, smirnov_p_value, (int64_t, double, double, const smirnov_null *, int, smirnov_outcome *, smirnov_options *)) \
    X(double, smirnov_critical_value, (int64_t, double, const smirnov_null *, int, smirnov_options *)) \
    X(int, smirnov_ecdf_band, (const double *, size_t, double, int, int, smirnov_band *, smirnov_options *)) \
    X(int, smirnov_null_band, (int64_t, const smirnov_null *, double, int, int, smirnov_band *, smirnov_options *)) \
    X(void, smirnov_band_free, (smirnov_band *)) \
    X(int, smirnov_test_equal_levels, (const double *, size_t, const smirnov_null *, int, smirnov_outcome *, smirnov_options *)) \
    X(double, smirnov_power, (int64_t, const smirnov_null *, const smirnov_null *, double, int, smirnov_options *)) \
    X(int64_t, smirnov_sample_size, (const smirnov_null *, const smirnov_null *, double, double, int, smirnov_options *)) \
    X(double, smirnov_two_sample_critical_value, (const double *, size_t, const double *, size_t, double, int, smirnov_options *)) \
    X(double, smirnov_two_sample_power,                                                                       \
      (int64_t, int64_t, const smirnov_null *, const smirnov_null *, double, int, int64_t, uint64_t, smirnov_options *)) \
    X(int, smirnov_two_sample_sizes,                                                                          \
      (const smirnov_null *, const smirnov_null *, double, double, double, int, uint64_t, int64_t *, smirnov_options *)) \
    X(int, smirnov_distance_interval, (double, int64_t, int64_t, double, double *)) \
    X(int, smirnov_test_sample, (const double *, size_t, const smirnov_null *, int, smirnov_outcome *)) \
    X(int, smirnov_test_sample_ex, (const double *, size_t, const smirnov_null *, int, smirnov_outcome *, smirnov_options *)) \
    X(int, smirnov_infer_cells, (const double *, size_t, int, smirnov_cell *, size_t *)) \
    X(double, smirnov_cell_correction, (int64_t, const double *, size_t)) \
    X(int, smirnov_merge_noise, (double *, size_t)) \
    X(const char *, smirnov_warning_sentence, (unsigned)) \
    X(int, smirnov_discrete_statistic_ex, (const int64_t *, const double *, size_t, int, smirnov_outcome *, smirnov_options *)) \
    X(int, smirnov_two_sample_statistic_ex, (const double *, size_t, const double *, size_t, int, smirnov_outcome *, smirnov_options *)) \
    X(int, smirnov_p_value_two_samples_rounded, (int64_t, int64_t, double, double, int, smirnov_outcome *, smirnov_options *)) \
    X(int, smirnov_p_value_discrete_rounded, (int64_t, double, double, const double *, size_t, int, smirnov_outcome *, smirnov_options *)) \
    X(double, smirnov_statistic_rounding, (double))                                                  \
    X(int, smirnov_test_one_sample_ex, (const double *, size_t, int, smirnov_outcome *, smirnov_options *))\
    X(int, smirnov_p_value_fitted_ex, (int64_t, double, int, smirnov_outcome *, smirnov_options *))  \
    X(double, smirnov_two_sample_sf_ex, (int64_t, int64_t, double, int, smirnov_options *))          \
    X(double, smirnov_two_sample_cdf_ex, (int64_t, int64_t, double, int, smirnov_options *))         \
    X(double, smirnov_two_sample_logsf_ex, (int64_t, int64_t, double, int, smirnov_options *))       \
    X(double, smirnov, (int, double))                                                                \
    X(double, smirnovc, (int, double))                                                               \
    X(double, smirnovp, (int, double))                                                               \
    X(double, smirnovi, (int, double))                                                               \
    X(double, smirnovci, (int, double))                                                              \
    X(double, kolmogorov, (double))                                                                  \
    X(double, kolmogc, (double))                                                                     \
    X(double, kolmogp, (double))                                                                     \
    X(double, kolmogi, (double))                                                                     \
    X(double, kolmogci, (double))                                                                    \
    WITH_ARRAY(X, sf) WITH_ARRAY(X, cdf) WITH_ARRAY(X, pdf)                                          \
    WITH_ARRAY(X, logsf) WITH_ARRAY(X, logcdf) WITH_ARRAY(X, logpdf)                                 \
    WITH_ARRAY(X, isf) WITH_ARRAY(X, ppf) WITH_ARRAY(X, isf_log)                                     \
    X(int, smirnov_sf_cdf_pdf, (int, double, double *, double *, double *))                          \
    X(int, smirnov_sf_cdf_pdf_array, (int64_t, const double *, double *, double *, double *, size_t)) \
    X(double, smirnov_quantile, (int64_t, double, double))                                           \
    WITH_ARRAY(X, two_sided_sf) WITH_ARRAY(X, two_sided_cdf) WITH_ARRAY(X, two_sided_pdf) \
    WITH_ARRAY(X, two_sided_logsf) WITH_ARRAY(X, two_sided_logcdf) WITH_ARRAY(X, two_sided_logpdf) \
    WITH_ARRAY(X, two_sided_isf) WITH_ARRAY(X, two_sided_ppf) WITH_ARRAY(X, two_sided_isf_log) \
    X(double, smirnov_two_sample_sf, (int64_t, int64_t, double, int)) \
    X(double, smirnov_two_sample_cdf, (int64_t, int64_t, double, int)) \
    X(double, smirnov_two_sample_logsf, (int64_t, int64_t, double, int)) \
    X(double, smirnov_two_sample_isf, (int64_t, int64_t, double, int)) \
    X(int, smirnov_test_one_sample, (const double *, size_t, int, smirnov_outcome *)) \
    X(int, smirnov_test_two_samples, (const double *, size_t, const double *, size_t, int, int, smirnov_outcome *)) \
    X(int, smirnov_two_sample_statistic, (const double *, size_t, const double *, size_t, int, smirnov_outcome *)) \
    X(int, smirnov_crossing, (int64_t, const double *, const int64_t *, const int64_t *, size_t, double *, double *, double *)) \
    X(int, smirnov_test_with_jumps, (const double *, size_t, const double *, const double *, size_t, int, smirnov_outcome *)) \
    X(int, smirnov_p_value_with_jumps, (int64_t, double, const double *, const double *, size_t, int, smirnov_outcome *)) \
    X(int, smirnov_test_two_histograms, (const int64_t *, const int64_t *, size_t, int, int, smirnov_outcome *)) \
    X(int, smirnov_p_value_two_samples, (int64_t, int64_t, double, int, smirnov_outcome *)) \
    X(double, smirnov_two_sample_isf_ex, (int64_t, int64_t, double, int, smirnov_options *)) \
    X(int, smirnov_test_two_samples_ex, (const double *, size_t, const double *, size_t, int, int, smirnov_outcome *, smirnov_options *)) \
    X(int, smirnov_crossing_ex, (int64_t, const double *, const int64_t *, const int64_t *, size_t, double *, double *, double *, smirnov_options *)) \
    X(int, smirnov_test_with_jumps_ex, (const double *, size_t, const double *, const double *, size_t, int, smirnov_outcome *, smirnov_options *)) \
    X(int, smirnov_p_value_with_jumps_ex, (int64_t, double, const double *, const double *, size_t, int, smirnov_outcome *, smirnov_options *)) \
    X(int, smirnov_test_two_histograms_ex, (const int64_t *, const int64_t *, size_t, int, int, smirnov_outcome *, smirnov_options *)) \
    X(int, smirnov_p_value_two_samples_ex, (int64_t, int64_t, double, int, smirnov_outcome *, smirnov_options *)) \
    X(int, smirnov_two_histogram_statistic, (const int64_t *, const int64_t *, size_t, int, smirnov_outcome *)) \
    X(int, smirnov_discrete_statistic, (const int64_t *, const double *, size_t, int, smirnov_outcome *)) \
    X(int, smirnov_test_discrete, (const int64_t *, const double *, size_t, int, smirnov_outcome *)) \
    X(int, smirnov_test_discrete_ex, (const int64_t *, const double *, size_t, int, smirnov_outcome *, smirnov_options *)) \
    X(int, smirnov_p_value_discrete, (int64_t, double, const double *, size_t, int, smirnov_outcome *)) \
    X(int, smirnov_p_value_discrete_ex, (int64_t, double, const double *, size_t, int, smirnov_outcome *, smirnov_options *)) \
    X(double, smirnov_discrete_isf, (int64_t, double, const double *, size_t, int)) \
    X(double, smirnov_discrete_isf_ex, (int64_t, double, const double *, size_t, int, smirnov_options *)) \
    X(double, smirnov_observation_at, (const double *, const double *, size_t, const smirnov_outcome *)) \
    X(int, smirnov_test_fitted, (const double *, size_t, int, double *, smirnov_outcome *)) \
    X(int, smirnov_test_fitted_ex, (const double *, size_t, int, double *, smirnov_outcome *, smirnov_options *)) \
    X(int, smirnov_p_value_fitted, (int64_t, double, int, smirnov_outcome *)) \
    X(int, smirnov_p_value_from_scores, (int64_t, double, const double *, const double *, size_t, smirnov_outcome *)) \
    X(int, smirnov_p_value_from_scores_ex, (int64_t, double, const double *, const double *, size_t, smirnov_outcome *, smirnov_options *)) \
    X(void, smirnov_options_init, (smirnov_options *, size_t)) \
    X(const char *, smirnov_version, (void))
#define WITH_ARRAY(X, name)                    \
    X(double, smirnov_##name, (int64_t, double)) \
    X(int, smirnov_##name##_array, (int64_t, const double *, double *, size_t))

#define ADDRESS(result, name, parameters) (void (*)(void)) name,
#define PROTOTYPE(result, name, parameters) result name parameters;

/* Before the prototypes, so that the header itself must declare each name. */
void (*const released_symbols[])(void) = {RELEASED(ADDRESS)};
RELEASED(PROTOTYPE)

/* Comparing pointers of different types does not compile. */
#define SAME_FIELD(name) (&both.now.name == &both.released.name)

struct released_outcome {
    double statistic, p_value, log_p_value, location;
    int sign, exact;
    unsigned flags;
    int reading;
    double correction, log_likelihood;
};

static void check_outcome(void) {
    union {
        smirnov_outcome now;
        struct released_outcome released;
    } both;
    CHECK(sizeof both.now == sizeof both.released);
    CHECK(SAME_FIELD(statistic) && SAME_FIELD(p_value) && SAME_FIELD(log_p_value) && SAME_FIELD(location));
    CHECK(SAME_FIELD(sign) && SAME_FIELD(exact) && SAME_FIELD(flags) && SAME_FIELD(reading));
    CHECK(SAME_FIELD(correction) && SAME_FIELD(log_likelihood));
    CHECK(SMIRNOV_READ_AS_GIVEN == 0 && SMIRNOV_READ_ROUNDED == 1 && SMIRNOV_READ_DISCRETE == 2 && SMIRNOV_READ_GIVEN_TIES == 3);
    CHECK(SMIRNOV_TWO_SIDED == 0 && SMIRNOV_GREATER == 1 && SMIRNOV_LESS == 2);
    CHECK(SMIRNOV_IGNORE_TIES == 0 && SMIRNOV_CONDITION_ON_TIES == 1 && SMIRNOV_AUTO_TIES == 2);
    CHECK(SMIRNOV_NORMAL == 0 && SMIRNOV_LOGNORMAL == 1 && SMIRNOV_EXPONENTIAL == 2);
    CHECK(SMIRNOV_GUMBEL == 3 && SMIRNOV_WEIBULL == 4 && SMIRNOV_LOGISTIC == 5);
    CHECK(SMIRNOV_WARNING_ROUNDED_STATISTIC == 1 && SMIRNOV_WARNING_IGNORED_TIES == 2 && SMIRNOV_WARNING_APPROXIMATION == 4);
    CHECK(SMIRNOV_WARNING_LOST_TAIL == 8 && SMIRNOV_WARNING_TIES == 16 && SMIRNOV_WARNING_TRUNCATED == 32 && SMIRNOV_WARNING_IMPOSSIBLE == 64);
    CHECK(SMIRNOV_SCORE_NODES == 257 && SMIRNOV_SCORE_LOG_ODDS(0) == -32 && SMIRNOV_SCORE_LOG_ODDS(256) == 32);
}

struct released_options {
    size_t size;
    double effort;
    int (*interrupt)(void *);
    void *context;
    const char *error, *warning;
    double resolution;
};

/* Later versions may add fields at the end. */
static void check_options(void) {
    union {
        smirnov_options now;
        struct released_options released;
    } both;
    CHECK(SAME_FIELD(size) && SAME_FIELD(effort) && SAME_FIELD(interrupt) && SAME_FIELD(context) && SAME_FIELD(error));
    CHECK(SAME_FIELD(warning) && SAME_FIELD(resolution) && SMIRNOV_INFER_RESOLUTION == -1);
}

struct released_null {
    smirnov_function cdf, sf;
    void *context;
    smirnov_function pmf, quantile;
    int is_discrete, has_accurate_tails;
    double least, greatest, shift;
    const double *values, *probabilities;
    size_t len;
};

static void check_null(void) {
    union {
        smirnov_null now;
        struct released_null released;
    } both;
    CHECK(sizeof both.now == sizeof both.released);
    CHECK(SAME_FIELD(cdf) && SAME_FIELD(sf) && SAME_FIELD(context) && SAME_FIELD(pmf) && SAME_FIELD(quantile));
    CHECK(SAME_FIELD(is_discrete) && SAME_FIELD(has_accurate_tails) && SAME_FIELD(least) && SAME_FIELD(greatest));
    CHECK(SAME_FIELD(shift) && SAME_FIELD(values) && SAME_FIELD(probabilities) && SAME_FIELD(len));
}

struct released_band {
    smirnov_step *steps;
    size_t len;
    double coverage;
    size_t capacity;
};

static void check_band(void) {
    union {
        smirnov_band now;
        struct released_band released;
    } both;
    CHECK(sizeof both.now == sizeof both.released && sizeof(smirnov_step) == 3 * sizeof(double));
    CHECK(SAME_FIELD(steps) && SAME_FIELD(len) && SAME_FIELD(coverage) && SAME_FIELD(capacity));
    CHECK(SMIRNOV_KS_BAND == 0 && SMIRNOV_EQUAL_LEVELS == 1);
}

void test_abi(void) {
    check_null();
    check_band();
    check_options();
    check_outcome();
}
