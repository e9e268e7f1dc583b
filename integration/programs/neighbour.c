#include <smirnov.h>
#include <stdio.h>

int catches_its_panic(void);

int main(void) {
    printf("%g %d\n", smirnov_sf(2, 0.25), catches_its_panic());
    return 0;
}
