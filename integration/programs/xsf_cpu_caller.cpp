// Calls through xsf::cpu. With -DWRAPPERS, xsf has declared wrappers of its own there.
#include <cstdio>

#include <smirnov_xsf.hpp>

#ifdef WRAPPERS
namespace xsf {
namespace cpu {
inline double smirnov(int n, double x) { return cephes::smirnov(n, x); }
inline float smirnov(int n, float x) { return static_cast<float>(cephes::smirnov(n, x)); }
} // namespace cpu
} // namespace xsf
#endif

int main() {
    namespace cpu = xsf::cpu;
    std::printf("%g %g %g %g %g\n", cpu::smirnov(2, 0.25), cpu::smirnovc(2, 0.25), cpu::smirnovp(2, 0.25),
                cpu::smirnovi(2, 0.6875), cpu::smirnovci(2, 0.3125));
    std::printf("%g %g %g %g %g\n", cpu::kolmogorov(0), cpu::kolmogc(0), cpu::kolmogp(0), cpu::kolmogi(1),
                cpu::kolmogci(1));
}
