/* The tests, and the cells of rounded values. */
#include "routines.h"

static SEXP sentences_of(unsigned flags) {
    int count = 0;
    for (unsigned rest = flags; rest; rest &= rest - 1) count++;
    SEXP sentences = PROTECT(Rf_allocVector(STRSXP, count));
    for (int k = 0; flags; flags &= flags - 1)
        SET_STRING_ELT(sentences, k++, Rf_mkChar(smirnov_warning_sentence(flags & -flags)));
    UNPROTECT(1);
    return sentences;
}

/* Finishes a call, and gives its outcome as a list. A fit has two parameters. */
static SEXP listed(int status, const smirnov_outcome *r, const smirnov_options *options, const double *parameters) {
    finish(status, options);
    const char *names[] = {"statistic", "p_value", "log_p_value", "location", "sign", "reading", "correction", "log_likelihood",
                           "exact", "warnings", "parameters", ""};
    const double numbers[] = {r->statistic, r->p_value, r->log_p_value, r->location, r->sign, r->reading, r->correction,
                              r->log_likelihood};
    SEXP list = PROTECT(Rf_mkNamed(VECSXP, names));
    R_xlen_t k = 0;
    for (; k < (R_xlen_t)(sizeof numbers / sizeof *numbers); k++) SET_VECTOR_ELT(list, k, Rf_ScalarReal(numbers[k]));
    SET_VECTOR_ELT(list, k++, Rf_ScalarLogical(r->exact));
    SET_VECTOR_ELT(list, k++, sentences_of(r->flags));
    if (parameters) {
        double *own = REAL(SET_VECTOR_ELT(list, k, Rf_allocVector(REALSXP, 2)));
        own[0] = parameters[0], own[1] = parameters[1];
    }
    UNPROTECT(1);
    return list;
}

/* A null effort asks for the statistic alone, here and in `two_samples`. An infinite one asks for the exact p-value. */
static SEXP one_sample(SEXP x, SEXP given, SEXP alternative, SEXP resolution, SEXP effort) {
    smirnov_options options = start(Rf_isNull(effort) ? 1 : Rf_asReal(effort));
    options.resolution = Rf_asReal(resolution);
    struct null own;
    const smirnov_null *null = null_of(given, &own, &options);
    own.sample = REAL(x);
    smirnov_outcome outcome;
    int status = smirnov_test_counted(REAL(x), NULL, length_of(x), null, Rf_asInteger(alternative), !Rf_isNull(effort),
                                      &outcome, &options);
    return listed(status, &outcome, &options, NULL);
}

static SEXP equal_levels(SEXP x, SEXP given, SEXP alternative, SEXP resolution) {
    smirnov_options options = start(1);
    options.resolution = Rf_asReal(resolution);
    struct null own;
    smirnov_outcome outcome;
    int status = smirnov_test_equal_levels(REAL(x), length_of(x), null_of(given, &own, &options), Rf_asInteger(alternative),
                                           &outcome, &options);
    return listed(status, &outcome, &options, NULL);
}

static SEXP two_samples(SEXP x, SEXP y, SEXP alternative, SEXP effort) {
    smirnov_options options = start(Rf_isNull(effort) ? 1 : Rf_asReal(effort));
    smirnov_outcome outcome;
    int side = Rf_asInteger(alternative), ties = R_FINITE(options.effort) ? SMIRNOV_AUTO_TIES : SMIRNOV_CONDITION_ON_TIES;
    int status = Rf_isNull(effort)
        ? smirnov_two_sample_statistic_ex(REAL(x), length_of(x), REAL(y), length_of(y), side, &outcome, &options)
        : smirnov_test_two_samples_ex(REAL(x), length_of(x), REAL(y), length_of(y), side, ties, &outcome, &options);
    return listed(status, &outcome, &options, NULL);
}

static SEXP fitted(SEXP x, SEXP family, SEXP resolution) {
    smirnov_options options = start(1);
    options.resolution = Rf_asReal(resolution);
    smirnov_outcome outcome;
    double parameters[2];
    int status = smirnov_test_fitted_ex(REAL(x), length_of(x), Rf_asInteger(family), parameters, &outcome, &options);
    return listed(status, &outcome, &options, parameters);
}

/* The p-value of a fit's statistic. `family` is the code of a built-in one, or else a matrix with a column of each score. */
static SEXP fitted_p_value(SEXP n, SEXP d, SEXP family) {
    smirnov_options options = start(1);
    smirnov_outcome outcome;
    int64_t size = (int64_t)Rf_asReal(n);
    int status = Rf_isMatrix(family)
        ? smirnov_p_value_from_scores_ex(size, Rf_asReal(d), REAL(family), NULL, (size_t)Rf_ncols(family), &outcome, &options)
        : smirnov_p_value_fitted_ex(size, Rf_asReal(d), Rf_asInteger(family), &outcome, &options);
    return listed(status, &outcome, &options, NULL);
}

static SEXP score_nodes(void) {
    SEXP log_odds = Rf_allocVector(REALSXP, SMIRNOV_SCORE_NODES);
    for (int k = 0; k < SMIRNOV_SCORE_NODES; k++) REAL(log_odds)[k] = SMIRNOV_SCORE_LOG_ODDS(k);
    return log_odds;
}

/* A matrix with a row for each cell: its value, its upper edge and its count. It has none if the ties do not matter. */
static SEXP cells(SEXP x, SEXP is_fitted) {
    smirnov_cell *found = (smirnov_cell *)R_alloc(2 * length_of(x) + 1, sizeof *found);
    size_t len;
    if (smirnov_infer_cells(REAL(x), length_of(x), Rf_asLogical(is_fitted), found, &len) != 0)
        Rf_errorcall(R_NilValue, "the cells of the values could not be allocated");
    SEXP table = Rf_allocMatrix(REALSXP, (int)len, 3);
    double *column = REAL(table);
    for (size_t k = 0; k < len; k++)
        column[k] = found[k].value, column[len + k] = found[k].edge, column[2 * len + k] = (double)found[k].count;
    return table;
}

static SEXP correction(SEXP n, SEXP masses) {
    return Rf_ScalarReal(smirnov_cell_correction((int64_t)Rf_asReal(n), REAL(masses), length_of(masses)));
}

static SEXP without_noise(SEXP x) {
    SEXP merged = Rf_duplicate(x);
    if (smirnov_merge_noise(REAL(merged), length_of(merged)) != 0) Rf_errorcall(R_NilValue, "the values could not be sorted");
    return merged;
}

const R_CallMethodDef test_routines[] = {
    ROUTINE(one_sample, 5),  ROUTINE(equal_levels, 4), ROUTINE(two_samples, 4), ROUTINE(fitted, 3),        ROUTINE(fitted_p_value, 3),
    ROUTINE(score_nodes, 0), ROUTINE(cells, 2),        ROUTINE(correction, 2),  ROUTINE(without_noise, 1), {NULL, NULL, 0},
};
