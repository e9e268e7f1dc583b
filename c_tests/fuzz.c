/* Arbitrary bit patterns at every entry point. */
#include <fenv.h>
#include <inttypes.h>
#include <stdio.h>

#include "harness.h"

enum { MOST = 12 };

/* What is expected of a call: success, a NaN passed on, or a domain error. Later ones prevail. */
enum verdict { VALID, NOT_A_NUMBER, OUTSIDE };

static uint64_t state;
static long long made;

static int64_t any_size(void) {
    uint64_t bits = random_bits(&state);
    switch (random_bits(&state) % 16) {
    case 0: return (int64_t)bits;
    case 1: return (int64_t)(bits % 5) - 2;
    case 2: return SMIRNOV_MAX_N + (int64_t)(bits % 5) - 2;
    default: return random_size(&state);
    }
}

/* Raw bits are mostly far outside [0, 1], so half the draws start from a valid argument. */
static double any_argument(enum argument kind, int64_t n) {
    static const double edges[] = {0, -0.0, 1, -1, 0.5, INFINITY, -INFINITY, DBL_MIN, -DBL_MIN, NAN};
    uint64_t bits = random_bits(&state), choice = random_bits(&state) % 8;
    if (choice < 3) return from_bits(bits);
    double near = choice == 3 ? edges[(bits >> 8) % COUNT(edges)] : random_argument(&state, kind, n < 1 ? 1 : n);
    return from_bits(bits_of(near) + bits % 5 - 2);
}

static enum verdict judge(enum argument kind, int64_t n, double argument) {
    if (isnan(argument)) return NOT_A_NUMBER;
    int inside = kind == REAL || (kind == PROBABILITY ? argument >= 0 && argument <= 1 : argument <= 0);
    return inside && n >= 1 && n <= SMIRNOV_MAX_N ? VALID : OUTSIDE;
}

static enum verdict worse(enum verdict a, enum verdict b) { return a > b ? a : b; }

static void begin(void) {
    made++;
    feclearexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    errno = UNTOUCHED;
}

static int left_clean(enum verdict verdict) {
    if (verdict == VALID && fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW)) return 0;
    return errno == (verdict == OUTSIDE ? EDOM : UNTOUCHED);
}

static int in_range(enum verdict verdict, double result, double least, double greatest) {
    return verdict == VALID ? result >= least && result <= greatest : isnan(result);
}

static void report(int holds, const char *name, int64_t n, double argument) {
    if (!check(holds, name, __FILE__, __LINE__)) printf("  at n = %" PRId64 ", %a\n", n, argument);
}

static void scalar(const struct function *f) {
    int64_t n = any_size();
    double x = any_argument(f->argument, n);
    enum verdict verdict = judge(f->argument, n, x);
    begin();
    double result = f->scalar(n, x);
    int holds = left_clean(verdict) && in_range(verdict, result, f->least, f->greatest);
    double start = f < FUNCTIONS + TWO_SIDED || n < 1 ? 0 : 0.5 / (double)n;
    report(holds && !(x > start && x < 1 && isinf(result)), f->name, n, x);
}

/* With no function given, SF, CDF and PDF together. */
static void array(const struct function *only) {
    const struct function *f = only ? only : FUNCTIONS;
    int64_t n = any_size();
    size_t len = 1 + random_bits(&state) % MOST;
    double in[MOST], out[3][MOST];
    enum verdict verdict = judge(REAL, n, 0);
    int all_valid = random_bits(&state) & 1 && verdict == VALID;
    for (size_t i = 0; i < len; i++) {
        in[i] = all_valid ? random_argument(&state, f->argument, n) : any_argument(f->argument, n);
        verdict = worse(verdict, judge(f->argument, n, in[i]));
    }
    begin();
    int status = only ? f->array(n, in, out[0], len) : smirnov_sf_cdf_pdf_array(n, in, out[0], out[1], out[2], len);
    report(left_clean(verdict) && status == -(verdict != VALID), "the status of an array", n, in[0]);
    for (int k = 0; k < (only ? 1 : 3); k++)
        for (size_t i = 0; i < len; i++) report(same_bits(out[k][i], f[k].scalar(n, in[i])), f[k].name, n, in[i]);
}

