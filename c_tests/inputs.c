/* The table of functions, a null, and seeded inputs for them. No input goes through the platform's exp, log or sqrt. */
#include <string.h>

#include "harness.h"

static int uniform(const double *x, double *result, size_t len, void *context) {
    (void)context;
    for (size_t i = 0; i < len; i++) result[i] = x[i] < -8 ? 0 : x[i] > 8 ? 1 : (x[i] + 8) / 16;
    return 0;
}

const smirnov_null UNIFORM = {.cdf = uniform};

#define FUNCTION(name, ...) {#name, smirnov_##name, smirnov_##name##_array, __VA_ARGS__}

/* The density peaks near 1.21 sqrt(n), and the two-sided one near 1.69 sqrt(n). */
const struct function FUNCTIONS[FUNCTION_COUNT] = {
    FUNCTION(sf, REAL, 0, 1),
    FUNCTION(cdf, REAL, 0, 1),
    FUNCTION(pdf, REAL, 0, 1.2e8),
    FUNCTION(logsf, REAL, -INFINITY, 0),
    FUNCTION(logcdf, REAL, -INFINITY, 0),
    FUNCTION(logpdf, REAL, -INFINITY, 18.7),
    FUNCTION(isf, PROBABILITY, 0, 1),
    FUNCTION(ppf, PROBABILITY, 0, 1),
    FUNCTION(isf_log, LOG_PROBABILITY, 0, 1),
    FUNCTION(two_sided_sf, REAL, 0, 1),
    FUNCTION(two_sided_cdf, REAL, 0, 1),
    FUNCTION(two_sided_pdf, REAL, 0, 1.61e8),
    FUNCTION(two_sided_logsf, REAL, -INFINITY, 0),
    FUNCTION(two_sided_logcdf, REAL, -INFINITY, 0),
    FUNCTION(two_sided_logpdf, REAL, -INFINITY, 18.9),
    FUNCTION(two_sided_isf, PROBABILITY, 0x1p-54, 1),
    FUNCTION(two_sided_ppf, PROBABILITY, 0x1p-54, 1),
    FUNCTION(two_sided_isf_log, LOG_PROBABILITY, 0x1p-54, 1),
};

two_sample_function *const TWO_SAMPLE[4] = {
    smirnov_two_sample_sf, smirnov_two_sample_cdf, smirnov_two_sample_logsf, smirnov_two_sample_isf,
};

uint64_t bits_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

double from_bits(uint64_t bits) {
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

int same_bits(double a, double b) { return bits_of(a) == bits_of(b) || (isnan(a) && isnan(b)); }

/* Newton's steps from half the exponent. Each doubles the right bits, of which the start has four. */
double portable_root(double value) {
    double root = from_bits((bits_of(value) + bits_of(1)) / 2);
    for (int step = 0; step < 4; step++) root = (root + value / root) / 2;
    return root;
}

/* SplitMix64. */
uint64_t random_bits(uint64_t *state) {
    uint64_t z = *state += UINT64_C(0x9e3779b97f4a7c15);
    z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
    return z ^ z >> 31;
}

/* Strictly between 0 and 1. */
double random_unit(uint64_t *state) { return (double)(random_bits(state) >> 11 | 1) * 0x1p-53; }

int64_t random_size(uint64_t *state) {
    uint64_t most_bits = random_bits(state) & 1 ? 53 : 12, bits = 1 + random_bits(state) % most_bits;
    return (int64_t)(random_bits(state) >> (64 - bits)) + 1;
}

/* A valid argument, spread over all the methods. */
double random_argument(uint64_t *state, enum argument kind, int64_t n) {
    double u = random_unit(state), size = (double)n;
    uint64_t choice = random_bits(state);
    double tiny = from_bits((choice >> 3) % bits_of(1.0)), near_one = 1 - ldexp(u, -(int)(choice >> 3 & 63));
    if (kind == LOG_PROBABILITY) {
        double options[] = {u, tiny, 800 * u, u / size, 300 * u / size, size * u, 45 * size * u, 8 * u};
        return -options[choice % 8];
    }
    if (kind == PROBABILITY) {
        double options[] = {u, u, tiny, near_one, u / size, fmin(300 * u / size, 1), 1 - u / size, u * u * u};
        return options[choice % 8];
    }
    double knot = floor(60 * u) / (2 * size), bulk = u / portable_root(size);
    double options[] = {u, tiny, near_one, knot, 30 * u / size, 3 * bulk, 3 * bulk, 21 * bulk};
    return options[choice % 8];
}

void random_sample(uint64_t *state, double *values, size_t len) {
    static const double levels[] = {2, 5, 30, 1e15};
    double count = levels[random_bits(state) % COUNT(levels)], shift = random_bits(state) % 4 ? 0 : random_unit(state);
    for (size_t i = 0; i < len; i++) values[i] = floor(count * (random_unit(state) + shift));
}
