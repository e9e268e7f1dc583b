/* Calls made with another rounding mode, or with subnormals flushed to zero. */
#include <fenv.h>
#include <inttypes.h>
#include <stdio.h>

#include "harness.h"

#if defined __SSE2__
#include <xmmintrin.h>
enum { FLUSH = 0x8040 }; /* results and operands */
static void set_flush(int on) { _mm_setcsr(on ? _mm_getcsr() | FLUSH : _mm_getcsr() & ~(unsigned)FLUSH); }
#elif defined __aarch64__
static void set_flush(int on) {
    uint64_t control;
    __asm__ volatile("mrs %0, fpcr" : "=r"(control));
    __asm__ volatile("msr fpcr, %0" : : "r"(on ? control | 1 << 24 : control & ~UINT64_C(0x1000000)));
}
#else
static void set_flush(int on) { (void)on; }
#endif

/* Not by fesetenv: MinGW's leaves the SSE unit in the mode that it was in. */
static void leave_mode(void) {
    fesetround(FE_TONEAREST);
    set_flush(0);
}

static void flush_to_zero(void) { set_flush(1); }
static void round_up(void) { fesetround(FE_UPWARD); }
static void round_down(void) { fesetround(FE_DOWNWARD); }
static void round_to_zero(void) { fesetround(FE_TOWARDZERO); }

static const struct mode {
    const char *name;
    void (*enter)(void);
    double least; /* the smallest argument or result that is held to the bound */
    double bound; /* in ulp, from the result in the default mode */
} MODES[] = {
    {"upward", round_up, 0, 1},
    {"downward", round_down, 0, 1},
    {"toward zero", round_to_zero, 0, 1},
    {"flush to zero", flush_to_zero, 0x1p-960, 1},
};

enum { LENGTH = 9 }; /* a block of lanes, and one more */

/* The scalar calls, then the array function if there is one. */
static void call(int which, int64_t n, const double *x, double results[2][LENGTH]) {
    double (*const limit[])(double) = {kolmogorov, kolmogc, kolmogp, kolmogi, kolmogci};
    for (int i = 0; i < LENGTH; i++)
        results[0][i] = results[1][i] =
            which < FUNCTION_COUNT ? FUNCTIONS[which].scalar(n, x[i]) : limit[which - FUNCTION_COUNT](x[i]);
    if (which < FUNCTION_COUNT) FUNCTIONS[which].array(n, x, results[1], LENGTH);
}

static double miss_in_ulp(const struct mode *mode, int which, double x, double result, double expected) {
    double size = fmax(fabs(expected), which < FUNCTION_COUNT && which % TWO_SIDED == LOGPDF);
    if (isnan(result)) return INFINITY;
    if (result == expected || fabs(x) < mode->least || size < mode->least) return 0;
    return fabs(result - expected) / (nextafter(size, INFINITY) - size);
}

/* The worst miss of one function at these arguments. */
static double check_calls(const struct mode *mode, int which, int64_t n, const double *x) {
    double expected[2][LENGTH], results[2][LENGTH], worst = 0;
    call(which, n, x, expected);
    mode->enter();
    call(which, n, x, results);
    leave_mode();

    for (int k = 0; k < 2 * LENGTH; k++) {
        int is_array = k / LENGTH, i = k % LENGTH;
        double miss = miss_in_ulp(mode, which, x[i], results[is_array][i], expected[0][i]);
        if (!CHECK(miss <= mode->bound))
            printf("  %s: %s %d at n = %" PRId64 ", %a: %g ulp\n", mode->name, is_array ? "array" : "function", which,
                   n, x[i], miss);
        worst = fmax(worst, miss);
    }
    return worst;
}

/* A subnormal number of any length. A term that underflows can be rounded away from zero, to as much as it. */
static double random_subnormal(uint64_t *state, enum argument kind) {
    int shift = 12 + (int)(random_bits(state) % 52);
    return from_bits((random_bits(state) | UINT64_C(1) << 63) >> shift) * (kind == LOG_PROBABILITY ? -1 : 1);
}

static void check_mode(const struct mode *mode) {
    uint64_t state = 5;
    double worst = 0;
    long long ordinary = calls / (10 * LENGTH);
    for (long long round = 0; round < ordinary + ordinary / 4; round++) {
        int which = (int)(round % (FUNCTION_COUNT + 5)), is_limit = which >= FUNCTION_COUNT;
        enum argument kind = !is_limit ? FUNCTIONS[which].argument : which < FUNCTION_COUNT + 3 ? REAL : PROBABILITY;
        int64_t n = is_limit ? 1 : random_size(&state);
        double x[LENGTH];
        for (int i = 0; i < LENGTH; i++)
            x[i] = round < ordinary ? random_argument(&state, kind, n) : random_subnormal(&state, kind);
        worst = fmax(worst, check_calls(mode, which, n, x));
    }
    /* Every other entry point returns too. */
    mode->enter();
    digest((int)(calls / 1000));
    leave_mode();
    printf("  %s: at most %g ulp from the default mode's result\n", mode->name, worst);
}

void test_rounding_modes(void) {
    for (size_t i = 0; i < COUNT(MODES); i++) check_mode(&MODES[i]);
}
