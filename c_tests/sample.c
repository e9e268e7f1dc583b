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
    smirnov_test_result result;
    CHECK_CALL(smirnov_test(u, len, &result), 0, UNTOUCHED);
    CHECK(memcmp(u, sorted, len * sizeof *u) == 0);

    qsort(sorted, len, sizeof *u, ascending);
    double plus = -1, minus = -1, at_plus = 0, at_minus = 0;
    for (size_t i = 0; i < len; i++) {
        double above = (double)(i + 1) / n - sorted[i], below = sorted[i] - (double)i / n;
        if (above > plus) plus = above, at_plus = sorted[i];
        if (below > minus) minus = below, at_minus = sorted[i];
    }
    CHECK(result.d_plus == plus && u[result.index_plus] == at_plus);
    CHECK(result.d_minus == minus && u[result.index_minus] == at_minus);
    CHECK(result.p_plus == smirnov_sf((int64_t)len, plus) && result.p_minus == smirnov_sf((int64_t)len, minus));
    free(u);
    free(sorted);
}

void test_sample(void) {
    uint64_t state = 3;
    for (size_t len = 1; len <= 1 << 16; len *= 2) check_against_sorting(&state, len);

    const double tied[] = {1, 0.25, 0.25, 0.25};
    smirnov_test_result result;
    CHECK(smirnov_test(tied, 4, &result) == 0);
    CHECK(result.d_plus == 0.5 && result.index_plus == 1 && result.p_plus == 3.0 / 32);
    CHECK(result.d_minus == 0.25 && result.index_minus == 1);
}

void test_sample_errors(void) {
    const double bad[] = {NAN, -0x1p-1074, 1 + DBL_EPSILON, INFINITY};
    double u[] = {0.5, 0.25};
    smirnov_test_result result;
    CHECK_CALL(smirnov_test(NULL, 0, &result), -1, EDOM);
    CHECK_CALL(smirnov_test(NULL, 2, &result), -1, EINVAL);
    CHECK_CALL(smirnov_test(u, 2, NULL), -1, EINVAL);
    for (size_t i = 0; i < COUNT(bad); i++) {
        memset(&result, 0, sizeof result);
        u[1] = bad[i];
        CHECK_CALL(smirnov_test(u, 2, &result), -1, EDOM);
        CHECK(isnan(result.d_plus) && isnan(result.d_minus) && isnan(result.p_plus) && isnan(result.p_minus));
    }
}
