// c++ critical_values.cpp $(pkg-config --cflags --libs smirnov)
#include <cerrno>
#include <cstdint>
#include <iomanip>
#include <iostream>
#include <system_error>
#include <vector>

#include <smirnov.h>

std::vector<double> critical_values(std::int64_t n, std::vector<double> levels) {
    if (smirnov_isf_array(n, levels.data(), levels.data(), levels.size()) != 0)
        throw std::system_error(EDOM, std::generic_category(), "critical_values");
    return levels;
}

int main() {
    std::cout << std::setprecision(17) << smirnov_sf(3000000000, 1e-5) << '\n';
    for (double x : critical_values(1000000, {0.05, 0.01})) std::cout << x << '\n';
}
