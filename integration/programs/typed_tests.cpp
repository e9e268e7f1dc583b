// smirnov.hpp, with values that come from counting outcomes. It prints the line of each check that fails.
#include <smirnov.hpp>

#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <list>
#include <sstream>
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

static void check_functions_that_fall() {
    std::vector<double> values;
    for (int i = 0; i < 5000; i++) values.push_back((i * 1237 % 5000 + 0.5) / 5000);
    CHECK(refuses([&] { return ks::test_one_sample(values, [](double x) { return 1 - x; }); }, "decreases"));
    CHECK(refuses([&] { return ks::test_one_sample(values, [](double x) { return 4 * x * (1 - x); }); }, "density"));
    CHECK(refuses([&] { return ks::test_one_sample(values, [](double x) { return x - (x > 0.5) / 100.0; }); }, "decreases"));
    CHECK(ks::test_one_sample(values, [](double x) { return x; }).warning.empty());
}

static void check_counts() {
    // Of the 6^3 ways to roll three dice, two have D = 5/6.
    const int sixes[] = {0, 0, 0, 0, 0, 3};
    const ks::result dice = ks::test_discrete(sixes, std::vector<double>(6, 1.0 / 6));
    CHECK(std::fabs(dice.p_value * 108 - 1) < 1e-15 && dice.location == 5 && dice.exact && dice.warning.empty());
    CHECK(std::fabs(ks::test_discrete(sixes, std::vector<float>(6, 1.0f / 6)).p_value * 108 - 1) < 1e-15);
    CHECK(ks::test_two_histograms(std::list<unsigned>{2, 0}, std::vector<double>{0, 3}).p_value == 0.1);
    CHECK(refuses([&] { return ks::test_discrete(sixes, std::vector<double>(5, 0.2)); }, "lengths"));
    CHECK(refuses([&] { return ks::test_discrete(sixes, std::vector<float>(6, 0.2f)); }, "add up"));
    CHECK(refuses([&] { return ks::test_two_histograms(sixes, std::vector<double>(6, 0.5)); }, "whole"));
    CHECK(refuses([&] { return ks::test_two_histograms(sixes, std::vector<std::uint64_t>(6, UINT64_MAX)); }, "whole"));
}

static void check_times() {
    using namespace std::chrono;
    const seconds slow[] = {3s, 4s, 5s};
    const milliseconds quick[] = {1000ms, 2999ms};
    const ks::result waits = ks::test_two_samples(quick, slow, ks::alternative::greater);
    CHECK(waits.p_value == 0.1 && waits.location == 2999);
    const time_point<system_clock, seconds> now(1700000000s);
    CHECK(ks::test_two_samples(std::vector{now + 1ns, now + 2ns}, std::vector{now, now, now}).sign == -1);
    CHECK(ks::test_one_sample(slow, [](seconds wait) { return wait / 8.0s; }).statistic == 0.375);
    CHECK(ks::test_fitted(slow, ks::family::exponential).parameters[1] == 4);
    CHECK(refuses([] { return ks::test_two_samples(std::vector{hours(3000000)}, std::vector{1ns}); }, "overflows"));
#ifdef MIXED
    (void)ks::test_two_samples(slow, std::vector{1.0});
#endif
}

static double normal(long double z) { return std::erfc(-static_cast<double>(z) / std::sqrt(2.0)) / 2; }

static void check_defaults() {
    using namespace std::chrono;
    // Fisher's exact test of the table (30, 10; 20, 20).
    std::vector<int> first(40), second(40);
    std::fill_n(first.begin(), 10, 1);
    std::fill_n(second.begin(), 20, 1);
    const ks::result tied = ks::test_two_samples(first, second);
    CHECK(std::fabs(tied.p_value - 0.036834833076223) < 1e-14 && tied.method == "two samples; conditioned on ties");

    // Each whole number has the count that a normal distribution gives its cell, so D is under 1/n.
    std::vector<int> rounded;
    std::vector<seconds> waits;
    for (int k = -20; k <= 20; k++)
        while (static_cast<double>(rounded.size()) + 0.5 < 1000 * normal((k + 0.5) / 3)) rounded.push_back(k);
    for (int k : rounded) waits.emplace_back(k);
    const auto fits = [](const ks::result &found) { return found.statistic < 0.001 && found.warning.empty(); };
    const auto real = [](double x) { return normal(x / 3); };
    const ks::result inferred = ks::test_one_sample(rounded, real);
    CHECK(fits(inferred) && !inferred.exact && inferred.method == "one sample; values read as rounded");
    CHECK(ks::test_one_sample(rounded, real, ks::alternative::two_sided, 1).exact);
    CHECK(ks::test_one_sample(rounded, real, ks::alternative::two_sided, 0).p_value < 0.001);
    CHECK(fits(ks::test_one_sample(rounded, [](auto x) { return normal(x / 3.0); })));
    CHECK(fits(ks::test_one_sample(rounded, [](int k) { return normal((k + 0.5) / 3); })));
    CHECK(fits(ks::test_one_sample(waits, [](auto wait) { return normal(wait / 3.0s); })));
    CHECK(refuses([&] { return ks::test_one_sample(waits, [](seconds wait) { return normal(wait / 3.0s); }); }, "finer"));
    CHECK(fits(ks::test_one_sample(waits, [](duration<double> wait) { return normal(wait / 3.0s); })));
    CHECK(fits(ks::test_one_sample(waits, [](milliseconds wait) { return normal(wait / 3.0s); })));
    CHECK(ks::test_fitted(rounded).p_value > 0.9 && ks::test_fitted(rounded, ks::family::normal, 1).p_value > 0.9);
    CHECK(ks::test_fitted(rounded, ks::family::normal, 0).p_value < 1e-6);

    const auto only_whole = [](double x) { return x > std::floor(x) ? throw std::domain_error("own") : normal(x); };
    CHECK(refuses([&] { return ks::test_one_sample(rounded, only_whole); }, "own"));
}