static void cephes(int which) {
    double (*const five[])(int, double) = {smirnov, smirnovc, smirnovp, smirnovi, smirnovci};
    double (*const limit[])(double) = {kolmogorov, kolmogc, kolmogp, kolmogi, kolmogci};
    int n = (int)any_size();
    double x = any_argument(which < 3 ? REAL : PROBABILITY, n);
    enum verdict verdict = judge(PROBABILITY, n, x);
    begin();
    double result = five[which](n, x);
    report(left_clean(verdict) && in_range(verdict, which == 2 ? -result : result, 0, which == 2 ? 6e4 : 1),
           "a cephes function", n, x);

    x = any_argument(which < 3 ? REAL : PROBABILITY, 1);
    verdict = judge(which < 3 ? REAL : PROBABILITY, 1, x);
    begin();
    result = limit[which](x);
    double greatest = which < 2 ? 1 : which == 2 ? 1.7 : x == (which == 4) ? INFINITY : 19.4;
    report(left_clean(verdict) && in_range(verdict, which == 2 ? -result : result, 0, greatest), "kolmogorov", 0, x);
}

static void all_three(void) {
    int n = (int)any_size();
    double x = any_argument(REAL, n), out[3];
    enum verdict verdict = judge(REAL, n, x);
    begin();
    int status = smirnov_sf_cdf_pdf(n, x, &out[SF], &out[CDF], &out[PDF]);
    int holds = left_clean(verdict) && status == -(verdict != VALID);
    for (int k = 0; k < 3; k++) holds &= same_bits(out[k], FUNCTIONS[k].scalar(n, x));
    report(holds, "sf_cdf_pdf", n, x);
}

static void quantile(void) {
    int64_t n = any_size();
    double p = any_argument(PROBABILITY, n), q = random_bits(&state) % 4 ? 1 - p : any_argument(PROBABILITY, n);
    enum verdict verdict = worse(judge(PROBABILITY, n, p), judge(PROBABILITY, n, q));
    if (isnan(p) || isnan(q)) verdict = NOT_A_NUMBER;
    if (verdict == VALID && fabs(fmax(p, q) - 1 + fmin(p, q)) > 4 * DBL_EPSILON) verdict = OUTSIDE;
    begin();
    double result = smirnov_quantile(n, p, q);
    report(left_clean(verdict) && in_range(verdict, result, 0, 1), "quantile", n, p);
}

/* Mostly one of the `count` valid ones. */
static int any_choice(int count, enum verdict *verdict) {
    uint64_t bits = random_bits(&state);
    int choice = bits % 32 ? (int)(bits >> 33) % count : bits & 32 ? (int)(bits >> 40) - (1 << 23) : bits & 64 ? count : -1;
    if (choice < 0 || choice >= count) *verdict = OUTSIDE;
    return choice;
}

static int is_sound(enum verdict verdict, int status, const smirnov_outcome *r) {
    int holds = left_clean(verdict) && status == -(verdict != VALID);
    holds &= in_range(verdict, r->statistic, 0, 1) && in_range(verdict, r->p_value, 0, 1);
    holds &= in_range(verdict, r->log_p_value, -INFINITY, 0) && in_range(verdict, r->location, -INFINITY, INFINITY);
    return holds && r->sign * r->sign == (verdict == VALID) && r->exact == (verdict == VALID);
}

static void two_samples(void) {
    static double values[2][300];
    size_t lens[2], most = random_bits(&state) % 30 ? MOST : COUNT(values[0]);
    enum verdict verdict = VALID;
    for (int k = 0; k < 2; k++) {
        random_sample(&state, values[k], lens[k] = random_bits(&state) % most);
        for (size_t i = 0, raw = random_bits(&state) % 2 ? 0 : lens[k]; i < raw; i++)
            if (isnan(values[k][i] = any_argument(REAL, 9))) verdict = OUTSIDE;
        if (lens[k] == 0) verdict = OUTSIDE;
    }
    int alternative = any_choice(3, &verdict), ties = any_choice(3, &verdict);
    smirnov_outcome r;
    begin();
    int status = smirnov_test_two_samples(values[0], lens[0], values[1], lens[1], alternative, ties, &r);
    report(is_sound(verdict, status, &r), "test_two_samples", (int64_t)lens[0], (double)lens[1]);
}

