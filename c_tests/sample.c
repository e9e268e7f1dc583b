#include <stdlib.h>
#include <string.h>

#include "harness.h"

static int ascending(const void *a, const void *b) {
    double left = *(const double *)a, right = *(const double *)b;
    return (left > right) - (left < right);
}

/* With a power of two for `len`, the statistics of the sorted values are exact. */
static void check_against_sorting(uint64_t *state, size_t len) {
    double *u = malloc(len * sizeof *u), *sorted = malloc(len * sizeof *u), n = (double)len;
    for (size_t i = 0; i < len; i++) sorted[i] = u[i] = random_unit(state);
    smirnov_outcome greater, less;
    CHECK_CALL(smirnov_test_one_sample(u, len, SMIRNOV_GREATER, &greater), 0, UNTOUCHED);
    CHECK_CALL(smirnov_test_one_sample(u, len, SMIRNOV_LESS, &less), 0, UNTOUCHED);
    CHECK(memcmp(u, sorted, len * sizeof *u) == 0);

    qsort(sorted, len, sizeof *u, ascending);
    double plus = -1, minus = -1, at_plus = 0, at_minus = 0;
    for (size_t i = 0; i < len; i++) {
        double above = (double)(i + 1) / n - sorted[i], below = sorted[i] - (double)i / n;
        if (above > plus) plus = above, at_plus = sorted[i];
        if (below > minus) minus = below, at_minus = sorted[i];
    }
    CHECK(greater.statistic == plus && greater.location == at_plus);
    CHECK(less.statistic == minus && less.location == at_minus);
    CHECK(greater.p_value == smirnov_sf((int64_t)len, plus) && less.p_value == smirnov_sf((int64_t)len, minus));
    free(u);
    free(sorted);
}

void test_sample(void) {
    uint64_t state = 3;
    for (size_t len = 1; len <= 1 << 16; len *= 2) check_against_sorting(&state, len);

    const double tied[] = {1, 0.25, 0.25, 0.25};
    smirnov_outcome result;
    CHECK(smirnov_test_one_sample(tied, 4, SMIRNOV_GREATER, &result) == 0);
    CHECK(result.statistic == 0.5 && result.location == 0.25 && result.p_value == 3.0 / 32);
    CHECK(smirnov_test_one_sample(tied, 4, SMIRNOV_LESS, &result) == 0);
    CHECK(result.statistic == 0.25 && result.location == 0.25);
}

void test_sample_errors(void) {
    const double bad[] = {NAN, -0x1p-1074, 1 + DBL_EPSILON, INFINITY};
    double u[] = {0.5, 0.25};
    smirnov_outcome result;
    CHECK_CALL(smirnov_test_one_sample(NULL, 0, SMIRNOV_TWO_SIDED, &result), -1, EDOM);
    CHECK_CALL(smirnov_test_one_sample(NULL, 2, SMIRNOV_TWO_SIDED, &result), -1, EINVAL);
    CHECK_CALL(smirnov_test_one_sample(u, 2, SMIRNOV_TWO_SIDED, NULL), -1, EINVAL);
    for (size_t i = 0; i < COUNT(bad); i++) {
        memset(&result, 0, sizeof result);
        u[1] = bad[i];
        CHECK_CALL(smirnov_test_one_sample(u, 2, SMIRNOV_TWO_SIDED, &result), -1, EDOM);
        CHECK(isnan(result.statistic) && isnan(result.p_value) && isnan(result.log_p_value) && isnan(result.location));
    }
}
