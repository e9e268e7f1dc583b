/* Any bounds, nulls with jumps, and counts. The expected values are exact sums, rounded. */
#include "harness.h"

static const double BINOMIAL[] = {0, 0.125, 0.5, 0.875, 1};
static const int64_t COUNTS[] = {10, 11, 7, 2}, A[] = {3, 9, 20, 25, 13}, B[] = {8, 14, 21, 12, 5};

void test_crossing(void) {
    const double t[] = {0.5, 0.25, NAN, 1.5};
    const int64_t least[] = {1, 1, 3}, most[] = {2, 2, 2};
    double out[3];
    CHECK_CALL(smirnov_crossing(3, t, least, most, 1, &out[0], &out[1], &out[2]), 0, UNTOUCHED);
    CHECK(out[0] == 0.25 && out[1] == 0.75 && out[2] == -1.38629436111989061883);
    CHECK_CALL(smirnov_crossing(3, NULL, NULL, NULL, 0, &out[0], NULL, &out[2]), 0, UNTOUCHED);
    CHECK(out[0] == 0 && out[2] == -INFINITY);
    CHECK_CALL(smirnov_crossing(3, t, least + 2, most, 1, &out[0], &out[1], NULL), 0, UNTOUCHED);
    CHECK(out[0] == 1 && out[1] == 0);

    CHECK_CALL(smirnov_crossing(3, t, least, most, 2, &out[0], &out[1], &out[2]), -1, EDOM);
    CHECK(isnan(out[0]) && isnan(out[1]) && isnan(out[2]));
    CHECK_CALL(smirnov_crossing(3, t + 2, least, most, 1, out, NULL, NULL), -1, EDOM);
    CHECK_CALL(smirnov_crossing(3, t + 3, least, most, 1, out, NULL, NULL), -1, EDOM);
    CHECK_CALL(smirnov_crossing(0, t, least, most, 1, out, NULL, NULL), -1, EDOM);
    CHECK_CALL(smirnov_crossing(3, t, NULL, most, 1, out, NULL, NULL), -1, EINVAL);
    const int64_t half = SMIRNOV_MAX_N / 2, all = SMIRNOV_MAX_N;
    /* Fewer than half are at or below 1/2 with the probability 1/2 - 1/sqrt(2 pi n), to 2^-80. */
    CHECK_CALL(smirnov_crossing(SMIRNOV_MAX_N, t, &half, &all, 1, out, NULL, NULL), 0, UNTOUCHED);
    CHECK(fabs(out[0] - (0.5 - 1 / sqrt(0x1p54 * 3.14159265358979323846))) <= 0x1p-54);
    const int64_t none = 0, nearly_all = SMIRNOV_MAX_N - 1;
    const double rare = 0x1p-64;
    CHECK_CALL(smirnov_crossing(SMIRNOV_MAX_N, &rare, &none, &nearly_all, 1, out, NULL, NULL), -1, ERANGE);
}

void test_jumps(void) {
    double u[30];
    smirnov_outcome r;
    for (int k = 0, i = 0; k < 4; k++)
        for (int copy = 0; copy < COUNTS[k]; copy++) u[i++] = BINOMIAL[k + 1];
    CHECK_CALL(smirnov_test_with_jumps(u, 30, BINOMIAL, BINOMIAL + 1, 4, SMIRNOV_TWO_SIDED, &r), 0, UNTOUCHED);
    CHECK(r.p_value == 0.02072397862690855 && r.location == 0.125 && r.sign == 1 && r.exact == 1);
    double d = r.statistic;
    CHECK_CALL(smirnov_p_value_with_jumps(30, d, BINOMIAL, BINOMIAL + 1, 4, SMIRNOV_TWO_SIDED, &r), 0, UNTOUCHED);
    CHECK(r.p_value == 0.02072397862690855 && isnan(r.location) && r.sign == 0 && r.exact == 1);
    CHECK_CALL(smirnov_p_value_with_jumps(30, d, NULL, NULL, 0, SMIRNOV_LESS, &r), 0, UNTOUCHED);
    CHECK(r.p_value == smirnov_sf(30, d));

    CHECK_CALL(smirnov_test_with_jumps(u, 30, BINOMIAL, BINOMIAL + 2, 1, 0, &r), -1, EDOM); /* inside a jump */
    CHECK_CALL(smirnov_test_with_jumps(u, 30, BINOMIAL + 1, BINOMIAL, 4, 0, &r), -1, EDOM); /* jumps that fall */
    CHECK_CALL(smirnov_p_value_with_jumps(30, d, BINOMIAL, BINOMIAL + 2, 2, 0, &r), -1, EDOM); /* that overlap */
    CHECK_CALL(smirnov_p_value_with_jumps(30, NAN, BINOMIAL, BINOMIAL + 1, 4, 0, &r), -1, UNTOUCHED);
    CHECK_CALL(smirnov_test_with_jumps(u, 30, BINOMIAL, NULL, 4, 0, &r), -1, EINVAL);
    CHECK(isnan(r.p_value) && !r.exact);
}

