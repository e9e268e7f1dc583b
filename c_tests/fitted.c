/* The tests with fitted parameters. */
#include <fenv.h>
#include <stdio.h>
#include <string.h>

#include "harness.h"

enum { CALLS_A_FIT = 30 };

static const double SKEWED[] = {1, 1.2, 1.3, 1.5, 1.6, 1.8, 2, 2.3, 3, 4.4, 5.5, 7};

static int stop(void *context) { return (void)context, 1; }

void test_fitted(void) {
    smirnov_outcome r, other;
    double parameters[2], scores[2 * SMIRNOV_SCORE_NODES];
    /* A simulation gives 0.033. */
    CHECK_CALL(smirnov_test_fitted(SKEWED, 12, SMIRNOV_NORMAL, parameters, &r), 0, UNTOUCHED);
    CHECK(fabs(r.p_value - 0.033) < 0.001 && !r.exact && r.location == 2.3 && r.sign == 1);
    CHECK(fabs(parameters[0] - 32.6 / 12) < 1e-15);
    CHECK_CALL(smirnov_p_value_fitted(12, r.statistic, SMIRNOV_NORMAL, &other), 0, UNTOUCHED);
    CHECK(other.p_value == r.p_value && isnan(other.location) && !other.exact);
    CHECK_CALL(smirnov_test_fitted(SKEWED, 12, SMIRNOV_WEIBULL, NULL, &r), 0, UNTOUCHED);

    logistic_scores(scores);
    CHECK_CALL(smirnov_p_value_from_scores(30, 0.14, scores, NULL, 2, &r), 0, UNTOUCHED);
    CHECK(smirnov_p_value_fitted(30, 0.14, SMIRNOV_LOGISTIC, &other) == 0 && fabs(r.p_value / other.p_value - 1) < 0.01);

    const double same[] = {2, 2, 2, 2, 2}, signed_values[] = {1, 2, -1, 4, 5}, gapped[] = {1, 2, NAN, 4, 5};
    CHECK_CALL(smirnov_test_fitted(SKEWED, 3, SMIRNOV_NORMAL, parameters, &r), -1, EDOM);
    CHECK(isnan(parameters[0]) && isnan(parameters[1]) && isnan(r.p_value));
    CHECK_CALL(smirnov_test_fitted(same, 5, SMIRNOV_EXPONENTIAL, parameters, &r), -1, EDOM);
    CHECK_CALL(smirnov_test_fitted(signed_values, 5, SMIRNOV_LOGNORMAL, parameters, &r), -1, EDOM);
    CHECK_CALL(smirnov_test_fitted(gapped, 5, SMIRNOV_GUMBEL, parameters, &r), -1, EDOM);
    CHECK_CALL(smirnov_test_fitted(SKEWED, 12, FAMILIES, parameters, &r), -1, EDOM);
    CHECK_CALL(smirnov_test_fitted(NULL, 12, SMIRNOV_NORMAL, parameters, &r), -1, EINVAL);
    CHECK_CALL(smirnov_p_value_fitted(-1, 0.1, SMIRNOV_NORMAL, &r), -1, EDOM);
    CHECK_CALL(smirnov_p_value_fitted(12, NAN, SMIRNOV_NORMAL, &r), -1, UNTOUCHED);
    CHECK_CALL(smirnov_p_value_fitted(12, NAN, FAMILIES, &r), -1, UNTOUCHED);
    CHECK_CALL(smirnov_p_value_from_scores(30, 0.14, NULL, NULL, 2, &r), -1, EINVAL);

    smirnov_options options = SMIRNOV_OPTIONS_INIT;
    CHECK_CALL(smirnov_p_value_from_scores_ex(30, 0.14, scores, NULL, 3, &r, &options), -1, EDOM);
    CHECK(strstr(options.error, "simulation") != NULL);
    CHECK_CALL(smirnov_test_fitted_ex(same, 5, SMIRNOV_NORMAL, NULL, &r, &options), -1, EDOM);
    CHECK(strstr(options.error, "equal") != NULL);
    options.interrupt = stop;
    CHECK_CALL(smirnov_p_value_from_scores_ex(1000, 0.02, scores, NULL, 2, &r, &options), -1, EINTR);
    scores[7] = NAN;
    CHECK_CALL(smirnov_p_value_from_scores(30, 0.14, scores, NULL, 2, &r), -1, EDOM);

    const double y[] = {50, 40, 60}, u[] = {1, 1, 1};
    CHECK(smirnov_test_one_sample(u, 3, SMIRNOV_LESS, &r) == 0 && smirnov_observation_at(y, u, 3, &r) == 40);
    CHECK_CALL(smirnov_observation_at(y, u, 3, NULL), NAN, EINVAL);
}

void test_fuzz_fitted(void) {
    uint64_t state = 24;
    for (int made = 0; made < calls / CALLS_A_FIT; made++) {
        double r[4];
        feclearexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
        errno = UNTOUCHED;
        random_fit(&state, made, r);
        int is_clean = errno == UNTOUCHED && !fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
        if (!CHECK(is_clean && r[0] > 0 && r[0] < 1 && r[1] <= 0 && isfinite(r[1]) && isfinite(r[2]) && r[3] > 0))
            printf("  fit %d: errno %d, %g %g %g %g\n", made, errno, r[0], r[1], r[2], r[3]);
    }
}
