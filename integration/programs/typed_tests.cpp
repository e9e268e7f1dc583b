// smirnov.hpp, with values that are counted by hand. It prints the line of each check that fails.
#include <smirnov.hpp>

#include <cstdio>
#include <list>
#include <string>

namespace ks = kolmogorov_smirnov;

static int failures = 0;
#define CHECK(condition) ((condition) ? 0 : (failures++, std::printf("line %d\n", __LINE__)))

template <class Call>
static bool refuses(Call call, const char *cause) {
    try {
        (void)call();
    } catch (const std::domain_error &error) {
        return std::string(error.what()).find(cause) != std::string::npos;
    }
    return false;
}

int main() {
    const float values[] = {5, 1.25, 2.5, 3.75};
    const auto tenth = [](double x) { return x / 10; };
    const ks::result one = ks::test_one_sample(values, tenth, ks::alternative::greater);
    CHECK(one.statistic == 0.5 && one.p_value == 0.09375 && one.location == 5 && one.exact && one.warning.empty());

    // Of the ten orders of two values and three, two keep the samples apart.
    CHECK(ks::test_two_samples(std::list<int>{1, 2}, std::array<double, 3>{3, 4, 5}).p_value == 0.2);
    const std::int64_t t = 1700000000000000000;
    const std::vector<std::int64_t> early{t + 1, t + 2}, negative{-t - 2, -t - 1};
    const std::vector<std::uint64_t> late{t + 3, t + 4, UINT64_MAX};
    const ks::result times = ks::test_two_samples(early, late, ks::alternative::greater, ks::ties::condition);
    CHECK(times.statistic == 1 && times.p_value == 0.1 && times.location == 1.7e18);
    CHECK(ks::test_two_samples(early, std::vector<double>(3, 1.7e18)).sign == -1);
    CHECK(ks::test_two_samples(negative, std::vector<double>(3, -1.7e18)).sign == 1);

    CHECK(ks::test_fitted(std::vector<int>{1, 2, 3, 6}, ks::family::exponential).parameters[1] == 3);
    std::vector<int> rounded;
    for (int i = 0; i < 400; i++) rounded.push_back(i % 7 + i % 5);
    CHECK(!ks::test_fitted(rounded).warning.empty());

    CHECK(refuses([] { return ks::test_fitted(std::vector<int>{1, 2}); }, "too few"));
    CHECK(refuses([&] { return ks::test_fitted(std::vector<std::int64_t>{t + 1, t + 300, t + 700, t + 999}); }, "subtract"));
    CHECK(refuses([&] { return ks::test_two_samples(early, std::vector<double>{NAN}); }, "NaN"));
    CHECK(refuses([&] { return ks::test_one_sample(std::vector<double>{20}, tenth); }, ""));
    CHECK(refuses([&] { return ks::test_one_sample(std::vector<double>{}, tenth); }, ""));
#ifdef SWAPPED
    (void)ks::test_two_samples(early, late, ks::ties::condition, ks::alternative::greater);
#endif
    return failures;
}
