/* Bands, power, sample sizes and the distance. */
#include "routines.h"

static int64_t size_of(SEXP n) { return (int64_t)Rf_asReal(n); }

static SEXP as_matrix(void *data) {
    const smirnov_band *band = data;
    SEXP table = PROTECT(Rf_allocMatrix(REALSXP, (int)band->len, 3));
    double *column = REAL(table);
    for (size_t k = 0, len = band->len; k < len; k++)
        column[k] = band->steps[k].x, column[len + k] = band->steps[k].lower, column[2 * len + k] = band->steps[k].upper;
    SEXP name = Rf_install("coverage");
    Rf_setAttrib(table, name, Rf_ScalarReal(band->coverage));
    UNPROTECT(1);
    return table;
}

static void free_band(void *band) { smirnov_band_free(band); }

/* The band around a sample, or with a null the band around that for a sample of this size. */
static SEXP band(SEXP sample_or_size, SEXP given, SEXP alpha, SEXP method, SEXP alternative) {
    smirnov_options options = start(1);
    struct null own;
    smirnov_band found;
    const double level = Rf_asReal(alpha);
    const int shape = Rf_asInteger(method), side = Rf_asInteger(alternative);
    finish(Rf_isNull(given)
               ? smirnov_ecdf_band(REAL(sample_or_size), length_of(sample_or_size), level, shape, side, &found, &options)
               : smirnov_null_band(size_of(sample_or_size), null_of(given, &own, &options), level, shape, side, &found, &options),
           &options);
    return R_ExecWithCleanup(as_matrix, &found, free_band, &found);
}

static SEXP number(double found, const smirnov_options *options) {
    finish(ISNAN(found), options);
    return Rf_ScalarReal(found);
}

static SEXP two_sample_critical_value(SEXP x, SEXP y, SEXP alpha, SEXP alternative) {
    smirnov_options options = start(1);
    return number(smirnov_two_sample_critical_value(REAL(x), length_of(x), REAL(y), length_of(y), Rf_asReal(alpha),
                                                    Rf_asInteger(alternative), &options), &options);
}

static SEXP power(SEXP n, SEXP null, SEXP truth, SEXP alpha, SEXP alternative) {
    smirnov_options options = start(1);
    struct null a, b;
    return number(smirnov_power(size_of(n), null_of(null, &a, &options), null_of(truth, &b, &options), Rf_asReal(alpha),
                                Rf_asInteger(alternative), &options), &options);
}

static SEXP sample_size(SEXP null, SEXP truth, SEXP target, SEXP alpha, SEXP alternative) {
    smirnov_options options = start(1);
    struct null a, b;
    int64_t n = smirnov_sample_size(null_of(null, &a, &options), null_of(truth, &b, &options), Rf_asReal(target),
                                    Rf_asReal(alpha), Rf_asInteger(alternative), &options);
    return number(n < 0 ? R_NaN : (double)n, &options);
}

static SEXP two_sample_power(SEXP m, SEXP n, SEXP first, SEXP second, SEXP alpha, SEXP alternative, SEXP draws, SEXP seed) {
    smirnov_options options = start(1);
    struct null a, b;
    return number(smirnov_two_sample_power(size_of(m), size_of(n), null_of(first, &a, &options), null_of(second, &b, &options),
                                           Rf_asReal(alpha), Rf_asInteger(alternative), size_of(draws), (uint64_t)size_of(seed),
                                           &options), &options);
}

static SEXP pair(double first, double second) {
    SEXP both = Rf_allocVector(REALSXP, 2);
    REAL(both)[0] = first, REAL(both)[1] = second;
    return both;
}

static SEXP two_sample_sizes(SEXP first, SEXP second, SEXP target, SEXP alpha, SEXP ratio, SEXP alternative, SEXP seed) {
    smirnov_options options = start(1);
    struct null a, b;
    int64_t sizes[2];
    finish(smirnov_two_sample_sizes(null_of(first, &a, &options), null_of(second, &b, &options), Rf_asReal(target), Rf_asReal(alpha),
                                    Rf_asReal(ratio), Rf_asInteger(alternative), (uint64_t)size_of(seed), sizes, &options),
           &options);
    return pair((double)sizes[0], (double)sizes[1]);
}

static SEXP distance_interval(SEXP d, SEXP n, SEXP m, SEXP alpha) {
    double ends[2];
    if (smirnov_distance_interval(Rf_asReal(d), size_of(n), size_of(m), Rf_asReal(alpha), ends) != 0)
        Rf_errorcall(R_NilValue, "'statistic' must be from 0 to 1");
    return pair(ends[0], ends[1]);
}

const R_CallMethodDef decision_routines[] = {
    ROUTINE(band, 5),             ROUTINE(two_sample_critical_value, 4), ROUTINE(power, 5),             ROUTINE(sample_size, 5),
    ROUTINE(two_sample_power, 8), ROUTINE(two_sample_sizes, 7),          ROUTINE(distance_interval, 4), {NULL, NULL, 0},
};
