#include <stdlib.h>

#include "harness.h"

enum { LENGTH = 11, MOST = 200 };

static void mix(uint64_t *hash, double value) {
    *hash ^= isnan(value) ? 1 : bits_of(value);
    *hash = random_bits(hash);
}

static void mix_outcome(uint64_t *hash, const smirnov_outcome *outcome) {
    const double fields[] = {outcome->statistic, outcome->p_value, outcome->log_p_value,
                             outcome->location,  outcome->sign,    outcome->exact, outcome->flags};
    for (size_t i = 0; i < COUNT(fields); i++) mix(hash, fields[i]);
}

static void mix_two_samples(uint64_t *hash, uint64_t *state, int round) {
    double a[MOST], b[MOST];
    size_t most = round % 16 ? LENGTH : MOST, m = 1 + random_bits(state) % most, n = 1 + random_bits(state) % most;
    int alternative = round % 3;
    smirnov_outcome outcome;
    random_sample(state, a, m);
    random_sample(state, b, n);
    smirnov_test_two_samples(a, m, b, n, alternative, (int)(random_bits(state) % 3), &outcome);
    mix_outcome(hash, &outcome);
    smirnov_test_sample(a, m, &UNIFORM, alternative, &outcome);
    mix_outcome(hash, &outcome);

    int64_t size = random_size(state);
    double argument = random_argument(state, round % 4 == 3 ? PROBABILITY : REAL, size);
    mix(hash, TWO_SAMPLE[round % 4](size, size, argument, alternative));
    mix(hash, TWO_SAMPLE[round % 4]((int64_t)m, (int64_t)n, random_unit(state), alternative));
}

/* At these sizes two samples take the planned recursions, and now and then the sieve. */
static void mix_recursions(uint64_t *hash, uint64_t *state, int round) {
    double results[3];
    random_walk(state, round, results);
    for (int k = 0; k < 3; k++) mix(hash, results[k]);
    if (round % 20 != 0) return;
    int64_t m = 100 + (int64_t)(random_bits(state) % 300), n = 5000 + (int64_t)(random_bits(state) % 9999);
    mix(hash, smirnov_two_sample_logsf(m, n, 0.5 * random_unit(state), SMIRNOV_GREATER));
    double *values = malloc(10 * MOST * sizeof *values);
    smirnov_outcome outcome;
    random_sample(state, values, 10 * MOST);
    smirnov_test_two_samples(values, MOST, values + MOST, 9 * MOST, round % 3, round / 20 % 2, &outcome);
    mix_outcome(hash, &outcome);
    free(values);
}

uint64_t digest(int rounds) {
    uint64_t state = 1, hash = 0;
    for (int round = 0; round < rounds; round++) {
        const struct function *function = &FUNCTIONS[round % FUNCTION_COUNT];
        int64_t n = random_size(&state);
        int small = (int)(n % 5000) + 1;
        double in[LENGTH], u[LENGTH], out[4][LENGTH];
        for (int i = 0; i < LENGTH; i++) {
            in[i] = random_argument(&state, function->argument, n);
            u[i] = random_unit(&state);
        }
        function->array(n, in, out[0], LENGTH);
        smirnov_sf_cdf_pdf_array(n, in, out[1], out[2], out[3], LENGTH);
        for (int i = 0; i < LENGTH; i++) {
            mix(&hash, function->scalar(n, in[i]));
            for (int row = 0; row < 4; row++) mix(&hash, out[row][i]);
        }
        smirnov_sf_cdf_pdf(small, u[0], &out[0][0], &out[0][1], &out[0][2]);
        double others[] = {
            out[0][0], out[0][1], out[0][2],
            smirnov(small, u[1]), smirnovc(small, u[1]), smirnovp(small, u[1]), smirnovi(small, u[2]),
            smirnovci(small, u[2]), kolmogorov(3 * u[3]), kolmogc(u[3]), kolmogp(20 * u[3]), kolmogi(u[4]),
            kolmogci(u[4]), smirnov_quantile(n, u[5], 1 - u[5]),
        };
        for (size_t i = 0; i < COUNT(others); i++) mix(&hash, others[i]);
        smirnov_outcome outcome;
        smirnov_test_one_sample(u, 1 + (size_t)round % LENGTH, round % 3, &outcome);
        mix_outcome(&hash, &outcome);
        mix_two_samples(&hash, &state, round);
        if (round % 5 == 0) mix_recursions(&hash, &state, round / 5);
        double fit[4];
        random_fit(&state, round, fit);
        for (int k = 0; k < 4; k++) mix(&hash, fit[k]);
    }
    return hash;
}
