// Calls through xsf::cpu. With -DWRAPPERS that has overloads of its own, in the shape of xsf/cpu/stats.h:
// the one for double calls cephes, and the one for float calls the one for double, unqualified.
#include <cstdio>

#include <smirnov_xsf.hpp>

#define FINITE(name) \
    inline double name(int n, double x) { return cephes::name(n, x); } \
    inline float name(int n, float x) { return float(name(n, double(x))); }
#define LIMIT(name) \
    inline double name(double x) { return cephes::name(x); } \
    inline float name(float x) { return float(name(double(x))); }

namespace xsf {
namespace cpu {
#ifdef WRAPPERS
FINITE(smirnov) FINITE(smirnovc) FINITE(smirnovp) FINITE(smirnovi) FINITE(smirnovci)
LIMIT(kolmogorov) LIMIT(kolmogc) LIMIT(kolmogp) LIMIT(kolmogi) LIMIT(kolmogci)
#endif

template <class Real> void print() {
    std::printf("%g %g %g %g %g\n", smirnov(2, Real(0.25)), smirnovc(2, Real(0.25)), smirnovp(2, Real(0.25)),
                cpu::smirnovi(2, Real(0.6875)), cpu::smirnovci(2, Real(0.3125)));
    std::printf("%g %g %g %g %g\n", kolmogorov(Real(0)), kolmogc(Real(0)), kolmogp(Real(0)), cpu::kolmogi(Real(1)),
                cpu::kolmogci(Real(1)));
}
} // namespace cpu
} // namespace xsf

int main() {
    xsf::cpu::print<double>();
    xsf::cpu::print<float>();
    double (*by_address)(int, double) = &xsf::cpu::smirnov;
    return by_address(2, 0.25) != 0.6875;
}
