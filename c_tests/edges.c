/* The ends of each domain, and what lies outside. */
#include "harness.h"

static const int SIZES[] = {1, 2, 100, 2147483647};

static void check_all_three(int n, double x, double sf, double cdf, double pdf) {
    double got[3];
    CHECK_CALL(smirnov_sf_cdf_pdf(n, x, &got[0], &got[1], &got[2]), 0, UNTOUCHED);
    CHECK(got[0] == sf && got[1] == cdf && got[2] == pdf);
    CHECK(smirnov_sf(n, x) == sf && smirnov_cdf(n, x) == cdf && smirnov_pdf(n, x) == pdf);
    CHECK_CALL(smirnov_logsf(n, x), sf ? 0 : -INFINITY, UNTOUCHED);
    CHECK_CALL(smirnov_logcdf(n, x), cdf ? 0 : -INFINITY, UNTOUCHED);
    CHECK_CALL(smirnov_logpdf(n, x), pdf ? 0 : -INFINITY, UNTOUCHED);
}

void test_edges(void) {
    for (size_t i = 0; i < COUNT(SIZES); i++) {
        int n = SIZES[i];
        check_all_three(n, -INFINITY, 1, 0, 0);
        check_all_three(n, -0x1p-1074, 1, 0, 0);
        check_all_three(n, -0.0, 1, 0, 1);
        check_all_three(n, 0, 1, 0, 1);
        check_all_three(n, 1, 0, 1, n == 1);
        check_all_three(n, 1.5, 0, 1, 0);
        check_all_three(n, INFINITY, 0, 1, 0);
        CHECK(smirnov_isf(n, 0) == 1 && smirnov_isf(n, 1) == 0);
        CHECK(smirnov_ppf(n, 0) == 0 && smirnov_ppf(n, 1) == 1);
        CHECK(smirnov_isf_log(n, -INFINITY) == 1 && smirnov_isf_log(n, 0) == 0);
        CHECK(smirnov_quantile(n, 0, 1) == 1 && smirnov_quantile(n, 1, 0) == 0);
    }
    /* Underflow is no error. */
    CHECK_CALL(smirnov_sf(SMIRNOV_MAX_N, 0.5), 0, UNTOUCHED);

    /* At x = 1/n the density is the mean of 2 and 1. */
    double pdf = 0;
    CHECK(smirnov_sf_cdf_pdf(2, 0.5, NULL, NULL, &pdf) == 0 && pdf == 1.5);
    CHECK(smirnov_sf_cdf_pdf(2, 0.5, NULL, NULL, NULL) == 0);
}

void test_two_sided_edges(void) {
    static const int64_t sizes[] = {2, 64, SMIRNOV_MAX_N};
    for (size_t i = 0; i < COUNT(sizes); i++) {
        int64_t n = sizes[i];
        double start = 0.5 / (double)n, outside[] = {-INFINITY, 0, 0x1p-1074, start, 1, INFINITY};
        for (size_t k = 0; k < COUNT(outside); k++) {
            double x = outside[k];
            CHECK_CALL(smirnov_two_sided_sf(n, x), x < 1, UNTOUCHED);
            CHECK(smirnov_two_sided_cdf(n, x) == (x >= 1) && smirnov_two_sided_pdf(n, x) == 0);
            CHECK(smirnov_two_sided_logcdf(n, x) == (x < 1 ? -INFINITY : 0) && smirnov_two_sided_logpdf(n, x) == -INFINITY);
        }
        CHECK(isfinite(smirnov_two_sided_logcdf(n, nextafter(start, 1))));
        CHECK(smirnov_two_sided_ppf(n, 0) == start && smirnov_two_sided_ppf(n, 1) == 1);
        CHECK(smirnov_two_sided_isf(n, 1) == start && smirnov_two_sided_isf(n, 0) == 1);
        CHECK(smirnov_two_sided_isf_log(n, 0) == start && smirnov_two_sided_isf_log(n, -INFINITY) == 1);
    }
    /* n = 1 is uniform on [1/2, 1]. At n = 2 the density jumps from 4 to 2, and is 1 at x = 3/4. */
    CHECK(smirnov_two_sided_pdf(1, 0.5) == 2 && smirnov_two_sided_pdf(1, 1) == 2 && smirnov_two_sided_cdf(1, 0.625) == 0.25);
    CHECK(smirnov_two_sided_pdf(2, 0.5) == 3 && smirnov_two_sided_logpdf(2, 0.75) == 0);
    CHECK(smirnov_two_sided_isf(500, 1e-20) == 0.21479208345715384);
}

