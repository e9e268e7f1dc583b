/* The table of functions, and seeded inputs for them. No input goes through the platform's exp or log. */
#include <string.h>

#include "harness.h"

#define FUNCTION(name, ...) {#name, smirnov_##name, smirnov_##name##_array, __VA_ARGS__}

/* The density peaks near 1.21 sqrt(n). */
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
    double knot = floor(30 * u) / size, bulk = u / sqrt(size);
    double options[] = {u, tiny, near_one, knot, 30 * u / size, 3 * bulk, 3 * bulk, 21 * bulk};
    return options[choice % 8];
}