/* Sizes that are equal, or small, or one vast and the other tiny or vast. Those in between would take seconds,
 * as would two vast ones at a d that is near 1 and not very near. */
static void two_sample_distribution(int which) {
    int64_t m = any_size(), n = m;
    uint64_t choice = random_bits(&state) % 4;
    if (choice == 0) m %= 60, n = any_size() % 60;
    if (choice == 1) n = SMIRNOV_MAX_N - (int64_t)(random_bits(&state) >> 12), m = m > 1LL << 50 ? m : m % 30;
    enum argument kind = which == 3 ? PROBABILITY : REAL;
    double x = any_argument(kind, m);
    if (choice == 1 && m > 30 && x > 0.99 && x < 1) x = 1 - (1 - x) * 1e-9;
    enum verdict verdict = worse(judge(kind, m, x), judge(kind, n, x));
    int alternative = any_choice(3, &verdict);
    if (isnan(x)) verdict = NOT_A_NUMBER;
    begin();
    double result = TWO_SAMPLE[which](m, n, x, alternative);
    int is_refused = verdict == VALID && choice == 1 && errno == ERANGE && isnan(result);
    double least = which == 2 ? -INFINITY : 0, greatest = which == 2 ? 0 : which == 3 ? INFINITY : 1;
    report(is_refused || (left_clean(verdict) && in_range(verdict, result, least, greatest)), "two samples", m, x);
}

static void sample(void) {
    static double u[5000];
    size_t len = random_bits(&state) % (random_bits(&state) % 500 ? MOST : COUNT(u));
    enum verdict verdict = len ? VALID : OUTSIDE;
    for (size_t i = 0; i < len; i++) {
        u[i] = random_bits(&state) % len ? random_argument(&state, PROBABILITY, 9) : any_argument(PROBABILITY, 9);
        if (judge(PROBABILITY, 1, u[i]) != VALID) verdict = OUTSIDE;
    }
    int alternative = any_choice(3, &verdict);
    smirnov_outcome outcome;
    begin();
    int status = smirnov_test_one_sample(u, len, alternative, &outcome);
    /* A sample that lies wholly within 2^-30 of 1 has lost its tail. Only that and ties cost exactness. */
    if (status == 0) outcome.exact ^= outcome.flags == SMIRNOV_WARNING_TIES || (outcome.sign < 0 && outcome.statistic >= 1 - 0x1p-30);
    report(is_sound(verdict, status, &outcome), "test_one_sample", (int64_t)len, u[0]);
}

/* Any values at all, with many ties. */
static void recorded_sample(void) {
    static double values[300];
    size_t len = random_bits(&state) % (random_bits(&state) % 10 ? MOST : COUNT(values));
    enum verdict verdict = len ? VALID : OUTSIDE;
    random_sample(&state, values, len);
    for (size_t i = 0, raw = random_bits(&state) % 2 ? 0 : len; i < raw; i++)
        if (isnan(values[i] = i > 6 ? values[random_bits(&state) % 7] : any_argument(REAL, 9))) verdict = OUTSIDE;
    int alternative = any_choice(3, &verdict);
    smirnov_outcome outcome;
    begin();
    int status = smirnov_test_sample(values, len, &UNIFORM, alternative, &outcome);
    if (status == 0) outcome.exact ^= outcome.flags || outcome.reading != SMIRNOV_READ_AS_GIVEN;
    report(is_sound(verdict, status, &outcome), "test_sample", (int64_t)len, values[0]);
}

void test_fuzz(void) {
    for (state = 4, made = 0; made < calls;) {
        for (int f = 0; f < FUNCTION_COUNT; f++) scalar(&FUNCTIONS[f]), array(&FUNCTIONS[f]);
        for (int which = 0; which < 5; which++) cephes(which);
        array(NULL);
        all_three();
        quantile();
        sample();
        recorded_sample();
        two_samples();
        for (int which = 0; which < 4; which++) two_sample_distribution(which);
    }
    printf("  %lld calls\n", made);
}
