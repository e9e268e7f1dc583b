/* Prints 1 if the C library's own fmod and sqrt were linked: they set errno, and Rust's copies do not. */
#include <errno.h>
#include <math.h>
#include <smirnov.h>
#include <stdio.h>

int main(void) {
    volatile double zero = 0, minus_one = -1;
    errno = 0;
    int holds = isnan(fmod(1, zero)) && errno == EDOM;
    errno = 0;
    holds &= isnan(sqrt(minus_one)) && errno == EDOM;
    printf("%d\n", holds && cbrt(minus_one) == -1 && smirnov_sf(2, 0.25) == 0.6875);
}
