/* P-values, tests of samples, and a table of critical values. Run it with `make demo`. */
#include <inttypes.h>
#include <stdio.h>

#include <smirnov.h>

static int uniform(const double *x, double *cdf, size_t len, void *context) {
    (void)context;
    for (size_t i = 0; i < len; i++) cdf[i] = x[i] < 0 ? 0 : x[i] > 1 ? 1 : x[i];
    return 0;
}

int main(void) {
    printf("smirnov %s\n\nP-values\n", smirnov_version());
    printf("  P(D+ >= 0.3)    at n = 20      %.17g\n", smirnov_sf(20, 0.3));
    printf("  P(D+ >= 1e-5)   at n = 3e9     %.17g\n", smirnov_sf(3000000000, 1e-5));
    printf("  ln P(D+ >= 0.1) at n = 100000  %.17g\n", smirnov_logsf(100000, 0.1));
    printf("  P(D >= 0.1)     at n = 141     %.17g\n", smirnov_two_sided_sf(141, 0.1));

    const double u[] = {0.61, 0.29, 0.06, 0.59, 0.73, 0.12, 0.33, 0.21};
    const int alternatives[] = {SMIRNOV_GREATER, SMIRNOV_LESS, SMIRNOV_TWO_SIDED};
    const char *names[] = {"D+", "D-", "D "};
    const smirnov_null null = {.cdf = uniform};
    smirnov_outcome outcome;
    printf("\nAre eight values uniform?\n");
    for (int k = 0; k < 3; k++) {
        if (smirnov_test_sample(u, 8, &null, alternatives[k], &outcome) != 0) return perror("one sample"), 1;
        printf("  %s = %.3f, p = %.4f\n", names[k], outcome.statistic, outcome.p_value);
    }

    const double v[] = {0.95, 0.64, 0.81, 0.48, 0.77, 0.9};
    if (smirnov_test_two_samples(u, 8, v, 6, SMIRNOV_TWO_SIDED, SMIRNOV_AUTO_TIES, &outcome) != 0)
        return perror("two samples"), 1;
    printf("\nDo six more come from the same distribution?\n  D  = %.3f, p = %.4f\n", outcome.statistic, outcome.p_value);

    const int64_t sizes[] = {5, 10, 20, 100, 1000, 1000000, 1000000000000, SMIRNOV_MAX_N};
    const double levels[] = {0.1, 0.05, 0.01, 0.001};
    printf("\nCritical values of D+\n%18s", "n \\ level");
    for (int j = 0; j < 4; j++) printf("%14g", levels[j]);
    for (int i = 0; i < 8; i++) {
        printf("\n%18" PRId64, sizes[i]);
        for (int j = 0; j < 4; j++) printf("%#14.6g", smirnov_isf(sizes[i], levels[j]));
    }
    printf("\n");
    return 0;
}
