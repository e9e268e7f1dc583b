#include <stdlib.h>
#include <string.h>

#include "harness.h"

/* The arrays are exactly as long as needed, so that a memory checker sees any overrun. */
static void check_length(uint64_t *state, const struct function *f, size_t len) {
    int64_t n = random_size(state);
    double *in = calloc(len, sizeof *in), *out = calloc(len, sizeof *in), *same = calloc(len, sizeof *in);
    for (size_t i = 0; i < len; i++) same[i] = in[i] = random_argument(state, f->argument, n);
    CHECK_CALL(f->array(n, in, out, len), 0, UNTOUCHED);
    CHECK_CALL(f->array(n, same, same, len), 0, UNTOUCHED);
    for (size_t i = 0; i < len; i++) CHECK(same_bits(out[i], f->scalar(n, in[i])) && same_bits(same[i], out[i]));

    /* Each output in turn overwrites the input, is written apart, or is skipped. */
    double *outputs[3] = {NULL, NULL, NULL};
    size_t over = len % 3, apart = (len + 1) % 3;
    outputs[over] = memcpy(same, in, len * sizeof *in);
    outputs[apart] = out;
    CHECK_CALL(smirnov_sf_cdf_pdf_array(n, same, outputs[SF], outputs[CDF], outputs[PDF], len), 0, UNTOUCHED);
    for (size_t i = 0; i < len; i++) {
        CHECK(same_bits(same[i], FUNCTIONS[over].scalar(n, in[i])));
        CHECK(same_bits(out[i], FUNCTIONS[apart].scalar(n, in[i])));
    }
    free(in);
    free(out);
    free(same);
}

void test_arrays(void) {
    uint64_t state = 2;
    for (int f = 0; f < FUNCTION_COUNT; f++)
        for (size_t len = 1; len <= 70; len++) check_length(&state, &FUNCTIONS[f], len);
}

void test_array_errors(void) {
    for (const struct function *f = FUNCTIONS; f < FUNCTIONS + FUNCTION_COUNT; f++) {
        double good = f->argument == LOG_PROBABILITY ? -0.5 : 0.001, right = f->scalar(1000000, good);
        double in[3] = {good, NAN, good}, out[3] = {0};
        CHECK_CALL(f->array(1000000, in, out, 3), -1, UNTOUCHED);
        CHECK(out[0] == right && isnan(out[1]) && out[2] == right);
        if (f->argument != REAL) {
            in[0] = 2;
            CHECK_CALL(f->array(1000000, in, out, 3), -1, EDOM);
            CHECK(isnan(out[0]) && isnan(out[1]) && out[2] == right);
        }
        CHECK_CALL(f->array(5, NULL, NULL, 0), 0, UNTOUCHED);
        CHECK_CALL(f->array(5, NULL, out, 3), -1, EINVAL);
        CHECK_CALL(f->array(5, in, NULL, 3), -1, EINVAL);
        CHECK(out[2] == right);
        CHECK_CALL(f->array(0, in, out, 3), -1, EDOM);
        CHECK(isnan(out[0]) && isnan(out[2]));
    }
    double x[2] = {0.25, NAN}, sf[2], pdf[2];
    CHECK_CALL(smirnov_sf_cdf_pdf_array(2, x, sf, NULL, pdf, 2), -1, UNTOUCHED);
    CHECK(sf[0] == 0.6875 && pdf[0] == 1.5 && isnan(sf[1]) && isnan(pdf[1]));
    CHECK_CALL(smirnov_sf_cdf_pdf_array(SMIRNOV_MAX_N + 1, x, sf, NULL, pdf, 1), -1, EDOM);
    CHECK(isnan(sf[0]) && isnan(pdf[0]));
    CHECK_CALL(smirnov_sf_cdf_pdf_array(2, NULL, sf, NULL, pdf, 2), -1, EINVAL);
    CHECK_CALL(smirnov_sf_cdf_pdf_array(2, NULL, NULL, NULL, NULL, 0), 0, UNTOUCHED);
    CHECK_CALL(smirnov_sf_cdf_pdf_array(2, x, NULL, NULL, NULL, 1), 0, UNTOUCHED);
}
