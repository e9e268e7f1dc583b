// Calls through xsf's own stats.h, and receives errors as SciPy does.
#define SP_SPECFUN_ERROR
#include <cstdio>

#include <xsf/stats.h>

void xsf::set_error(const char *name, sf_error_t code, const char *, ...) {
    std::printf("%s:%s ", name, code == SF_ERROR_DOMAIN ? "domain" : "other");
}

int main() {
    std::printf("%.16g\n", xsf::smirnov(1 << 30, 1e-4));
    std::printf("%g %g %g\n", xsf::smirnovc(2, 0.25), xsf::smirnovp(2, 0.25), xsf::smirnovi(2, 0.6875));
    std::printf("%g %g %g\n", xsf::kolmogorov(0.0), xsf::kolmogc(0.0), xsf::kolmogp(0.0));
    const double nans[] = {xsf::smirnov(5, NAN), xsf::smirnov(0, 0.5), xsf::smirnovci(5, 2), xsf::kolmogi(-1.0),
                           xsf::kolmogci(2.0)};
    for (double value : nans) std::printf("%d", std::isnan(value));
    return 0;
}
