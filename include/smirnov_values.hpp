// smirnov: how smirnov.hpp turns a range of numbers or times into what the C functions take. Include that header.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef SMIRNOV_VALUES_HPP
#define SMIRNOV_VALUES_HPP

// MSVC compiles a throw whatever its flags, and does not always define the macro.
#if defined(__cpp_exceptions) || defined(_MSC_VER)
#define SMIRNOV_HAS_EXCEPTIONS
#define SMIRNOV_THROW(exception) throw exception
#else
#error "smirnov.hpp reports errors by exceptions, which are turned off. Call the C functions of smirnov.h instead."
#define SMIRNOV_THROW(exception) (void)(exception)
#endif

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <functional>
#include <iterator>
#include <limits>
#include <ratio>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

#include "smirnov.h"

namespace kolmogorov_smirnov::detail {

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

// Values that are rounded by 2^-16 of their range may move the p-value of some thousands of them by 1%.
template <class Number>
bool are_blurred(const std::vector<Number> &values, const std::vector<double> &doubles) {
    const long double rounding = rounding_of(values, doubles);
    if (rounding <= 0) return false;
    const auto [least, greatest] = std::minmax_element(doubles.begin(), doubles.end());
    return rounding > (*greatest - *least) / 65536;
}

// The type that counts in the unit of Value, with the number type Count.
template <class Count, class Value>
struct counted_in {
    using type = Count;
};
template <class Count, class Own, class Period>
struct counted_in<Count, std::chrono::duration<Own, Period>> {
    using type = std::chrono::duration<Count, Period>;
};
template <class Count, class Clock, class Duration>
struct counted_in<Count, std::chrono::time_point<Clock, Duration>> {
    using type = std::chrono::time_point<Clock, typename counted_in<Count, Duration>::type>;
};

// The type of a function's one parameter. A generic or an overloaded function gets the Default.
template <class Result, class Parameter>
std::decay_t<Parameter> parameter_in(const std::function<Result(Parameter)> &);
template <class Function, class Default, class = void>
struct parameter_of {
    using type = Default;
};
template <class Function, class Default>
struct parameter_of<Function, Default, std::void_t<decltype(parameter_in(std::function{std::declval<Function>()}))>> {
    using type = decltype(parameter_in(std::function{std::declval<Function>()}));
};

// The value of a type that has this number, or this count of ticks.
template <class Value, class Number>
Value with_number(Number number) {
    using count = decltype(number_of(std::declval<Value>()));
    if constexpr (std::is_arithmetic_v<Value>) return static_cast<count>(number);
    else return Value() + decltype(Value() - Value())(static_cast<count>(number));
}

// F at a point that may lie between the n values of a sample of the type Value, in whose unit it is.
template <class Value, class Cdf>
double between_values(Cdf &cdf, double point, std::size_t n) {
    using real = typename counted_in<double, Value>::type;
    using taken = typename parameter_of<std::decay_t<Cdf>, real>::type;
    using parameter = std::conditional_t<is_time<Value> ? is_time<taken> : std::is_arithmetic_v<taken>, taken, real>;
    using count = decltype(number_of(std::declval<parameter>()));
    const double own = number_of(typename counted_in<double, parameter>::type(with_number<real>(point)));
    const auto at = [&cdf](double number) {
        auto value = with_number<parameter>(number);
        return static_cast<double>(cdf(value));
    };
    if constexpr (std::is_floating_point_v<count>) {
        return at(own);
    } else {
        const double whole = std::floor(own), fraction = own - whole;
        if (whole < static_cast<double>((std::numeric_limits<count>::min)())) return 0;
        if (whole >= std::ldexp(1.0, std::numeric_limits<count>::digits)) return 1;
        // A function of whole numbers is a step function, but time is continuous.
        if (!is_time<Value> || fraction <= 0) return at(whole);
        // A straight line across a tick of probability p misses F by about p^2 / 5. This keeps that under 0.02 / sqrt(n).
        const double before = at(whole), p = at(whole + 1) - before;
        if (p * p * std::sqrt(static_cast<double>(n)) > 0.1)
            SMIRNOV_THROW(std::domain_error("the times are rounded, so cdf is needed between their ticks: let it take "
                                            "a duration<double>, or a finer unit"));
        return before + fraction * p;
    }
}

}  // namespace kolmogorov_smirnov::detail

#endif
