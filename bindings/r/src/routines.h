/* What the package's C files share. The R code has checked the types and lengths of each routine's arguments. */

/* Without this, R's headers make `error` a macro, and the options have a field of that name. */
#define R_NO_REMAP
#include <R.h>
#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>
#include <Rinternals.h>

#include "smirnov.h"

/* The R functions of a null. Each takes the points, and returns a double for each. It gets NULL for the sample itself,
 * which R has in its own class. */
struct null {
    smirnov_null native;
    SEXP cdf, sf, pmf, quantile, continuation;
    const double *sample;
};

/* Makes the options of a call, and protects one object, which `finish` releases. */
attribute_hidden smirnov_options start(double effort);
/* Raises R's error if the call has failed, or goes on with a jump that a callback caught. */
attribute_hidden void finish(int has_failed, const smirnov_options *options);
/* Reads the list that `native_null` makes in R into `own`, for a call with these options. */
attribute_hidden const smirnov_null *null_of(SEXP given, struct null *own, const smirnov_options *options);

static inline size_t length_of(SEXP vector) { return (size_t)XLENGTH(vector); }

#define ROUTINE(name, arguments) {#name, (DL_FUNC)(void (*)(void))name, arguments}
/* Each file's routines, and then an entry of zeros. */
extern attribute_hidden const R_CallMethodDef test_routines[], decision_routines[], distribution_routines[];
