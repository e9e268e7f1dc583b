/* Discrete nulls, bands and power. */
#include <fenv.h>

#include "harness.h"

static const double FAIR[] = {0.5, 0.5}, BIASED[] = {0.25, 0.75};

/* F for the uniform distribution on the whole numbers from 0 to the context's number, less 1. */
static int evenly(const double *x, double *result, size_t len, void *context) {
    for (size_t i = 0; i < len; i++) result[i] = (x[i] + 1) / *(double *)context;
    return 0;
}

void test_decisions(void) {
    const smirnov_null coin = {.probabilities = FAIR, .len = 2}, biased = {.probabilities = BIASED, .len = 2};
    const double faces[] = {0, 1}, falling[] = {1, 0};
    const int64_t tosses[] = {0, 5};
    smirnov_outcome r;
    CHECK_CALL(smirnov_test_counted(faces, tosses, 2, &coin, SMIRNOV_TWO_SIDED, 1, &r, NULL), 0, UNTOUCHED);
    CHECK(r.statistic == 0.5 && r.p_value == 1.0 / 16 && r.exact);
    CHECK(smirnov_test_counted(faces, tosses, 2, &coin, 0, 0, &r, NULL) == 0 && r.statistic == 0.5 && isnan(r.p_value));
    CHECK_CALL(smirnov_test_counted(falling, tosses, 2, &coin, 0, 1, &r, NULL), -1, EDOM);
    CHECK_CALL(smirnov_test_counted(faces, tosses, 2, &UNIFORM, 0, 1, &r, NULL), -1, EDOM);
    CHECK(smirnov_p_value(5, 0.5, 0, &coin, 0, &r, NULL) == 0 && r.p_value == 1.0 / 16);
    CHECK_CALL(smirnov_critical_value(5, 0.1, &coin, 0, NULL), 0.5, UNTOUCHED);
    CHECK_CALL(smirnov_power(5, &coin, &biased, 0.1, 0, NULL), 244.0 / 1024, UNTOUCHED);
    CHECK_CALL(smirnov_power(5, &coin, NULL, 0.1, 0, NULL), NAN, EINVAL);
    CHECK(smirnov_sample_size(&coin, &biased, 0.2, 0.1, 0, NULL) > 1 && smirnov_sample_size(&coin, &coin, 0.8, 0.1, 0, NULL) == -1);

    /* Of the 1,024 ways to toss a coin ten times, 1,002 have from two to eight tails. */
    smirnov_band band;
    CHECK_CALL(smirnov_null_band(10, &coin, 0.05, SMIRNOV_KS_BAND, 0, &band, NULL), 0, UNTOUCHED);
    CHECK(band.len == 3 && band.steps[1].x == 0 && band.steps[1].lower == 0.2 && band.coverage == 1002.0 / 1024);
    smirnov_band_free(&band);
    smirnov_band_free(&band);
    smirnov_band_free(NULL);
    CHECK_CALL(smirnov_null_band(10, &coin, 0.05, 2, 0, &band, NULL), -1, EDOM);
    CHECK(band.steps == NULL && band.len == 0);
    CHECK_CALL(smirnov_ecdf_band(faces, 1, 0.25, SMIRNOV_KS_BAND, SMIRNOV_GREATER, &band, NULL), 0, UNTOUCHED);
    CHECK(band.len == 2 && band.steps[1].lower == 0.25 && band.steps[1].upper == 1);
    smirnov_band_free(&band);

    /* A fair coin is told from one that always shows tails if it shows four heads or five, in five tosses of each. */
    const double TAILS[] = {1, 0};
    const smirnov_null tails = {.probabilities = TAILS, .len = 2};
    int64_t sizes[2];
    CHECK(fabs(smirnov_two_sample_power(5, 5, &coin, &tails, 0.05, 0, 10000, 1, NULL) - 6.0 / 32) < 0.016);
    CHECK_CALL(smirnov_two_sample_power(5, 5, &coin, &tails, 0.05, 0, 0, 1, NULL), NAN, EDOM);
    CHECK(smirnov_two_sample_sizes(&coin, &tails, 0.1, 0.05, 1, 0, 1, sizes, NULL) == 0 && sizes[0] == 5 && sizes[1] == 5);
    CHECK_CALL(smirnov_two_sample_sizes(&coin, &tails, 0.1, 0.05, 1, 0, 1, NULL, NULL), -1, EINVAL);
    CHECK_CALL(smirnov_two_sample_critical_value(faces, 2, BIASED, 2, 0.5, 0, NULL), 1, UNTOUCHED);

    const double seven = 7;
    CHECK(smirnov_test_equal_levels(&seven, 1, &UNIFORM, 0, &r, NULL) == 0 && fabs(r.p_value - 0.125) < 1e-9);
    double ends[2];
    CHECK(smirnov_distance_interval(0.9, 1, 0, 0.5, ends) == 0 && fabs(ends[0] - 0.15) < 1e-15 && ends[1] == 1);
    CHECK_CALL(smirnov_distance_interval(0.9, 0, 0, 0.5, ends), -1, EDOM);
}

/* Any valid question gets an answer in range, and raises no forbidden flag. */
void test_fuzz_nulls(void) {
    uint64_t state = 5;
    for (long long round = 0; round < 20 + calls / 3000; round++) {
        double size = (double)(2 + (random_bits(&state) >> (24 + random_bits(&state) % 40))), values[12];
        const smirnov_null discrete = {.cdf = evenly, .context = &size, .is_discrete = 1, .greatest = size - 1};
        const smirnov_null *null = round % 3 ? &discrete : &UNIFORM;
        size_t n = 1 + random_bits(&state) % COUNT(values);
        int side = (int)(random_bits(&state) % 3), method = (int)(random_bits(&state) % 2);
        double alpha = 0.001 + 0.9 * random_unit(&state);
        random_sample(&state, values, n);
        smirnov_outcome r, levels;
        smirnov_band band;
        feclearexcept(FE_ALL_EXCEPT);
        CHECK(smirnov_test_sample(values, n, null, side, &r) == 0 && r.p_value >= 0 && r.p_value <= 1);
        CHECK(smirnov_test_equal_levels(values, n, null, side, &levels, NULL) == 0 && levels.p_value <= 1);
        CHECK(smirnov_null_band((int64_t)n, null, alpha, method, side, &band, NULL) == 0 && band.coverage > 1 - alpha - 1e-9);
        CHECK(method || fabs(smirnov_power((int64_t)n, null, null, alpha, side, NULL) + band.coverage - 1) < 1e-9);
        CHECK(smirnov_two_sample_power((int64_t)n, (int64_t)size, null, round % 2 ? null : &UNIFORM, alpha, side, 20, state, NULL) <= 1);
        CHECK(!fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW));
        smirnov_band_free(&band);
    }
}
