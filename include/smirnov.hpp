// smirnov: the Kolmogorov-Smirnov tests, for C++17. The laws, such as smirnov_sf, are in smirnov.h.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// A sample is any range of numbers. Bad input throws std::domain_error with the cause.
#ifndef SMIRNOV_HPP
#define SMIRNOV_HPP

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <cstdint>
#include <iterator>
#include <limits>
#include <new>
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

/// The fields of smirnov_outcome. `location` is the observation at which the statistic is reached, as a double.
struct [[nodiscard]] result {
    double statistic, p_value, log_p_value, location;
    int sign;
    bool exact;
    /// Why the answer needs care, or empty. It lasts as long as the program.
    std::string_view warning;
};

struct [[nodiscard]] fit_result : result {
    std::array<double, 2> parameters;
};

namespace detail {

template <class Range>
using element = std::decay_t<decltype(*std::begin(std::declval<Range &>()))>;

// A number as its leading digits and a whole rest. Keys compare exactly as their numbers do, whatever their types.
using key = std::pair<long double, int>;

template <class Number>
key key_of(Number value) {
    static_assert(std::is_arithmetic_v<Number>, "a sample must hold numbers: for a time, pass its count()");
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
std::vector<element<Range>> values_of(Range &range) {
    std::vector<element<Range>> values;
    for (auto &&value : range) values.push_back(value);
    return values;
}

// The most by which a value moves on its way to a double.
template <class Number>
long double rounding_of(const std::vector<Number> &values) {
    long double most = 0;
    for (Number value : values) {
        const key own = key_of(value);
        if (std::isfinite(own.first))
            most = (std::max)(most, std::fabs(own.first - static_cast<double>(own.first) + own.second));
    }
    return most;
}

template <class Number>
std::vector<double> doubles_of(const std::vector<Number> &values) {
    std::vector<double> doubles;
    doubles.reserve(values.size());
    for (Number value : values) doubles.push_back(static_cast<double>(value));
    return doubles;
}

// `call` takes an outcome and the options, and returns the C function's status.
template <class Call>
result checked(double effort, Call call) {
    smirnov_options options{sizeof options, effort, nullptr, nullptr, nullptr, nullptr};
    smirnov_outcome found{};
    errno = 0;
    if (call(&found, &options) != 0) {
        if (errno == ENOMEM) throw std::bad_alloc();
        const char *cause = options.error ? options.error : "a value is NaN";
        if (errno == ENOTRECOVERABLE) throw std::logic_error(cause);
        throw std::domain_error(cause);
    }
    const char *warning = options.warning ? options.warning : "";
    return {found.statistic, found.p_value, found.log_p_value, found.location, found.sign, found.exact != 0, warning};
}

}  // namespace detail

/// Tests a sample against a continuous distribution function, which gets each value in its own type. Its parameters
/// must not have been fitted to this sample.
template <class Range, class Cdf>
result test_one_sample(Range &&sample, Cdf &&cdf, alternative side = alternative::two_sided) {
    std::vector<double> y, u;
    for (auto &&value : sample) {
        y.push_back(static_cast<double>(detail::key_of<detail::element<Range>>(value).first));
        if (std::isnan(y.back())) throw std::domain_error("a value is NaN");
        u.push_back(static_cast<double>(cdf(value)));
    }
    return detail::checked(1, [&](smirnov_outcome *found, smirnov_options *options) {
        const int status = smirnov_test_one_sample_ex(u.data(), u.size(), static_cast<int>(side), found, options);
        if (status == 0) found->location = smirnov_observation_at(y.data(), u.data(), u.size(), found);
        return status;
    });
}

/// Tests whether two samples come from one distribution. `effort` multiplies the limit on work.
template <class First, class Second>
result test_two_samples(First &&first, Second &&second, alternative side = alternative::two_sided,
                        ties rule = ties::ignore, double effort = 1) {
    const auto a = detail::values_of(first);
    const auto b = detail::values_of(second);
    std::vector<double> x = detail::doubles_of(a), y = detail::doubles_of(b);
    // The test needs only the order. So where a double cannot hold a value, the ranks stand in for all of them.
    std::vector<detail::key> sorted;
    const auto has_nan = [](const std::vector<double> &each) {
        return std::any_of(each.begin(), each.end(), [](double value) { return std::isnan(value); });
    };
    if ((detail::rounding_of(a) > 0 || detail::rounding_of(b) > 0) && !has_nan(x) && !has_nan(y)) {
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

/// Fits a family to a sample of unrounded values, and tests the same sample against the result, on both sides.
template <class Range>
fit_result test_fitted(Range &&sample, family kind = family::normal) {
    const auto values = detail::values_of(sample);
    const std::vector<double> x = detail::doubles_of(values);
    // Values that are rounded by 2^-16 of their range may move the p-value of some thousands of them by 1%.
    if (const long double rounding = detail::rounding_of(values); rounding > 0) {
        const auto [least, greatest] = std::minmax_element(x.begin(), x.end());
        if (rounding * 65536 > *greatest - *least)
            throw std::domain_error("the values are too close together for doubles: subtract a number near them");
    }
    std::array<double, 2> parameters{};
    const result found = detail::checked(1, [&](smirnov_outcome *outcome, smirnov_options *options) {
        return smirnov_test_fitted_ex(x.data(), x.size(), static_cast<int>(kind), parameters.data(), outcome, options);
    });
    return {found, parameters};
}

}  // namespace kolmogorov_smirnov

#endif
