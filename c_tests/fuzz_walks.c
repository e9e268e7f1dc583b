/* Seeded calls of the functions that walk, with places at the ends of the doubles and some spoilt inputs. */
#include <fenv.h>
#include <stdio.h>

#include "harness.h"

enum { MOST = 7, KINDS = 6, CALLS_A_WALK = 100 };

struct problem {
    int64_t n, a[MOST], b[MOST], least[MOST], most[MOST];
    double t[MOST + 1], u[MOST], d;
    size_t len;
    int alternative;
};

static double any_place(uint64_t *state) {
    double u = random_unit(state);
    switch (random_bits(state) % 8) {
    case 0: return from_bits(random_bits(state) % bits_of(1));
    case 1: return from_bits(bits_of(1) - random_bits(state) % 4);
    case 2: return (double)(random_bits(state) % 5) / 4;
    default: return u;
    }
}

/* Sizes are small, or else so large that nearly every walk is refused. Those in between would take seconds. */
static struct problem any_problem(uint64_t *state) {
    struct problem p = {0};
    uint64_t size = random_bits(state) % 64, scale = size == 0 ? SMIRNOV_MAX_N / 16 : size < 5 ? 300 : 6;
    p.len = 1 + random_bits(state) % MOST;
    p.alternative = (int)(random_bits(state) % 3);
    for (size_t k = 1; k <= p.len; k++) {
        double place = k < p.len ? any_place(state) : 1;
        size_t at = k;
        for (; p.t[at - 1] > place; at--) p.t[at] = p.t[at - 1];
        p.t[at] = place;
    }
    for (size_t k = 0; k < p.len; k++) {
        p.a[k] = (int64_t)(random_bits(state) % scale) + (k == 0);
        p.b[k] = (int64_t)(random_bits(state) % scale) + (k == 0);
        p.n += p.a[k];
        p.u[k] = p.t[random_bits(state) % (p.len + 1)];
    }
    for (size_t k = 0; k < p.len; k++) {
        int64_t mean = (int64_t)(p.t[k + 1] * (double)p.n);
        p.least[k] = mean - p.a[k] / 2 + (int64_t)(random_bits(state) % 2);
        p.most[k] = random_bits(state) % 8 ? mean + p.b[k] / 2 : INT64_MAX;
    }
    p.d = any_place(state);
    return p;
}

/* The results are the statistic or the staying, the p-value or the crossing, and its logarithm. */
static int call(int kind, const struct problem *p, double results[3]) {
    smirnov_outcome r;
    const double *t = p->t;
    size_t jumps = p->len - p->len / 3; /* what follows them is continuous */
    int side = p->alternative, status;
    switch (kind) {
    case 0: return smirnov_crossing(p->n, t + 1, p->least, p->most, p->len, &results[1], &results[0], &results[2]);
    case 1: status = smirnov_test_with_jumps(p->u, p->len, t, t + 1, jumps, side, &r); break;
    case 2: status = smirnov_p_value_with_jumps(p->n, p->d, t, t + 1, jumps, side, &r); break;
    case 3: status = smirnov_test_histogram(p->a, t + 1, p->len, side, &r); break;
    case 4: status = smirnov_test_two_histograms(p->a, p->b, p->len, side, (int)(p->n % 4 > 0), &r); break;
    default: status = smirnov_p_value_two_samples(p->n, p->b[0], p->d, side, &r);
    }
    results[0] = r.statistic, results[1] = r.p_value, results[2] = r.log_p_value;
    return status;
}

void random_walk(uint64_t *state, int round, double results[3]) {
    struct problem p = any_problem(state);
    call(round % KINDS, &p, results);
}

static int is_sound(int status, const double r[3]) {
    if (status != 0) return isnan(r[0]) && isnan(r[1]) && isnan(r[2]);
    return r[0] >= 0 && r[0] <= 1 && r[1] >= 0 && r[1] <= 1 && r[2] <= 0 && fabs(exp(r[2]) - r[1]) <= 1e-12 * r[1] + DBL_MIN;
}

void test_fuzz_walks(void) {
    uint64_t state = 16;
    for (long long made = 0; made < calls / CALLS_A_WALK; made++) {
        struct problem p = any_problem(&state);
        int kind = (int)(made % KINDS), is_spoilt = random_bits(&state) % 4 == 0;
        if (is_spoilt) {
            size_t k = random_bits(&state) % p.len;
            if (random_bits(&state) % 2) p.t[k + 1] = from_bits(random_bits(&state));
            else p.n = p.a[k] = p.least[k] = (int64_t)random_bits(&state);
        }
        double results[3];
        feclearexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
        errno = UNTOUCHED;
        int status = call(kind, &p, results), code = errno, flags = fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
        int may_fail = (code == EDOM && is_spoilt) || (code == ERANGE && kind == 0 && p.n > 1 << 20);
        if (!CHECK((status == 0 ? code == UNTOUCHED && !flags : may_fail) && is_sound(status, results)))
            printf("  call %lld, of kind %d: errno %d, flags %d, %g %g %g\n", made, kind, code, flags, results[0], results[1], results[2]);
    }
}