void test_errors(void) {
    static const int64_t bad_sizes[] = {0, -1, INT64_MIN, SMIRNOV_MAX_N + 1, INT64_MAX};
    static const double not_probabilities[] = {-0x1p-1074, 1 + DBL_EPSILON, INFINITY, -INFINITY};
    for (const struct function *f = FUNCTIONS; f < FUNCTIONS + FUNCTION_COUNT; f++) {
        for (size_t i = 0; i < COUNT(bad_sizes); i++) CHECK_CALL(f->scalar(bad_sizes[i], 0), NAN, EDOM);
        CHECK_CALL(f->scalar(10, NAN), NAN, UNTOUCHED);
        CHECK_CALL(f->scalar(0, NAN), NAN, UNTOUCHED);
    }
    for (size_t i = 0; i < COUNT(not_probabilities); i++) {
        double p = not_probabilities[i];
        CHECK_CALL(smirnov_isf(10, p), NAN, EDOM);
        CHECK_CALL(smirnov_ppf(10, p), NAN, EDOM);
        CHECK_CALL(smirnov_quantile(10, p, 1 - p), NAN, EDOM);
        CHECK_CALL(smirnov_isf_log(10, fabs(p)), NAN, EDOM);
    }
    CHECK_CALL(smirnov_quantile(10, 0.25, 0.75 + 4 * DBL_EPSILON), smirnov_isf(10, 0.25), UNTOUCHED);
    CHECK_CALL(smirnov_quantile(10, 0.25, 0.75 + 4.5 * DBL_EPSILON), NAN, EDOM);
    CHECK_CALL(smirnov_quantile(10, 0.25, 0.75 - 4.5 * DBL_EPSILON), NAN, EDOM);
    CHECK_CALL(smirnov_quantile(0, 0.25, 0.75), NAN, EDOM);
    CHECK_CALL(smirnov_quantile(10, 0.25, NAN), NAN, UNTOUCHED);

    double got[2][3] = {{0}};
    CHECK_CALL(smirnov_sf_cdf_pdf(0, 0.5, &got[0][0], &got[0][1], &got[0][2]), -1, EDOM);
    CHECK_CALL(smirnov_sf_cdf_pdf(5, NAN, &got[1][0], &got[1][1], &got[1][2]), -1, UNTOUCHED);
    for (int i = 0; i < 6; i++) CHECK(isnan(got[i / 3][i % 3]));
}

/* As SciPy gives them, signed zeros included. */
void test_cephes_edges(void) {
    double (*const five[])(int, double) = {smirnov, smirnovc, smirnovp, smirnovi, smirnovci};
    double (*const limit[])(double) = {kolmogorov, kolmogc, kolmogp, kolmogi, kolmogci};
    static const double at_zero[] = {1, 0, -1, 1, 0}, at_one[] = {0, 1, -0.0, 0, 1};
    static const double limit_at_zero[] = {1, 0, -0.0, INFINITY, 0};
    for (int i = 0; i < 5; i++) {
        CHECK_CALL(five[i](7, 0), at_zero[i], UNTOUCHED);
        CHECK_CALL(five[i](7, -0.0), at_zero[i], UNTOUCHED);
        CHECK_CALL(five[i](7, 1), at_one[i], UNTOUCHED);
        CHECK_CALL(five[i](7, NAN), NAN, UNTOUCHED);
        CHECK_CALL(five[i](0, 0.5), NAN, EDOM);
        CHECK_CALL(five[i](-3, 0.5), NAN, EDOM);
        CHECK_CALL(five[i](7, -0.1), NAN, EDOM);
        CHECK_CALL(five[i](7, 1.1), NAN, EDOM);
        CHECK_CALL(five[i](7, INFINITY), NAN, EDOM);
        CHECK_CALL(limit[i](0), limit_at_zero[i], UNTOUCHED);
        CHECK_CALL(limit[i](NAN), NAN, UNTOUCHED);
        CHECK_CALL(limit[i](-1), i < 3 ? limit_at_zero[i] : NAN, i < 3 ? UNTOUCHED : EDOM);
        CHECK_CALL(limit[i](INFINITY), i < 3 ? at_one[i] : NAN, i < 3 ? UNTOUCHED : EDOM);
    }
    CHECK_CALL(smirnovp(1, 1), -1, UNTOUCHED);
    CHECK_CALL(smirnovc(1, -0.0), -0.0, UNTOUCHED);
    CHECK_CALL(kolmogi(1), 0, UNTOUCHED);
    CHECK_CALL(kolmogci(1), INFINITY, UNTOUCHED);
}
