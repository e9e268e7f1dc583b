#include "problems.h"

static double any_place(uint64_t *state) {
    double u = random_unit(state);
    switch (random_bits(state) % 8) {
    case 0: return from_bits(random_bits(state) % bits_of(1));
    case 1: return from_bits(bits_of(1) - random_bits(state) % 4);
    case 2: return (double)(random_bits(state) % 5) / 4;
    default: return u;
    }
}

struct problem any_problem(uint64_t *state, int kind) {
    struct problem p = {0};
    uint64_t size = random_bits(state) % 64, scale = size == 0 ? SMIRNOV_MAX_N / 16 : size < 5 ? 300 : 6;
    /* The kinds that are left out have a place for each value, and at these sizes would take seconds. */
    int is_strided = (size == 5 || size == 6) && kind != 2 && kind != 7;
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
    /* Large bins of every scale, with counts near their means, which the recursions take with strides. */
    if (is_strided) {
        double total = (double)(INT64_C(1) << (16 + random_bits(state) % 36));
        p.n = 0;
        for (size_t k = 0; k < p.len; k++) {
            double mean = total * (p.t[k + 1] - p.t[k]);
            uint64_t spread = 1 + (uint64_t)portable_root(4 * mean);
            p.n += p.a[k] = (int64_t)mean + (int64_t)(random_bits(state) % spread);
            p.b[k] = (int64_t)mean + (int64_t)(random_bits(state) % spread);
        }
    }
    for (size_t k = 0; k < p.len; k++) {
        int64_t mean = (int64_t)(p.t[k + 1] * (double)p.n);
        int64_t below = is_strided ? (int64_t)portable_root((double)p.a[k]) : p.a[k] / 2;
        int64_t above = is_strided ? (int64_t)portable_root((double)p.b[k]) : p.b[k] / 2;
        p.least[k] = mean - below + (int64_t)(random_bits(state) % 2);
        p.most[k] = random_bits(state) % 8 ? mean + above : INT64_MAX;
    }
    p.d = any_place(state);
    return p;
}

int solve(int kind, const struct problem *p, double results[3]) {
    smirnov_outcome r;
    const double *t = p->t;
    size_t jumps = p->len - p->len / 3; /* what follows them is continuous */
    int side = p->alternative, status;
    double probabilities[MOST];
    /* The tiny ones come first in kind 3, and last in 5 and 6. The other kinds must not subtract: a spoilt place would
       raise a flag that is not theirs. */
    for (size_t k = 0; k < p->len && (kind == 3 || kind == 5 || kind == 6); k++)
        probabilities[kind == 3 ? k : p->len - k - 1] = t[k + 1] - t[k];
    switch (kind) {
    case 0: return smirnov_crossing(p->n, t + 1, p->least, p->most, p->len, &results[1], &results[0], &results[2]);
    case 1: status = smirnov_test_with_jumps(p->u, p->len, t, t + 1, jumps, side, &r); break;
    case 2: status = smirnov_p_value_with_jumps(p->n, p->d, t, t + 1, jumps, side, &r); break;
    case 4: status = smirnov_test_two_histograms(p->a, p->b, p->len, side, (int)(p->n % 4 > 0 || p->n > 1 << 15), &r); break;
    case 3:
    case 5: status = smirnov_test_discrete(p->a, probabilities, p->len, side, &r); break;
    case 6: status = smirnov_p_value_discrete(p->n, p->d, probabilities, p->len, side, &r); break;
    default: status = smirnov_p_value_two_samples(p->n, p->b[0], p->d, side, &r);
    }
    results[0] = r.statistic, results[1] = r.p_value, results[2] = r.log_p_value;
    return status;
}

void random_walk(uint64_t *state, int round, double results[3]) {
    struct problem p = any_problem(state, round % KINDS);
    /* A vast sample far from a mixed null takes a long recursion. That is for the fuzzing: a digest is repeated, and emulated. */
    if (round % KINDS == 2 && p.n > INT64_C(1) << 40 && p.d > 0.001) p.d = 0;
    solve(round % KINDS, &p, results);
}