void test_counts(void) {
    smirnov_outcome r;
    CHECK_CALL(smirnov_test_two_histograms(A, B, 5, SMIRNOV_TWO_SIDED, SMIRNOV_CONDITION_ON_TIES, &r), 0, UNTOUCHED);
    CHECK(r.p_value == 0.00472919138393674 && r.location == 2 && r.sign == -1 && r.exact == 1);
    CHECK_CALL(smirnov_p_value_two_samples(30, 47, 0.3, SMIRNOV_TWO_SIDED, &r), 0, UNTOUCHED);
    CHECK(r.p_value == 0.05609850005843365 && isnan(r.location) && r.sign == 0 && r.exact == 1);
    CHECK_CALL(smirnov_p_value_two_samples(SMIRNOV_MAX_N, SMIRNOV_MAX_N - 1, 0x1p-26, SMIRNOV_GREATER, &r), 0, UNTOUCHED);
    CHECK(fabs(r.log_p_value + 2) < 1e-6 && r.exact == 0);

    const double halves[] = {0.5, 0.5};
    const int64_t bad[][2] = {{5, -1}, {0, 0}, {SMIRNOV_MAX_N, 1}, {INT64_MAX, INT64_MAX}, {INT64_MIN, INT64_MIN}};
    for (size_t k = 0; k < COUNT(bad); k++) {
        CHECK_CALL(smirnov_test_discrete(bad[k], halves, 2, 0, &r), -1, EDOM);
        CHECK_CALL(smirnov_test_two_histograms(A, bad[k], 2, 0, 1, &r), -1, EDOM);
    }
    CHECK_CALL(smirnov_test_two_histograms(NULL, NULL, 0, 0, 1, &r), -1, EDOM);
    CHECK_CALL(smirnov_p_value_two_samples(0, 47, 0.3, 0, &r), -1, EDOM);
    CHECK_CALL(smirnov_p_value_two_samples(30, 47, NAN, 0, &r), -1, UNTOUCHED);
}

void test_discrete(void) {
    const double binomial[] = {0.125, 0.375, 0.375, 0.125}, rare[] = {1, 1e-20}, rounded[] = {1, 1};
    const int64_t one_rare[] = {9, 1};
    smirnov_outcome r;
    CHECK_CALL(smirnov_test_discrete(COUNTS, binomial, 4, SMIRNOV_TWO_SIDED, &r), 0, UNTOUCHED);
    CHECK(r.p_value == 0.02072397862690855 && r.location == 0 && r.sign == 1 && r.exact == 1);
    CHECK_CALL(smirnov_discrete_statistic(COUNTS, binomial, 4, SMIRNOV_TWO_SIDED, &r), 0, UNTOUCHED);
    double d = r.statistic;
    CHECK(d == 6.25 / 30 && isnan(r.p_value));
    CHECK_CALL(smirnov_p_value_discrete(30, d, binomial, 4, SMIRNOV_TWO_SIDED, &r), 0, UNTOUCHED);
    CHECK(r.p_value == 0.02072397862690855 && r.exact == 1);
    CHECK_CALL(smirnov_discrete_isf(30, r.p_value, binomial, 4, SMIRNOV_TWO_SIDED), d, UNTOUCHED);

    CHECK(smirnov_test_discrete(one_rare, rare, 2, SMIRNOV_TWO_SIDED, &r) == 0 && r.p_value == 1e-19 && r.exact);
    CHECK(smirnov_two_histogram_statistic(A, B, 5, SMIRNOV_TWO_SIDED, &r) == 0 && r.location == 2 && isnan(r.p_value));

    CHECK_CALL(smirnov_test_discrete(one_rare, rounded, 2, 0, &r), -1, EDOM);
    CHECK_CALL(smirnov_test_discrete(one_rare, NULL, 2, 0, &r), -1, EINVAL);
    CHECK_CALL(smirnov_p_value_discrete(30, NAN, binomial, 4, 0, &r), -1, UNTOUCHED);
    CHECK_CALL(smirnov_discrete_isf(30, 1.5, binomial, 4, 0), NAN, EDOM);
    CHECK_CALL(smirnov_discrete_isf(30, NAN, binomial, 4, 0), NAN, UNTOUCHED);
}
