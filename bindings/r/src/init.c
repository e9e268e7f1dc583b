/* What R and the linker need of the package. */
#include "routines.h"

/* Nothing in the library unwinds. With GNU's linkers this stands in for Rust's personality routine, so that Rust's runtime is
 * left out, with its calls of `abort`. */
attribute_hidden void smirnov_personality(void) {}

void R_init_smirnov(DllInfo *library) {
    /* R copies the entries, so one table of them all need not outlast this call. */
    enum { MOST_ROUTINES = 32 };
    R_CallMethodDef all[MOST_ROUTINES + 1] = {{NULL, NULL, 0}};
    const R_CallMethodDef *tables[] = {test_routines, decision_routines, distribution_routines};
    for (size_t table = 0, count = 0; table < sizeof tables / sizeof *tables; table++)
        for (const R_CallMethodDef *each = tables[table]; each->name && count < MOST_ROUTINES; each++) all[count++] = *each;
    R_registerRoutines(library, NULL, all, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
    R_forceSymbols(library, TRUE);
}
