/* Calls the ten cephes names, and nothing else. */
#include <smirnov.h>

int main(int count, char **words) {
    double x = 0.5 / count;
    (void)words;
    return smirnov(9, x) + smirnovc(9, x) + smirnovp(9, x) + smirnovi(9, x) + smirnovci(9, x) + kolmogorov(x) +
               kolmogc(x) + kolmogp(x) + kolmogi(x) + kolmogci(x) < 0;
}