static ks::distribution family(const std::string &name, double p) {
    ks::distribution null = ks::discrete(nullptr);
    null.pmf = [name, p](double k) {
        if (name == "geometric") return p * std::pow(1 - p, k);
        double mass = name == "poisson" ? std::exp(-p) : std::pow(1 - p, 10);
        for (double j = 1; j <= k && mass > 0; j++) mass *= name == "poisson" ? p / j : (11 - j) / j * p / (1 - p);
        return mass;
    };
    return null;
}

// The cases that the tests of every language read.
static void check_cases(const char *path) {
    std::ifstream file(path);
    std::string question, name, side_name, text;
    std::getline(file, text);
    double parameter, other, alpha, expected;
    int n, count = 0;
    while (file >> question >> name >> parameter >> other >> side_name >> n >> alpha >> expected >> text) {
        const ks::distribution null = family(name, parameter);
        const auto side = side_name == "less" ? ks::alternative::less : side_name == "greater" ? ks::alternative::greater : ks::alternative::two_sided;
        std::vector<int> sample;
        for (std::istringstream values(text); std::getline(values, text, ',');) sample.push_back(std::stoi(text));
        const double found = question == "test"           ? ks::test_sample(sample, null, side).p_value
                             : question == "equal-levels" ? ks::test_equal_levels(sample, null, side).p_value
                             : question == "critical"     ? ks::critical_value(n, null, alpha, side)
                             : question == "power"        ? ks::power(n, null, family(name, other), alpha, side)
                                                          : ks::null_band(n, null, alpha).coverage;
        CHECK(std::fabs(found / expected - 1) < 1e-11);
        count++;
    }
    CHECK(count > 80);
}

static void check_decisions() {
    const ks::distribution coin = ks::listed({0.5, 0.5}), null = ks::continuous(normal);
    CHECK(ks::p_value(5, 0.5, coin).p_value == 0.0625);
    CHECK(ks::sample_size(null, ks::continuous([](double x) { return normal(x - 0.5); })) == 43);
    CHECK(ks::ecdf_band(std::vector{7}, 0.25, ks::band_method::ks, ks::alternative::greater).steps.at(1).lower == 0.25);
    // Five tosses of a coin are told from five tails if four of them or all are heads.
    CHECK(std::abs(ks::two_sample_power(5, 5, coin, ks::listed({1})) - 6.0 / 32) < 0.016);
    CHECK(ks::two_sample_sizes(coin, ks::listed({1}), 0.1)[1] == 5);
    CHECK(ks::distance_interval(0.9, 1, 0, 0.5)[1] == 1);
    CHECK(refuses([&] { return ks::power(5, coin, ks::continuous([](double) -> double { throw std::domain_error("own"); }), 0.1); }, "own"));
    CHECK(refuses([&] { return ks::null_band(5, ks::listed({0.5, 0.5}, {1})); }, "lengths"));
    CHECK(refuses([&] { return ks::critical_value(0, coin); }, "size"));
}

int main(int, char **arguments) {
    check_cases(arguments[1]);
    check_decisions();
    check_functions_that_fall();
    check_counts();
    check_times();
    check_defaults();
    // They are made at run time, so that -ffast-math cannot assume them away.
    const double nan = std::strtod("nan", nullptr), infinity = std::strtod("inf", nullptr);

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

    CHECK(refuses([] { return ks::test_fitted(std::vector<int>{1, 2}); }, "too few"));
    CHECK(refuses([&] { return ks::test_fitted(std::vector<std::int64_t>{t + 1, t + 300, t + 700, t + 999}); }, "subtract"));
    CHECK(refuses([&] { return ks::test_two_samples(early, std::vector<double>{nan, 1}); }, "NaN"));
    CHECK(refuses([&] { return ks::test_one_sample(std::vector<double>{nan}, [](double) { return 0.5; }); }, "NaN"));
    CHECK(ks::test_two_samples(early, std::vector<double>{infinity, infinity, infinity}).p_value == 0.1);
    CHECK(refuses([&] { return ks::test_one_sample(std::vector<double>{20}, tenth); }, ""));
    CHECK(refuses([&] { return ks::test_one_sample(std::vector<double>{}, tenth); }, ""));
#ifdef SWAPPED
    (void)ks::test_two_samples(early, late, ks::ties::condition, ks::alternative::greater);
#endif
    return failures;
}
