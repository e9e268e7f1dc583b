#include <fenv.h>
#include <stdlib.h>
#include <string.h>

#include "harness.h"

static const double A[] = {5, 2, 2, 3, 3, 3, 4, 4, 5, 5, 1, 5}, B[] = {1, 1, 4, 2, 2, 2, 2, 3, 3, 1};

/* The expected values are exact counts of paths, rounded. */
void test_two_samples(void) {
    smirnov_outcome r;
    CHECK_CALL(smirnov_test_two_samples(A, 12, B, 10, SMIRNOV_TWO_SIDED, SMIRNOV_CONDITION_ON_TIES, &r), 0, UNTOUCHED);
    CHECK(r.statistic == 0.45 && r.p_value == 0.09452467037606356 && r.location == 2 && r.sign == -1 && r.exact == 1);
    CHECK_CALL(smirnov_test_two_samples(A, 12, B, 10, SMIRNOV_TWO_SIDED, SMIRNOV_IGNORE_TIES, &r), 0, UNTOUCHED);
    CHECK(r.p_value == 0.15975974489906378 && r.log_p_value == smirnov_two_sample_logsf(12, 10, 0.45, SMIRNOV_TWO_SIDED));
    CHECK_CALL(smirnov_two_sample_statistic(B, 10, A, 12, SMIRNOV_GREATER, &r), 0, UNTOUCHED);
    CHECK(r.statistic == 0.45 && r.sign == 1 && isnan(r.p_value) && r.exact == 0);

    CHECK_CALL(smirnov_two_sample_sf(12, 10, 0.45, SMIRNOV_TWO_SIDED), 0.15975974489906378, UNTOUCHED);
    CHECK_CALL(smirnov_two_sample_isf(12, 10, 0.16, SMIRNOV_TWO_SIDED), 0.45, UNTOUCHED);
    CHECK_CALL(smirnov_two_sample_cdf(2, 3, 1, SMIRNOV_LESS), 0.9, UNTOUCHED);
    /* The probability that D+ is 0 is 1/(n + 1). */
    CHECK_CALL(smirnov_two_sample_cdf(SMIRNOV_MAX_N - 1, SMIRNOV_MAX_N - 1, 0x1p-53, SMIRNOV_GREATER), 0x1p-53, UNTOUCHED);

    const double u[] = {0.5, 0.125, 0.25, 0.375};
    CHECK_CALL(smirnov_test_one_sample(u, 4, SMIRNOV_TWO_SIDED, &r), 0, UNTOUCHED);
    CHECK(r.statistic == 0.5 && r.p_value == 3.0 / 16 && r.location == 0.5 && r.sign == 1 && r.exact == 1);
}

/* Samples that do not overlap have p = 2/C(m + n, m), far past underflow. */
void test_separate_samples(void) {
    enum { MOST = 150000 };
    double *values = malloc((2 * MOST + 1) * sizeof *values);
    for (size_t i = 0; i <= 2 * MOST; i++) values[i] = (double)i;
    for (size_t m = MOST / 100; m <= MOST; m *= 100) {
        smirnov_outcome r;
        double size = (double)m, expected = log(2) + lgamma(size + 1) + lgamma(size + 2) - lgamma(2 * size + 2);
        feclearexcept(FE_ALL_EXCEPT);
        CHECK_CALL(smirnov_test_two_samples(values, m, values + m, m + 1, SMIRNOV_TWO_SIDED, 0, &r), 0, UNTOUCHED);
        CHECK(!fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW));
        CHECK(r.statistic == 1 && r.p_value == 0 && r.exact);
        CHECK(fabs(r.log_p_value / expected - 1) < 1e-13);
    }
    free(values);
}

/* One value against n has SF = 1 - d + O(1/n) on one side. Neighbouring values of D then have the same ln SF. */
void test_flat_quantiles(void) {
    uint64_t state = 6;
    for (int round = 0; round < 200; round++) {
        int64_t n = round ? SMIRNOV_MAX_N - (int64_t)(random_bits(&state) >> 12) : INT64_C(7639429214226212);
        double p = round ? 0.5 + 0.1 * random_unit(&state) : 0x1.04c42f7f4be08p-1;
        feclearexcept(FE_ALL_EXCEPT);
        double d = smirnov_two_sample_isf(1, n, p, SMIRNOV_GREATER);
        CHECK(!fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW));
        CHECK(fabs(d - (1 - p)) <= 3 / (double)n);
    }
}

void test_two_sample_errors(void) {
    const double with_nan[] = {1, NAN};
    smirnov_outcome r;
    CHECK_CALL(smirnov_test_two_samples(A, 12, NULL, 0, 0, 0, &r), -1, EDOM);
    CHECK_CALL(smirnov_test_two_samples(A, 12, NULL, 1, 0, 0, &r), -1, EINVAL);
    CHECK_CALL(smirnov_test_two_samples(A, 12, B, 10, 0, 0, NULL), -1, EINVAL);
    CHECK_CALL(smirnov_test_two_samples(A, 12, B, 10, 3, 0, &r), -1, EDOM);
    CHECK_CALL(smirnov_test_two_samples(A, 12, B, 10, 0, 3, &r), -1, EDOM);
    memset(&r, 1, sizeof r);
    CHECK_CALL(smirnov_test_two_samples(A, 12, with_nan, 2, 0, 0, &r), -1, EDOM);
    CHECK(isnan(r.statistic) && isnan(r.p_value) && isnan(r.log_p_value) && isnan(r.location) && !r.sign && !r.exact);
    CHECK_CALL(smirnov_test_one_sample(A, 12, SMIRNOV_LESS, &r), -1, EDOM);
    CHECK_CALL(smirnov_test_one_sample(NULL, 1, SMIRNOV_LESS, &r), -1, EINVAL);
    for (size_t k = 0; k < COUNT(TWO_SAMPLE); k++) {
        CHECK_CALL(TWO_SAMPLE[k](0, 5, 0.5, 0), NAN, EDOM);
        CHECK_CALL(TWO_SAMPLE[k](5, 5, 0.5, -1), NAN, EDOM);
        CHECK_CALL(TWO_SAMPLE[k](0, 5, NAN, 0), NAN, UNTOUCHED);
        CHECK_CALL(TWO_SAMPLE[k](SMIRNOV_MAX_N, SMIRNOV_MAX_N - 1, 1e-8, 0), NAN, ERANGE);
    }
    /* One value is equally likely to fall in each of 2^53 gaps, and 2^51 + 1 of them reach this. */
    CHECK_CALL(smirnov_two_sample_sf(1, SMIRNOV_MAX_N - 1, 0.75, SMIRNOV_GREATER), 0.25 + 0x1p-53, UNTOUCHED);
}
