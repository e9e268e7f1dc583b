/* The test of a sample against the caller's functions, and the rules for recorded values. */
#include "harness.h"

static int failing(const double *x, double *result, size_t len, void *context) {
    (void)x, (void)result, (void)len;
    return ++*(int *)context;
}

/* F is 1 to every digit, and the upper tail is 1/x. */
static int one(const double *x, double *result, size_t len, void *context) {
    (void)x, (void)context;
    for (size_t i = 0; i < len; i++) result[i] = 1;
    return 0;
}

static int reciprocal(const double *x, double *result, size_t len, void *context) {
    (void)context;
    for (size_t i = 0; i < len; i++) result[i] = 1 / x[i];
    return 0;
}

void test_callback(void) {
    const double values[] = {0, -6, -4, -2}, far[] = {0x1p100, 0x1p101}, missing[] = {0, NAN};
    smirnov_outcome r;
    CHECK_CALL(smirnov_test_sample(values, 4, &UNIFORM, SMIRNOV_GREATER, &r), 0, UNTOUCHED);
    CHECK(r.statistic == 0.5 && r.location == 0 && r.p_value == 3.0 / 32 && r.exact && r.reading == SMIRNOV_READ_AS_GIVEN);

    smirnov_null pareto = {.cdf = one, .sf = reciprocal};
    CHECK(smirnov_test_sample(far, 2, &pareto, SMIRNOV_LESS, &r) == 0 && r.exact && r.p_value == 0x1p-200);
    pareto.sf = NULL;
    CHECK(smirnov_test_sample(far, 2, &pareto, SMIRNOV_LESS, &r) == 0 && r.flags == SMIRNOV_WARNING_LOST_TAIL);

    /* Of the 4^2 samples from four cells, one has both values in the lowest. */
    const double lowest[] = {-6, -6};
    smirnov_options options = SMIRNOV_OPTIONS_INIT;
    options.resolution = 4;
    CHECK(smirnov_test_sample_ex(lowest, 2, &UNIFORM, SMIRNOV_GREATER, &r, &options) == 0);
    CHECK(r.p_value == 1.0 / 16 && r.exact && r.reading == SMIRNOV_READ_ROUNDED);
    CHECK_CALL(smirnov_test_sample_ex(values, 4, &UNIFORM, 0, &r, &options), -1, EDOM);

    int failures = 0;
    const smirnov_null broken = {.cdf = failing, .context = &failures}, empty = {.cdf = NULL}, falling = {.cdf = reciprocal};
    const double rising[] = {1, 2, 3};
    CHECK_CALL(smirnov_test_sample(values, 4, &broken, 0, &r), -1, EINTR);
    CHECK(failures == 1 && isnan(r.p_value));
    CHECK_CALL(smirnov_test_sample(values, 4, &empty, 0, &r), -1, EINVAL);
    CHECK_CALL(smirnov_test_sample(values, 4, NULL, 0, &r), -1, EINVAL);
    CHECK_CALL(smirnov_test_sample(missing, 2, &UNIFORM, 0, &r), -1, EDOM);
    CHECK_CALL(smirnov_test_sample(rising, 3, &falling, 0, &r), -1, EDOM);
}

void test_cells(void) {
    const double distinct[] = {1, 2, 3, 7, 8}, edges[] = {0.5, 1.5, 2.5, 3.5, 6.5, 7.5, 8.5, INFINITY};
    double values[50], noisy[] = {0.3, 0.30000000000000004, 0.3, 0.4};
    smirnov_cell cells[2 * COUNT(values) + 1];
    size_t count;
    for (size_t i = 0; i < COUNT(values); i++) values[i] = distinct[i % 5];
    CHECK(smirnov_infer_cells(values, 5, 0, cells, &count) == 0 && count == 0);
    CHECK(smirnov_infer_cells(values, 50, 0, cells, &count) == 0 && count == COUNT(edges));
    for (size_t k = 0; k < count; k++) CHECK(cells[k].edge == edges[k] && cells[k].count == (k == 0 || k == 4 || k == 7 ? 0 : 10));
    CHECK(smirnov_merge_noise(noisy, 4) == 0 && noisy[1] == noisy[0] && noisy[3] > noisy[0]);
    const double quarters[] = {0.25, 0.25, 0.25, 0.25};
    CHECK(fabs(smirnov_cell_correction(100, quarters, 4) - (0.5826 * 0.5 / 10 - 1.0 / 600)) < 1e-15);
    CHECK_CALL(smirnov_cell_correction(0, quarters, 4), NAN, EDOM);
}
