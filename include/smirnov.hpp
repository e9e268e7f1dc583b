// smirnov: the Kolmogorov-Smirnov tests, for C++17. The distributions, such as smirnov_sf, are in smirnov.h.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// A sample is any range of numbers, or of std::chrono durations or time points. Bad input throws std::domain_error
// with the cause.
#ifndef SMIRNOV_HPP
#define SMIRNOV_HPP

// MSVC compiles a throw whatever its flags, and does not always define the macro.
#if defined(__cpp_exceptions) || defined(_MSC_VER)
#define SMIRNOV_THROW(exception) throw exception
#else
#error "smirnov.hpp reports errors by exceptions, which are turned off. Call the C functions of smirnov.h instead."
#define SMIRNOV_THROW(exception) (void)(exception)
#endif

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <iterator>
#include <limits>
#include <new>
#include <ratio>
#include <stdexcept>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "smirnov.h"

namespace kolmogorov_smirnov {

/// `greater` tests D+, by which the first distribution function rises above the second.
enum class alternative { two_sided = SMIRNOV_TWO_SIDED, greater = SMIRNOV_GREATER, less = SMIRNOV_LESS };

/// The p-value of two samples: that of continuous data, as in SciPy, or exact given the ties, as in R.
enum class ties { ignore = SMIRNOV_IGNORE_TIES, condition = SMIRNOV_CONDITION_ON_TIES };

/// smirnov.h gives each one's parameters.
enum class family {
    normal = SMIRNOV_NORMAL,
    lognormal = SMIRNOV_LOGNORMAL,
    exponential = SMIRNOV_EXPONENTIAL,
    gumbel = SMIRNOV_GUMBEL,
    weibull = SMIRNOV_WEIBULL,
    logistic = SMIRNOV_LOGISTIC
};

/// The fields of smirnov_outcome. `location` is the observation at which the statistic is reached, as a double. For a
/// time that is its count of ticks, and for counts it is the index of a bin.
struct [[nodiscard]] result {
    double statistic, p_value, log_p_value, location;
    int sign;
    bool exact;
    /// Every reason why the answer needs care, as a sum of the SMIRNOV_WARNING_ flags. See smirnov_warning_sentence.
    unsigned flags;
    /// The sentence of the first flag, or empty. It lasts as long as the program.
    std::string_view warning;
};

struct [[nodiscard]] fit_result : result {
    std::array<double, 2> parameters;
};

namespace detail {

template <class Range>
using element = std::decay_t<decltype(*std::begin(std::declval<Range &>()))>;

template <class Value>
inline constexpr bool is_time = false;
template <class Count, class Period>
inline constexpr bool is_time<std::chrono::duration<Count, Period>> = true;
template <class Clock, class Duration>
inline constexpr bool is_time<std::chrono::time_point<Clock, Duration>> = true;

// A number is itself, and a time is its count of ticks.
template <class Number>
Number number_of(Number value) {
    static_assert(std::is_arithmetic_v<Number>, "a sample must hold numbers, durations or time points");
    return value;
}
template <class Count, class Period>
Count number_of(std::chrono::duration<Count, Period> value) {
    return value.count();
}
template <class Clock, class Duration>
auto number_of(std::chrono::time_point<Clock, Duration> value) {
    return value.time_since_epoch().count();
}

// A number as its leading digits and a whole rest. Keys compare exactly as their numbers do, whatever their types.
using key = std::pair<long double, int>;

template <class Number>
key key_of(Number value) {
    constexpr int digits = std::numeric_limits<long double>::digits;
    if constexpr (std::is_integral_v<Number> && std::numeric_limits<Number>::digits > digits) {
        Number unit = 1;
        for (Number high = value / (Number{1} << digits); high != 0; high /= 2) unit *= 2;
        return {static_cast<long double>(value - value % unit), static_cast<int>(value % unit)};
    } else {
        return {static_cast<long double>(value), 0};
    }
}

// It reads the range once, so that a stream will do.
template <class Range>
auto numbers_of(Range &range) {
    std::vector<decltype(number_of(std::declval<element<Range>>()))> numbers;
    for (auto &&value : range) numbers.push_back(number_of(static_cast<element<Range>>(value)));
    return numbers;
}

// The numbers of a sample that is to be compared with values of the type Other. Times take the unit common to both.
template <class Other, class Range>
auto numbers_beside(Range &range) {
    static_assert(is_time<element<Range>> == is_time<Other>, "a time can be compared only with another time");
    if constexpr (is_time<element<Range>> && is_time<Other>) {
        using common = std::common_type_t<element<Range>, Other>;
        using count = typename common::rep;
        using ratio = std::ratio_divide<typename element<Range>::period, typename common::period>;
        std::vector<count> numbers;
        for (auto &&value : range) {
            if constexpr (std::is_integral_v<count>) {
                const auto own = static_cast<long double>(number_of(value));
                if (own > static_cast<long double>((std::numeric_limits<count>::max)() / ratio::num) ||
                    own < static_cast<long double>((std::numeric_limits<count>::min)() / ratio::num))
                    SMIRNOV_THROW(std::domain_error("a time overflows the finer of the two units: use the coarser"));
            }
            numbers.push_back(number_of(common(value)));
        }
        return numbers;
    } else {
        return numbers_of(range);
    }
}

// The bits of a double without its sign. Under -ffast-math, std::isnan and std::isfinite are constants, and the
// compiler may see through a plain copy too.
inline std::uint64_t magnitude_bits(const double &value) {
    std::uint64_t bits;
    std::memcpy(&bits, &value, sizeof bits);
    const volatile std::uint64_t opaque = bits;
    return opaque & (UINT64_MAX >> 1);
}
inline constexpr std::uint64_t infinity_bits = std::uint64_t{0x7ff} << 52;

inline void refuse_nan(const double &value) {
    if (magnitude_bits(value) > infinity_bits) SMIRNOV_THROW(std::domain_error("a value is NaN"));
}

template <class Number>
std::vector<double> doubles_of(const std::vector<Number> &values) {
    std::vector<double> doubles;
    doubles.reserve(values.size());
    for (Number value : values) refuse_nan(doubles.emplace_back(static_cast<double>(value)));
    return doubles;
}

// The most by which a value has moved on its way to a double.
template <class Number>
long double rounding_of(const std::vector<Number> &values, const std::vector<double> &doubles) {
    long double most = 0;
    for (std::size_t i = 0; i < values.size(); i++) {
        const key own = key_of<Number>(values[i]);
        if (magnitude_bits(doubles[i]) < infinity_bits)
            most = (std::max)(most, std::fabs(own.first - doubles[i] + own.second));
        else if (own.first != doubles[i])
            return (std::numeric_limits<long double>::max)();
    }
    return most;
}

template <class Range>
std::vector<std::int64_t> counts_of(Range &range) {
    static_assert(!is_time<element<Range>>, "counts must be numbers");
    const auto numbers = numbers_of(range);
    const std::vector<double> doubles = doubles_of(numbers);
    std::vector<std::int64_t> counts;
    for (std::size_t k = 0; k < numbers.size(); k++) {
        if (doubles[k] < 0 || doubles[k] > static_cast<double>(SMIRNOV_MAX_N) || doubles[k] != std::floor(doubles[k]))
            SMIRNOV_THROW(std::domain_error("a count is not a whole number from 0 to 2^53"));
        counts.push_back(static_cast<std::int64_t>(numbers[k]));
    }
    return counts;
}

// The library checks and scales a sum that is within 2^-30 of 1. Floats cannot come that near, so they are scaled here.
template <class Range>
std::vector<double> probabilities_of(Range &range) {
    std::vector<double> probabilities = doubles_of(numbers_of(range));
    if constexpr (std::is_same_v<element<Range>, float>) {
        // Each is rounded once or twice, by its division and perhaps by a sum.
        constexpr double allowance = 4 * static_cast<double>(std::numeric_limits<float>::epsilon());
        double total = 0;
        for (double each : probabilities) total += each;
        if (std::fabs(total - 1) <= allowance)
            for (double &each : probabilities) each /= total;
    }
    return probabilities;
}

// Throws if u = F(y) falls grossly as y rises. It returns a warning for a smaller fall that could move the p-value.
inline std::string_view check_rising(const std::vector<double> &y, const std::vector<double> &u) {
    // A sort of the whole sample would take longer than the test. A gross fall also shows among about so many values.
    constexpr std::size_t probes = 1024;
    // A fall under this may be the noise of a quadrature, even in a tail where the whole range is no greater.
    constexpr double noise = 1e-6;
    // A fall by this fraction of the function's whole range is no error of approximation.
    constexpr double gross = 0.02;
    // A fall by this multiple of 1/sqrt(n) may move a p-value near 0.05 by 5%.
    constexpr double noticeable = 0.01;

    std::vector<std::pair<double, double>> points;
    for (std::size_t i = 0; i < y.size(); i += 1 + y.size() / probes) points.emplace_back(y[i], u[i]);
    const auto ends = std::minmax_element(y.begin(), y.end());
    for (auto end : {ends.first, ends.second}) points.emplace_back(*end, u[static_cast<std::size_t>(end - y.begin())]);
    std::sort(points.begin(), points.end());
    double least = 1, greatest = 0, fall = 0;
    for (const auto &point : points) {
        least = (std::min)(least, point.second);
        greatest = (std::max)(greatest, point.second);
        fall = (std::max)(fall, greatest - point.second);
    }
    if (fall <= noise) return {};
    if (fall > gross * (greatest - least))
        SMIRNOV_THROW(std::domain_error(
            "cdf decreases, so it is no distribution function: check its sign, and that it is not a density"));
    if (fall * std::sqrt(static_cast<double>(y.size())) <= noticeable) return {};
    return "cdf decreases in places, but the p-value needs a function that never decreases";
}

// `call` takes an outcome and the options, and returns the C function's status.
template <class Call>
result checked(double effort, Call call) {
    smirnov_options options{sizeof options, effort, nullptr, nullptr, nullptr, nullptr};
    smirnov_outcome found{};
    errno = 0;
    if (call(&found, &options) != 0) {
        if (errno == ENOMEM) SMIRNOV_THROW(std::bad_alloc());
        if (errno == ENOTRECOVERABLE) SMIRNOV_THROW(std::logic_error(options.error));
        SMIRNOV_THROW(std::domain_error(options.error));
    }
    const char *warning = options.warning ? options.warning : "";
    return {found.statistic, found.p_value, found.log_p_value, found.location, found.sign, found.exact != 0,
            found.flags, warning};
}

}  // namespace detail

/// Tests a sample against a continuous distribution function, which gets each value in its own type. Its parameters
/// must not have been fitted to this sample. For dice, ratings or other discrete values, use `test_discrete`.
template <class Range, class Cdf>
result test_one_sample(Range &&sample, Cdf &&cdf, alternative side = alternative::two_sided) {
    std::vector<double> y, u;
    for (auto &&value : sample) {
        const auto number = detail::number_of(static_cast<detail::element<Range>>(value));
        detail::refuse_nan(y.emplace_back(static_cast<double>(number)));
        u.push_back(static_cast<double>(cdf(value)));
    }
    result tested = detail::checked(1, [&](smirnov_outcome *found, smirnov_options *options) {
        const int status = smirnov_test_one_sample_ex(u.data(), u.size(), static_cast<int>(side), found, options);
        if (status == 0) found->location = smirnov_observation_at(y.data(), u.data(), u.size(), found);
        return status;
    });
    if (const std::string_view warning = detail::check_rising(y, u); !warning.empty()) {
        tested.warning = warning;
        tested.exact = false;
    }
    return tested;
}

/// Tests whether two samples come from one distribution. `effort` multiplies the limit on work. Times of different
/// units are compared in their common type.
template <class First, class Second>
result test_two_samples(First &&first, Second &&second, alternative side = alternative::two_sided,
                        ties rule = ties::ignore, double effort = 1) {
    const auto a = detail::numbers_beside<detail::element<Second>>(first);
    const auto b = detail::numbers_beside<detail::element<First>>(second);
    std::vector<double> x = detail::doubles_of(a), y = detail::doubles_of(b);
    // The test needs only the order. So where a double cannot hold a value, the ranks stand in for all of them.
    std::vector<detail::key> sorted;
    if (detail::rounding_of(a, x) > 0 || detail::rounding_of(b, y) > 0) {
        for (auto value : a) sorted.push_back(detail::key_of(value));
        for (auto value : b) sorted.push_back(detail::key_of(value));
        std::sort(sorted.begin(), sorted.end());
        const auto rank = [&](auto value) {
            return static_cast<double>(std::lower_bound(sorted.begin(), sorted.end(), detail::key_of(value)) - sorted.begin());
        };
        std::transform(a.begin(), a.end(), x.begin(), rank);
        std::transform(b.begin(), b.end(), y.begin(), rank);
    }
    result found = detail::checked(effort, [&](smirnov_outcome *outcome, smirnov_options *options) {
        return smirnov_test_two_samples_ex(x.data(), x.size(), y.data(), y.size(), static_cast<int>(side),
                                           static_cast<int>(rule), outcome, options);
    });
    if (!sorted.empty()) {
        const detail::key at = sorted.at(static_cast<std::size_t>(found.location));
        found.location = static_cast<double>(at.first + at.second);
    }
    return found;
}

/// Tests `counts[k]` values in bin k against a distribution that gives that bin `probabilities[k]`. The bins are in
/// rising order, and the probabilities must not have been fitted to these counts.
template <class Counts, class Probabilities>
result test_discrete(Counts &&counts, Probabilities &&probabilities, alternative side = alternative::two_sided,
                     double effort = 1) {
    const std::vector<std::int64_t> observed = detail::counts_of(counts);
    const std::vector<double> expected = detail::probabilities_of(probabilities);
    if (observed.size() != expected.size())
        SMIRNOV_THROW(std::domain_error("the lengths differ: pass one count and one probability for each bin"));
    return detail::checked(effort, [&](smirnov_outcome *outcome, smirnov_options *options) {
        return smirnov_test_discrete_ex(observed.data(), expected.data(), observed.size(), static_cast<int>(side),
                                        outcome, options);
    });
}

/// `test_two_samples` for two sets of counts in the same rising bins. Bins are ties, so it conditions on them.
template <class First, class Second>
result test_two_histograms(First &&first, Second &&second, alternative side = alternative::two_sided,
                           ties rule = ties::condition, double effort = 1) {
    const std::vector<std::int64_t> a = detail::counts_of(first), b = detail::counts_of(second);
    if (a.size() != b.size()) SMIRNOV_THROW(std::domain_error("the lengths differ: pass two counts for each bin"));
    return detail::checked(effort, [&](smirnov_outcome *outcome, smirnov_options *options) {
        return smirnov_test_two_histograms_ex(a.data(), b.data(), a.size(), static_cast<int>(side),
                                              static_cast<int>(rule), outcome, options);
    });
}

/// Fits a family to a sample of unrounded values, and tests the same sample against the result, on both sides. For
/// times, the parameters are in ticks.
template <class Range>
fit_result test_fitted(Range &&sample, family kind = family::normal) {
    const auto values = detail::numbers_of(sample);
    const std::vector<double> x = detail::doubles_of(values);
    // Values that are rounded by 2^-16 of their range may move the p-value of some thousands of them by 1%.
    if (const long double rounding = detail::rounding_of(values, x); rounding > 0) {
        const auto [least, greatest] = std::minmax_element(x.begin(), x.end());
        if (rounding > (*greatest - *least) / 65536)
            SMIRNOV_THROW(std::domain_error("the values are too close together for doubles: subtract a number near them"));
    }
    std::array<double, 2> parameters{};
    const result found = detail::checked(1, [&](smirnov_outcome *outcome, smirnov_options *options) {
        return smirnov_test_fitted_ex(x.data(), x.size(), static_cast<int>(kind), parameters.data(), outcome, options);
    });
    return {found, parameters};
}

}  // namespace kolmogorov_smirnov

#undef SMIRNOV_THROW

#endif
