/* What the parts of the C harness share. */
#ifndef HARNESS_H
#define HARNESS_H

#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdint.h>

#include "check.h"
#include "smirnov.h"

#include "cephes_names.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Not an error code, so it shows that a call left errno alone. */
#define UNTOUCHED 12345
#define CHECK_CALL(call, result, code) \
    (errno = UNTOUCHED, CHECK(same_bits((call), (result)) && errno == (code)))

enum argument { REAL, PROBABILITY, LOG_PROBABILITY };

struct function {
    const char *name;
    double (*scalar)(int64_t, double);
    int (*array)(int64_t, const double *, double *, size_t);
    enum argument argument;
    double least, greatest; /* of its results */
};

/* The two-sided distribution's functions follow the one-sided distribution's, in the same order. */
enum { SF, CDF, PDF, LOGSF, LOGCDF, LOGPDF, ISF, PPF, ISF_LOG, TWO_SIDED, FUNCTION_COUNT = 2 * TWO_SIDED };
extern const struct function FUNCTIONS[FUNCTION_COUNT];

/* How many calls a random test makes. */
extern long long calls;

/* Nearly the square root, with the same bits on every platform. MinGW's sqrt rounds twice, and so may differ. */
double portable_root(double value);

/* Seeded inputs, the same on every platform. */
uint64_t random_bits(uint64_t *state);
double random_unit(uint64_t *state);
int64_t random_size(uint64_t *state);
double random_argument(uint64_t *state, enum argument kind, int64_t n);
/* Values with few or many ties, for a test of two samples. */
void random_sample(uint64_t *state, double *values, size_t len);

/* The uniform distribution on (-8, 8), whose values have the same bits on every platform. */
extern const smirnov_null UNIFORM;

/* Three results of one of the functions of bounds, jumps and counts. */
void random_walk(uint64_t *state, int round, double results[3]);

enum { FAMILIES = SMIRNOV_LOGISTIC + 1 };
void logistic_scores(double scores[2 * SMIRNOV_SCORE_NODES]);
/* The statistic, the logarithm of a p-value and the two parameters of a test with fitted parameters. */
void random_fit(uint64_t *state, int round, double results[4]);

typedef double two_sample_function(int64_t, int64_t, double, int);
extern two_sample_function *const TWO_SAMPLE[4]; /* sf, cdf, logsf, isf */

uint64_t bits_of(double value);
double from_bits(uint64_t bits);

/* A hash of every entry point's results on seeded inputs. */
uint64_t digest(int rounds);

#endif
